"""What a chair may ask for beyond a complete assignment, and the problem that results."""

from typing import NamedTuple

from ...assignment.submission import Submission
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.variants import with_forced


class Wishes(NamedTuple):
    previous: Submission | None = None
    extra_changes: int = 0
    partial: bool = False
    even_loads: bool = False


class Adjusted(NamedTuple):
    problem: Problem  # with lower demands, or a narrower band of loads
    kept: Pairs  # the earlier pairs that stay
    cause: str = ""  # of a shortage
    witness: Pairs | None = None  # under rules, a valid assignment that has the kept pairs
    is_proved: bool = True  # to be the best at each wish

    @property
    def to_solve(self) -> Problem:
        return with_forced(self.problem, self.problem.forced.union(self.kept))
