"""Writes rows as CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable

from ..spelling import escaped


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Return rows as CSV, in which no text can be taken for a formula."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoting = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        cells = [escaped(cell) if isinstance(cell, str) else cell for cell in row]
        # A spreadsheet that splits at semicolons or tabs would start a cell in the middle of an id.
        if any(isinstance(cell, str) and (";" in cell or "\t" in cell) for cell in cells):
            quoting.writerow(cells)
        else:
            plain.writerow(cells)
    return text.getvalue()
