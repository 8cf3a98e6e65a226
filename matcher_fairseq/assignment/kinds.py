"""The kinds of the errors about an assignment that a user gives."""

from enum import auto

from ..messages.notices import Kind


class BadAssignment(Kind):
    """Why an assignment, or a pick, cannot be read at all: the kinds of an `InputError`.

    One that can be read but is not valid raises nothing: it has breaches.
    """

    UNKNOWN_FORM = auto()
    BAD_MATRIX = auto()  # the facts hold its `shape`, or a cell's `row` and `column`
    WRONG_NUMBER_OF_LISTS = auto()
    REVIEWERS_NOT_A_LIST = auto()  # of the fact `paper`
    ENTRY_WITHOUT_USER = auto()  # of the fact `paper`
    NO_SUCH_PAIR = auto()  # a pick's indices, the facts `row` and `column`, are out of range
