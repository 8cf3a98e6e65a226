"""What FairSequencePlus settles before it exchanges: the baseline, the budget and diversity."""

import math
from typing import NamedTuple

import numpy as np

from ...errors import SolverFailedError
from ...kernels.envy import measure_envy
from ...problem import Problem
from ...problem.arrays import Floats
from ...problem.breaches import find_breaches
from ...problem.draw import Draw
from ..found import Found
from ..optimum import AUCTION, Optimum, by_auction, is_large, total_of
from ..optimum.auction import Auctioned
from ..picking import fair_sequence
from ..run import Run
from .best import Best, Rated, rated
from .tuning import Tuning

# A venue is contested if its best total leaves more than this share of the papers envious.
# Raising it keeps more venues at the usual budget.
CONTESTED_FROM_ENVIOUS = 1 / 30

# The budget that is left after the unluckiest draw. Raising it helps the low papers of such a
# draw, and lets the total vary more.
LEAST_BUDGET_WITH_DRAW = 0.0005

# The most auctions with a reward for diversity. More find a reward that keeps the baseline's total
# more surely.
REWARD_TRIES = 6

# The least and the most of its reward that a try which cost too much passes to the next. Raising
# them ends nearer the highest reward that would do, after more tries.
REWARD_KEPT = (0.1, 0.7)


class Start(NamedTuple):
    """A valid assignment with a high total, from which exchanges start.

    Attributes:
        result: That assignment.
        fees: Each reviewer's fee, at which it is about the best.
        reward: The points for a distinct label, with which it was made.
    """

    result: Rated
    fees: Floats
    reward: float = 0.0


def find_baseline(problem: Problem, run: Run) -> Found | SolverFailedError | None:
    """Return FairSequence's result, or the error with which it gave up; or None for a large draw.

    FairSequence is slow there, and as nobody can run it on the same pairs, no comparison is
    promised.

    Raises:
        NoSolutionError: If no valid assignment exists.
    """
    if problem.draw is not None and problem.limits and is_large(problem):
        return None
    try:
        return fair_sequence(problem, run)
    except SolverFailedError as error:
        return error


def best_from(
    problem: Problem, baseline: Found | SolverFailedError | None, optimum: Optimum, run: Run
) -> Best:
    """Return the keeper of the best result. Without a baseline, any valid assignment stands in.

    Raises:
        NoSolutionError: If no valid assignment exists.
        SolverFailedError: If none was found under the venue's rules.
    """
    if isinstance(baseline, Found):
        return Best(rated(problem, baseline.pairs, baseline.method, run), is_stand_in=False)
    if optimum.pairs is not None:
        return Best(rated(problem, optimum.pairs, optimum.method, run), is_stand_in=True)
    draw = problem.draw
    if draw is not None and not find_breaches(problem, draw.sample):
        return Best(rated(problem, draw.sample, "the draw's sample", run), is_stand_in=True)
    if baseline is not None:
        raise baseline
    return best_from(problem, fair_sequence(problem, run), optimum, run)


def budget_for(problem: Problem, start: Rated, run: Run, tuning: Tuning) -> float:
    """Return the budget in points of score: the user's, or else the default."""
    total = abs(start.total)
    if run.options.fairness_budget is not None:
        return run.options.fairness_budget / 100 * total
    if problem.draw is not None and problem.limits:
        return _budget_with_draw(problem, problem.draw, total, tuning)
    envious = len(measure_envy(problem, start.pairs, run.threads).envious_papers)
    is_contested = envious > CONTESTED_FROM_ENVIOUS * np.count_nonzero(problem.demands)
    return total * (tuning.contested_budget if is_contested else tuning.usual_budget)


def _budget_with_draw(problem: Problem, draw: Draw, total: float, tuning: Tuning) -> float:
    """Return the default under probability limits. What an unlucky draw lost counts as spent."""
    luck = total_of(problem, draw.sample) - draw.expected
    left = tuning.budget_with_draw * total + luck
    return float(np.clip(left, LEAST_BUDGET_WITH_DRAW * total, tuning.contested_budget * total))


def reward_of(problem: Problem) -> float:
    """Return the points that the problem gives for a distinct label; 0 if it has no labels."""
    return 0.0 if problem.diversity is None else float(problem.diversity.reward)


def add_diversity(
    problem: Problem, plain: Start, auctioned: Auctioned | None, room: float, run: Run
) -> Start:
    """Return a start that rewards distinct labels, at a cost of at most `room` points of total.

    `auctioned` is the auction at the problem's own reward, which is lowered if that costs more.
    """
    reward = reward_of(problem)
    for tries_left in reversed(range(REWARD_TRIES)):
        if auctioned is None:
            break
        diverse = rated(problem, auctioned.pairs, AUCTION, run)
        cost = plain.result.total - diverse.total
        if cost <= room + diverse.merits.tolerance:
            return Start(diverse, auctioned.fees, reward)
        # The cost grows about with the square of the reward.
        reward *= float(np.clip(math.sqrt(room / cost), *REWARD_KEPT))
        auctioned = by_auction(problem, run, reward) if tries_left else None
    return plain._replace(reward=reward)
