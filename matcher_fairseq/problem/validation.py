"""Turns what a caller passes into checked arrays, or says what is wrong with it."""

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .arrays import Ints, read_only
from .pairs import Pairs
from .scores import DenseScores, Scores, SparseScores

# Far below the largest float, so that sums and squares of scores cannot overflow.
LARGEST_SCORE = 1e100
LARGEST_COUNT = 2**31 - 1
MOST_PARTICIPANTS = 1_000_000  # of papers, and of reviewers
LARGEST_DEMAND = 1_000


def is_sparse(matrix: Any) -> bool:
    # Whoever holds a sparse matrix has imported SciPy; everyone else is spared the import.
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(matrix))


def as_numbers(values: Any, what: str) -> NDArray[Any]:
    if np.ma.is_masked(values):
        raise InputError(f"{what} has masked entries; fill them in first.")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O" and values is not None:
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be numbers, in rows of equal length: {error}") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must be real numbers, not {values!r:.60}.")
    return array


def compressed(matrix: Any, what: str) -> tuple[Pairs, NDArray[Any]]:
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    starts = read_only(rows.indptr.astype(np.int64))
    columns = read_only(np.ascontiguousarray(rows.indices, np.int32))
    return Pairs(starts, columns, int(rows.shape[1])), as_numbers(rows.data, what)


def check_size(shape: Sequence[int]) -> None:
    for count, noun in zip(shape, ("papers", "reviewers"), strict=True):
        if count > MOST_PARTICIPANTS:
            raise InputError(f"There are {count:,} {noun}; the limit is {MOST_PARTICIPANTS:,}.")


def check_demands(demands: Ints, papers: Sequence[str]) -> None:
    if demands.max() > LARGEST_DEMAND:
        raise InputError(
            f"Paper {papers[int(demands.argmax())]} demands {demands.max():,} reviews; "
            f"the limit is {LARGEST_DEMAND:,}."
        )


def as_scores(scores: Any, default: float) -> Scores:
    if not isinstance(scores, Scores) and not is_sparse(scores):
        scores = as_numbers(scores, "scores")
    if len(scores.shape) != 2 or 0 in scores.shape:
        raise InputError(
            "scores must be a papers x reviewers matrix with at least one paper and one "
            f"reviewer, but its shape is {scores.shape}."
        )
    check_size(scores.shape)
    if isinstance(scores, Scores):
        return scores
    if not is_sparse(scores):
        return DenseScores(scores.astype(np.float64, copy=False))
    if not abs(as_numbers(default, "default_score")) <= LARGEST_SCORE:
        raise InputError(f"default_score must be a finite number, not {default}.")
    return SparseScores(*compressed(scores, "scores"), default)


def check_finite(scores: Scores, papers: Sequence[str], reviewers: Sequence[str]) -> None:
    bad = ~((scores.lowest >= -LARGEST_SCORE) & (scores.highest <= LARGEST_SCORE))
    if bad.any():
        paper = int(bad.argmax())
        row = scores.row(paper)
        reviewer = int(np.argmin(np.abs(row) <= LARGEST_SCORE))
        raise InputError(
            f"The score of paper {papers[paper]} and reviewer {reviewers[reviewer]} is "
            f"{row[reviewer]}; scores must be finite and within ±{LARGEST_SCORE:g}."
        )


def as_ids(ids: Iterable[object] | None, count: int, noun: str) -> tuple[str, ...]:
    texts = tuple(map(str, range(count) if ids is None else ids))
    if len(texts) != count:
        raise InputError(f"There are {len(texts)} {noun} ids, but scores for {count} {noun}s.")
    if len(set(texts)) != count:
        raise InputError(f"The {noun} id {Counter(texts).most_common(1)[0][0]} is listed twice.")
    return texts


def as_counts(values: Any, what: str, noun: str, ids: Sequence[str]) -> Ints:
    """One whole, non-negative number for each id; a single number serves for all."""
    counts = as_numbers(values, what)
    if counts.ndim and counts.shape != (len(ids),):
        size = f"{len(counts)} entries" if counts.ndim == 1 else f"shape {counts.shape}"
        raise InputError(f"{what} has {size}, but there are scores for {len(ids)} {noun}s.")
    bad = ~(np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts)))
    if bad.any():
        place = f" for {noun} {ids[bad.argmax()]}" if counts.ndim else ""
        raise InputError(
            f"{what} is {counts.flat[bad.argmax()]}{place}; it must be a whole number, 0 or more."
        )
    capped = np.minimum(counts.astype(np.float64), LARGEST_COUNT)
    return read_only(np.broadcast_to(capped, len(ids)).astype(np.int64))


def check_shape(matrix: Any, what: str, shape: tuple[int, int]) -> None:
    if tuple(matrix.shape) != shape:
        raise InputError(f"{what} has shape {tuple(matrix.shape)}, but the scores have {shape}.")


def as_pairs(
    matrix: Any, what: str, shape: tuple[int, int], signs: Sequence[int] = (-1, 0, 1)
) -> Pairs:
    """The non-zero cells of a dense or sparse matrix."""
    if matrix is None:
        return Pairs.of([], [], shape)
    if not isinstance(matrix, Pairs) and not is_sparse(matrix):
        matrix = as_numbers(matrix, what)
    check_shape(matrix, what, shape)
    if isinstance(matrix, Pairs):
        return matrix
    if is_sparse(matrix):
        pairs, values = compressed(matrix, what)
    else:
        pairs = Pairs.where_nonzero(matrix)
        values = matrix[pairs.rows, pairs.columns]
    for bad in np.flatnonzero(~np.isin(np.sign(values * 1), signs))[:1]:
        raise InputError(
            f"{what} has {values[bad]} in row {pairs.rows[bad]}, column "
            f"{pairs.columns[bad]}; use 0 and 1."
        )
    return pairs if values.all() else pairs.only(values != 0)
