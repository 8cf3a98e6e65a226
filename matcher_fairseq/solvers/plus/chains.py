"""A chain of exchanges, and whether it pays once rules and envy are counted."""

from typing import NamedTuple

import numpy as np

from ...kernels.envy import mean_score
from ...kernels.jit import inlined, step, wide
from ...kernels.permission import permits
from ...kernels.rows import Rows
from ...kernels.seat_lists import link_seat, unlink_seat
from ...kernels.watchers import lower_level
from ...problem.arrays import Floats, Ints
from .aims import Aims
from .seating import LISTED, Seating, Violations, add_to_counts, clear, violations_involving

LONGEST_CHAIN = 16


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
def try_chain(
    rows: Rows, seating: Seating, aims: Aims, chain: Chain, length: int, margin: float
) -> bool:
    """Make the exchange if its `margin` pays for the change in envy."""
    bundles, papers, counts = seating.bundles, chain.papers[:length], seating.violation_counts
    content, troubled, change, sees_envy = 0, 0, 0.0, aims.violation_price > 0
    for link in range(length):
        step_up = chain.scores[link] - bundles.scores[chain.seats[link]]
        content |= (step_up >= 0 and counts[papers[link]] == 0) << link
        troubled, change = troubled + counts[papers[link]], change + step_up
    if change < min(-chain.surplus[0], 0.0):
        return False
    clear(chain.before)
    clear(chain.after)
    if troubled and sees_envy:
        violations_involving(rows, seating, chain.before, papers, wide(0), np.inf)
    allowance = margin + _price(aims, chain.before)
    if allowance <= 0:
        return False
    _exchange(seating, chain, length)
    allowed = _keeps_rules(seating, chain, length)
    if allowed and sees_envy:
        most = allowance / aims.violation_price
        violations_involving(rows, seating, chain.after, papers, wide(content), most)
    if not allowed or _price(aims, chain.after) >= allowance:
        _exchange(seating, chain, length)
        return False
    add_to_counts(seating, chain.before, -1)
    add_to_counts(seating, chain.after, 1)
    chain.surplus[0] += change
    for paper in papers[: length * sees_envy]:
        lower_level(rows, seating.watch, paper, mean_score(bundles, paper))
    return True


@inlined
def can_move(seating: Seating, chain: Chain, link: int, seat: int) -> bool:
    paper = seating.seat_papers[seat]
    for earlier in range(link):
        if chain.papers[earlier] == paper:
            return False
    return seat >= seating.bundles.starts[paper] + seating.bundles.forced[paper]


@inlined
def set_link(
    seating: Seating, chain: Chain, link: int, seat: int, reviewer: int, score: float
) -> None:
    chain.seats[link], chain.papers[link] = seat, seating.seat_papers[seat]
    chain.reviewers[link], chain.scores[link] = reviewer, score
