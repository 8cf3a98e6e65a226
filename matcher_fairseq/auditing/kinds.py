"""The kinds of the audit's notices and errors."""

from enum import auto

from ..messages.notices import Kind


class Unanswerable(Kind):
    """Why a question about one paper or reviewer has no answer: the kinds of an `InputError`."""

    UNKNOWN_ID = auto()
    NO_SEAT_TO_REFILL = auto()  # the reviewer who drops out has no paper but forced ones


class AboutTable(Kind):
    """Footnotes under the audit's tables."""

    CUT_SHORT = auto()
