"""Each reviewer's seats, as linked lists."""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Ints
from .jit import inlined


class SeatLists(NamedTuple):
    first: Ints  # per reviewer; -1 ends a list
    following: Ints  # per seat


def new_seat_lists(seats: int, reviewers: int) -> SeatLists:
    return SeatLists(np.full(reviewers, -1, np.int64), np.empty(seats, np.int64))


@inlined
def link_seat(lists: SeatLists, reviewer: int, seat: int) -> None:
    lists.following[seat], lists.first[reviewer] = lists.first[reviewer], seat


@inlined
def unlink_seat(lists: SeatLists, reviewer: int, seat: int) -> None:
    before = lists.first[reviewer]
    if before == seat:
        lists.first[reviewer] = lists.following[seat]
        return
    while lists.following[before] != seat:
        before = lists.following[before]
    lists.following[before] = lists.following[seat]
