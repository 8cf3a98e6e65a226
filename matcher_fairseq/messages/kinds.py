"""The kinds of the warnings and errors about files, commands and venues.

A notice has a kind of its own only if code or a test tells it apart. Any other has a `General` one.
"""

from enum import auto

from .notices import Kind


class BadFile(Kind):
    """Why a file, or a flag about files, is refused: kinds of an `InputError`."""

    # Its bytes.
    UNREADABLE = auto()
    UNWRITABLE = auto()
    BAD_ENCODING = auto()
    TOO_LARGE = auto()
    FOREIGN_FORMAT = auto()
    MALFORMED = auto()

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
    FLAGS_DO_NOT_FIT = auto()
    ID_DOES_NOT_FIT_FORMAT = auto()


class AboutFile(Kind):
    """Warnings about files that are read or written all the same."""

    GUESSED_ENCODING = auto()
    GUESSED_ORDER = auto()
    EMPTY = auto()

    ROW_IS_NOT_DATA = auto()
    ROW_MAY_BE_HEADER = auto()
    UNREAD_COLUMNS = auto()
    UNUSED_CHOICE = auto()
    UNUSED_FILE = auto()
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

    PAPERS_HIDDEN = auto()  # from the chair who made the export
    DISABLED_REVIEWERS = auto()
    PAIRS_LEFT_OUT = auto()  # they are forced, but --only does not select their reviewers
    TRACKS_SPLIT = auto()
    TRACK_WITHOUT_REVIEWERS = auto()

    REVIEWS_NOT_KEPT = auto()
    REVIEWS_OF_OTHER_PAPERS = auto()
    IMPORT_MAY_FAIL = auto()

    FILE_OF_OTHER_RUN = auto()


class CommandRefused(Kind):
    """Why a command stops: the kinds of its errors."""

    NO_VENUE = auto()  # no flag says what to read
    FLAG_NEEDS_ANOTHER = auto()
    FLAGS_CLASH = auto()
    UNKNOWN_SETTING = auto()  # in a settings file
    BAD_SETTING = auto()  # likewise
    REPORT_IS_ARCHIVED = auto()
    PREVIOUS_OF_OTHER_VENUE = auto()
    BAD_AMENDMENT = auto()
    UNUSABLE_LIMIT_IN_FORM = auto()
    LIMIT_NEEDS_SOLVER = auto()  # the default one would ignore it, so nothing is posted
    NOTHING_TO_SCORE_BY = auto()
    AUTHOR_KEPT_OR_FORCED = auto()  # on their own paper, by one of the user's files
    INVALID_FOR_VENUE = auto()  # so the assignment is not posted


class AboutCommand(Kind):
    """Warnings from a command that goes on."""

    FLAG_HAS_NO_EFFECT = auto()
    UNSCORED_IDS_ASSIGNED = auto()
    SHORT_PAPERS_ACCEPTED = auto()
    SUGGESTIONS_NOT_DRAWN = auto()
    SCORED_BY_ONE_SOURCE = auto()  # though both topics and text seem to be meant
    TOPICS_MATCH_NOBODY = auto()
    NEUTRAL_SCORES = auto()
    NO_ALTERNATES_POSTED = auto()
    PUSHED_WITHOUT_KNOWN_DRAW = auto()  # to a venue with probability limits


class AboutRerun(Kind):
    """Warnings from a command that starts from a file of settings."""

    RECORD_DIFFERS = auto()  # an input or the release has changed since a run.toml was written
    INPUT_NOT_IN_RECORD = auto()
    SETTING_NOT_USED = auto()
    SETTING_REPLACED = auto()  # by a flag
    REVISES_OLDER_ASSIGNMENT = auto()
    REVISION_MOVED = auto()


class BadSetup(Kind):
    """What is wrong on the user's own side: kinds of an `InputError`."""

    BAD_ADDRESS = auto()  # of the server
    NO_CREDENTIALS = auto()
    API_V1 = auto()


class BadConfiguration(Kind):
    """What is wrong with a configuration, or with what it names: kinds of an `InputError`."""

    MISSING_FIELD = auto()
    NOT_A_NUMBER = auto()
    NO_PAPERS = auto()
    UNTRANSLATED_LABEL = auto()  # a bid that the form gives no score


class RequestFailed(Kind):
    """Why the server did not do what was asked: kinds of a `VenueError`."""

    REFUSED = auto()
    LOGIN_REFUSED = auto()
    SECOND_FACTOR_NEEDED = auto()  # and none could be asked for, or none was given
    SECOND_FACTOR_REFUSED = auto()
    RATE_LIMITED = auto()  # for too long, or too often, to wait
    SERVER_FAULT = auto()
    NO_ANSWER = auto()
    MALFORMED_REPLY = auto()
    NO_SUCH_NOTE = auto()
    MISCOUNT = auto()  # the edges that it lists are not as many as it counts
    POSTED_EDGES_MISSING = auto()


class Unsafe(Kind):
    """Why going on could do harm: kinds of a `VenueError`."""

    INPUT_MAY_BE_HIDDEN = auto()  # from this account
    OUTPUT_WOULD_BE_HIDDEN = auto()
    CONFLICTS_MISSING = auto()  # an author on the committee has no conflict edge
    UNRESOLVED_TEMPLATE = auto()
    EMPTY_TITLE = auto()
    TITLE_IN_USE = auto()  # by a configuration that is queued, running or deployed
    PAIRS_DEPLOYED = auto()  # some that would be proposed
    TITLE_DEPLOYED = auto()  # as the deployed edges show, whatever the status
    OTHER_EDGES = auto()  # under the title, and not to be replaced


class Trouble(Kind):
    """What `venue check` finds that is no error by itself."""

    TOO_FEW_REVIEWS = auto()
    MISSING_INVITATION = auto()


class AboutVenue(Kind):
    """Warnings about a venue, and about how it is read or written."""

    UNKNOWN_FIELD = auto()
    MEMBERS_WITHOUT_PROFILE = auto()
    NO_CONFLICTS = auto()  # their invitation does not exist, or has none for this match
    AUTHORS_WITHOUT_CONFLICT = auto()
    AUTHOR_FORCED = auto()  # on their own paper, by an edge that is then ignored
    AUTHOR_DEPLOYED = auto()  # to their own paper
    AUTHORS_UNKNOWN = auto()  # a paper's are hidden or absent
    ADDRESSES_NOT_SEARCHED = auto()  # for the profiles that have not confirmed them
    SCORES_RESUMED = auto()  # from an earlier download, which did not finish
    SCORES_MISSING = auto()  # all of an invitation's, or a member's
    SENIOR_IN_CONFLICT = auto()  # with a paper of their area chair
    DEPLOYED_IGNORED = auto()
    TO_UNDO = auto()  # a deployed or invited pair is a conflict, or breaks a rule
    SCORES_CLIPPED = auto()


class Unanswerable(Kind):
    """Why a question about one paper or reviewer has no answer: the kinds of an `InputError`."""

    UNKNOWN_ID = auto()


class CannotScore(Kind):
    """Why no scores are made: kinds of an `InputError`."""

    NO_WORDS = auto()  # the texts have only the commonest ones, or none
    NO_SUCH_MODEL = auto()
    UNUSABLE_MODEL = auto()
    UNUSABLE_CACHE = auto()


class NotRun(Kind):
    """Why a solver was not started."""

    MATCHER_MISSING = auto()
    NO_LICENCE = auto()
    SLOW_AT_THIS_SIZE = auto()  # one of ours, and it was not asked for by name
    BEYOND_TIME_LIMIT = auto()  # one of the matcher's, by the estimate of its time


class AboutComparison(Kind):
    """Warnings before a comparison starts."""

    WILL_PROBABLY_TIME_OUT = auto()
