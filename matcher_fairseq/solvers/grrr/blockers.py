"""Which papers objected to a candidate during which pick.

Such a paper is a blocker of that seat. If a trial makes it better off, it may no longer object, so
the seat has to pick again.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, kernel
from ...problem.arrays import Ints
from .timeline import Timeline

# The blockers that are remembered per seat; a seat with more counts every paper as one. Raising
# this saves needless picks, but every candidate is first put to all the remembered blockers.
MOST_BLOCKERS = 3
CELLS_PER_SEAT = MOST_BLOCKERS + 1  # the last is for `anyone`


class Blocks(NamedTuple):
    """Each seat's blockers, and the way back from a blocker to its seats.

    Cells are numbered row by row, so a cell's seat is its number // CELLS_PER_SEAT.

    Attributes:
        blockers: Seats x CELLS_PER_SEAT: the seat's blockers, and then -1.
        first: Per paper, and last for `anyone`, the head of a linked list of the cells that name
            it. -1 ends a list.
        following: Per cell, the next on its list.
    """

    blockers: Ints
    first: Ints
    following: Ints


def new_blocks(papers: int, seats: int) -> Blocks:
    """Return a record in which no seat has a blocker."""
    return Blocks(
        blockers=np.full((seats, CELLS_PER_SEAT), -1, np.int64),
        first=np.full(papers + 1, -1, np.int64),
        following=np.empty(seats * CELLS_PER_SEAT, np.int64),
    )


@inlined
def anyone(line: Timeline) -> int:
    """Return the blocker that stands for every paper: the number after the last paper's."""
    return len(line.bundles.sizes)


@kernel
def index_blocks(blocks: Blocks) -> None:
    """Make the linked lists afresh from `blocks.blockers`."""
    for blocker in range(len(blocks.first)):
        blocks.first[blocker] = -1
    for cell in range(blocks.blockers.size):
        blocker = blocks.blockers[cell // CELLS_PER_SEAT, cell % CELLS_PER_SEAT]
        if blocker >= 0:
            blocks.following[cell] = blocks.first[blocker]
            blocks.first[blocker] = cell
