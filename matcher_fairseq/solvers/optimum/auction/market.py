"""The state of an auction: who sits where, and at what fee."""

from typing import NamedTuple

import numpy as np

from ....kernels.bundles import Bundles, Labels, SeatLists, bundles_of, new_seat_lists
from ....kernels.jit import inlined, wide
from ....kernels.rulebook import Rulebook
from ....kernels.shortlists import Shortlists, new_shortlists
from ....problem import Problem
from ....problem.arrays import Floats, Ints, owners_of

NOBODY = -1

# The unscored pairs that one bid or offer looks at, where those may be assigned. They all score the
# same, so a sample nearly always has one of the cheapest. More are surer, and take longer.
UNSCORED_SAMPLE = 128

# A scan first looks only for gains within this share of the usual score of what it expects, and
# then for ever lower ones. A wider window needs fewer scans, and checks more pairs in each.
FIRST_WINDOW = 0.02
WIDENING = 4

# A paper's favourites beyond the highest demand. With more, it reads its whole row less often, and
# each bid takes longer.
SPARE_FAVOURITES = 16

# The places in `Market.tally`.
WORK = 0  # the scores that have been read
CURSOR = 1  # where the next sample of unscored pairs starts


class Market(NamedTuple):
    """One round of an auction.

    Attributes:
        bundles: Each paper's reviewers so far, and the rules.
        labels: What diversity adds to a reviewer's score.
        seat_papers: Per seat, its paper.
        holders: Per reviewer, their seats that are not forced.
        paid: Per seat, what its paper bid for the reviewer in it.
        opening: Per reviewer, the fee with which the round began.
        fees: Per reviewer, what they cost now; infinity if forced pairs leave them no room.
        favourites: Per paper, the scored reviewers who gained it most when it last listed them,
            with their scores.
        beyond_favourites: Per paper, the most that any other scored reviewer gained it then, reward
            aside. As bids only raise fees, nobody gains it more now.
        last_gains: Per paper, what its last bid gained, or minus infinity before its first.
        taken: Per reviewer, their number of papers.
        least: Per reviewer, their minimum.
        most: Per reviewer, their maximum.
        increment: The least by which a bid or an offer moves a fee.
        usual_score: The scale of the scores. No bid or offer moves a fee by more.
        tally: The numbers at WORK and CURSOR.
    """

    bundles: Bundles
    labels: Labels
    seat_papers: Ints
    holders: SeatLists
    paid: Floats
    opening: Floats
    fees: Floats
    favourites: Shortlists
    beyond_favourites: Floats
    last_gains: Floats
    taken: Ints
    least: Ints
    most: Ints
    increment: float
    usual_score: float
    tally: Ints


class BestTwo(NamedTuple):
    """The best choice that a scan has met so far, and the gain of the second best."""

    choice: int
    score: float
    gain: float
    second_gain: float


def new_market(
    problem: Problem,
    rules: Rulebook | None,
    labels: Labels,
    *,
    opening: Floats,
    increment: float,
    usual_score: float,
) -> Market:
    """Return a market in which only the forced pairs are seated."""
    bundles = bundles_of(problem, problem.forced, rules)
    seat_count = len(bundles.reviewers)
    taken = problem.forced.per_column()
    # Only a review that is owed to a minimum can have a fee below 0.
    fees = np.where(taken < problem.min_papers, opening, np.maximum(opening, 0))
    return Market(
        bundles=bundles,
        labels=labels,
        seat_papers=owners_of(bundles.starts).astype(np.int64),
        holders=new_seat_lists(seat_count, problem.shape[1]),
        paid=np.zeros(seat_count),
        opening=opening.copy(),
        fees=np.where(problem.has_room, fees, np.inf),
        favourites=new_shortlists(problem.shape[0], int(problem.demands.max()) + SPARE_FAVOURITES),
        beyond_favourites=np.full(problem.shape[0], np.inf),
        last_gains=np.full(problem.shape[0], -np.inf),
        taken=taken,
        least=problem.min_papers.astype(np.int64),
        most=problem.max_papers.astype(np.int64),
        increment=float(increment),
        usual_score=float(usual_score),
        tally=np.zeros(2, np.int64),
    )


@inlined
def nothing_above(gain: float) -> BestTwo:
    """Return the start of a scan that looks only for choices with more than this gain."""
    return BestTwo(wide(NOBODY), 0.0, gain, gain)


@inlined
def widened(market: Market, window: float) -> float:
    """Return the window of the next scan; infinity once it is as wide as the scores."""
    window *= WIDENING
    return window if window < market.usual_score else np.inf


@inlined
def with_choice(best: BestTwo, choice: int, score: float, gain: float) -> BestTwo:
    """Return the best two once one more choice is known."""
    if gain > best.gain:
        return BestTwo(choice, score, gain, best.gain)
    return BestTwo(best.choice, best.score, best.gain, max(gain, best.second_gain))


@inlined
def next_in_sample(market: Market, width: int) -> int:
    """Return the next of `width` columns, going round and round, and count the work."""
    market.tally[WORK] += 1
    market.tally[CURSOR] = (market.tally[CURSOR] + 1) % width
    return market.tally[CURSOR]
