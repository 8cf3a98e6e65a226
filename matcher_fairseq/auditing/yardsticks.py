"""What an audit needs to know about the venue itself, worked out once for all its assignments."""

from functools import cached_property

from ..errors import NoSolutionError
from ..problem import Problem
from .topics import Topics, find_topics


class Yardsticks:
    def __init__(self, problem: Problem, with_optimum: bool = True, progress: bool = False) -> None:
        self.problem, self.with_optimum, self._progress = problem, with_optimum, progress

    @cached_property
    def optimum(self) -> float | None:
        """The largest welfare, rules aside; None if not asked for, or if there is no solution."""
        from ..solvers.options import Options
        from ..solvers.run import run

        if not self.with_optimum:
            return None
        try:
            return run(
                self.problem.without_rules(), "TPMS", Options(progress=self._progress)
            ).welfare
        except NoSolutionError:
            return None

    @cached_property
    def topics(self) -> Topics:
        return find_topics(self.problem)
