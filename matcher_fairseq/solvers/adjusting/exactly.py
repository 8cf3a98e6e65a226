"""The wishes under rules, on a small venue: one integer program, one aim after another."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ...problem import Problem
from ...problem.pairs import Pairs
from ..feasibility.exact import ExactModel, OutOfTimeError
from .by_flows import own_limits
from .wishes import Wishes

total = cp_model.LinearExpr.sum


class WishModel(ExactModel):
    def __init__(self, problem: Problem, choices: Pairs, wishes: Wishes) -> None:
        is_complete = np.full(problem.shape[0], not wishes.partial)
        super().__init__(
            problem, problem.rules, problem.forced, choices, is_complete, problem.min_papers
        )
        self.wishes, starts = wishes, self.pairs.starts
        self.sizes = [total(self.terms[starts[p] : starts[p + 1]]) for p in range(problem.shape[0])]
        for paper in np.flatnonzero(~is_complete).tolist():
            self._add_partial(paper)

    def _add_partial(self, paper: int) -> None:
        """A lower bound gives way to the number of reviewers that the paper gets."""
        size, first = self.sizes[paper], self.pairs.starts[paper]
        self.model.add(size <= int(self.problem.demands[paper]))
        for group in self.problem.rules.groups:
            places = first + np.flatnonzero(np.isin(self.pairs.row(paper), group.members))
            self._bound(places.tolist(), 0, group.most)
            if group.least:
                members, is_met = (
                    total([self.terms[p] for p in places]),
                    self.model.new_bool_var(""),
                )
                self.model.add(members >= group.least).only_enforce_if(is_met)
                self.model.add(members >= size).only_enforce_if(~is_met)

    def best(self, earlier: Pairs, deadline: float) -> tuple[Pairs, bool] | None:
        """The assignment, and whether it is proved the best; None if there is none."""
        found = self.find(deadline)
        if found is None:
            return None
        for aim in self._aims(earlier):
            self.model.maximize(aim)
            status, solver = self._solve(deadline)
            if status != cp_model.OPTIMAL:
                if status != cp_model.FEASIBLE:
                    raise OutOfTimeError
                return self._chosen(solver), False
            found = self._chosen(solver)
            self.model.add(aim >= round(solver.objective_value))
        return found, True

    def _aims(self, earlier: Pairs) -> Iterator[Any]:
        if self.wishes.partial:
            yield total(self.sizes)
            yield from self._least_shortfalls()
        if self.wishes.even_loads:
            yield from self._narrowest_band()
        places = np.flatnonzero(earlier.contains(self.pairs.rows, self.pairs.columns))
        yield total([self.terms[place] for place in places])

    def _least_shortfalls(self) -> Iterator[Any]:
        demands = self.problem.demands.tolist()
        for level in reversed(range(max(demands))):
            beyond = [self.model.new_int_var(0, demand, "") for demand in demands]
            for excess, size, demand in zip(beyond, self.sizes, demands, strict=True):
                self.model.add(excess >= demand - size - level)
            yield -total(beyond)

    def _narrowest_band(self) -> Iterator[Any]:
        model, papers = self.model, self.problem.shape[0]
        highest, lowest = (model.new_int_var(0, papers, "") for _ in range(2))
        for reviewer, (least, most) in enumerate(zip(*own_limits(self.problem), strict=True)):
            load = total([self.terms[p] for p in np.flatnonzero(self.pairs.columns == reviewer)])
            is_at_least, is_at_most = model.new_bool_var(""), model.new_bool_var("")
            model.add(load <= int(least)).only_enforce_if(is_at_least)
            model.add(highest >= load).only_enforce_if(~is_at_least)
            model.add(load >= int(most)).only_enforce_if(is_at_most)
            model.add(lowest <= load).only_enforce_if(~is_at_most)
        yield -highest
        yield lowest
