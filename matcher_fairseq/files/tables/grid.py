"""What every tabular format is reduced to: Arrow columns, and the way back to a line."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

import pyarrow as pa

from .plans import Plan

Row = tuple[int, list[str]]  # a line number and its cells
ROWS_PER_BATCH = 100_000
DATE_MARK = "\0date "  # no text holds a zero byte


class Grid(NamedTuple):
    """`columns` hold the rows below the header that are not blank."""

    columns: list[Any]
    plan: Plan
    place_of: Callable[[int], str]  # such as "line 12"
    titles: Sequence[Row] = ()
    separator: str = ""


def has_content(cells: Iterable[str]) -> bool:
    return any(cell.strip() for cell in cells)


def columns_from(rows: Iterable[list[str]], width: int) -> list[Any]:
    """Short rows are padded with empty cells."""
    chunks: list[list[Any]] = [[] for _ in range(width)]
    padded = ((cells + [""] * width)[:width] for cells in rows)
    while batch := list(islice(padded, ROWS_PER_BATCH)):
        for chunk, cells in zip(chunks, zip(*batch, strict=True), strict=True):
            chunk.append(pa.array(cells, pa.string()))
    return [pa.chunked_array(chunk, pa.string()) for chunk in chunks]


def arrow_stream(data: bytes) -> Any:
    """A copy that Arrow owns: its threads abort the process if they free Python's during exit."""
    buffer = pa.allocate_buffer(len(data))
    memoryview(buffer).cast("B")[:] = data
    return pa.BufferReader(buffer)
