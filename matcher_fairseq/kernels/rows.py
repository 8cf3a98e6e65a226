"""Scores and conflicts as the kernels read them. Only this file knows how they are laid out."""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Floats, Ints, read_only
from ..problem.draw import Available, Key, lot_of
from ..problem.eligibility import available_pairs
from ..problem.scores import DenseScores, Scores, SparseScores
from .jit import IN_MACHINE_CODE, inlined, kernel, wide

BLOCK = 32
inlined(lot_of)


class Rows(NamedTuple):
    """One type for dense and sparse scores, so that each kernel is compiled once.

    A row is a paper and a column a reviewer, or the reverse in `by_reviewer`.
    """

    values: Floats
    starts: Ints
    columns: Ints  # dense rows share one list of all columns
    stride: int
    sparse: bool
    width: int
    default: float
    allow_zero: bool
    exception_starts: Ints  # from here on, as in `Available`
    exceptions: Ints
    chance: float
    key: Key


def rows_of(scores: Scores, available: Available, allow_zero: bool) -> Rows:
    height, width = scores.shape
    exceptions = available.exceptions
    rest = (allow_zero, exceptions.starts, exceptions.columns, available.chance, available.key)
    if isinstance(scores, SparseScores):
        stored = scores.stored
        return Rows(
            scores.values, stored.starts, stored.columns, 1, True, width, scores.default, *rest
        )
    assert isinstance(scores, DenseScores)
    down, across = (width, 1) if scores.matrix.flags.c_contiguous else (1, height)
    starts = read_only(np.arange(height, dtype=np.int64) * down)
    columns = read_only(np.arange(width, dtype=np.int32))
    return Rows(scores.matrix.ravel("K"), starts, columns, across, False, width, 0.0, *rest)


def by_paper(problem: Problem) -> Rows:
    return rows_of(problem.scores, available_pairs(problem), problem.allow_zero_scores)


def by_reviewer(problem: Problem) -> Rows:
    scores, available = problem.scores.transposed, available_pairs(problem).transposed
    return rows_of(scores, available, problem.allow_zero_scores)


@inlined
def position(items: Ints, first: int, end: int, item: int) -> int:
    """Where `item` is in the sorted `items[first:end]`, or -1."""
    size = end - first
    if size == 0:
        return -1
    while size > 1:
        half = size >> 1
        first += half if items[first + half] <= item else 0
        size -= half
    return first if items[first] == item else -1


@inlined
def stored_span(rows: Rows, row: int) -> tuple[int, int, int]:
    """Where a row's stored scores start, where their columns start, and how many there are."""
    start = rows.starts[row]
    if rows.sparse:
        return start, start, rows.starts[row + 1] - start
    return start, 0, rows.width


@inlined
def stored_score(rows: Rows, start: int, index: int) -> float:
    # Unsigned, so that the hottest loops skip the test for a negative index.
    return rows.values[np.uint64(start + index * rows.stride)]


@inlined
def may_hold(rows: Rows, start: int, first: int, end: int, low: float, high: float) -> bool:
    """False if this part of a row has no score in (low, high]. Counting is vectorized."""
    if rows.sparse or rows.stride != 1:
        return True
    if not IN_MACHINE_CODE:
        part = rows.values[start + first : start + end]
        return bool(((part > low) & (part <= high)).any())
    hits = 0
    for place in range(start + first, start + end):
        score = rows.values[np.uint64(place)]
        hits += (score > low) & (score <= high)
    return hits > 0


@inlined
def stored_column(rows: Rows, first: int, index: int) -> int:
    return wide(rows.columns[np.uint64(first + index)])


@inlined
def is_stored(rows: Rows, row: int, column: int) -> bool:
    return position(rows.columns, rows.starts[row], rows.starts[row + 1], column) >= 0


@inlined
def score_of(rows: Rows, row: int, column: int) -> float:
    if not rows.sparse:
        return stored_score(rows, rows.starts[row], column)
    place = position(rows.columns, rows.starts[row], rows.starts[row + 1], column)
    return rows.values[place] if place >= 0 else rows.default


@inlined
def _has_lucky_lot(rows: Rows, row: int, column: int) -> bool:
    return rows.chance >= 1 or lot_of(rows.key, row, column) < rows.chance


@inlined
def is_eligible(rows: Rows, row: int, column: int, score: float) -> bool:
    if not rows.allow_zero and score == 0:
        return False
    first, end = rows.exception_starts[row], rows.exception_starts[row + 1]
    return _has_lucky_lot(rows, row, column) != (position(rows.exceptions, first, end, column) >= 0)


@inlined
def unscored_are_eligible(rows: Rows) -> bool:
    return rows.sparse and (rows.allow_zero or rows.default != 0)


@kernel
def list_eligible(rows: Rows, row: int, columns: Ints, scores: Floats) -> int:
    """Write out everyone that `row` may be paired with, in index order, and count them."""
    start, first, size = stored_span(rows, row)
    place, end = rows.exception_starts[row], rows.exception_starts[row + 1]
    everyone = unscored_are_eligible(rows)
    count = stored = 0
    for index in range(rows.width if everyone else size):
        column = index if everyone else rows.columns[first + index]
        score = rows.default
        if stored < size and rows.columns[first + stored] == column:
            score = stored_score(rows, start, stored)
            stored += 1
        while place < end and rows.exceptions[place] < column:
            place += 1
        is_exception = place < end and rows.exceptions[place] == column
        if _has_lucky_lot(rows, row, column) != is_exception and (rows.allow_zero or score != 0):
            columns[count], scores[count] = column, score
            count += 1
    return count


def eligible(rows: Rows, row: int) -> tuple[Ints, Floats]:
    """`list_eligible`, for Python."""
    columns, scores = np.empty(rows.width, np.int32), np.empty(rows.width)
    count = list_eligible(rows, int(row), columns, scores)
    return columns[:count], scores[:count]
