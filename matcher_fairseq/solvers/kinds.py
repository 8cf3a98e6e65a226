"""The kinds of the solvers' warnings and errors."""

from enum import auto

from ..messages.notices import Kind


class Refused(Kind):
    """Why a run does not start: the kinds of an `InputError`."""

    UNKNOWN_SOLVER = auto()
    MATCHER_MISSING = auto()
    BAD_OPTION = auto()
    BAD_ORDER = auto()
    RULES = auto()  # the solver cannot keep the problem's rules
    LATER_CHANGES = auto()  # it cannot revise, leave seats open or even loads
    EXTRA_CHANGES_ALONE = auto()  # with no previous assignment
    UNEQUAL_DEMANDS = auto()
    TOO_LARGE = auto()
    NO_GUARANTEE = auto()  # the venue gives nothing to estimate one from


class NoSolution(Kind):
    """Why no assignment exists: the kinds of a `SolverException`."""

    TOO_MANY_FORCED = auto()
    FORCED_BREAK_A_RULE = auto()
    DEMAND_ABOVE_COMMITTEE = auto()
    TOO_FEW_REVIEWS = auto()
    MINIMUMS_TOO_HIGH = auto()
    RULE_UNMET = auto()  # one rule, by itself
    RULES_UNMET_TOGETHER = auto()
    LIMITS_TOO_LOW_FOR_DEMANDS = auto()
    LIMITS_TOO_LOW_FOR_MINIMUMS = auto()
    LIMITS_TOO_LOW_FOR_RULES = auto()
    NOT_EVEN_PARTIAL = auto()


class GaveUp(Kind):
    """Why a run failed though an assignment may exist: the kinds of a `SolverFailedError`."""

    UNDER_RULES = auto()
    DRAW_FAILED = auto()
    LIMITS_TOO_CLOSE = auto()  # within a rounding error of too low
    NO_LICENCE = auto()
    MATCHER_SOLVER_FAILED = auto()
    INVALID_RESULT = auto()
    WENT_WRONG = auto()  # a fault of ours, or of a library


class AboutRun(Kind):
    """Warnings about a run and its result."""

    OPTION_HAS_NO_EFFECT = auto()
    TAKES_LONG = auto()
    ENVY_REMAINS = auto()
    RANDOM_MATCH = auto()  # every score is 0
    PARTIAL = auto()
    UNPROVED = auto()  # to be the best at a wish
    LIMITS_IGNORED = auto()
    DIVERSITY_IGNORED = auto()
    NO_LIMITS = auto()
    RULE_BEYOND_LIMITS = auto()
    GUESSABLE_SEED = auto()
    FIXED_SEED = auto()
    SEED_OF_FAILED_DRAW = auto()
