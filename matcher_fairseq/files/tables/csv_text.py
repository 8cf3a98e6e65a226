"""Writes rows as CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable

from .names import escaped


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    # A spreadsheet set to split at semicolons would otherwise start a cell in the middle of an id.
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoting = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        cells = [escaped(cell) if isinstance(cell, str) else cell for cell in row]
        splits = any(isinstance(cell, str) and (";" in cell or "\t" in cell) for cell in cells)
        (quoting if splits else plain).writerow(cells)
    return text.getvalue()
