"""The kinds of the notices about a problem."""

from enum import auto

from ..messages.notices import Kind


class AboutProblem(Kind):
    """Warnings that a problem is not quite what was asked for."""

    MINIMUM_LOWERED = auto()
    MINIMUM_DROPPED = auto()
