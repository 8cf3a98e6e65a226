"""FairSequence's picks where there are forced pairs.

Forced pairs can cause envy that no pick removes, and that then blocks pick after pick. So there
are three ways of picking, each further from the published algorithm than the one before.
"""

import math
from dataclasses import dataclass

from ...problem import Problem
from ..found import Found
from .sequence import PickingSequence

# The usual number of blocked picks that are put up with is a fixed number, plus some per seat.
# Raising either keeps more venues on an earlier way, and wastes more time where that way fails.
BLOCKED_ANYWAY = 5_000
BLOCKED_PER_SEAT = 0.25

# A venue is settled if at least this share of its seats, and this many of them, are forced.
# Raising either tries the earlier ways on more venues, where they are slow to fail.
SETTLED_SHARE = 0.9
SETTLED_SEATS = 2_000


@dataclass(frozen=True, kw_only=True)
class _WayOfPicking:
    """One way to pick around forced pairs.

    Attributes:
        forced_go_first: Whether the papers with forced pairs pick first in each round.
        excuse_forced: Whether the envy that forced pairs account for is overlooked.
        patience: How many blocked picks it puts up with, as a multiple of the usual number.
        method: What the result calls it.
    """

    forced_go_first: bool
    excuse_forced: bool
    patience: float
    method: str = "FairSequence"


AS_PUBLISHED = _WayOfPicking(forced_go_first=False, excuse_forced=False, patience=1)
FORCED_FIRST = _WayOfPicking(
    forced_go_first=True,
    excuse_forced=False,
    patience=4,
    method="FairSequence, papers with forced pairs first",
)
EXCUSING_FORCED = _WayOfPicking(forced_go_first=True, excuse_forced=True, patience=math.inf)


def pick_around_forced(problem: Problem, *, progress: bool) -> Found | None:
    """Return the result of the first way of picking that serves all papers, or else None."""
    usual_most_blocked = BLOCKED_ANYWAY + BLOCKED_PER_SEAT * problem.demands.sum()
    for way in _ways_worth_trying(problem):
        sequence = PickingSequence(problem, problem.forced)
        if way.forced_go_first:
            sequence.let_forced_papers_go_first()
        is_complete = sequence.pick_fairly(
            excuse_forced=way.excuse_forced,
            progress=progress,
            most_blocked=way.patience * usual_most_blocked,
        )
        if is_complete:
            return Found(sequence.pairs, way.method)
    return None


def _ways_worth_trying(problem: Problem) -> list[_WayOfPicking]:
    # Among thousands of pairs that cannot move, as in a revision, some paper is sure to object.
    is_settled = len(problem.forced) >= max(SETTLED_SHARE * problem.demands.sum(), SETTLED_SEATS)
    if is_settled:
        return [EXCUSING_FORCED]
    return [AS_PUBLISHED, FORCED_FIRST, EXCUSING_FORCED]
