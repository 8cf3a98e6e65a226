"""Throw-away draws, which tell how often a real one would fail under rules that cross.

A chair must not draw again until one passes, so they should know the risk before the one draw.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ...errors import NoSolutionError, SolverFailedError
from ...problem import Problem
from ...problem.breaches import find_breaches
from ...problem.probability_limits import Limits
from ...problem.variants import with_draw, with_limits
from ..picking.unchecked import valid_assignment, within_rules
from ..revision import check_partial_exists
from ..run import Run
from .drawing import basis_of_draw, draw_from

# The draws that are tried at one limit: as many as have these seats in all, within these bounds.
# More find a rarer failure, and take longer.
SEATS_IN_ALL = 200_000
FEWEST_DRAWS = 3
MOST_DRAWS = 60

# The share of a search's limit for each draw. One on which the search gives up counts as failed, so
# more is surer, and takes longer.
SHARE_FOR_DRAW = 1 / 30

# The limits that are tried, as far as they are above the given one.
HIGHER_LIMITS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)


class Trials(NamedTuple):
    """What throw-away draws showed.

    Attributes:
        draws: How many were tried at each limit.
        failed: In how many of them, at the given limits, no valid assignment was found.
        safer_limit: If any failed, the lowest limit for all pairs that was tried and at which none
            did; None if there was no such limit below 1.
    """

    draws: int
    failed: int
    safer_limit: float | None = None


def try_draws(problem: Problem, run: Run, *, may_be_short: bool) -> Trials:
    """Try draws within the problem's limits. With `may_be_short`, open seats are no failure.

    Raises:
        SolverException: If the limits are too low for any draw.
    """
    seats = max(int(problem.demands.sum()), 1)
    draws = min(max(math.ceil(SEATS_IN_ALL / seats), FEWEST_DRAWS), MOST_DRAWS)
    failed = sum(_failures(problem, draws, run, may_be_short=may_be_short))
    if not failed:
        return Trials(draws, failed)
    lowest = min(
        problem.limits.default, problem.limits.values[problem.limits.values > 0].min(initial=1)
    )
    for limit in HIGHER_LIMITS:
        if limit > lowest:
            raised = with_limits(problem, Limits.uniform(limit, problem.shape))
            with suppress(NoSolutionError, SolverFailedError):  # some pairs had a higher limit
                if not any(_failures(raised, draws, run, may_be_short=may_be_short)):
                    return Trials(draws, failed, limit)
    return Trials(draws, failed)


def _failures(problem: Problem, draws: int, run: Run, *, may_be_short: bool) -> Iterator[bool]:
    """Yield for each draw whether no valid assignment is found among its pairs."""
    basis = basis_of_draw(problem, run, None, may_be_short=may_be_short, exactly=False)
    with run.progress_bar(f"Trying draws within {problem.limits}", draws) as bar:
        for seed in range(draws):
            drawn = with_draw(problem, draw_from(problem, basis, seed))
            yield _fails(
                drawn, run.for_search(drawn).part(SHARE_FOR_DRAW), may_be_short=may_be_short
            )
            bar.update()


def _fails(drawn: Problem, run: Run, *, may_be_short: bool) -> bool:
    assert drawn.draw is not None
    if not find_breaches(drawn, drawn.draw.sample):
        return False
    try:
        if may_be_short:
            check_partial_exists(drawn, run)
        else:
            valid_assignment(drawn, run, within_rules(drawn, drawn.draw.sample))
    except (NoSolutionError, SolverFailedError):
        return True
    return False
