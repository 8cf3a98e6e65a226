"""What the search for transfer paths counts as work.

The kernels keep a *tally* of the steps that take nearly all of their time.
"""

import numpy as np

from ....problem.arrays import Ints

# The places in a tally.
PAIRS_SCANNED = 0  # for a cheaper swap, by a test that most fail
PAIRS_LISTED = 1  # to learn who could take whom
SEATS_TRIED = 2  # by the search, each with one reviewer
RULE_CHECKS = 3  # of whether a reviewer is allowed in a seat

# The rates were measured, to make a unit of work about a second. Raising one ends a search under
# rules sooner, whether or not it would have succeeded.
WORK_PER_STEP = {PAIRS_SCANNED: 2e-9, PAIRS_LISTED: 4e-9, SEATS_TRIED: 8e-9, RULE_CHECKS: 1e-7}
WORK_PER_CALL = 2e-4  # of the kernels from Python


def new_tally() -> Ints:
    """Return a tally in which no step is counted."""
    return np.zeros(len(WORK_PER_STEP), np.int64)


def work_of(tally: Ints) -> float:
    """Return the work of a call of the kernels, which took the steps in this tally."""
    return WORK_PER_CALL + sum(int(tally[place]) * work for place, work in WORK_PER_STEP.items())
