"""From bytes to cells, and back to CSV. A format is known by its content, and knows no layout.

Every tabular format is reduced to rows of text at the top, and Arrow columns below.
"""

import csv
import io
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

import pyarrow as pa

from ....spelling import escaped

ArrowColumn: TypeAlias = Any  # a ChunkedArray; pyarrow has no type annotations
ArrowStream: TypeAlias = Any

TOP_ROWS = 200  # that are looked at to find the layout. More are surer, and slower on wide grids.
ROWS_PER_BATCH = 100_000  # more are quicker, and hold more Python strings in memory at once
DATE_MARK = "\0date "  # starts a cell that a spreadsheet made a date; no text holds a zero byte


class Row(NamedTuple):
    """One row that is not blank."""

    line: int
    cells: list[str]


Sheets: TypeAlias = dict[str, list[Row]]  # by their titles


def has_content(cells: Iterable[str]) -> bool:
    """Return whether any cell holds more than spaces."""
    return any(cell.strip() for cell in cells)


def columns_from(rows: Iterable[list[str]], width: int) -> list[ArrowColumn]:
    """Return rows of text as columns. Short rows are padded with empty cells."""
    chunks: list[list[ArrowColumn]] = [[] for _ in range(width)]
    padded = ((cells + [""] * width)[:width] for cells in rows)
    while batch := list(islice(padded, ROWS_PER_BATCH)):
        for chunk, cells in zip(chunks, zip(*batch, strict=True), strict=True):
            chunk.append(pa.array(cells, pa.string()))
    return [pa.chunked_array(chunk, pa.string()) for chunk in chunks]


def arrow_stream(data: bytes | memoryview) -> ArrowStream:
    """Return a stream over a copy of the bytes.

    Arrow must own them: its threads abort the process if they free Python's memory during exit.
    """
    buffer = pa.allocate_buffer(len(data))
    memoryview(buffer).cast("B")[:] = data
    return pa.BufferReader(buffer)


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
