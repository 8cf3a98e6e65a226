"""Recognises a spreadsheet's totals, which are neither papers nor people."""

import math
import re
from collections.abc import Iterable, Sequence

from .spelling import as_number, loosely, trimmed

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
