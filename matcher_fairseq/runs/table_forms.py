"""A table for another program: as CSV, Markdown or LaTeX. Users' text stays text in each."""

import re

from ..auditing.summary.tables import TextTable
from ..auditing.summary.text import laid_out
from ..messages.wording import printable
from ..sources.tables.formats import csv_text
from ..spelling import is_number

PLUS_OR_MINUS = " ± "
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])")  # an inner _ means nothing


def table_in_form(table: TextTable, form: str) -> str:
    """Return a table's header and rows as "csv", "markdown" or "latex"."""
    if form == "csv":
        return csv_text(zip(*_plain_columns(table), strict=True)).rstrip("\r\n")
    header, *rows = [list(map(printable, row)) for row in (table.header, *table.rows)]
    if form == "markdown":
        header, *rows = [
            [_MARKDOWN.sub(r"\\\g<0>", cell) for cell in row] for row in (header, *rows)
        ]
        return laid_out(header, rows, table.align, "pipe")
    text = laid_out(header, rows, table.align, "latex")
    # After the end of a row, LaTeX would take a [ or a * for part of that.
    return re.sub(r"(?m)^ (?=[\[*])", " {}", text).replace(PLUS_OR_MINUS, r" $\pm$ ")


def _plain_columns(table: TextTable) -> list[list[object]]:
    """Return each column after its title, with numbers as such, and a spread in one of its own."""
    columns: list[list[object]] = []
    for place, (title, letter) in enumerate(zip(table.header, table.align, strict=True)):
        cells = [row[place] for row in table.rows]
        if letter == "l":
            columns.append([title, *cells])
            continue
        halves = [cell.partition(PLUS_OR_MINUS) for cell in cells]
        columns.append([title, *(_as_number(value) for value, _, _ in halves)])
        if any(spread for _, _, spread in halves):
            columns.append([f"{title} std", *(_as_number(spread) for _, _, spread in halves)])
    return columns


def _as_number(cell: str) -> object:
    digits = cell.replace(",", "")
    if digits.isdecimal():
        return int(digits)
    return float(digits) if is_number(digits) else cell
