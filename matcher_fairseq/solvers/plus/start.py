"""Stages 2 and 3: finds an assignment with nearly the largest total, from which the others start.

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
from ..auction import hold_auction
from ..flows.bound import upper_bound
from ..flows.nesting import Nesting, nesting_of
from ..flows.optimum import assigned_in, whole_flows
from .run_state import AUCTION, RatedAssignment, RunState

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
        if start.is_optimum_exact:
            return start
        return _better_of(start, _auctioned(run, start.prices)[0])

    auctioned, prices = _auctioned(run, None)
    if auctioned is None:
        return _by_flows(run, nesting, None)
    start = Start(auctioned, prices, optimum=upper_bound(run.problem, nesting, prices))
    if _is_near_enough(run, start.optimum - auctioned.total):
        return start
    return _better_of(_by_flows(run, nesting, start), auctioned)


def _better_of(start: Start, other: RatedAssignment | None) -> Start:
    """Return the start, with the other assignment in it if that has the larger total."""
    if other is None or other.total <= start.result.total:
        return start
    return start._replace(result=other)


def _is_near_enough(run: RunState, gap: float) -> bool:
    """Say whether a start that may lack this much of the optimum will do."""
    return run.is_large and gap <= run.tuning.start.accepted_gap * abs(run.baseline.total)


def _by_flows(run: RunState, nesting: Nesting, auctioned: Start | None) -> Start:
    """Take ever better min-cost flows, until one is the best or near enough, or time is up."""
    problem = run.problem
    pairs = run.baseline.pairs if auctioned is None else auctioned.result.pairs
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


def _auctioned(
    run: RunState, prices: Floats | None, reward: float = 0.0
) -> tuple[RatedAssignment | None, Floats]:
    """Return an auction's assignment, or None if that cannot be made valid; and its prices."""
    pairs, prices = hold_auction(run.problem, reward=reward, prices=prices, may_go_on=run.has_time)
    valid = run.completed(pairs)
    return None if valid is None else run.rate(valid, AUCTION), prices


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
        diverse, prices = _auctioned(run, start.prices, reward)
        if diverse is None:
            break
        cost = start.result.total - diverse.total
        if cost <= room + run.tolerance:
            return start._replace(result=diverse, prices=prices, reward=reward)
        # The cost grows about with the square of the reward.
        reward *= np.clip(math.sqrt(room / cost), tuning.least_reward_kept, tuning.most_reward_kept)
    return start._replace(reward=float(reward))
