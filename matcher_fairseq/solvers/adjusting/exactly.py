"""The wishes under rules, on a small venue: one integer program, one aim after another."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.eligibility import choosable
from ...problem.pairs import Pairs
from ...problem.rules import Group
from ..allowance import Allowance, AllowanceUsedUpError
from ..feasibility.exact import ExactModel
from ..feasibility.proofs import no_solution
from ..kinds import NoSolution
from .load_band import own_limits
from .wishes import Wishes

Expression = cp_model.LinearExprT  # a sum of the model's variables, or a plain number


class BestFound(NamedTuple):
    """The integer program's answer.

    Attributes:
        pairs: An assignment within the rules.
        is_proved: Whether it is proved the best at every wish. If not, the allowance ran out.
    """

    pairs: Pairs
    is_proved: bool


def best_assignment(
    problem: Problem, wishes: Wishes, earlier: Pairs, allowance: Allowance
) -> BestFound:
    """Return the assignment within the rules that grants the wishes best.

    Raises:
        SolverException: If there is none.
        AllowanceUsedUpError: If the allowance ran out in a step that had found no assignment.
    """
    every_pair = Pairs.where_nonzero(np.ones(problem.shape, np.bool_))
    model = WishModel(problem, choosable(problem, every_pair), wishes)
    best = model.best(earlier, allowance)
    if best is None:
        raise no_solution(
            NoSolution.NOT_EVEN_PARTIAL,
            "Not even a partial one meets min papers, forced pairs and the rules.",
        )
    return best


class WishModel(ExactModel):
    """A CP-SAT model of a whole problem, in which the wishes are aims to be maximized.

    Attributes:
        wishes: What the chair asks for.
        sizes: Each paper's number of reviewers, as an expression.
    """

    def __init__(self, problem: Problem, choices: Pairs, wishes: Wishes) -> None:
        papers = problem.shape[0]
        must_be_complete = np.full(papers, not wishes.partial)
        super().__init__(
            problem,
            rules=problem.rules,
            fixed=problem.forced,
            choices=choices,
            papers=must_be_complete,
            minimums=problem.min_papers,
        )
        self.wishes = wishes
        self.sizes = [self._count_chosen(self._positions_of(paper)) for paper in range(papers)]
        if wishes.partial:
            for paper in range(papers):
                self._add_partial_paper(paper)

    def best(self, earlier: Pairs, allowance: Allowance) -> BestFound | None:
        """Maximize each aim in turn, without giving up any of those before it.

        Return None if there is no assignment.
        """
        found = self.find(allowance)
        if found is None:
            return None
        for aim in self._aims(earlier):
            self.model.maximize(aim)
            status, solver = self.run_cp_sat(allowance)
            if status == cp_model.FEASIBLE:
                return BestFound(self.chosen_pairs(solver), is_proved=False)
            if status != cp_model.OPTIMAL:
                raise AllowanceUsedUpError
            found = self.chosen_pairs(solver)
            self.model.add(aim >= round(solver.objective_value))
        return BestFound(found, is_proved=True)

    def _positions_of(self, paper: int) -> Ints:
        """Return the positions of a paper's pairs among all those of the model."""
        return np.arange(self.pairs.starts[paper], self.pairs.starts[paper + 1])

    def _count_chosen(self, positions: Ints | list[int]) -> Expression:
        """Return how many of the pairs at these positions are assigned, as an expression."""
        return cp_model.LinearExpr.sum([self.terms[position] for position in positions])

    def _add_partial_paper(self, paper: int) -> None:
        """Let the paper have any number of reviewers up to its demand, within the rules' groups."""
        self.model.add(self.sizes[paper] <= int(self.problem.demands[paper]))
        rules = self.problem.rules
        for group, positions in self.places_by_group(rules, paper).items():
            self._add_group_of_partial_paper(paper, rules.groups[group], positions)

    def _add_group_of_partial_paper(self, paper: int, group: Group, positions: list[int]) -> None:
        """Bound the group's members, at these positions. A lower bound gives way to the size."""
        self.bound_count(positions, 0, group.most)
        if group.least:
            members = self._count_chosen(positions)
            has_enough = self.model.new_bool_var("")
            self.model.add(members >= group.least).only_enforce_if(has_enough)
            self.model.add(members >= self.sizes[paper]).only_enforce_if(~has_enough)

    def _aims(self, earlier: Pairs) -> Iterator[Expression]:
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
        is_earlier = earlier.contains(self.pairs.rows, self.pairs.columns)
        yield self._count_chosen(np.flatnonzero(is_earlier))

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
        for group, positions in self.places_by_group(rules, paper).items():
            needed = min(rules.groups[group].least, most_excess)
            if needed > 0:
                missing = needed - self._count_chosen(positions)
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
            load = self._count_chosen(np.flatnonzero(self.pairs.columns == reviewer))
            is_at_own_least = model.new_bool_var("")
            is_at_own_most = model.new_bool_var("")
            model.add(load <= int(own.least[reviewer])).only_enforce_if(is_at_own_least)
            model.add(highest >= load).only_enforce_if(~is_at_own_least)
            model.add(load >= int(own.most[reviewer])).only_enforce_if(is_at_own_most)
            model.add(lowest <= load).only_enforce_if(~is_at_own_most)
        return lowest, highest
