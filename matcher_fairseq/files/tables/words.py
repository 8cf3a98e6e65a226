"""What the words in a column of bids or of conflicts mean."""

import math
import re
from collections.abc import Mapping

from .layouts import is_number
from .names import loosely

BARRED = -math.inf  # the score of a word that means a conflict
CONFLICT_WORDS = ("conflict", "conflicts", "conflicted", "coi", "conflictofinterest", "inconflict")
CLEARED = ("clearconflict", "noconflict")
NO_CONFLICT = ("", "0", "no", "n", "false", "none", *CLEARED)
CONFLICT = ("-1", "yes", "true", *CONFLICT_WORDS)

_OPENREVIEW = {"very high": 1, "high": 0.5, "neutral": 0, "low": -0.5, "very low": -1}
_EASYCHAIR = {"yes": 1, "maybe": 0.5, "no": -1}
_CMT = {"eager": 1, "willing": 0.5, "in a pinch": 0.25, "not entered": 0, "not willing": -1}
BID_WORDS = {loosely(w): v for w, v in (_OPENREVIEW | _EASYCHAIR | _CMT | {"": 0}).items()}
SOFTCONF_BIDS = {"1": "yes", "2": "maybe", "3": "no", "4": "conflict", "": ""}
HOTCRP_CONFLICT = -100  # a preference of this or less

_MENTION = re.compile(r"conflict|\bcoi\b", re.IGNORECASE)
_DENIAL = re.compile(r"\b(no|not|non|without|clear|cleared)[\s_-]*(a |in )?(conflict|coi)", re.I)
_DECLARATION = re.compile(r"(^|[;,(]\s*)(conflict|coi)(s|ed)?\s*($|[-;:,.()!]|of |with )", re.I)


def as_mark(cell: str) -> str:
    """A word or a number in its plainest form."""
    whole = re.fullmatch(r"\+?(-?\d+)[.,]0*", cell)
    return whole[1] if whole else loosely(cell)


def mentions_conflict(text: str) -> bool:
    return bool(_MENTION.search(_DENIAL.sub("", text)))


def declares_conflict(text: str) -> bool:
    return loosely(text) in CONFLICT_WORDS or bool(_DECLARATION.search(text))


def is_a_reason(text: str) -> bool:
    """Whether this third column can only say why the pair is a conflict."""
    mark = as_mark(text)
    is_other = mark in (*NO_CONFLICT, *BID_WORDS, "y", "true", "ok") or _DENIAL.search(text)
    is_wish = re.match(r"force|assign|keep|must|lock|primary|secondary|allow|prefer", mark)
    return not (text and (is_number(text) or is_other or is_wish))


def is_grid_word(cell: str, words: Mapping[str, float]) -> bool:
    mark = as_mark(cell.strip())
    return is_number(cell) or mark in words or mark in (*BID_WORDS, *CONFLICT, *NO_CONFLICT, "x")
