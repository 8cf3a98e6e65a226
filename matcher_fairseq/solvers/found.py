"""What a solver gives back, and the test of whether one result is no worse than another."""

import math
from enum import Enum, auto
from typing import NamedTuple

from ..assignment.price import DiversityGain, Price
from ..kernels.envy import measure_envy
from ..problem import Problem
from ..problem.arrays import Floats
from ..problem.pairs import Pairs
from .run import Run


class EnvySearch(Enum):
    """Why a search for less envy ended, where violations remain."""

    STOPPED = auto()  # at a limit of work or time
    STALLED = auto()
    UNSETTLED = auto()  # it stalled, and an integer program then reached its limit
    PROVED_HOPELESS = auto()  # by that program, within the solver's guarantees


class Found(NamedTuple):
    """A solver's answer, before it has been checked.

    Attributes:
        pairs: The assigned pairs, forced ones included.
        method: How they were found, as text for people.
        order: The order in which the papers picked, if they did so in one.
        seed: The seed, if chance played a part.
        price: What they give up of the optimum, if the solver knows.
        diversity: What the reward for diversity changed, if the solver pursued it.
        envy_search: How its search for less envy ended, if it makes one.
    """

    pairs: Pairs
    method: str
    order: tuple[int, ...] | None = None
    seed: int | None = None
    price: Price | None = None
    diversity: DiversityGain | None = None
    envy_search: EnvySearch | None = None


class Merits(NamedTuple):
    """The figures in which FairSequencePlus promises to be no worse than FairSequence.

    Attributes:
        violations: Of WEF1.
        lowest: The lowest total of a paper that has a demand.
        total: That of all papers.
        tolerance: The largest difference in score that is only rounding.
    """

    violations: int
    lowest: float
    total: float
    tolerance: float

    def is_as_fair_as(self, other: "Merits") -> bool:
        """Say whether the violations are no more, and the lowest paper is no lower."""
        return self.violations <= other.violations and self.lowest >= other.lowest - self.tolerance

    def is_no_worse_than(self, other: "Merits") -> bool:
        """Say whether it is as fair, and the total is no lower either."""
        return self.is_as_fair_as(other) and self.total >= other.total - self.tolerance


def merits_of(problem: Problem, pairs: Pairs, run: Run) -> Merits:
    """Return the merits of a complete assignment."""
    violations = measure_envy(problem, pairs, run.threads).violations
    return merits_from(problem, problem.scores.totals(pairs), violations)


def merits_from(problem: Problem, totals: Floats, violations: int) -> Merits:
    """Return the merits of an assignment in which the papers have these totals."""
    totals = totals[problem.demands > 0]
    return Merits(
        violations=violations,
        lowest=float(totals.min(initial=math.inf)),
        total=float(totals.sum()),
        tolerance=float(problem.scores.tolerances.max()),
    )
