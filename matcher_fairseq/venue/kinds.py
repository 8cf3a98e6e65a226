"""The kinds of the warnings and errors about a live venue."""

from enum import auto

from ..messages.notices import Kind


class BadSetup(Kind):
    """What is wrong on the user's own side: kinds of an `InputError`."""

    BAD_ADDRESS = auto()  # of the server
    BAD_TOKEN = auto()
    NO_CREDENTIALS = auto()
    API_V1 = auto()
    JOURNAL_UNWRITABLE = auto()


class BadConfiguration(Kind):
    """What is wrong with a configuration, or with what it names: kinds of an `InputError`."""

    EMPTY_ID = auto()
    MISSING_FIELD = auto()
    NOT_A_NUMBER = auto()
    NOT_A_COUNT = auto()
    BAD_SPECIFICATION = auto()
    NO_PAPERS = auto()
    EMPTY_GROUP = auto()
    UNKNOWN_MEMBERS = auto()
    UNTRANSLATED_LABEL = auto()  # a bid that the form gives no score
    INCOMPLETE_RULE = auto()
    NOBODY_HAS_LABEL = auto()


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
    CLIENT_FAILED = auto()  # openreview-py itself raised an error
    NO_SUCH_NOTE = auto()
    NO_SOLVER_BUTTONS = auto()
    BUTTONS_NOT_ADDED = auto()
    MISCOUNT = auto()  # the edges that it lists are not as many as it counts
    CHANGED_WHILE_READ = auto()  # the edges, between the requests of one reading
    PROPOSALS_UNREADABLE = auto()
    STILL_DELETING = auto()
    POSTED_EDGES_MISSING = auto()


class Unsafe(Kind):
    """Why going on could do harm: kinds of a `VenueError`."""

    INPUT_MAY_BE_HIDDEN = auto()  # from this account
    OUTPUT_WOULD_BE_HIDDEN = auto()
    CONFLICTS_MISSING = auto()  # an author on the committee has no conflict edge
    UNRESOLVED_TEMPLATE = auto()
    EMPTY_TITLE = auto()
    CONFIGURATION_EDITED = auto()
    TITLE_IN_USE = auto()  # by a configuration that is queued, running or deployed
    TITLE_DEPLOYED = auto()  # as the deployed edges show, whatever the status
    OTHER_EDGES = auto()  # under the title, and not to be replaced
    OTHER_EDGES_APPEARED = auto()
    EDGES_KEEP_CHANGING = auto()


class Trouble(Kind):
    """What `venue check` finds that is no error by itself."""

    TOO_FEW_REVIEWS = auto()
    MISSING_INVITATION = auto()


class AboutVenue(Kind):
    """Warnings about a venue, and about how it is read or written."""

    NOT_ENCRYPTED = auto()
    UNKNOWN_FIELD = auto()
    FILTER_WITHOUT_VALUE = auto()
    MEMBERS_WITHOUT_PROFILE = auto()
    NO_CONFLICTS = auto()  # their invitation does not exist, or has none for this match
    AUTHORS_WITHOUT_CONFLICT = auto()
    AUTHOR_FORCED = auto()  # on their own paper, by an edge that is then ignored
    AUTHOR_DEPLOYED = auto()  # to their own paper
    AUTHORS_UNKNOWN = auto()  # a paper's are hidden or absent
    ADDRESSES_NOT_SEARCHED = auto()  # for the profiles that have not confirmed them
    NO_CUSTOM_INVITATION = auto()
    SCORES_UNDER_OTHER_NAMES = auto()
    SCORES_RESUMED = auto()  # from an earlier download, which did not finish
    REPEATED_SCORES = auto()
    RULE_MADE_EXACT = auto()
    DEPLOYED_IGNORED = auto()
    NOTHING_DEPLOYED = auto()
    SCORES_CLIPPED = auto()
