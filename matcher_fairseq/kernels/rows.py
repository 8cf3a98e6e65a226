"""Scores and eligible pairs as the kernels read them.

A pair is eligible if it is available (no conflict, and drawn if there is a draw), and its score is
not a forbidden 0. Dense scores are all stored. Sparse scores are stored for some pairs, and the
others, the unscored, share a default. The stored scores of a row are read so:

    start, first, size = stored_span(rows, row)
    for index in range(size):
        score = stored_score(rows, start, index)
        column = stored_column(rows, first, index)
"""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Floats, Ints, read_only
from ..problem.draw import Available, Key, lot_of
from ..problem.eligibility import available_pairs
from ..problem.scores import DenseScores, Scores, SparseScores
from .jit import IN_MACHINE_CODE, inlined, kernel, wide

# Scores that a scan tests at once with `may_hold`. With more, a row takes fewer tests, but fewer
# of its blocks can be skipped.
BLOCK = 32

inlined(lot_of)  # kernels call it, but `problem` lies below this package and cannot mark it


class Rows(NamedTuple):
    """One type for dense and sparse scores, so that each kernel is compiled once.

    A row is a paper and a column a reviewer, or the reverse in `by_reviewer`. Nothing here changes.

    Attributes:
        values: The stored scores. A dense matrix is read in place, in its order in memory.
        starts: Per row, where its first score is in `values`. If sparse, one more entry says where
            the last row ends.
        columns: If sparse, each stored score's column, ascending within a row. Dense rows share
            one list of all columns.
        stride: How far apart a row's scores are in `values`: 1, unless a dense matrix lies in
            memory column by column.
        sparse: Whether only some scores are stored.
        width: The number of columns.
        default: The score of an unscored pair.
        allow_zero: Whether a pair with a score of 0 is eligible.
        exception_starts: Per row, where its exceptions start; and last, where the last row's end.
        exceptions: The columns, ascending within a row, for which the test of `chance` is
            reversed. Without a draw they are the conflicts.
        chance: A pair is available if its lot, a hash from 0 to 1, is below this. Without a draw
            it is 1.
        key: What the lots are computed from.
    """

    values: Floats
    starts: Ints
    columns: Ints
    stride: int
    sparse: bool
    width: int
    default: float
    allow_zero: bool
    exception_starts: Ints
    exceptions: Ints
    chance: float
    key: Key


class StoredSpan(NamedTuple):
    """Where one row's stored scores are.

    Attributes:
        start: The place of the first score in `Rows.values`.
        first: The place of its column in `Rows.columns`.
        size: How many scores the row stores.
    """

    start: int
    first: int
    size: int


def by_paper(problem: Problem) -> Rows:
    """Return the problem's scores with a row for each paper."""
    return rows_of(problem.scores, available_pairs(problem), allow_zero=problem.allow_zero_scores)


def by_reviewer(problem: Problem) -> Rows:
    """Return the problem's scores with a row for each reviewer."""
    scores = problem.scores.transposed
    available = available_pairs(problem).transposed
    return rows_of(scores, available, allow_zero=problem.allow_zero_scores)


def rows_of(scores: Scores, available: Available, *, allow_zero: bool) -> Rows:
    """Return scores and available pairs in the kernels' form. No score is copied."""
    height, width = scores.shape
    if isinstance(scores, SparseScores):
        values = scores.values
        starts = scores.stored.starts
        columns = scores.stored.columns
        stride = 1
    else:
        assert isinstance(scores, DenseScores)
        lies_row_by_row = scores.matrix.flags.c_contiguous
        between_rows = width if lies_row_by_row else 1
        values = scores.matrix.ravel("K")
        starts = read_only(np.arange(height, dtype=np.int64) * between_rows)
        columns = read_only(np.arange(width, dtype=np.int32))
        stride = 1 if lies_row_by_row else height
    return Rows(
        values=values,
        starts=starts,
        columns=columns,
        stride=stride,
        sparse=isinstance(scores, SparseScores),
        width=width,
        default=scores.default,
        allow_zero=allow_zero,
        exception_starts=available.exceptions.starts,
        exceptions=available.exceptions.columns,
        chance=available.chance,
        key=available.key,
    )


@inlined
def position(items: Ints, first: int, end: int, item: int) -> int:
    """Return the place of `item` in `items`, looking in the sorted `items[first:end]`; or -1."""
    size = end - first
    if size == 0:
        return -1
    while size > 1:
        half = size >> 1
        # No early exit, so that this compiles without a branch that is hard to predict.
        first += half if items[first + half] <= item else 0
        size -= half
    return first if items[first] == item else -1


@inlined
def stored_span(rows: Rows, row: int) -> StoredSpan:
    """Return where a row's stored scores are, for `stored_score` and `stored_column`."""
    start = rows.starts[row]
    if rows.sparse:
        return StoredSpan(start=start, first=start, size=rows.starts[row + 1] - start)
    return StoredSpan(start=start, first=0, size=rows.width)


@inlined
def stored_score(rows: Rows, start: int, index: int) -> float:
    """Return a row's stored score number `index`. `start` is from the row's `stored_span`."""
    return rows.values[np.uint64(start + index * rows.stride)]


@inlined
def stored_column(rows: Rows, first: int, index: int) -> int:
    """Return the column of a row's stored score number `index`. `first` is from `stored_span`."""
    return wide(rows.columns[np.uint64(first + index)])


@inlined
def may_hold(rows: Rows, start: int, first: int, end: int, low: float, high: float) -> bool:  # noqa: PLR0917
    """Say whether a row's stored scores from number `first` to `end` may have one in (low, high].

    This lets a scan skip a block. It looks only where that is quicker than the scan itself, in
    dense rows that lie together in memory, and otherwise says yes. `start` is from `stored_span`.
    """
    if rows.sparse or rows.stride != 1:
        return True
    if not IN_MACHINE_CODE:
        part = rows.values[start + first : start + end]
        return bool(((part > low) & (part <= high)).any())
    hits = 0  # counting is vectorized, where stopping at the first would not be
    for place in range(start + first, start + end):
        score = rows.values[np.uint64(place)]
        if (score > low) & (score <= high):
            hits += 1
    return hits > 0


@inlined
def is_stored(rows: Rows, row: int, column: int) -> bool:
    """Say whether a pair has a score of its own. Only for sparse rows."""
    return position(rows.columns, rows.starts[row], rows.starts[row + 1], column) >= 0


@inlined
def score_of(rows: Rows, row: int, column: int) -> float:
    """Return any pair's score, stored or not."""
    if not rows.sparse:
        return stored_score(rows, rows.starts[row], column)
    place = position(rows.columns, rows.starts[row], rows.starts[row + 1], column)
    return rows.values[place] if place >= 0 else rows.default


@inlined
def _has_lucky_lot(rows: Rows, row: int, column: int) -> bool:
    """Say whether a pair is available unless it is an exception."""
    return rows.chance >= 1 or lot_of(rows.key, row, column) < rows.chance


@inlined
def is_eligible(rows: Rows, row: int, column: int, score: float) -> bool:
    """Say whether a pair, whose score this is, may be assigned. Loads and rules play no part."""
    if not rows.allow_zero and score == 0:
        return False
    first = rows.exception_starts[row]
    end = rows.exception_starts[row + 1]
    is_exception = position(rows.exceptions, first, end, column) >= 0
    return _has_lucky_lot(rows, row, column) != is_exception


@inlined
def unscored_are_eligible(rows: Rows) -> bool:
    """Say whether a search must look beyond the stored scores, as the default is allowed."""
    return rows.sparse and (rows.allow_zero or rows.default != 0)


@kernel
def list_eligible(rows: Rows, row: int, columns: Ints, scores: Floats) -> int:
    """Write a row's eligible columns, ascending, and their scores to the arrays. Return how many.

    The stored scores and the exceptions ascend too, so they are read alongside, with no search.
    """
    start, first, size = stored_span(rows, row)
    next_stored = 0
    next_exception = rows.exception_starts[row]
    exceptions_end = rows.exception_starts[row + 1]
    tries_everyone = unscored_are_eligible(rows)
    count = 0
    for index in range(rows.width if tries_everyone else size):
        column = index if tries_everyone else rows.columns[first + index]
        score = rows.default
        if next_stored < size and rows.columns[first + next_stored] == column:
            score = stored_score(rows, start, next_stored)
            next_stored += 1

        while next_exception < exceptions_end and rows.exceptions[next_exception] < column:
            next_exception += 1
        is_exception = next_exception < exceptions_end and rows.exceptions[next_exception] == column
        is_available = _has_lucky_lot(rows, row, column) != is_exception

        if is_available and (rows.allow_zero or score != 0):
            columns[count] = column
            scores[count] = score
            count += 1
    return count


def eligible(rows: Rows, row: int) -> tuple[Ints, Floats]:
    """Return a row's eligible columns, ascending, and their scores. Only Python can call this."""
    columns = np.empty(rows.width, np.int32)
    scores = np.empty(rows.width)
    count = list_eligible(rows, int(row), columns, scores)
    return columns[:count], scores[:count]
