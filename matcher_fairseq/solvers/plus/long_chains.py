"""Long chains of exchanges, steered by what it costs to free each reviewer.

Where unscored pairs are barred, the nearest reviewer with room can be many exchanges away, and a
random chain would never find them.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Loads, holds
from ...kernels.chunked_lists import spare_chunks
from ...kernels.jit import inlined, kernel, step, wide
from ...kernels.rows import Rows
from ...kernels.shortlists import Shortlists
from ...problem.arrays import Floats, Ints
from .aims import Aims, gain_of
from .chains import LONGEST_CHAIN, Chain, can_move, set_link, try_chain
from .seating import Seating


class Guide(NamedTuple):
    lists: Shortlists
    costs: Floats  # per reviewer, about what it costs to free them; 0 with room
    per_link: float  # added for each exchange, so that chains stay short


@inlined
def _cheapest_refill(
    seating: Seating, aims: Aims, guide: Guide, seat: int, bar: float
) -> tuple[float, int]:
    """The cost of giving the seat to a candidate, if below the bar, and their place in the list."""
    paper, lists, found = seating.seat_papers[seat], guide.lists, -1
    for place in range(lists.sizes[paper]):
        reviewer = wide(lists.reviewers[paper, place])
        cost = guide.costs[reviewer] + guide.per_link
        if cost < bar:
            cost += max(-gain_of(seating, aims, seat, lists.scores[paper, place]), 0.0)
            if cost < bar and not holds(seating.bundles, paper, reviewer):
                bar, found = cost, place
    return bar, found


@step
def _cheapest_exit(
    seating: Seating, aims: Aims, guide: Guide, chain: Chain, link: int, reviewer: int
) -> tuple[float, int, int]:
    """The cost of freeing a reviewer from a paper that is not in the chain; the seat; the place."""
    best, seat = (np.inf, wide(-1), wide(-1)), seating.seats.first[reviewer]
    while seat >= 0:
        if can_move(seating, chain, link, seat):
            cost, place = _cheapest_refill(seating, aims, guide, seat, best[0])
            if place >= 0:
                best = (cost, seat, place)
        seat = seating.seats.following[seat]
    return best


@kernel
def estimate_costs(
    seating: Seating, loads: Loads, aims: Aims, guide: Guide, chain: Chain, sweeps: int
) -> None:
    """Bellman-Ford, from the reviewers with room."""
    for reviewer in range(len(guide.costs)):
        guide.costs[reviewer] = 0.0 if loads.taken[reviewer] < loads.most[reviewer] else np.inf
    for _ in range(sweeps):
        for reviewer in range(len(guide.costs)):
            if guide.costs[reviewer] > 0:
                guide.costs[reviewer] = _cheapest_exit(
                    seating, aims, guide, chain, wide(0), reviewer
                )[0]


@inlined
def _best_opening(seating: Seating, aims: Aims, guide: Guide, seat: int) -> int:
    paper, lists, best, found = seating.seat_papers[seat], guide.lists, 0.0, -1
    for place in range(lists.sizes[paper]):
        reviewer, gain = (
            wide(lists.reviewers[paper, place]),
            gain_of(seating, aims, seat, lists.scores[paper, place]),
        )
        profit = gain - guide.costs[reviewer]
        if gain > 0 and profit > best and not holds(seating.bundles, paper, reviewer):
            best, found = profit, place
    return found


@inlined
def _follow(
    rows: Rows, seating: Seating, loads: Loads, aims: Aims, guide: Guide, chain: Chain, seat: int
) -> None:
    freed, place, margin = (
        seating.bundles.reviewers[seat],
        _best_opening(seating, aims, guide, seat),
        0.0,
    )
    for link in range(LONGEST_CHAIN):
        if place < 0:
            return
        paper = seating.seat_papers[seat]
        reviewer, score = (
            wide(guide.lists.reviewers[paper, place]),
            guide.lists.scores[paper, place],
        )
        set_link(seating, chain, link, seat, reviewer, score)
        margin += gain_of(seating, aims, seat, score)
        has_room = loads.taken[reviewer] < loads.most[reviewer]
        if reviewer == freed or (has_room and loads.taken[freed] > loads.least[freed]):
            if try_chain(rows, seating, aims, chain, link + 1, margin):
                loads.taken[reviewer] += 1
                loads.taken[freed] -= 1
                guide.costs[freed] = guide.costs[freed] if reviewer == freed else 0.0
            return
        cost, seat, place = _cheapest_exit(seating, aims, guide, chain, link + 1, reviewer)
        guide.costs[reviewer] = 0.0 if has_room else cost  # so that the next chain knows better
        if cost > 2 * margin:
            return


@kernel
def follow_costs(
    rows: Rows, seating: Seating, loads: Loads, aims: Aims, guide: Guide, chain: Chain, seats: Ints
) -> int:
    """Try one chain from each seat, until the index of watchers must grow. Returns how many."""
    for index in range(len(seats)):
        if spare_chunks(seating.watch.watchers) < seating.spare:
            return index
        _follow(rows, seating, loads, aims, guide, chain, seats[index])
    return len(seats)
