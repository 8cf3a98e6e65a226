"""What a child process is given, and what it hands back. Both travel as pickles.

They cannot be defined in `child`, which runs as `__main__`: the parent would not find them there.
"""

from dataclasses import dataclass
from typing import NamedTuple

from ..messages.notices import Notice
from ..problem import Problem
from ..problem.pairs import Pairs
from ..solvers.options import Options


class Job(NamedTuple):
    """The work of one comparison."""

    problem: Problem
    options: dict[str, Options]  # by solver's name, also for the solver that finds the optimum
    has_even_loads: bool = False  # if so, the problem's optimum is not the venue's


@dataclass(frozen=True, kw_only=True)
class ChildOutcome:
    """What came of one solver: its `pairs` or a `setback`. The other fields are as in `Run`."""

    pairs: Pairs | None = None
    setback: Notice | None = None
    seconds: float | None = None
    method: str = ""
    uncompiled: bool = False
    notes: tuple[Notice, ...] = ()
