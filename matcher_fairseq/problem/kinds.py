"""The kinds of the notices about a problem."""

from enum import auto

from ..messages.notices import Kind


class BadProblem(Kind):
    """What is wrong with the numbers, ids or rules that were given: kinds of an `InputError`.

    The facts hold the place, as far as there is one: `what` names the argument, `paper` and
    `reviewer` are ids, `row` and `column` are indices, and `rule` is a rule's name or number.
    `value` is what was found there.
    """

    MASKED_ENTRIES = auto()
    NOT_AN_ARRAY = auto()  # such as rows of unequal length
    NOT_REAL_NUMBERS = auto()
    NO_SCORE_MATRIX = auto()  # the scores are empty, or do not have two dimensions
    WRONG_SHAPE = auto()  # it does not match the scores
    TOO_MANY_PARTICIPANTS = auto()
    DEMAND_TOO_HIGH = auto()
    BAD_SCORE = auto()
    BAD_DEFAULT_SCORE = auto()
    WRONG_NUMBER_OF_IDS = auto()
    DUPLICATE_ID = auto()
    LABELS_DO_NOT_FIT = auto()  # those of a DataFrame or a Series
    BAD_COUNT = auto()  # a demand, load or bound that is not a whole number, 0 or more
    BAD_CELL = auto()  # in a matrix that marks pairs
    BAD_LIMIT = auto()  # a probability limit
    FORCED_CONFLICT = auto()
    INCOMPLETE_RULE = auto()
    BAD_COMPARATOR = auto()
    BAD_MEMBERS = auto()
    BAD_INSTITUTIONS = auto()
    BAD_LABELS = auto()  # for diversity
    BAD_REWARD = auto()
    BIDS_WITHOUT_AUTHORS = auto()


class AboutProblem(Kind):
    """Warnings that a problem is not quite what was asked for."""

    MINIMUM_LOWERED = auto()
    MINIMUM_DROPPED = auto()
    ARGUMENT_HAS_NO_EFFECT = auto()
