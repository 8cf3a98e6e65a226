"""An auction for an assignment with nearly the best total, which keeps every rule.

Each reviewer has a fee. A paper with an open seat takes the reviewer with the best score less
fee, and if that one is full, outbids one of their papers. A bid sees the paper's other reviewers,
so it can skip whoever would break any rule, and add the reward for a new label. A flow cannot.

    in one round, or else in two from coarse to fine:       hold_auction
        empty the seats, and keep the fees                  market.new_market
        papers bid, until all seats are filled              bids.bid_for_open_seats
        reviewers with too few papers lower their fees      offers.offer_spare_room

This is Bertsekas's forward and reverse auction. Without rules, each seat ends within about an
increment of the best. It proves nothing, and would never end where there is no assignment, so its
work is limited, and its result may be incomplete.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ....kernels.bundles import labels_of, pairs_of
from ....kernels.rows import Rows, by_paper, by_reviewer
from ....kernels.rulebook import new_rulebook
from ....problem import Problem
from ....problem.arrays import Floats
from ....problem.pairs import Pairs
from ...run import Run
from .bids import bid_for_open_seats
from .market import UNSCORED_SAMPLE, WORK, Market, new_market
from .offers import offer_spare_room


class Round(NamedTuple):
    """One round of bids and offers.

    Attributes:
        increment: The least by which a bid raises a fee, as a share of the usual score. A finer
            one ends nearer the optimum, after more bids.
        most_bids: The times that it may read a paper's scores, per seat. More finish harder venues,
            and take longer to give up.
    """

    increment: float
    most_bids: int


# Most venues need only this round. Where papers compete hard, fine bids raise fees too slowly.
QUICK_ROUND = Round(increment=0.0075, most_bids=10)

# Those then go from coarse to fine.
SLOW_ROUNDS = (Round(increment=0.02, most_bids=50), Round(increment=0.002, most_bids=50))

# The scores that are read between two returns to Python. More delay Ctrl-C and a time limit.
WORK_PER_CALL = 100_000_000


class Auctioned(NamedTuple):
    """How an auction ended.

    Attributes:
        pairs: The assigned pairs, forced ones included. They break no upper bound, but may leave
            a paper short or a minimum unmet.
        fees: Each reviewer's fee. It is below 0 for one whom only their minimum keeps busy.
    """

    pairs: Pairs
    fees: Floats


def hold_auction(
    problem: Problem,
    run: Run,
    *,
    reward: float = 0.0,
    fees: Floats | None = None,
) -> Auctioned:
    """Return the result of the last round that ended, or else of one as far as it got.

    Args:
        problem: The venue. Its forced pairs must fit its demands, maximums and rules.
        run: The auction stops when this is used up.
        reward: The points for each distinct label on a paper, if the problem has labels.
        fees: A guess at the reviewers' fees, to start from.
    """
    rows = by_paper(problem)
    rules = new_rulebook(problem)
    labels = labels_of(problem, reward)
    usual_score = _usual_score(problem)
    opening = np.zeros(problem.shape[1]) if fees is None else fees

    def hold(this_round: Round, opening: Floats) -> tuple[Auctioned, bool]:
        increment = this_round.increment * usual_score
        market = new_market(
            problem, rules, labels, opening=opening, increment=increment, usual_score=usual_score
        )
        has_ended = _run_round(problem, rows, market, _most_work(problem, rows, this_round), run)
        closing = np.where(problem.has_room, market.fees, 0.0)
        return Auctioned(pairs_of(market.bundles, problem.shape), closing), has_ended

    quick, has_ended = hold(QUICK_ROUND, opening)
    if has_ended or run.is_used_up:
        return quick
    coarse_round, fine_round = SLOW_ROUNDS
    coarse, has_ended = hold(coarse_round, quick.fees)
    if not has_ended:
        return coarse
    fine, has_ended = hold(fine_round, coarse.fees)
    return fine if has_ended else coarse


def _run_round(problem: Problem, rows: Rows, market: Market, most_work: int, run: Run) -> bool:
    """Take bids and then offers, and say whether both came to an end within the work allowed."""

    def comes_to_an_end(kernel: Callable[[int], bool]) -> bool:
        while market.tally[WORK] < most_work and not run.is_used_up:
            if kernel(min(int(market.tally[WORK]) + WORK_PER_CALL, most_work)):
                return True
        return False

    with run.transposing_meanwhile(problem):  # for the offers
        if not comes_to_an_end(partial(bid_for_open_seats, rows, market)):
            return False
    has_no_room = market.taken >= market.most
    market.opening[:] = np.where(has_no_room, market.fees, market.opening)
    profits = np.full(problem.shape[0], -np.inf)
    return comes_to_an_end(partial(offer_spare_room, by_reviewer(problem), market, profits))


def _most_work(problem: Problem, rows: Rows, this_round: Round) -> int:
    """Return the scores that one round may read."""
    usual_row = len(rows.values) // problem.shape[0] + UNSCORED_SAMPLE
    return this_round.most_bids * int(problem.demands.sum()) * usual_row


def _usual_score(problem: Problem) -> float:
    """Return the scale of the fees: the usual size of a best score, or of a range if less."""
    scores = problem.scores
    ranges = scores.highest - scores.lowest
    sizes = np.where(scores.highest != 0, np.minimum(np.abs(scores.highest), ranges), ranges)
    if not sizes.any():
        return 1.0  # no paper has a preference, so any scale will do
    return float(np.median(sizes[sizes > 0]))
