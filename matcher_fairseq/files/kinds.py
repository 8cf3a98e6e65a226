"""The kinds of the warnings and errors about files."""

from enum import auto
from pathlib import Path

from ..errors import InputError
from ..messages.notices import Kind, Notice


class BadFile(Kind):
    """Why a file, or a flag about files, is refused: kinds of an `InputError`."""

    # Its bytes.
    UNREADABLE = auto()
    UNWRITABLE = auto()
    BAD_ENCODING = auto()
    TOO_LARGE = auto()
    FOREIGN_FORMAT = auto()
    MALFORMED = auto()
    OTHER_VERSION = auto()  # of a format that we store

    # Its columns.
    UNKNOWN_HEADER = auto()
    MISSING_COLUMN = auto()
    EXTRA_COLUMN = auto()  # it is not read, and holds something that matters
    SWAPPED_COLUMNS = auto()
    TWO_READINGS = auto()

    # Its cells.
    EMPTY_CELL = auto()
    BAD_VALUE = auto()
    CONTRADICTION = auto()
    AMBIGUOUS_ID = auto()
    DAMAGED_ID = auto()
    UNKNOWN_ID = auto()
    NOBODY_KNOWN = auto()  # no row is about this venue
    NO_ADDRESSES = auto()  # so e-mail domains cannot be matched

    # The files together.
    UNUSED_CHOICE = auto()  # of --columns, --score_columns or --bid_map
    UNUSED_FILE = auto()
    UNDECLARED_CONFLICT = auto()  # in a file that is not read for its conflicts
    NOT_AN_EXPORT = auto()
    NOBODY_TAKES_PART = auto()
    NOBODY_SELECTED = auto()  # by COLUMN=VALUE
    NO_MAXIMUM = auto()
    NOTHING_TO_INFER_FROM = auto()
    NOTHING_TO_SCORE = auto()
    FLAGS_DO_NOT_FIT = auto()
    WRONG_FOLDER = auto()
    ID_DOES_NOT_FIT_FORMAT = auto()


class AboutFile(Kind):
    """Warnings about files that are read or written all the same."""

    GUESSED_ENCODING = auto()
    GUESSED_ORDER = auto()
    EMPTY = auto()
    MISSING_FROM_EXPORT = auto()

    ROW_IS_NOT_DATA = auto()
    ROW_MAY_BE_HEADER = auto()
    UNREAD_SHEETS = auto()
    UNREAD_COLUMNS = auto()
    UNUSED_CHOICE = auto()
    UNUSED_FILE = auto()
    DOUBTFUL_BIDS = auto()
    DOUBTFUL_CONFLICT = auto()

    RESPELLED_IDS = auto()
    UNKNOWN_IDS = auto()
    NEW_IDS = auto()  # they take part
    TWIN_IDS = auto()
    SHARED_NAME = auto()  # all who have it are barred
    AUTHORS_NOT_MATCHED = auto()
    NO_INSTITUTION = auto()
    NOT_ON_LIST = auto()  # of reviewers, though a venue from a server has them
    SEVERAL_LABELS = auto()  # for diversity, of which the first counts
    NOBODY_KEPT_APART = auto()
    CO_AUTHORS_NOT_KEPT_APART = auto()  # they are listed, but --keep_apart does not name the list
    CONFLICTS_NOT_INFERRED = auto()  # for want of someone's institution, address or authors
    INSTITUTIONS_LOOK_ALIKE = auto()
    INFERRED_CONFLICT_STAYS = auto()  # as the pair is forced or kept
    NO_SCORES = auto()
    PUBLICATIONS_SKIPPED = auto()

    PAPERS_LEFT_OUT = auto()
    PAPERS_NOT_LEFT_OUT = auto()  # the user's own list overrules an export
    PAPERS_HIDDEN = auto()  # from the chair who made the export
    DISABLED_REVIEWERS = auto()
    PAIRS_LEFT_OUT = auto()  # they are forced, but --only does not select their reviewers
    TRACKS_SPLIT = auto()
    TRACKS_NOT_KEPT = auto()
    TRACK_WITHOUT_REVIEWERS = auto()

    REVIEWS_NOT_KEPT = auto()
    REVIEWS_OF_OTHER_PAPERS = auto()
    IMPORT_MAY_FAIL = auto()
    DEPLOYED_IN_CONFLICT = auto()
    UNUSABLE_LIMIT = auto()

    EARLIER_RUN_KEPT = auto()
    FILE_OF_OTHER_RUN = auto()


def refusal(kind: BadFile, text: str, **facts: object) -> InputError:
    """Return the error that refuses a file."""
    return InputError(Notice(kind, text, facts))


def unreadable_folder(folder: Path, error: OSError) -> InputError:
    """Return the error for a folder whose files cannot be listed."""
    text = f"The folder {folder} cannot be read: {error.strerror}."
    return refusal(BadFile.UNREADABLE, text, path=folder)


def doubt(kind: AboutFile, text: str, **facts: object) -> Notice:
    """Return a warning about a file."""
    return Notice(kind, text, facts)
