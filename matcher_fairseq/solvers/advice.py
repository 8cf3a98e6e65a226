"""Advises a partial assignment where none is complete, unless that would not help."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..errors import InputError, NoSolutionError, SolverFailedError
from ..messages.notices import Remedy
from ..problem import Problem
from ..problem.pairs import Pairs
from .kinds import NoSolution
from .options import Options
from .revision import check_partial_exists
from .run import Run

# Leaving seats open does not help against the other causes: minimums and forced pairs.
MENDED_BY_OPEN_SEATS = (
    NoSolution.DEMAND_ABOVE_COMMITTEE,
    NoSolution.TOO_FEW_REVIEWS,
    NoSolution.RULE_UNMET,
    NoSolution.RULES_UNMET_TOGETHER,
    NoSolution.LIMITS_TOO_LOW_FOR_DEMANDS,
    NoSolution.LIMITS_TOO_LOW_FOR_RULES,
)

# The share of the usual work for the search under rules. More withholds useless advice on harder
# venues, and makes the chair wait longer for an error.
SHARE_FOR_ADVICE = 1 / 12


@contextmanager
def advising_partial(
    problem: Problem, options: Options, *, within_limits: bool, exempt: Pairs | None = None
) -> Iterator[None]:
    """Add to a "no solution" the advice to accept a partial assignment, where that can help.

    A proof names one cause, and there may be a second that open seats do not mend. So the advice is
    given only if no such proof is found.

    Args:
        problem: What the block solves.
        options: They give the threads.
        within_limits: Whether the probability limits must be honoured.
        exempt: The pairs to which no limit applies.
    """
    try:
        yield
    except NoSolutionError as error:
        run = Run(Options(threads=options.threads)).for_search(problem).part(SHARE_FOR_ADVICE)
        is_mended = error.kind in MENDED_BY_OPEN_SEATS and _may_have_partial(problem, run)
        if is_mended and (not within_limits or _may_meet_minimums(problem, exempt, run)):
            error.restate(replace(error.notice, remedy=Remedy.ALLOW_PARTIAL))
        raise


def _may_have_partial(problem: Problem, run: Run) -> bool:
    """Say whether a partial assignment may exist. It is false only with a proof."""
    try:
        check_partial_exists(problem, run)
    except NoSolutionError:
        return False
    except SolverFailedError:
        pass
    return True


def _may_meet_minimums(problem: Problem, exempt: Pairs | None, run: Run) -> bool:
    """Say whether the limits may allow the minimums. It is false only with a proof."""
    if not (problem.limits and problem.min_papers.any()):
        return True

    # These load OR-Tools, which only a venue with limits needs.
    from .randomized.fractional import Shares
    from .randomized.too_low import enough_pairs_for_minimums

    try:
        enough_pairs_for_minimums(Shares(problem, run, exempt=exempt))
    except NoSolutionError:
        return False
    except (SolverFailedError, InputError):
        pass  # the limits are too close to call, or the flow is too large
    return True
