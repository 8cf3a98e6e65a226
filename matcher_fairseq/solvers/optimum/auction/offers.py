"""Reviewers who are short of papers offer themselves, which lowers fees and fills no new seat.

A reviewer is short if they are below their minimum, or have room at a fee above 0. A paper's
*profit* on a seat is the score and reward of its reviewer, less their fee.
"""

import numpy as np

from ....kernels.bundles import change_in_labels, holds
from ....kernels.jit import compiled, inlined, long_kernel, wide
from ....kernels.permission import permits
from ....kernels.rows import (
    Rows,
    is_eligible,
    is_stored,
    stored_column,
    stored_score,
    stored_span,
    unscored_are_eligible,
)
from ....problem.arrays import Floats
from .market import (
    FIRST_WINDOW,
    NOBODY,
    UNSCORED_SAMPLE,
    WORK,
    BestTwo,
    Market,
    next_in_sample,
    nothing_above,
    widened,
    with_choice,
)


@long_kernel
def offer_spare_room(columns: Rows, market: Market, profits: Floats, most_work: int) -> bool:
    """Let reviewers offer until none is short, and return True; or False once the work is spent.

    `columns` has a row for each reviewer. `profits` must hold no more than each paper's lowest
    profit, such as minus infinity. A reviewer who loses a seat offers at once.
    """
    for reviewer in range(len(market.fees)):
        while _is_short(market, reviewer):
            taken_before = market.taken[reviewer]
            offering = wide(reviewer)
            while offering != NOBODY and _is_short(market, offering):
                if market.tally[WORK] > most_work:
                    return False
                offering = _offer(columns, market, profits, offering)
            if market.taken[reviewer] == taken_before and offering == NOBODY:
                break
    return True


@inlined
def _is_short(market: Market, reviewer: int) -> bool:
    taken = market.taken[reviewer]
    if taken < market.least[reviewer]:
        return True
    has_a_fee = market.opening[reviewer] > 0
    return has_a_fee and taken < market.most[reviewer]


@compiled
def _offer(columns: Rows, market: Market, profits: Floats, reviewer: int) -> int:
    """Seat the reviewer where they are wanted most. Return who loses that seat, or NOBODY.

    Their fee falls to an increment below what the second keenest paper would pay. If no paper
    would pay anything, it falls to 0, and they take a seat only if their minimum needs it.
    """
    is_owed = market.taken[reviewer] < market.least[reviewer]
    lowest_fee = -np.inf if is_owed else 0.0
    best = _best_seats(columns, market, profits, reviewer, lowest_fee + market.increment)
    fee = max(best.second_gain, best.gain - market.usual_score) - market.increment
    if best.choice != NOBODY or not is_owed:
        market.fees[reviewer] = min(market.fees[reviewer], fee)
        market.opening[reviewer] = market.fees[reviewer]
    if best.choice == NOBODY:
        return wide(NOBODY)

    bundles = market.bundles
    seat = best.choice
    loser = bundles.reviewers[seat]
    bundles.totals[market.seat_papers[seat]] += best.score - bundles.scores[seat]
    bundles.reviewers[seat] = reviewer
    bundles.scores[seat] = best.score
    market.taken[reviewer] += 1
    market.taken[loser] -= 1
    return loser


@inlined
def _best_seats(
    columns: Rows, market: Market, profits: Floats, reviewer: int, least_gain: float
) -> BestTwo:
    """Return the seats of the two papers that would pay most for the reviewer, above a least."""
    window = FIRST_WINDOW * market.usual_score
    while True:
        bar = max(market.fees[reviewer] - window, least_gain)
        best = _scan_papers(columns, market, profits, reviewer, bar)
        if best.choice != NOBODY or bar == least_gain:
            return best
        window = widened(market, window)


@inlined
def _scan_papers(
    columns: Rows, market: Market, profits: Floats, reviewer: int, least_gain: float
) -> BestTwo:
    """Return the best two of the seats for which the reviewer is worth more than `least_gain`."""
    best = nothing_above(least_gain)
    reward = market.labels.reward
    first_score, first_column, scored_count = stored_span(columns, reviewer)
    market.tally[WORK] += scored_count + 1
    for index in range(scored_count):
        score = stored_score(columns, first_score, index)
        paper = stored_column(columns, first_column, index)
        if score + reward - profits[np.uint64(paper)] > best.second_gain:
            best = _with_paper(columns, market, profits, best, (reviewer, paper), score)

    if unscored_are_eligible(columns):
        for seen in range(columns.width):
            if seen >= UNSCORED_SAMPLE and best.second_gain > -np.inf:
                break
            paper = next_in_sample(market, columns.width)
            may_pay_more = columns.default + reward - profits[paper] > best.second_gain
            if may_pay_more and not is_stored(columns, reviewer, paper):
                best = _with_paper(
                    columns, market, profits, best, (reviewer, paper), columns.default
                )
    return best


@inlined
def _with_paper(  # noqa: PLR0917
    columns: Rows,
    market: Market,
    profits: Floats,
    best: BestTwo,
    pair: tuple[int, int],
    score: float,
) -> BestTwo:
    """Return the best two with this paper's best seat for the reviewer among the choices."""
    reviewer, paper = pair
    bundles = market.bundles
    best_seat = wide(NOBODY)
    best_gain = best.second_gain
    lowest_profit = np.inf
    first = bundles.starts[paper]
    for seat in range(first + bundles.forced[paper], first + bundles.sizes[paper]):
        holder = bundles.reviewers[seat]
        profit = bundles.scores[seat] - market.fees[holder]
        lowest_profit = min(lowest_profit, profit)
        labels_gained = change_in_labels(market.labels, bundles, paper, reviewer, seat)
        gain = score + labels_gained * market.labels.reward - profit
        if gain > best_gain and permits(bundles.rules, bundles, paper, reviewer, seat):
            best_seat = seat
            best_gain = gain
    profits[paper] = lowest_profit

    if best_seat == NOBODY or holds(bundles, paper, reviewer):
        return best
    if not is_eligible(columns, reviewer, paper, score):
        return best
    return with_choice(best, best_seat, score, best_gain)
