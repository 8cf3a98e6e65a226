"""Part of an assignment problem, rules and all, as a model for OR-Tools' CP-SAT."""

from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.pairs import Pairs
from ...problem.rules import Rules
from ..run import LimitReachedError, Run

# OR-Tools' own objects, whose types differ from one of its releases to the next.
CpSatTerm = Any  # a variable, an expression or a plain number
CpSatStatus = Any

WITH_SOLUTION = (cp_model.OPTIMAL, cp_model.FEASIBLE)

# CP-SAT needs whole numbers, so the largest score becomes this many units. More tell closer
# scores apart, and make the optimum harder to prove.
SCORE_UNITS = 10_000
# The effort spent on improving a solution. It is in CP-SAT's own units. More gives better scores,
# and takes longer.
POLISH_EFFORT = 0.2
# CP-SAT's setting for the full linear relaxation, which counting arguments need.
FULL_RELAXATION = 2

# What counts against a run's limit. The rates were measured, to make a unit of work about a second.
# Raising one ends a search sooner, whether or not it would have succeeded.
WORK_PER_CP_SAT_UNIT = 1.5
WORK_PER_PART = 2e-5  # a variable or a constraint, to make it and for CP-SAT to read it
WORK_PER_FIXED_PART = 3e-6  # a pair or a reviewer of the venue, which each model goes through
WORK_PER_RUN = 2e-3


class ExactModel:
    """A model in which each pair that may be chosen is a variable, and all rules hold.

    Args:
        problem: Gives the demands, maximums and scores.
        rules: The rules to keep, which may be only some of the problem's.
        fixed: The pairs that stay as they are. They count toward loads and rules.
        choices: The pairs that may be chosen.
        papers: Which papers must get exactly their demand, within the bounds on groups.
        minimums: Per reviewer, the fewest papers.

    Attributes:
        problem: As given.
        model: The CP-SAT model, to which a subclass may add.
        pairs: The fixed pairs and the choices. A *place* is a position among these.
        is_choice: Per place, whether the pair is a choice.
        terms: Per place, the pair's variable, or 1 if it is fixed.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        rules: Rules,
        fixed: Pairs,
        choices: Pairs,
        papers: Flags,
        minimums: Ints,
    ) -> None:
        self.problem = problem
        self.model = cp_model.CpModel()
        self.pairs = fixed.union(choices)
        self.is_choice = choices.contains(self.pairs.rows, self.pairs.columns)
        self.terms: list[CpSatTerm] = [
            self.model.new_bool_var("") if is_choice else 1 for is_choice in self.is_choice
        ]
        for paper in np.flatnonzero(papers).tolist():
            self._require_demand(paper)
            self._require_groups(rules, paper)
        self._require_loads(minimums)
        self._forbid_reciprocity(rules)

    def find(self, run: Run, effort: float = np.inf) -> Pairs | None:
        """Return any solution, or None if it is proved that there is none.

        Raises:
            LimitReachedError: If neither is known within the run's limit and the `effort`.
        """
        status, solver = self.run_cp_sat(run, effort)
        if status == cp_model.INFEASIBLE:
            return None
        if status not in WITH_SOLUTION:
            raise LimitReachedError
        return self.chosen_pairs(solver)

    def improve(self, start: Pairs, keep: Pairs, run: Run) -> Pairs:
        """Return a solution that changes few of the pairs in `keep`, and then scores well.

        It searches briefly from the solution `start`, and returns that if it finds none.
        """
        papers = self.pairs.rows[self.is_choice]
        reviewers = self.pairs.columns[self.is_choice]
        variables = [self.terms[place] for place in np.flatnonzero(self.is_choice)]

        scores = self.problem.scores.at(papers, reviewers)
        largest_score = np.abs(scores).max(initial=0) or 1
        # Keeping a pair is worth as much as the largest score.
        gains = (scores / largest_score + keep.contains(papers, reviewers)) * SCORE_UNITS
        self.model.maximize(cp_model.LinearExpr.weighted_sum(variables, gains.astype(int).tolist()))

        self._hint(start)
        status, solver = self.run_cp_sat(run, POLISH_EFFORT)
        self.model.clear_objective()
        self.model.clear_hints()
        return self.chosen_pairs(solver) if status in WITH_SOLUTION else start

    def value_in(self, solution: Pairs, run: Run) -> int:
        """Return the model's objective in a solution, from which the next search starts."""
        self._hint(solution)
        _, solver = self.run_cp_sat(run.without_limit(), keeps_hints=True)
        return round(solver.objective_value)

    def _hint(self, solution: Pairs) -> None:
        self.model.clear_hints()
        is_assigned = solution.contains(self.pairs.rows, self.pairs.columns).tolist()
        for place in np.flatnonzero(self.is_choice).tolist():
            self.model.add_hint(self.terms[place], is_assigned[place])

    def places_of(self, paper: int) -> Ints:
        """Return the places of a paper's pairs."""
        return np.arange(self.pairs.starts[paper], self.pairs.starts[paper + 1])

    def total(self, places: Ints | list[int], values: Ints | None = None) -> CpSatTerm:
        """Return the sum of the values of the assigned pairs at these places, or their number."""
        terms = [self.terms[place] for place in places]
        if values is None:
            return cp_model.LinearExpr.sum(terms)
        return cp_model.LinearExpr.weighted_sum(terms, values.tolist())

    def rule_out(self, solution: Pairs) -> None:
        """Forbid this one solution."""
        places = self.pairs.find(solution.rows, solution.columns).tolist()
        self.bound_count(places, least=0, most=len(places) - 1)

    def bound_count(self, places: list[int], least: int, most: int) -> None:
        """Require that from `least` to `most` of the pairs at these places are assigned."""
        variables = [self.terms[place] for place in places if self.is_choice[place]]
        fixed_count = len(places) - len(variables)
        least_chosen = int(least) - fixed_count
        most_chosen = int(most) - fixed_count
        if max(least_chosen, 0) > min(most_chosen, len(variables)):
            self.model.add_bool_or([])  # an empty "or" is false, so the model has no solution
        elif least_chosen > 0 or most_chosen < len(variables):
            chosen = cp_model.LinearExpr.sum(variables)
            self.model.add_linear_constraint(chosen, least_chosen, most_chosen)

    def places_by_group(self, rules: Rules, paper: int) -> dict[int, list[int]]:
        """Return the places of the paper's pairs with each group whose bounds it could break."""
        reviewers = self.pairs.row(paper)
        at_stake = groups_at_stake(rules, reviewers)
        offsets, groups = rules.groups_of(paper, reviewers)
        matters = np.isin(groups, at_stake)
        places = _grouped(keys=groups[matters], items=offsets[matters] + self.pairs.starts[paper])
        return {group: places[group] for group in at_stake.tolist()}

    def run_cp_sat(
        self, run: Run, effort: float = np.inf, *, keeps_hints: bool = False
    ) -> tuple[CpSatStatus, cp_model.CpSolver]:
        """Solve the model as it stands. Return the status, and the solver that holds the values.

        It stops at the run's limit, or after this `effort` in CP-SAT's own units, which
        do not depend on the clock. With `keeps_hints`, only the other variables may change.
        """
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1  # so that a rerun gives the same result
        solver.parameters.linearization_level = FULL_RELAXATION
        solver.parameters.fix_variables_to_their_hinted_value = keeps_hints
        solver.parameters.catch_sigint_signal = False
        if run.counts_seconds:
            solver.parameters.max_time_in_seconds = run.left
        else:
            effort = min(effort, run.left / WORK_PER_CP_SAT_UNIT)
        solver.parameters.max_deterministic_time = effort
        with ThreadPoolExecutor(1) as pool:  # so that this thread can take Ctrl-C
            try:
                status = pool.submit(solver.solve, self.model).result()
            finally:
                solver.stop_search()
        run.spend(self._work_of_run(solver))
        return status, solver

    def chosen_pairs(self, solver: cp_model.CpSolver) -> Pairs:
        """Return the pairs of the solver's solution, the fixed ones included."""
        is_assigned = np.array([solver.value(term) > 0 for term in self.terms], np.bool_)
        return self.pairs.only(is_assigned)

    def _work_of_run(self, solver: cp_model.CpSolver) -> float:
        """Return the work of a run that has ended. CP-SAT counts little for a model's mere size."""
        parts = len(self.model.proto.variables) + len(self.model.proto.constraints)
        fixed_parts = len(self.pairs) + self.problem.shape[1]
        return (
            WORK_PER_RUN
            + WORK_PER_PART * parts
            + WORK_PER_FIXED_PART * fixed_parts
            + WORK_PER_CP_SAT_UNIT * solver.response_proto.deterministic_time
        )

    def _require_demand(self, paper: int) -> None:
        places = self.places_of(paper).tolist()
        demand = self.problem.demands[paper]
        self.bound_count(places, least=demand, most=demand)

    def _require_groups(self, rules: Rules, paper: int) -> None:
        for group, places in self.places_by_group(rules, paper).items():
            least = min(rules.least[group], self.problem.demands[paper])
            self.bound_count(places, least=least, most=rules.most[group])

    def _require_loads(self, minimums: Ints) -> None:
        places_by_reviewer = _grouped(keys=self.pairs.columns, items=np.arange(len(self.pairs)))
        for reviewer, least in enumerate(minimums):
            most = self.problem.max_papers[reviewer]
            self.bound_count(places_by_reviewer[reviewer], least=least, most=most)

    def _forbid_reciprocity(self, rules: Rules) -> None:
        """Of two people who could review each other's papers, let at most one do so."""
        places, authors = rules.authors_reviewed(self.pairs)
        reviewers = self.pairs.columns[places]
        favours = defaultdict(list)  # per (reviewer, author), the places that would be one
        for reviewer, author, place in zip(
            reviewers.tolist(), authors.tolist(), places.tolist(), strict=True
        ):
            favours[reviewer, author].append(place)

        for (one, other), given in favours.items():
            returned = favours.get((other, one))
            if one < other and returned:
                one_may_review = self.model.new_bool_var("")
                for place in given:
                    self.model.add(one_may_review >= self.terms[place])
                for place in returned:
                    self.model.add(1 - one_may_review >= self.terms[place])


def model_of_whole(problem: Problem, choices: Pairs, *, may_be_short: bool = False) -> ExactModel:
    """Return the model of a whole problem. With `may_be_short`, the papers are left unbounded."""
    return ExactModel(
        problem,
        rules=problem.rules,
        fixed=problem.forced,
        choices=choices,
        papers=np.full(problem.shape[0], not may_be_short),
        minimums=problem.min_papers,
    )


def groups_at_stake(rules: Rules, reviewers: Ints) -> Ints:
    """Return, in order, the groups whose bounds a choice among these reviewers could break.

    Where co-authors are kept apart, those are a few of tens of thousands.
    """
    _, groups = rules.memberships.expand(reviewers)
    groups, members = np.unique(groups, return_counts=True)
    return np.union1d(groups[members > rules.most[groups]], np.flatnonzero(rules.least))


def _grouped(keys: Ints, items: Ints) -> defaultdict[int, list[int]]:
    """Return the items under their keys. A key that has none gives an empty list."""
    groups = defaultdict(list)
    for key, item in zip(keys.tolist(), items.tolist(), strict=True):
        groups[key].append(item)
    return groups
