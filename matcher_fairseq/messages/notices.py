"""What a warning or an error says, as data.

Code decides by a notice's kind and facts, never by its words. Only a front end knows what its user
can type, so a notice names its remedy, and `front_ends` puts that into words.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto


class Kind(Enum):
    """What a notice is about. Each subject lists its own kinds in a subclass, in its `kinds.py`."""


class General(Kind):
    """The kinds of the notices that were made from plain text."""

    BAD_INPUT = auto()
    NO_SOLUTION = auto()
    SOLVER_FAILED = auto()
    VENUE_FAILED = auto()
    WARNING = auto()


class Remedy(Enum):
    """A way out that each front end offers in its own way."""

    REMOVE_ENVY_WITH_OTHER_SOLVER = auto()  # needs the fact `better_solver`
    HONOUR_LIMITS_WITH_OTHER_SOLVER = auto()  # needs the fact `better_solver`
    COMPARE_DESPITE_RULES = auto()
    ALLOW_EXTRA_CHANGES = auto()
    ALLOW_PARTIAL = auto()
    REPEAT_THE_DRAW = auto()
    UNSET_THE_SEED = auto()
    NAME_THE_SOLVER = auto()
    GIVE_MORE_TIME = auto()
    RAISE_THE_TIME_LIMIT = auto()
    LIST_THEM_ALL = auto()  # needs the fact `which`, such as "them all" or "all 25"


@dataclass(frozen=True)
class Notice:
    """One warning, or the content of one error.

    Attributes:
        kind: What it is about.
        text: What happened, in whole sentences that suit every front end that can meet it.
        facts: The numbers, ids and places that the text mentions, by name.
        remedy: What the user can do, where the front ends would say that differently.
    """

    kind: Kind
    text: str
    facts: Mapping[str, object] = field(default_factory=dict, hash=False)
    remedy: Remedy | None = None


def as_notice(message: Notice | str, kind: Kind = General.WARNING) -> Notice:
    """Return a notice as it is, and plain text as a notice of the given kind."""
    if isinstance(message, Notice):
        return message
    return Notice(kind, message)
