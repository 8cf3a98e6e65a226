"""The wishes under rules, among few pairs: one integer program, one aim after another."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.rules import Group
from ..feasibility.exact import WITH_SOLUTION, model_of_whole
from ..run import Run
from .load_band import own_limits
from .wishes import Wishes

Expression = cp_model.LinearExprT  # a sum of the model's variables, or a plain number


class BestFound(NamedTuple):
    """The integer program's answer.

    Attributes:
        pairs: An assignment within the rules.
        is_proved: Whether it is proved the best among its choices. If not, the run was used up.
    """

    pairs: Pairs
    is_proved: bool


def best_for_wishes(
    problem: Problem, wishes: Wishes, choices: Pairs, known: Pairs | None, run: Run
) -> BestFound | None:
    """Maximize each aim in turn, without giving up any of those before it.

    Return None if no assignment among the `choices` keeps the rules. The answer is no worse than
    any that is `known`.

    Raises:
        LimitReachedError: If the run is used up before any assignment is known.
    """
    program = _WishProgram(problem, wishes, choices)
    exact = program.exact
    found = exact.find(run) if known is None else known
    if found is None:
        return None
    for aim in program.aims():
        exact.model.maximize(aim)
        reached = exact.value_in(found, run)
        exact.model.add(aim >= reached)
        status, solver = exact.run_cp_sat(run)
        if status not in WITH_SOLUTION:
            return BestFound(found, is_proved=False)
        if round(solver.objective_value) > reached:
            found = exact.chosen_pairs(solver)
        if status != cp_model.OPTIMAL:
            return BestFound(found, is_proved=False)
        exact.model.add(aim >= round(solver.objective_value))
    return BestFound(found, is_proved=True)


class _WishProgram:
    """A CP-SAT model of a whole problem, in which the wishes are aims to be maximized.

    Attributes:
        exact: That model.
        sizes: Each paper's number of reviewers, as an expression.
    """

    def __init__(self, problem: Problem, wishes: Wishes, choices: Pairs) -> None:
        self.problem = problem
        self.wishes = wishes
        self.exact = model_of_whole(problem, choices, may_be_short=wishes.partial)
        self.model = self.exact.model
        papers = range(problem.shape[0])
        self.sizes = [self.exact.total(self.exact.places_of(paper)) for paper in papers]
        if wishes.partial:
            for paper in papers:
                self._add_partial_paper(paper)

    def _add_partial_paper(self, paper: int) -> None:
        """Let the paper have any number of reviewers up to its demand, within the rules' groups."""
        self.model.add(self.sizes[paper] <= int(self.problem.demands[paper]))
        rules = self.problem.rules
        for group, places in self.exact.places_by_group(rules, paper).items():
            self._add_group_of_partial_paper(paper, rules.groups[group], places)

    def _add_group_of_partial_paper(self, paper: int, group: Group, places: list[int]) -> None:
        """Bound the group's members, at these places. A lower bound gives way to the size."""
        self.exact.bound_count(places, 0, group.most)
        if group.least:
            members = self.exact.total(places)
            has_enough = self.model.new_bool_var("")
            self.model.add(members >= group.least).only_enforce_if(has_enough)
            self.model.add(members >= self.sizes[paper]).only_enforce_if(~has_enough)

    def aims(self) -> Iterator[Expression]:
        """Yield what to maximize, the most important first.

        An aim's variables are added to the model only when its turn comes, so that they do not
        slow down the aims before it.
        """
        if self.wishes.partial:
            yield cp_model.LinearExpr.sum(self.sizes)
            # The largest shortfall is made as small as it can be, then the next.
            for level in reversed(range(int(self.problem.demands.max()))):
                yield -self._add_shortfall_beyond(level)
        if self.wishes.even_loads:
            lowest, highest = self._add_band()
            yield -highest
            yield lowest
        earlier = self.wishes.earlier_pairs(self.problem)
        is_earlier = earlier.contains(self.exact.pairs.rows, self.exact.pairs.columns)
        yield self.exact.total(np.flatnonzero(is_earlier))

    def _add_shortfall_beyond(self, level: int) -> Expression:
        """Return, to be minimized, the sum of the reviews that each paper lacks beyond `level`."""
        demands = self.problem.demands.tolist()
        excesses = [self.model.new_int_var(0, demand, "") for demand in demands]
        for paper, (excess, demand) in enumerate(zip(excesses, demands, strict=True)):
            self.model.add(excess >= demand - self.sizes[paper] - level)
            self._charge_for_missing_members(paper, excess, most_excess=demand - level)
        return cp_model.LinearExpr.sum(excesses)

    def _charge_for_missing_members(self, paper: int, excess: Expression, most_excess: int) -> None:
        """Say outright that a paper which lacks a required group is short of reviewers too.

        That follows from the rest of the model, but the proof would then have to try every way of
        sharing out a scarce group.
        """
        rules = self.problem.rules
        for group, places in self.exact.places_by_group(rules, paper).items():
            needed = min(rules.groups[group].least, most_excess)
            if needed > 0:
                missing = needed - self.exact.total(places)
                self.model.add(needed * excess >= most_excess * missing)

    def _add_band(self) -> tuple[cp_model.IntVar, cp_model.IntVar]:
        """Return variables for the lowest and the highest load.

        As in `within_band_of`, whoever is at a limit of their own does not count.
        """
        model = self.model
        papers, reviewers = self.problem.shape
        highest = model.new_int_var(0, papers, "")
        lowest = model.new_int_var(0, papers, "")
        own = own_limits(self.problem)
        for reviewer in range(reviewers):
            load = self.exact.total(np.flatnonzero(self.exact.pairs.columns == reviewer))
            is_at_own_least = model.new_bool_var("")
            is_at_own_most = model.new_bool_var("")
            model.add(load <= int(own.least[reviewer])).only_enforce_if(is_at_own_least)
            model.add(highest >= load).only_enforce_if(~is_at_own_least)
            model.add(load >= int(own.most[reviewer])).only_enforce_if(is_at_own_most)
            model.add(lowest <= load).only_enforce_if(~is_at_own_most)
        return lowest, highest
