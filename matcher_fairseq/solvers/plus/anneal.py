"""Improves a complete assignment by short chains of exchanges, with simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Loads, holds
from ...kernels.chunked_lists import spare_chunks
from ...kernels.envy import mean_score
from ...kernels.jit import inlined, long_kernel, step, wide
from ...kernels.rows import Rows, is_eligible, score_of
from ...kernels.rules import permits
from ...kernels.seat_lists import link_seat, unlink_seat
from ...kernels.shortlists import Shortlists
from ...kernels.watchers import lower_level
from ...problem.arrays import Floats, Ints
from .seating import ASKED, LISTED, Seating, Violations, add_to_counts, clear, violations_involving

LONGEST_CHAIN = 3
FLOOR_SLOPE = 30.0  # how much more a point of score counts below the floor


class Aims(NamedTuple):
    """The objective: welfare, less a cost for low papers, for violations and for uneven loads."""

    level: float  # papers below this score per review cost the square of their shortfall...
    steepness: float  # ...times this
    floor: float  # no paper's total may fall below this
    violation_price: float
    gap_price: float
    load_price: float
    temperature: float


class Chain(NamedTuple):
    """A link puts a new reviewer in a seat, and the next takes them from another paper."""

    seats: Ints
    papers: Ints
    reviewers: Ints
    scores: Floats
    before: Violations
    after: Violations
    dice: Ints  # one number: the state of a random generator that is the same on every machine
    surplus: Floats  # one number: the welfare that may still be given up


@inlined
def _roll(chain: Chain, sides: int) -> int:
    state = np.uint64(chain.dice[0]) * np.uint64(6364136223846793005) + np.uint64(
        1442695040888963407
    )
    chain.dice[0] = wide(state)
    return wide((state >> np.uint64(32)) * np.uint64(sides) >> np.uint64(32))


@inlined
def worth(aims: Aims, total: float, demand: int) -> float:
    shortfall = max(aims.level * demand - total, 0.0)
    below_floor = max(aims.floor - total, 0.0)
    return total - aims.steepness * shortfall * shortfall / demand - FLOOR_SLOPE * below_floor


@inlined
def _gain(seating: Seating, aims: Aims, seat: int, score: float) -> float:
    bundles, paper = seating.bundles, seating.seat_papers[seat]
    before, demand = bundles.totals[paper], bundles.demands[paper]
    after = before + (score - bundles.scores[seat])
    if after < min(aims.floor, before):
        return -np.inf
    return worth(aims, after, demand) - worth(aims, before, demand)


@step
def _exchange(seating: Seating, chain: Chain, length: int) -> None:
    """Swap the chain's reviewers with those in its seats; a second call undoes it."""
    bundles = seating.bundles
    for link in range(length):
        seat, paper = chain.seats[link], chain.papers[link]
        unlink_seat(seating.seats, bundles.reviewers[seat], seat)
        link_seat(seating.seats, chain.reviewers[link], seat)
        bundles.reviewers[seat], chain.reviewers[link] = (
            chain.reviewers[link],
            bundles.reviewers[seat],
        )
        bundles.scores[seat], chain.scores[link] = chain.scores[link], bundles.scores[seat]
        bundles.totals[paper] = 0.0
        for other in range(bundles.starts[paper], bundles.starts[paper + 1]):
            bundles.totals[paper] += bundles.scores[other]


@inlined
def _keeps_rules(seating: Seating, chain: Chain, length: int) -> bool:
    bundles = seating.bundles
    for link in range(length):
        seat = chain.seats[link]
        if not permits(bundles.rules, bundles, chain.papers[link], bundles.reviewers[seat], seat):
            return False
    return True


@inlined
def _price(aims: Aims, found: Violations) -> float:
    return found.tally[LISTED] * aims.violation_price + found.gap[0] * aims.gap_price


@step
def _try_chain(
    rows: Rows, seating: Seating, aims: Aims, chain: Chain, length: int, margin: float
) -> bool:
    """Make the exchange if its `margin` pays for the change in envy."""
    bundles, papers = seating.bundles, chain.papers[:length]
    content, troubled, change = 0, 0, 0.0
    for link in range(length):
        step_up = chain.scores[link] - bundles.scores[chain.seats[link]]
        content |= (step_up >= 0 and seating.violation_counts[papers[link]] == 0) << link
        troubled, change = troubled + seating.violation_counts[papers[link]], change + step_up
    if change < -chain.surplus[0]:
        return False
    clear(chain.before)
    if troubled:
        violations_involving(rows, seating, chain.before, papers, wide(0), np.inf)
    allowance = margin + _price(aims, chain.before)
    if allowance <= 0:
        return False
    _exchange(seating, chain, length)
    allowed = _keeps_rules(seating, chain, length)
    if allowed:
        violations_involving(
            rows, seating, chain.after, papers, wide(content), allowance / aims.violation_price
        )
    if not allowed or _price(aims, chain.after) >= allowance:
        _exchange(seating, chain, length)
        return False
    add_to_counts(seating, chain.before, -1)
    add_to_counts(seating, chain.after, 1)
    chain.surplus[0] += change
    for paper in papers:
        lower_level(rows, seating.watch, paper, mean_score(bundles, paper))
    return True


@inlined
def _can_move(seating: Seating, chain: Chain, link: int, seat: int) -> bool:
    paper = seating.seat_papers[seat]
    for earlier in range(link):
        if chain.papers[earlier] == paper:
            return False
    return seat >= seating.bundles.starts[paper] + seating.bundles.forced[paper]


@inlined
def _set_link(
    seating: Seating, chain: Chain, link: int, seat: int, reviewer: int, score: float
) -> None:
    chain.seats[link], chain.papers[link] = seat, seating.seat_papers[seat]
    chain.reviewers[link], chain.scores[link] = reviewer, score


@inlined
def _best_closing(
    rows: Rows, seating: Seating, aims: Aims, chain: Chain, link: int
) -> tuple[float, int]:
    """Of the last reviewer's seats, set the best to take the first reviewer given up as this link.

    Returns that gain, and one of those seats at random from which to go on instead.
    """
    bundles, best, onward, seen = seating.bundles, -np.inf, -1, 0
    freed, seat = bundles.reviewers[chain.seats[0]], seating.seats.first[chain.reviewers[link - 1]]
    while seat >= 0:
        if _can_move(seating, chain, link, seat):
            seen += 1
            onward = seat if _roll(chain, seen) == 0 else onward
            paper = seating.seat_papers[seat]
            score = score_of(rows, paper, freed)
            gain = _gain(seating, aims, seat, score)
            if (
                gain > best
                and not holds(bundles, paper, freed)
                and is_eligible(rows, paper, freed, score)
            ):
                best = gain
                _set_link(seating, chain, link, seat, freed, score)
        seat = seating.seats.following[seat]
    return best, onward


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
    for link in range(LONGEST_CHAIN):
        paper = seating.seat_papers[seat]
        place = _roll(chain, lists.sizes[paper])
        reviewer, score = wide(lists.reviewers[paper, place]), lists.scores[paper, place]
        if lists.sizes[paper] == 0 or reviewer == freed or holds(bundles, paper, reviewer):
            return
        _set_link(seating, chain, link, seat, reviewer, score)
        margin += _gain(seating, aims, seat, score)
        if loads.taken[reviewer] < loads.most[reviewer] and loads.taken[freed] > loads.least[freed]:
            evened = margin + aims.load_price * (loads.taken[freed] - loads.taken[reviewer] - 1)
            if evened + hope > 0 and _try_chain(rows, seating, aims, chain, link + 1, evened):
                loads.taken[reviewer] += 1
                loads.taken[freed] -= 1
                return
        if link + 1 == LONGEST_CHAIN or margin == -np.inf:
            return
        gain, seat = _best_closing(rows, seating, aims, chain, link + 1)
        if margin + gain + hope > 0 and _try_chain(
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
    while work[0] > 0 and spare_chunks(seating.watch.watchers) >= LONGEST_CHAIN * rows.width:
        _propose(rows, seating, loads, lists, aims, chain, seats[work[1] % len(seats)])
        # Checks count as work too, so that a venue where all papers must be asked takes no longer.
        work[0] -= 1 + (chain.before.tally[ASKED] + chain.after.tally[ASKED]) // 8
        work[1] += 1
        chain.before.tally[ASKED] = chain.after.tally[ASKED] = 0
