"""Improves a complete assignment by short chains of exchanges, with simulated annealing."""

import math

import numpy as np

from ...kernels.bundles import Loads, holds
from ...kernels.chunked_lists import spare_chunks
from ...kernels.jit import inlined, long_kernel, wide
from ...kernels.rows import Rows, is_eligible, score_of, stored_column, stored_score, stored_span
from ...kernels.shortlists import Shortlists
from ...problem.arrays import Ints
from .aims import Aims, gain_of
from .chains import Chain, can_move, set_link, try_chain
from .seating import ASKED, Seating

LONGEST_AT_RANDOM = 3


@inlined
def _roll(chain: Chain, sides: int) -> int:
    state = np.uint64(chain.dice[0]) * np.uint64(6364136223846793005) + np.uint64(
        1442695040888963407
    )
    chain.dice[0] = wide(state)
    return wide((state >> np.uint64(32)) * np.uint64(sides) >> np.uint64(32))


@inlined
def _likely_score(rows: Rows, lists: Shortlists, paper: int, reviewer: int) -> float:
    """Searching a long sparse row is slow, and a reviewer who is no candidate is seldom of use."""
    found = 0
    for place in range(lists.sizes[paper]):
        found += (place + 1) * (lists.reviewers[paper, np.uint64(place)] == reviewer)
    return lists.scores[paper, found - 1] if found else rows.default


@inlined
def _best_closing(
    rows: Rows, seating: Seating, lists: Shortlists, aims: Aims, chain: Chain, link: int
) -> tuple[float, int]:
    """Of the last reviewer's seats, set the best to take the first reviewer given up as this link.

    Returns that gain, and one of those seats at random from which to go on instead.
    """
    bundles, best, onward, seen = seating.bundles, -np.inf, -1, 0
    freed, seat = bundles.reviewers[chain.seats[0]], seating.seats.first[chain.reviewers[link - 1]]
    while seat >= 0:
        if can_move(seating, chain, link, seat):
            seen += 1
            onward = seat if _roll(chain, seen) == 0 else onward
            paper = seating.seat_papers[seat]
            is_exact = aims.explores or not rows.sparse
            score = (
                score_of(rows, paper, freed)
                if is_exact
                else _likely_score(rows, lists, paper, freed)
            )
            gain = gain_of(seating, aims, seat, score) if rows.allow_zero or score != 0 else -np.inf
            if gain > best and not holds(bundles, paper, freed):
                best = gain
                set_link(seating, chain, link, seat, freed, score)
        seat = seating.seats.following[seat]
    return best, onward


@inlined
def _closing_gain(rows: Rows, seating: Seating, aims: Aims, chain: Chain, link: int) -> float:
    """At the true score, and only for an eligible pair."""
    paper, reviewer = chain.papers[link], chain.reviewers[link]
    score = chain.scores[link] = score_of(rows, paper, reviewer)
    gain = gain_of(seating, aims, chain.seats[link], score)
    return gain if is_eligible(rows, paper, reviewer, score) else -np.inf


@inlined
def _draw(rows: Rows, lists: Shortlists, aims: Aims, chain: Chain, paper: int) -> tuple[int, float]:
    """An eligible reviewer at random and their score, or -1."""
    start, first, size = stored_span(rows, paper)
    if aims.explores and size and _roll(chain, 2):
        index = _roll(chain, size)
        reviewer, score = stored_column(rows, first, index), stored_score(rows, start, index)
        return (reviewer if is_eligible(rows, paper, reviewer, score) else wide(-1)), score
    if lists.sizes[paper] == 0:
        return wide(-1), 0.0
    place = _roll(chain, lists.sizes[paper])
    return wide(lists.reviewers[paper, place]), lists.scores[paper, place]


@inlined
def _propose(
    rows: Rows,
    seating: Seating,
    loads: Loads,
    lists: Shortlists,
    aims: Aims,
    chain: Chain,
    seat: int,
) -> None:
    """Grow a random chain from a seat, and make the first ending of it that pays."""
    bundles, paper = seating.bundles, seating.seat_papers[seat]
    freed, margin = bundles.reviewers[seat], 0.0
    if aims.temperature > 0:
        margin = -aims.temperature * math.log((_roll(chain, 1 << 30) + 1) / (1 << 30))
    margin -= seating.tolerances[paper] * (aims.temperature == 0)
    hope = seating.violation_counts[paper] * aims.violation_price
    for link in range(LONGEST_AT_RANDOM):
        paper = seating.seat_papers[seat]
        reviewer, score = _draw(rows, lists, aims, chain, paper)
        if reviewer < 0 or reviewer == freed or holds(bundles, paper, reviewer):
            return
        set_link(seating, chain, link, seat, reviewer, score)
        margin += gain_of(seating, aims, seat, score)
        if loads.taken[reviewer] < loads.most[reviewer] and loads.taken[freed] > loads.least[freed]:
            evened = margin + aims.load_price * (loads.taken[freed] - loads.taken[reviewer] - 1)
            if evened + hope > 0 and try_chain(rows, seating, aims, chain, link + 1, evened):
                loads.taken[reviewer] += 1
                loads.taken[freed] -= 1
                return
        if link + 1 == LONGEST_AT_RANDOM or margin == -np.inf:
            return
        gain, seat = _best_closing(rows, seating, lists, aims, chain, link + 1)
        if margin + gain + hope > 0:
            gain = _closing_gain(rows, seating, aims, chain, link + 1)
            if margin + gain + hope > 0 and try_chain(
                rows, seating, aims, chain, link + 2, margin + gain
            ):
                return
        if seat < 0:
            return


@long_kernel
def anneal(
    rows: Rows,
    seating: Seating,
    loads: Loads,
    lists: Shortlists,
    aims: Aims,
    chain: Chain,
    seats: Ints,
    work: Ints,
) -> None:
    """Propose chains from the seats in turn. `work` holds the steps left and the next turn."""
    while work[0] > 0 and spare_chunks(seating.watch.watchers) >= seating.spare:
        _propose(rows, seating, loads, lists, aims, chain, seats[work[1] % len(seats)])
        # Checks count as work too, so that a venue where all papers must be asked takes no longer.
        work[0] -= 1 + (chain.before.tally[ASKED] + chain.after.tally[ASKED]) // 8
        work[1] += 1
        chain.before.tally[ASKED] = chain.after.tally[ASKED] = 0
