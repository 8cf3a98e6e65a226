"""The kinds of the errors about scoring."""

from enum import auto

from ..errors import InputError
from ..messages.notices import Kind, Notice


class CannotScore(Kind):
    """Why no scores are made: kinds of an `InputError`."""

    NO_WORDS = auto()  # the texts have only the commonest ones, or none
    EXTRA_NOT_INSTALLED = auto()
    NO_SUCH_MODEL = auto()
    UNUSABLE_MODEL = auto()
    UNUSABLE_CACHE = auto()


def cannot_score(kind: CannotScore, text: str, **facts: object) -> InputError:
    """Return the error of this kind."""
    return InputError(Notice(kind, text, facts))
