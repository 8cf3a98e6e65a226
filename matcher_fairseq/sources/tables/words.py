"""What the words in cells mean: yes and no, bids, conflicts, and the labels of totals."""

import math
import re
from collections.abc import Collection, Container, Iterable, Sequence

from ...spelling import as_mark, as_number, is_blank, is_number, loosely, trimmed

BARRED = -math.inf  # the score of a bid that means a conflict

CONFLICT_WORDS = ("conflict", "conflicts", "conflicted", "coi", "conflictofinterest", "inconflict")
CLEARED = ("clearconflict", "noconflict", "noconflicts", "notaconflict", "notinconflict", "nocoi")

YES = (
    "yes",
    "y",
    "true",
    "t",
    "1",
    "-1",
    "x",
    "\N{CHECK MARK}",
    "\N{HEAVY CHECK MARK}",
    "\N{WHITE HEAVY CHECK MARK}",
)
NO = ("no", "n", "false", "f", "0")

EXPERTISE = re.compile(r"\s*[XYZ]$", re.IGNORECASE)  # a letter after a preference, as in 4X

_MENTION = re.compile(r"conflict|\bcoi\b", re.IGNORECASE)
_DENIAL = re.compile(
    r"\b(no|not|non|without|clear|cleared)[\s_-]*(a |in )?(conflict|coi)", re.IGNORECASE
)
_DECLARATION = re.compile(
    r"(^|[;,(]\s*)(conflict|coi)(s|ed)?\s*($|[-;:,.()!]|of |with )", re.IGNORECASE
)
_WISH = re.compile("force|assign|keep|must|lock|primary|secondary|allow|prefer")

_COUNTED = (
    r"(rows?|records?|entries|papers?|submissions?|proposals?|applications?|abstracts?|reviewers?"
    r"|members?|reviews?|bids?|points?|scores?|loads?|capacity|count|number)"
)
_SUMMARY = re.compile(
    rf"""
    \W*
    (
        (grand|overall|row|column|sub)? [\s-]*
        (totals?|totaal|totale|sums?|averages?|avg|mean|median|count|summe|gesamt|gesamtergebnis)
        (\s+ (of|per|all|no|\#|{_COUNTED}) \.?)*
        ([\s:=(]+ \d+ (\s+ {_COUNTED})?)?
      | totals? (?-i: (\s+ [a-z]+){{1,2}} )
      | \S+ (\s+ \S+)? \s+ (sub)? totals?
      | (\#|number|no\.?) \s* (of\s+)? {_COUNTED}
      | \d+ \s+ {_COUNTED} (\s+ (in\s+)? (total|all))?
      | (exported|generated|printed|downloaded|last\s+updated) (:|\s+ (on|by|at|from|\d)) .*
    )
    \W*
    """,
    re.IGNORECASE | re.VERBOSE,
)
ALSO_SURNAMES = ("sum", "mean")
ROUNDING = 0.051  # of a total that is shown with one decimal


def yes_or_no(cell: str) -> bool | None:
    """Return whether a cell says yes. A blank says no, and a word that we do not know None."""
    mark = as_mark(cell).removesuffix("\N{VARIATION SELECTOR-16}")
    if mark in YES:
        return True
    if mark in NO or is_blank(cell):
        return False
    return None


def names_nobody(cell: str) -> bool:
    """Return whether a cell that should list ids only says that there are none. 0 may be an id."""
    return yes_or_no(cell) is False and as_mark(cell) not in ("0", "f")


def denies_conflict(cell: str) -> bool:
    """Return whether a cell says that its pair is no conflict."""
    return yes_or_no(cell) is False or as_mark(cell) in CLEARED


def is_mark(cell: str) -> bool:
    """Return whether a cell only says whether its pair is a conflict."""
    return yes_or_no(cell) is not None or as_mark(cell) in (*CONFLICT_WORDS, *CLEARED)


def marks_of_conflicts(cells: Collection[str]) -> set[str]:
    """Return those of a column's distinct cells that mark a conflict.

    A word that is neither yes nor no is the conflict's reason, such as "advisor".
    """
    if set(cells) == {"", "-"}:
        return {"-"}  # it is all that sets some rows apart
    marks = {cell for cell in cells if not denies_conflict(cell)}
    if not all(map(is_mark, cells)):
        marks.update(cell for cell in cells if as_mark(cell) == "f")  # among reasons, one too
    return marks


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
    if is_number(text) or mark in bid_words or mark in (*NO, *CLEARED, "none", "y", "true", "ok"):
        return False
    return not (_DENIAL.search(text) or _WISH.match(mark))


def is_grid_word(cell: str, bid_words: Container[str]) -> bool:
    """Return whether a cell could stand inside a grid: a number, a bid, a mark or nothing."""
    mark = as_mark(cell.strip())
    return is_number(EXPERTISE.sub("", cell)) or mark in bid_words or is_mark(cell.strip())


def is_summary(cell: str) -> bool:
    """Return whether a cell is the label of a total, or a note on when a sheet was made."""
    return _SUMMARY.fullmatch(trimmed(cell)) is not None


def holds_totals(label: str, lines: Iterable[tuple[str, Sequence[str]]]) -> bool:
    """Return whether a row, or a grid's column, holds totals. Under a surname they must add up.

    Args:
        label: What stands in the place of its id.
        lines: Each of its cells, with the cells that it would be the total of.
    """
    if not is_summary(label):
        return False
    if loosely(label) not in ALSO_SURNAMES:
        return True
    return all(_adds_up(cell, others) for cell, others in lines)


def _adds_up(cell: str, others: Sequence[str]) -> bool:
    total = as_number(cell.strip())
    numbers = [number for each in others if (number := as_number(each.strip())) is not None]
    if total is None or not numbers:
        return not cell.strip() or total == 0
    candidates = (sum(numbers), sum(numbers) / len(numbers))
    return any(math.isclose(total, each, abs_tol=ROUNDING) for each in candidates)
