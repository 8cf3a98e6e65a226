"""Finds out whether it is worth advising a chair to accept a partial assignment."""

from ...errors import InputError, NoSolutionError, SolverFailedError
from ...problem import Problem
from ...problem.pairs import Pairs
from ..adjusting import check_partial_exists
from ..options import Options

# The share of the usual work for the search under rules. More withholds useless advice on harder
# venues, and makes the chair wait longer for an error.
SHARE_FOR_ADVICE = 1 / 12


def may_have_partial(problem: Problem, *, within_limits: bool, exempt: Pairs | None = None) -> bool:
    """Say whether a partial assignment may exist. It is false only with a proof.

    Args:
        problem: One that has no complete assignment.
        within_limits: Whether the probability limits must be honoured.
        exempt: The pairs to which no limit applies.
    """
    try:
        check_partial_exists(problem, Options().for_a_shorter_search(SHARE_FOR_ADVICE))
    except NoSolutionError:
        return False
    except SolverFailedError:
        pass  # the limits may still give a proof
    if within_limits and problem.limits and problem.min_papers.any():
        return _may_meet_minimums_within_limits(problem, exempt)
    return True


def _may_meet_minimums_within_limits(problem: Problem, exempt: Pairs | None) -> bool:
    # These load OR-Tools, which only a venue with limits needs.
    from ..randomized.fractional import Shares
    from ..randomized.too_low import enough_pairs_for_minimums

    try:
        enough_pairs_for_minimums(Shares(problem, exempt=exempt))
    except NoSolutionError:
        return False
    except (SolverFailedError, InputError):
        pass  # the limits are too close to call, or the flow is too large
    return True
