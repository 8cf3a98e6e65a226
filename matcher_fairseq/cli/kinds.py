"""The kinds of the command line's own warnings and errors."""

from enum import auto

from ..errors import InputError
from ..messages.front_ends import COMMAND_LINE
from ..messages.notices import Kind, Notice


class CommandRefused(Kind):
    """Why a command stops: the kinds of its errors."""

    NO_VENUE = auto()  # no flag says what to read
    FLAG_NEEDS_ANOTHER = auto()
    FLAGS_CLASH = auto()
    UNKNOWN_SETTING = auto()  # in a settings file
    BAD_SETTING = auto()  # likewise
    REPORT_IS_A_FOLDER = auto()
    REPORT_IS_ARCHIVED = auto()
    OUTPUT_FAILED = auto()  # standard output cannot be written
    PREVIOUS_OF_OTHER_VENUE = auto()
    UNUSABLE_LIMIT_IN_FORM = auto()
    LIMIT_NEEDS_SOLVER = auto()  # the default one would ignore it, so nothing is posted
    NOTHING_TO_COMPARE = auto()
    NOTHING_TO_SCORE_BY = auto()
    NO_CACHE_FOLDER = auto()
    NO_SUCH_RUN = auto()  # among a live venue's proposed assignments
    NOT_CONFIRMED = auto()
    AUTHOR_KEPT_OR_FORCED = auto()  # on their own paper, by one of the user's files
    INVALID_FOR_VENUE = auto()  # so the assignment is not posted


class AboutCommand(Kind):
    """Warnings from a command that goes on."""

    FLAG_HAS_NO_EFFECT = auto()
    FORM_HAS_OTHER_SOLVER = auto()
    UNSCORED_IDS_ASSIGNED = auto()
    SHORT_PAPERS_ACCEPTED = auto()
    INVALID_ASSIGNMENT = auto()
    SUGGESTIONS_NOT_DRAWN = auto()
    SCORED_BY_ONE_SOURCE = auto()  # though both topics and text seem to be meant
    TOPICS_MATCH_NOBODY = auto()
    NEUTRAL_SCORES = auto()
    OWN_PAPER_IN_FILES = auto()  # the chair is an author, and would see who reviews the paper
    NO_ALTERNATES_POSTED = auto()
    PUSHED_WITHOUT_KNOWN_DRAW = auto()  # to a venue with probability limits


class AboutRerun(Kind):
    """Warnings from a command that starts from a file of settings."""

    RECORD_DIFFERS = auto()  # an input or the release has changed since a run.toml was written
    INPUT_NOT_IN_RECORD = auto()
    SETTING_NOT_USED = auto()
    REVISES_OLDER_ASSIGNMENT = auto()
    REVISION_MOVED = auto()


def flag_needs_another(flag: str, needed: str) -> InputError:
    """Return the error for a flag that means nothing without another. Both come without dashes."""
    text = f"{COMMAND_LINE.option(flag)} needs {COMMAND_LINE.option(needed)}."
    facts = {"flag": flag, "needed": needed}
    return InputError(Notice(CommandRefused.FLAG_NEEDS_ANOTHER, text, facts))
