"""Papers bid for reviewers, which fills the seats and raises fees."""

import numpy as np

from ....kernels.best_reviewers import list_best_stored
from ....kernels.bundles import holds, link_seat, reward_for, seat_reviewer, unlink_seat
from ....kernels.jit import compiled, inlined, long_kernel, wide
from ....kernels.permission import NEW_SEAT, bits_needed, groups_permit, is_banned, may_meet_need
from ....kernels.rows import (
    Rows,
    is_eligible,
    is_stored,
    stored_column,
    stored_score,
    stored_span,
    unscored_are_eligible,
)
from ....kernels.shortlists import score_to_beat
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

# What each paper that a reviewer has adds to the fee of the next, in increments. It only breaks
# ties in favour of even loads. Raising it far would trade scores for those.
LOAD_TIE_BREAK = 1e-6

# The scores whose reading takes about as long as a bid among favourites.
WORK_OF_FAVOURITES = 128


@long_kernel
def bid_for_open_seats(rows: Rows, market: Market, most_work: int) -> bool:
    """Let papers bid until none can, and return True; or False once the work exceeds `most_work`.

    A paper that is outbid bids again at once. One that the rules leave no choice stays short.
    """
    bundles = market.bundles
    for paper in range(len(bundles.sizes)):
        for _ in range(bundles.demands[paper] - bundles.sizes[paper]):
            bidder = wide(paper)
            while bidder != NOBODY:
                if market.tally[WORK] > most_work:
                    return False
                bidder = _bid(rows, market, bidder)
    return True


@compiled
def _bid(rows: Rows, market: Market, paper: int) -> int:
    """Give the paper its best reviewer at today's fees. Return whom that outbids, or NOBODY.

    It bids as much as leaves that reviewer no better than its second choice, and an increment more.
    """
    best = _best_reviewers(rows, market, paper)
    reviewer = best.choice
    if reviewer == NOBODY:
        return wide(NOBODY)
    bid = (
        market.fees[reviewer]
        + min(best.gain - best.second_gain, market.usual_score)
        + market.increment
    )

    outbid = wide(NOBODY)
    has_a_bidder = market.holders.first[reviewer] >= 0
    if has_a_bidder and market.fees[reviewer] < _fee_of_room(market, reviewer):
        outbid = _vacate(market, _cheapest_seat(market, reviewer))
    else:
        market.taken[reviewer] += 1
    seat = market.bundles.starts[paper] + market.bundles.sizes[paper]
    seat_reviewer(market.bundles, paper, reviewer, best.score)
    link_seat(market.holders, reviewer, seat)
    market.paid[seat] = bid

    lowest_bid = market.paid[_cheapest_seat(market, reviewer)]
    market.fees[reviewer] = min(lowest_bid, _fee_of_room(market, reviewer))
    return outbid


@inlined
def _best_reviewers(rows: Rows, market: Market, paper: int) -> BestTwo:
    """Return the paper's best two reviewers for an open seat, by score and reward less fee.

    The second's gain may be overstated, which only makes the bid more cautious.
    """
    best = _scan_favourites(rows, market, paper)
    if best.choice == NOBODY:
        _list_favourites(rows, market, paper)
        best = _scan_favourites(rows, market, paper)
    if best.choice != NOBODY:
        market.last_gains[paper] = best.gain
        return best

    window = FIRST_WINDOW * market.usual_score
    while True:
        least_gain = market.last_gains[paper] - window
        best = _scan_reviewers(rows, market, paper, least_gain)
        if best.choice != NOBODY or least_gain == -np.inf:
            market.last_gains[paper] = best.gain
            return best
        window = widened(market, window)


@inlined
def _list_favourites(rows: Rows, market: Market, paper: int) -> None:
    favourites = market.favourites
    list_best_stored(rows, market.fees, favourites, paper, paper)
    market.tally[WORK] += stored_span(rows, paper).size
    market.beyond_favourites[paper] = score_to_beat(favourites, paper)
    for place in range(favourites.sizes[paper]):  # from gains back to scores
        favourites.scores[paper, place] += market.fees[favourites.reviewers[paper, place]]


@compiled
def _scan_favourites(rows: Rows, market: Market, paper: int) -> BestTwo:
    """Return the best two, if the best is sure to be a favourite or a reviewer with no score."""
    best = nothing_above(market.beyond_favourites[paper] + market.labels.reward)
    favourites = market.favourites
    bits = bits_needed(market.bundles.rules, market.bundles, paper, wide(NEW_SEAT))
    market.tally[WORK] += WORK_OF_FAVOURITES
    for place in range(favourites.sizes[paper]):
        reviewer = wide(favourites.reviewers[paper, place])
        score = favourites.scores[paper, place]
        if _may_be_better(market, best, reviewer, score, bits):
            best = _with_reviewer(market, best, paper, reviewer, score)
    return _with_unscored(rows, market, best, paper)


@inlined
def _scan_reviewers(rows: Rows, market: Market, paper: int, least_gain: float) -> BestTwo:
    """Return the best two of all who gain the paper more than `least_gain`."""
    best = nothing_above(least_gain)
    bits = bits_needed(market.bundles.rules, market.bundles, paper, wide(NEW_SEAT))
    first_score, first_column, scored_count = stored_span(rows, paper)
    market.tally[WORK] += scored_count + 1
    for index in range(scored_count):
        score = stored_score(rows, first_score, index)
        reviewer = stored_column(rows, first_column, index)
        if _may_be_better(market, best, reviewer, score, bits) and is_eligible(
            rows, paper, reviewer, score
        ):
            best = _with_reviewer(market, best, paper, reviewer, score)
    return _with_unscored(rows, market, best, paper)


@inlined
def _may_be_better(market: Market, best: BestTwo, reviewer: int, score: float, bits: int) -> bool:
    """Say whether a reviewer passes the quick tests. `bits` are the paper's `bits_needed`."""
    most_gain = score + market.labels.reward - market.fees[np.uint64(reviewer)]
    return most_gain > best.second_gain and may_meet_need(market.bundles.rules, reviewer, bits)


@inlined
def _with_unscored(rows: Rows, market: Market, best: BestTwo, paper: int) -> BestTwo:
    """Return the best two with a sample of the unscored reviewers among the choices."""
    score = rows.default
    if not unscored_are_eligible(rows) or score + market.labels.reward <= best.second_gain:
        return best
    for seen in range(rows.width):
        if seen >= UNSCORED_SAMPLE and best.second_gain > -np.inf:
            break
        reviewer = next_in_sample(market, rows.width)
        if (
            _may_be_better(market, best, reviewer, score, wide(0))
            and not is_stored(rows, paper, reviewer)
            and is_eligible(rows, paper, reviewer, score)
        ):
            best = _with_reviewer(market, best, paper, reviewer, score)
    return best


@inlined
def _with_reviewer(
    market: Market, best: BestTwo, paper: int, reviewer: int, score: float
) -> BestTwo:
    """Return the best two with this eligible reviewer among the choices, if the rules allow it."""
    bundles = market.bundles
    reward = reward_for(market.labels, bundles, paper, reviewer, wide(NEW_SEAT))
    gain = score + reward - market.fees[reviewer]
    if gain <= best.second_gain or holds(bundles, paper, reviewer):
        return best
    if not groups_permit(bundles.rules, bundles, paper, reviewer, NEW_SEAT):
        return best
    if gain > best.gain and is_banned(bundles.rules, bundles, paper, reviewer):
        return best
    return with_choice(best, reviewer, score, gain)


@inlined
def _fee_of_room(market: Market, reviewer: int) -> float:
    """Return what one more paper costs the reviewer if it outbids nobody; infinity with no room."""
    taken = market.taken[reviewer]
    if taken >= market.most[reviewer]:
        return np.inf
    if taken < market.least[reviewer]:
        return market.opening[reviewer]
    if market.opening[reviewer] > 0:
        return market.opening[reviewer]
    return taken * LOAD_TIE_BREAK * market.increment


@inlined
def _cheapest_seat(market: Market, reviewer: int) -> int:
    """Return the seat of the lowest bid that the reviewer holds. They must hold one."""
    cheapest = market.holders.first[reviewer]
    seat = market.holders.following[cheapest]
    while seat >= 0:
        if market.paid[seat] < market.paid[cheapest]:
            cheapest = seat
        seat = market.holders.following[seat]
    return cheapest


@inlined
def _vacate(market: Market, seat: int) -> int:
    """Take a seat's reviewer off its paper, and return that paper. Its last seat fills the gap."""
    bundles = market.bundles
    paper = market.seat_papers[seat]
    unlink_seat(market.holders, bundles.reviewers[seat], seat)
    bundles.totals[paper] -= bundles.scores[seat]
    bundles.sizes[paper] -= 1
    last = bundles.starts[paper] + bundles.sizes[paper]
    if last != seat:
        unlink_seat(market.holders, bundles.reviewers[last], last)
        link_seat(market.holders, bundles.reviewers[last], seat)
        bundles.reviewers[seat] = bundles.reviewers[last]
        bundles.scores[seat] = bundles.scores[last]
        market.paid[seat] = market.paid[last]
    bundles.reviewers[last] = NOBODY
    return paper
