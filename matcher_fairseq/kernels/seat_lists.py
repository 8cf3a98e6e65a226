"""Each reviewer's seats, as linked lists: the way from a reviewer back to their papers."""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Ints
from .jit import inlined


class SeatLists(NamedTuple):
    """One list per reviewer. A seat is on one list at most, and -1 ends a list.

    Attributes:
        first: Per reviewer, the seat at the head of their list.
        following: Per seat, the next on its list. It means nothing for a seat that is on none.
    """

    first: Ints
    following: Ints


def new_seat_lists(seats: int, reviewers: int) -> SeatLists:
    """Return an empty list for each reviewer."""
    return SeatLists(first=np.full(reviewers, -1, np.int64), following=np.empty(seats, np.int64))


@inlined
def link_seat(lists: SeatLists, reviewer: int, seat: int) -> None:
    """Put a seat, which must be on no list, at the head of the reviewer's."""
    lists.following[seat] = lists.first[reviewer]
    lists.first[reviewer] = seat


@inlined
def unlink_seat(lists: SeatLists, reviewer: int, seat: int) -> None:
    """Take a seat off the reviewer's list. It must be on that list."""
    before = lists.first[reviewer]
    if before == seat:
        lists.first[reviewer] = lists.following[seat]
        return
    while lists.following[before] != seat:
        before = lists.following[before]
    lists.following[before] = lists.following[seat]
