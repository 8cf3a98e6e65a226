"""What a chair is told when papers are short of reviewers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..errors import NoSolutionError
from ..messages.notices import Remedy
from .kinds import NoSolution

AS_SERVED = (
    "The figures, WEF1 too, judge a short paper by the reviews it has, and leave out one with none."
)

# Leaving seats open does not help against the other causes: minimums and forced pairs.
MENDED_BY_OPEN_SEATS = (
    NoSolution.DEMAND_ABOVE_COMMITTEE,
    NoSolution.TOO_FEW_REVIEWS,
    NoSolution.RULE_UNMET,
    NoSolution.RULES_UNMET_TOGETHER,
    NoSolution.LIMITS_TOO_LOW_FOR_DEMANDS,
    NoSolution.LIMITS_TOO_LOW_FOR_RULES,
)


@contextmanager
def suggesting_partial(has_partial: Callable[[], bool] | None = None) -> Iterator[None]:
    """Add to a "no solution" the advice to accept a partial assignment, where that can help.

    A proof names one cause, and there may be a second that open seats do not mend. So any
    `has_partial` is asked, before the advice is given, whether a partial assignment may exist.
    """
    try:
        yield
    except NoSolutionError as error:
        if error.kind in MENDED_BY_OPEN_SEATS and (has_partial is None or has_partial()):
            error.restate(replace(error.notice, remedy=Remedy.ALLOW_PARTIAL))
        raise
