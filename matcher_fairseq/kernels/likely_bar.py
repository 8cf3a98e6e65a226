"""Guesses the score that the reviewers on a paper's next page will beat.

With such a bar, the scan that fills the page skips most of the row. The row's blocks are dealt out
to lanes, and the best open reviewer of each lane is found. If the bar lies just below the n-th
highest of those, then at least n open reviewers beat it, and seldom many more.

Scores are compared by their bits, read as integers. For positive floats these have the same order,
and the compiler can vectorize their maximum.
"""

import numpy as np

from ..problem.arrays import Ints
from .jit import IN_MACHINE_CODE, inlined, step, wide
from .rows import BLOCK, Rows

# The parts into which a row is dealt. More give a closer bar, but take longer to rank.
LANES = 32

# Reviewers beyond a page who must beat the bar, as some turn out to be ineligible or listed before.
# With more, a scan skips less, but has to be repeated less often.
SPARE_REVIEWERS = 2


@step
def likely_bar(rows: Rows, room: Ints, lanes: Ints, paper: int, page: int, ceiling: float) -> float:  # noqa: PLR0917
    """Return a score that `page` open reviewers, who score at most `ceiling`, should beat.

    It is minus infinity where a guess would not pay, or too few scores are positive. `lanes` is
    room to work in, of length LANES.
    """
    needed = page + SPARE_REVIEWERS
    is_vectorized = IN_MACHINE_CODE and not rows.sparse and rows.stride == 1
    if not is_vectorized or needed > min(rows.width // BLOCK, LANES):
        return -np.inf
    _find_best_of_lanes(rows, room, lanes, paper, ceiling)
    bits = _nth_highest(lanes, needed)
    if bits <= 0:
        return -np.inf
    return float(np.int64(bits - 1).view(np.float64))  # the next float below that score


@inlined
def _find_best_of_lanes(rows: Rows, room: Ints, lanes: Ints, paper: int, ceiling: float) -> None:
    """Set each lane to the bits of its best open score up to `ceiling`; 0 if none is positive."""
    for lane in range(len(lanes)):
        lanes[lane] = 0
    start = rows.starts[paper]
    for block in range(0, rows.width, BLOCK):
        lane = block // BLOCK % LANES
        best = lanes[lane]
        for reviewer in range(block, min(block + BLOCK, rows.width)):
            score = rows.values[np.uint64(start + reviewer)]
            bits = wide(np.float64(score).view(np.int64))
            is_candidate = (room[np.uint64(reviewer)] > 0) & (score <= ceiling)
            best = max(best, bits if is_candidate else 0)
        lanes[lane] = best


@inlined
def _nth_highest(lanes: Ints, rank: int) -> int:
    """Return the highest value that `rank` lanes reach. Counting is vectorized; sorting is not."""
    found = 0
    for lane in range(len(lanes)):
        as_high = 0
        for other in range(len(lanes)):
            if lanes[other] >= lanes[lane]:
                as_high += 1
        if as_high >= rank:
            found = max(found, lanes[lane])
    return found
