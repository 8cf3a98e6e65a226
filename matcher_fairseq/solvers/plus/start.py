"""Stages 2 and 3: find an assignment with nearly the largest total, from which the others start.

A flow is exact, but holds only nested rules, and is slow in a large venue. An auction is quick and
keeps every rule, but may end short. So a small venue tries the flow first, and a large one the
auction.
"""

import math
from typing import NamedTuple

import numpy as np

from ...messages.progress import progress_bar
from ...problem.arrays import Floats
from ...problem.breaches import find_breaches
from ..flows.bound import upper_bound
from ..flows.nesting import Nesting, nesting_of
from ..flows.optimum import assigned_in, whole_flows
from .auctions import AUCTION, ValidAuction
from .run_state import RatedAssignment, RunState

# What the result's method calls its start.
EXACT_OPTIMUM = "the welfare optimum"
NEAR_OPTIMUM = "a min-cost flow"


class Start(NamedTuple):
    """A valid assignment with a high total.

    Attributes:
        result: That assignment. If nothing better was found, it is the baseline.
        prices: Each reviewer's price, at which it is about the best.
        optimum: A total that no assignment exceeds.
        is_optimum_exact: Whether some valid assignment has that total.
        reward: The points for a distinct label, with which it was made.
    """

    result: RatedAssignment
    prices: Floats
    optimum: float
    is_optimum_exact: bool = False
    reward: float = 0.0


def find_start(run: RunState) -> Start:
    """Return the valid assignment with the largest total that is found, diversity aside."""
    nesting = nesting_of(run.problem)
    if not run.is_large:
        start = _by_flows(run, nesting, None)
        return start if start.is_optimum_exact else _or_auction(run, start)

    auctioned = run.auctions.for_the_total
    if auctioned is None:
        return _by_flows(run, nesting, None)
    result = run.rate(auctioned.pairs, AUCTION)
    # Rules that the bound leaves aside bend an auction's prices. A draw's know only the others.
    draw = run.problem.draw
    prices = auctioned.prices if draw is None or draw.prices is None else draw.prices
    optimum = upper_bound(run.problem, nesting, prices)
    if _is_near_enough(run, optimum - result.total):
        return Start(result, auctioned.prices, optimum)
    return _or_auction(run, _by_flows(run, nesting, auctioned))


def _or_auction(run: RunState, start: Start) -> Start:
    """Return the start, with the auction's assignment in it if that has the larger total."""
    auctioned = run.auctions.for_the_total
    if auctioned is None:
        return start
    result = run.rate(auctioned.pairs, AUCTION)
    return start._replace(result=result) if result.total > start.result.total else start


def _is_near_enough(run: RunState, gap: float) -> bool:
    """Say whether a start that may lack this much of the optimum will do."""
    return run.is_large and gap <= run.tuning.start.accepted_gap * abs(run.baseline.total)


def _by_flows(run: RunState, nesting: Nesting, auctioned: ValidAuction | None) -> Start:
    """Take ever better min-cost flows, until one is the best or near enough, or time is up."""
    problem = run.problem
    pairs = run.baseline.pairs if auctioned is None else auctioned.pairs
    guess = None if auctioned is None else auctioned.prices
    flows = whole_flows(problem, pairs, nesting=nesting, prices=guess, even_loads=True)
    prices: Floats = np.zeros(problem.shape[1])
    gap = math.inf
    is_exact = False
    with progress_bar("Finding the optimum", None, shown=run.options.progress) as progress:
        while not _is_near_enough(run, gap) and run.has_time():
            flow = next(flows, None)
            if flow is None:
                is_exact = True
                break
            pairs, prices, gap = assigned_in(problem, flow), flow.prices, flow.gap
            progress.update()

    total = float(problem.scores.totals(pairs).sum())
    optimum = total if is_exact else upper_bound(problem, nesting, prices)
    if gap == math.inf or find_breaches(problem, pairs):
        return Start(run.baseline, prices, optimum)
    result = run.rate(pairs, EXACT_OPTIMUM if is_exact else NEAR_OPTIMUM)
    return Start(result, prices, optimum, is_optimum_exact=is_exact)


def add_diversity(run: RunState, start: Start, budget: float) -> Start:
    """Return a start that was made with the problem's reward for distinct labels.

    Its total must leave the budget's room above the baseline's, or half of the room that there is.
    The reward is lowered until it does.
    """
    diversity = run.problem.diversity
    if diversity is None or diversity.reward == 0:
        return start
    tuning = run.tuning.start
    room = max(start.result.total - run.least_total, 0)
    room = max(room - budget, room / 2)
    reward = diversity.reward
    for _ in range(tuning.reward_tries):
        auctioned = run.auctions.with_reward(reward)
        if auctioned is None:
            break
        diverse = run.rate(auctioned.pairs, AUCTION)
        cost = start.result.total - diverse.total
        if cost <= room + run.tolerance:
            return start._replace(result=diverse, prices=auctioned.prices, reward=float(reward))
        # The cost grows about with the square of the reward.
        reward *= np.clip(math.sqrt(room / cost), tuning.least_reward_kept, tuning.most_reward_kept)
    return start._replace(reward=float(reward))
