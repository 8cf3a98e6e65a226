"""What the words in cells mean: bids, conflicts and their absence."""

import math
import re
from collections.abc import Container

from .spelling import is_number, loosely

BARRED = -math.inf  # the score of a bid that means a conflict

CONFLICT_WORDS = ("conflict", "conflicts", "conflicted", "coi", "conflictofinterest", "inconflict")
CLEARED = ("clearconflict", "noconflict")

# The marks of a column that says whether each row is a conflict.
NO_CONFLICT = ("", "0", "no", "n", "false", "none", *CLEARED)
CONFLICT = ("-1", "yes", "true", *CONFLICT_WORDS)
MARKS = (*NO_CONFLICT, *CONFLICT, "1", "x")

EXPERTISE = re.compile(r"\s*[XYZ]$", re.IGNORECASE)  # a letter after a preference, as in 4X

_MENTION = re.compile(r"conflict|\bcoi\b", re.IGNORECASE)
_DENIAL = re.compile(
    r"\b(no|not|non|without|clear|cleared)[\s_-]*(a |in )?(conflict|coi)", re.IGNORECASE
)
_DECLARATION = re.compile(
    r"(^|[;,(]\s*)(conflict|coi)(s|ed)?\s*($|[-;:,.()!]|of |with )", re.IGNORECASE
)
_WISH = re.compile("force|assign|keep|must|lock|primary|secondary|allow|prefer")


def as_mark(cell: str) -> str:
    """Return a word or a number in its plainest form, so that "1.0" and "+1" are both "1"."""
    whole = re.fullmatch(r"\+?(-?\d+)[.,]0*", cell)
    return whole[1] if whole else loosely(cell)


def mentions_conflict(text: str) -> bool:
    """Return whether text speaks of a conflict, other than to deny one."""
    return _MENTION.search(_DENIAL.sub("", text)) is not None


def declares_conflict(text: str) -> bool:
    """Return whether text can only mean a conflict, as "COI" or "conflict: advisor" does."""
    return loosely(text) in CONFLICT_WORDS or _DECLARATION.search(text) is not None


def is_a_reason(text: str, bid_words: Container[str]) -> bool:
    """Return whether a cell beside a pair can only say why that is a conflict, or is empty."""
    if not text:
        return True
    mark = as_mark(text)
    if is_number(text) or mark in bid_words or mark in (*NO_CONFLICT, "y", "true", "ok"):
        return False
    return not (_DENIAL.search(text) or _WISH.match(mark))


def is_grid_word(cell: str, bid_words: Container[str]) -> bool:
    """Return whether a cell could stand inside a grid: a number, a bid, a mark or nothing."""
    mark = as_mark(cell.strip())
    return is_number(EXPERTISE.sub("", cell)) or mark in bid_words or mark in MARKS
