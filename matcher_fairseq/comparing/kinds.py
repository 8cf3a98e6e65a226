"""The kinds of a comparison's notices.

The text of a run's setback is a phrase that follows the solver's name: "timed out after 300 s".
"""

from enum import auto

from ..messages.notices import Kind


class NotRun(Kind):
    """Why a solver was not started."""

    MATCHER_MISSING = auto()
    NO_LICENCE = auto()
    SLOW_AT_THIS_SIZE = auto()  # one of ours, and it was not asked for by name
    BEYOND_TIME_LIMIT = auto()  # one of the matcher's, by the estimate of its time


class RunFailed(Kind):
    """Why a solver that was started gave no assignment."""

    TIMED_OUT = auto()
    PROCESS_DIED = auto()
    RAISED_AN_ERROR = auto()


class AboutComparison(Kind):
    """Warnings before a comparison starts."""

    WILL_PROBABLY_TIME_OUT = auto()
