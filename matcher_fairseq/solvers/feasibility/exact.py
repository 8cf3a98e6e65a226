"""Part of an assignment problem, rules and all, as a model for OR-Tools' CP-SAT."""

import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.pairs import Pairs
from ...problem.rules import Rules

SCORE_STEPS = 10_000
# Counted in CP-SAT's work rather than by the clock, so that a rerun gives the same result.
POLISH_WORK = 0.2


class OutOfTimeError(Exception):
    pass


def _grouped(keys: Ints, items: Ints) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for key, item in zip(keys.tolist(), items.tolist(), strict=True):
        groups[key].append(item)
    return groups


class ExactModel:
    """Gives the `papers` their demands from the `choices`; the `fixed` pairs stay as they are."""

    def __init__(
        self,
        problem: Problem,
        rules: Rules,
        fixed: Pairs,
        choices: Pairs,
        papers: Flags,
        minimums: Ints,
    ) -> None:
        self.problem, self.pairs, self.model = problem, fixed.union(choices), cp_model.CpModel()
        self.is_choice = choices.contains(self.pairs.rows, self.pairs.columns)
        self.terms: list[Any] = [
            self.model.new_bool_var("") if free else 1 for free in self.is_choice
        ]
        starts = self.pairs.starts
        for paper in np.flatnonzero(papers).tolist():
            demand = problem.demands[paper]
            self._bound(list(range(starts[paper], starts[paper + 1])), demand, demand)
            self._add_groups(rules, paper)
        self._add_loads(minimums)
        self._add_reciprocity(rules)

    def _bound(self, places: list[int], least: Any, most: Any) -> None:
        free = [self.terms[place] for place in places if self.is_choice[place]]
        least, most = (int(limit) - len(places) + len(free) for limit in (least, most))
        if max(least, 0) > min(most, len(free)):
            self.model.add_bool_or([])
        elif least > 0 or most < len(free):
            self.model.add_linear_constraint(cp_model.LinearExpr.sum(free), least, most)

    def _add_groups(self, rules: Rules, paper: int) -> None:
        places, groups = rules.memberships.expand(self.pairs.row(paper))
        members = _grouped(groups, places + self.pairs.starts[paper])
        for group in sorted({*members, *np.flatnonzero(rules.least).tolist()}):
            least = min(rules.least[group], self.problem.demands[paper])
            self._bound(members[group], least, rules.most[group])

    def _add_loads(self, minimums: Ints) -> None:
        problem, places = self.problem, _grouped(self.pairs.columns, np.arange(len(self.pairs)))
        for reviewer, least in enumerate(minimums):
            self._bound(places[reviewer], least, problem.max_papers[reviewer])

    def _add_reciprocity(self, rules: Rules) -> None:
        places, authors = rules.authors_reviewed(self.pairs)
        width = self.pairs.width
        favours = _grouped(self.pairs.columns[places].astype(np.int64) * width + authors, places)
        for key, given in list(favours.items()):
            one, other = divmod(key, width)
            if one < other and other * width + one in favours:
                direction = self.model.new_bool_var("")
                for side, allowed in (
                    (given, direction),
                    (favours[other * width + one], 1 - direction),
                ):
                    for place in side:
                        self.model.add(allowed >= self.terms[place])

    def find(self, deadline: float, work: float = np.inf) -> Pairs | None:
        """Any solution, or None if it is proved that there is none."""
        status, solver = self._solve(deadline, work)
        if status == cp_model.INFEASIBLE:
            return None
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise OutOfTimeError
        return self._chosen(solver)

    def improve(self, start: Pairs, keep: Pairs, deadline: float) -> Pairs:
        """A solution that changes few of the pairs in `keep`, and then scores well."""
        cells = self.pairs.rows[self.is_choice], self.pairs.columns[self.is_choice]
        variables, scores = (
            [self.terms[p] for p in np.flatnonzero(self.is_choice)],
            self.problem.scores.at(*cells),
        )
        gains = (
            scores / (np.abs(scores).max(initial=0) or 1) + keep.contains(*cells)
        ) * SCORE_STEPS
        self.model.maximize(cp_model.LinearExpr.weighted_sum(variables, gains.astype(int).tolist()))
        for variable, chosen in zip(variables, start.contains(*cells).tolist(), strict=True):
            self.model.add_hint(variable, chosen)
        status, solver = self._solve(deadline, POLISH_WORK)
        return self._chosen(solver) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else start

    def _chosen(self, solver: cp_model.CpSolver) -> Pairs:
        return self.pairs.only(np.array([solver.value(term) > 0 for term in self.terms], np.bool_))

    def _solve(self, deadline: float, work: float = np.inf) -> tuple[Any, cp_model.CpSolver]:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2  # counting arguments need the full relaxation
        solver.parameters.catch_sigint_signal = False
        solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0)
        solver.parameters.max_deterministic_time = work
        with ThreadPoolExecutor(1) as pool:  # so that this thread can take Ctrl-C
            try:
                return pool.submit(solver.solve, self.model).result(), solver
            finally:
                solver.stop_search()
