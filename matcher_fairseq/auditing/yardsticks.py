"""What an audit needs to know about the venue itself, worked out once for all its assignments."""

from functools import cached_property

from ..errors import NoSolutionError
from ..problem import Problem
from ..problem.arrays import Floats
from ..problem.breaches import rule_breaches
from ..problem.ceilings import ceilings
from ..problem.pairs import Pairs
from .topics import LOPSIDED, Topics, find_topics


class Yardsticks:
    def __init__(self, problem: Problem, with_optimum: bool = True, progress: bool = False) -> None:
        self.problem, self.with_optimum, self._progress = problem, with_optimum, progress

    @cached_property
    def best_pairs(self) -> Pairs | None:
        """Of the largest welfare, rules aside; None if not asked for or if there is no solution."""
        from ..solvers.dispatch import run_solver
        from ..solvers.options import Options
        from ..solvers.table import BEST_TOTAL, SOLVERS

        if not self.with_optimum:
            return None
        try:
            return run_solver(
                self.problem.without_rules(), SOLVERS[BEST_TOTAL], Options(progress=self._progress)
            ).pair_set
        except NoSolutionError:
            return None

    @cached_property
    def optimum(self) -> float | None:
        pairs = self.best_pairs
        return None if pairs is None else float(self.problem.scores.totals(pairs).sum())

    @cached_property
    def optimum_is_bound(self) -> bool:
        """Whether the rules forbid it, so that the true optimum may be lower."""
        return self.best_pairs is not None and bool(rule_breaches(self.problem, self.best_pairs))

    @cached_property
    def ceilings(self) -> Floats:
        return ceilings(self.problem)

    @cached_property
    def topics(self) -> Topics:
        return find_topics(self.problem, LOPSIDED)
