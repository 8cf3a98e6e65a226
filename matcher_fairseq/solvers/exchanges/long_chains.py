"""Proposes long chains, steered by what it costs to free each reviewer.

Where unscored pairs are barred, the nearest reviewer with room can be many exchanges away, and a
random chain would never find them.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles, Loads, holds
from ...kernels.jit import compiled, inlined, kernel, wide
from ...kernels.permission import bits_needed, may_meet_need, permits
from ...kernels.rows import Rows
from ...kernels.shortlists import Shortlists
from ...problem.arrays import Floats, Ints
from .chains import Chain, can_be_link, can_move_review, make_if_it_pays, set_link
from .seating import Aims, Seating, exchange_gain, has_room_to_watch

# The exchanges of the longest chain. More reach further, and take more memory.
MOST_LONG_LINKS = 16

# A chain is dropped when the estimated cost of ending it is above this multiple of its gain so
# far. Raising it follows more chains that seldom pay.
GIVE_UP_RATIO = 2.0

NOT_FOUND = -1  # for a seat, or a place among a paper's candidates


class Guide(NamedTuple):
    """What steers the long chains.

    Attributes:
        candidates: Each paper's candidates, with their scores. Long chains use no other reviewers.
        freeing_costs: For each reviewer, about what the papers lose in the cheapest chain that
            frees them for one more paper. It is 0 for one with room.
        link_cost: What each link adds to a chain's estimated cost, in points of score.
    """

    candidates: Shortlists
    freeing_costs: Floats
    link_cost: float


class Refill(NamedTuple):
    """A way to free a reviewer: give one of their seats to a candidate of that paper."""

    cost: float  # the paper's loss, the link's cost, and that of freeing the candidate in turn
    seat: int
    place: int  # of the candidate, in the paper's list


@kernel
def lower_freeing_costs(seating: Seating, aims: Aims, guide: Guide, papers: Ints) -> None:
    """Make one sweep of Bellman-Ford over these papers, toward the reviewers with room.

    It goes by papers, so that each one's candidates are fetched from memory once.
    """
    bundles = seating.bundles
    costs = guide.freeing_costs
    for paper in papers:
        for seat in range(bundles.starts[paper] + bundles.forced[paper], bundles.starts[paper + 1]):
            holder = bundles.reviewers[seat]
            if costs[holder] > 0:
                costs[holder], _ = _cheapest_candidate(seating, aims, guide, seat, costs[holder])


@kernel
def try_long_chains(  # noqa: PLR0917
    rows: Rows, seating: Seating, loads: Loads, aims: Aims, guide: Guide, chain: Chain, seats: Ints
) -> int:
    """Try one chain from each seat, until watchers need more memory. Return how many were tried."""
    for index in range(len(seats)):
        if not has_room_to_watch(seating):
            return index
        _follow_costs(rows, seating, loads, aims, guide, chain, seats[index])
    return len(seats)


@inlined
def _follow_costs(  # noqa: PLR0917
    rows: Rows, seating: Seating, loads: Loads, aims: Aims, guide: Guide, chain: Chain, seat: int
) -> None:
    """Give the seat a better reviewer, and refill each seat that this empties in the cheapest way.

    The chain ends at the first reviewer who needs no freeing, and is made if it pays. On the way,
    the guide's costs are corrected, so that the next chain knows better.
    """
    freed = seating.bundles.reviewers[seat]
    place = _best_first_candidate(seating, aims, guide, seat)
    margin = 0.0
    for link in range(MOST_LONG_LINKS):
        if place == NOT_FOUND:
            return
        paper = seating.seat_papers[seat]
        reviewer = wide(guide.candidates.reviewers[paper, place])
        score = guide.candidates.scores[paper, place]
        set_link(seating, chain, link, seat, reviewer, score)
        margin += exchange_gain(seating, aims, seat, reviewer, score)

        if reviewer == freed or can_move_review(loads, freed, reviewer):
            is_made = make_if_it_pays(rows, seating, aims, chain, link + 1, margin)
            if is_made and reviewer != freed:
                loads.taken[reviewer] += 1
                loads.taken[freed] -= 1
                guide.freeing_costs[freed] = 0.0
            return

        refill = _cheapest_way_to_free(seating, aims, guide, chain, link + 1, reviewer)
        has_room = loads.taken[reviewer] < loads.most[reviewer]
        guide.freeing_costs[reviewer] = 0.0 if has_room else refill.cost
        if refill.cost > GIVE_UP_RATIO * margin:
            return
        seat = refill.seat
        place = refill.place


@inlined
def _best_first_candidate(seating: Seating, aims: Aims, guide: Guide, seat: int) -> int:
    """Return the place of the candidate whose gain in this seat most exceeds their freeing cost.

    Return NOT_FOUND if nobody gains more than they cost.
    """
    paper = seating.seat_papers[seat]
    candidates = guide.candidates
    best_profit = 0.0
    best_place = NOT_FOUND
    bits = bits_needed(seating.bundles.rules, seating.bundles, paper, seat)
    for place in range(candidates.sizes[paper]):
        reviewer = wide(candidates.reviewers[paper, place])
        gain = exchange_gain(seating, aims, seat, reviewer, candidates.scores[paper, place])
        profit = gain - guide.freeing_costs[reviewer]
        if (
            gain > 0
            and profit > best_profit
            and _may_take(seating.bundles, paper, reviewer, seat, bits)
        ):
            best_profit = profit
            best_place = place
    return best_place


@compiled
def _cheapest_way_to_free(  # noqa: PLR0917
    seating: Seating, aims: Aims, guide: Guide, chain: Chain, link: int, reviewer: int
) -> Refill:
    """Return the cheapest refill among those of the reviewer's seats that can be this link.

    If there is none, its cost is infinite and its place is NOT_FOUND.
    """
    best = Refill(np.inf, wide(NOT_FOUND), wide(NOT_FOUND))
    seat = seating.reviewer_seats.first[reviewer]
    while seat >= 0:
        if can_be_link(seating, chain, link, seat):
            cost, place = _cheapest_candidate(seating, aims, guide, seat, best.cost)
            if place != NOT_FOUND:
                best = Refill(cost, seat, place)
        seat = seating.reviewer_seats.following[seat]
    return best


@inlined
def _cheapest_candidate(
    seating: Seating, aims: Aims, guide: Guide, seat: int, cost_to_beat: float
) -> tuple[float, int]:
    """Return the least cost of giving the seat to a candidate, and that candidate's place.

    The place is NOT_FOUND if none beats the given cost. A paper's gain counts as a loss of 0, so
    that no cost is negative.
    """
    paper = seating.seat_papers[seat]
    candidates = guide.candidates
    best_place = NOT_FOUND
    bits = bits_needed(seating.bundles.rules, seating.bundles, paper, seat)
    lossless_score = seating.bundles.scores[seat] - aims.label_reward
    for place in range(candidates.sizes[paper]):
        reviewer = wide(candidates.reviewers[paper, place])
        score = candidates.scores[paper, place]
        cost = guide.freeing_costs[np.uint64(reviewer)] + guide.link_cost
        # Penalties only add to a loss, so most candidates are ruled out without working those out.
        if cost + max(lossless_score - score, 0.0) < cost_to_beat:
            gain = exchange_gain(seating, aims, seat, reviewer, score)
            cost += max(-gain, 0.0)
            if cost < cost_to_beat and _may_take(seating.bundles, paper, reviewer, seat, bits):
                cost_to_beat = cost
                best_place = place
    return cost_to_beat, best_place


@inlined
def _may_take(bundles: Bundles, paper: int, reviewer: int, seat: int, bits: int) -> bool:
    """Say whether a candidate is new to the paper, and keeps the rules in this seat.

    The ban is seldom in the way. But one banned link that makes a reviewer whom many papers want
    look cheap to free would draw most chains, and fail them all.
    """
    if not may_meet_need(bundles.rules, reviewer, bits) or holds(bundles, paper, reviewer):
        return False
    return permits(bundles.rules, bundles, paper, reviewer, seat)
