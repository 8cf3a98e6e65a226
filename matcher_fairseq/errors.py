"""What can go wrong. Every message is a sentence meant for the organizer."""

from typing import ClassVar

from .messages.front_ends import LIBRARY, FrontEnd
from .messages.notices import General, Kind, Notice


class ExplainedError(Exception):
    """An error that carries a notice: its kind, its facts and any remedy.

    It is made from a `Notice`, or from plain text like any exception. `str(error)` words the
    remedy for a user of the library.

    Attributes:
        notice: What went wrong, as data.
    """

    kind_of_plain_text: ClassVar[Kind]

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        if args and isinstance(args[0], Notice):
            self.restate(args[0])
        else:
            self.notice = Notice(self.kind_of_plain_text, str(self))

    @property
    def kind(self) -> Kind:
        """What the error is about."""
        return self.notice.kind

    def restate(self, notice: Notice, front_end: FrontEnd = LIBRARY) -> None:
        """Replace the notice, and make `str(error)` say it in a front end's words."""
        self.notice = notice
        self.args = (front_end.word(notice),)


class InputError(ExplainedError, ValueError):
    """The input is malformed; the message names the cause and the place."""

    kind_of_plain_text = General.BAD_INPUT


class NoSolutionError(ExplainedError):
    """No valid assignment exists; the message is the proof and what to change."""

    kind_of_plain_text = General.NO_SOLUTION


class SolverFailedError(ExplainedError, RuntimeError):
    """A solver gave up or went wrong. This does not mean that there is no solution."""

    kind_of_plain_text = General.SOLVER_FAILED


class VenueError(ExplainedError):
    """OpenReview refused or failed, or it would not be safe to write to the venue."""

    kind_of_plain_text = General.VENUE_FAILED


def refusal(kind: Kind, text: str, **facts: object) -> InputError:
    """Return the error that refuses some input. The facts hold its place."""
    return InputError(Notice(kind, text, facts))
