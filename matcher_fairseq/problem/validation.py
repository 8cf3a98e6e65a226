"""Turns what a caller passes into checked arrays, or says what is wrong with it.

Each function raises an `InputError` of a `BadProblem` kind. Where one takes `what`, that is what
its message calls the argument; a `noun` says what the ids stand for, such as "paper".
"""

import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from typing import SupportsFloat

import numpy as np

from ..errors import InputError
from ..messages.notices import Notice
from .arrays import GivenMatrix, Ints, RealArray, read_only
from .kinds import BadProblem
from .pairs import Pairs
from .scores import DenseScores, Scores, SparseScores

# Far below the largest float, so that sums and squares of scores cannot overflow.
LARGEST_SCORE = 1e100
LARGEST_COUNT = 2**31 - 1  # a higher load or bound is lowered to this, which means "no limit"
MOST_PARTICIPANTS = 1_000_000  # of papers, and of reviewers
LARGEST_DEMAND = 1_000  # reviews of one paper

REAL_KINDS = "biuf"  # NumPy's codes for booleans, signed and unsigned integers, and floats


def bad_input(kind: BadProblem, text: str, **facts: object) -> InputError:
    """Return the error for bad input. The facts hold its place."""
    return InputError(Notice(kind, text, facts))


def is_sparse(matrix: object) -> bool:
    """Say whether this is one of SciPy's sparse matrices."""
    # Whoever holds a sparse matrix has imported SciPy; everyone else is spared the import.
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(matrix))


def is_blank(name: object) -> bool:
    """Say whether an entry in a list of names stands for none."""
    is_nan = name != name  # which is how pandas marks a missing value
    return name is None or bool(is_nan) or name == ""


def check_one_entry_each(
    entries: object, what: str, count: int, kind: BadProblem, noun: str = "reviewer"
) -> None:
    """Refuse an argument that is not a list with one entry for each reviewer, or each paper."""
    is_a_list = isinstance(entries, Sized) and not isinstance(entries, str | Mapping | Set)
    if not is_a_list or len(entries) != count:  # type: ignore[arg-type]
        text = f"{what} must list one entry for each of the {count} {noun}s."
        raise bad_input(kind, text, what=what, expected=count)


def as_numbers(values: object, what: str) -> RealArray:
    """Return one real number or many as an array. An array of them is not copied."""
    if np.ma.is_masked(values):
        text = f"{what} has masked entries; fill them in first."
        raise bad_input(BadProblem.MASKED_ENTRIES, text, what=what)
    try:
        array = np.asarray(values)
        if array.dtype == object and values is not None:  # NumPy would turn None into NaN
            array = np.vectorize(_as_float, otypes=[np.float64])(array)
    except (TypeError, ValueError) as error:
        text = f"{what} must be numbers, in rows of equal length: {error}"
        raise bad_input(BadProblem.NOT_AN_ARRAY, text, what=what) from error
    if array.dtype.kind not in REAL_KINDS:
        text = f"{what} must be real numbers, not {values!r:.60}."
        raise bad_input(BadProblem.NOT_REAL_NUMBERS, text, what=what)
    return array


def _as_float(value: SupportsFloat | None) -> float:
    """Return a number as a float. One of hundreds of digits becomes the largest of its sign."""
    try:
        return np.nan if value is None else float(value)
    except OverflowError:
        return sys.float_info.max if value > 0 else -sys.float_info.max  # type: ignore[operator]


def stored_cells(matrix: GivenMatrix, what: str) -> tuple[Pairs, RealArray]:
    """Return the cells that a SciPy sparse matrix stores, and their values. Repeats are added."""
    by_rows = matrix.tocsr()
    if not by_rows.has_canonical_format:
        by_rows = by_rows.copy()  # it may still be the caller's own
        by_rows.sum_duplicates()
    pairs = Pairs(
        starts=read_only(by_rows.indptr.astype(np.int64)),
        columns=read_only(np.ascontiguousarray(by_rows.indices, np.int32)),
        width=int(by_rows.shape[1]),
    )
    return pairs, as_numbers(by_rows.data, what)


def check_size(shape: Sequence[int]) -> None:
    """Refuse a venue of this shape if it has too many papers or reviewers."""
    for count, what in zip(shape, ("papers", "reviewers"), strict=True):
        if count > MOST_PARTICIPANTS:
            text = f"There are {count:,} {what}; the limit is {MOST_PARTICIPANTS:,}."
            raise bad_input(BadProblem.TOO_MANY_PARTICIPANTS, text, what=what, value=count)


def check_shape(matrix: GivenMatrix, what: str, shape: tuple[int, int]) -> None:
    """Refuse a matrix that does not have the `shape` that goes with the scores."""
    found = tuple(matrix.shape)
    if found != shape:
        text = f"{what} has shape {found}, but the scores call for {shape}."
        raise bad_input(BadProblem.WRONG_SHAPE, text, what=what, shape=found, expected=shape)


def as_scores(scores: GivenMatrix, default: float) -> Scores:
    """Return a matrix as `Scores`, with `default` for the pairs that a sparse one leaves out.

    The stored values are left to `check_finite`, which needs the ids.
    """
    if not isinstance(scores, Scores) and not is_sparse(scores):
        scores = as_numbers(scores, "scores")
    _check_shape_of_scores(scores.shape)
    if isinstance(scores, Scores):
        return scores
    if not is_sparse(scores):
        return DenseScores(scores.astype(np.float64, copy=False))
    _check_default_score(default)
    stored, values = stored_cells(scores, "scores")
    return SparseScores(stored, values, default)


def _check_shape_of_scores(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or 0 in shape:
        text = (
            "scores must be a papers x reviewers matrix with at least one paper and one "
            f"reviewer, but its shape is {shape}."
        )
        raise bad_input(BadProblem.NO_SCORE_MATRIX, text, what="scores", shape=shape)
    check_size(shape)


def _check_default_score(default: float) -> None:
    what = "default_score"
    is_in_range = abs(as_numbers(default, what)) <= LARGEST_SCORE  # NaN is not
    if not is_in_range:
        text = f"{what} must be a finite number, not {default}."
        raise bad_input(BadProblem.BAD_DEFAULT_SCORE, text, what=what, value=default)


def check_finite(scores: Scores, papers: Sequence[str], reviewers: Sequence[str]) -> None:
    """Refuse a score that is NaN, infinite or beyond `LARGEST_SCORE`, and name the first."""
    # A row's extremes are needed later anyway, and are NaN if any of its scores is.
    is_in_range = (scores.lowest >= -LARGEST_SCORE) & (scores.highest <= LARGEST_SCORE)
    if is_in_range.all():
        return
    row = int(is_in_range.argmin())
    values = scores.row(row)
    column = int(np.argmin(np.abs(values) <= LARGEST_SCORE))
    paper, reviewer = papers[row], reviewers[column]
    score = float(values[column])
    text = (
        f"The score of paper {paper} and reviewer {reviewer} is {score}; "
        f"scores must be finite and within ±{LARGEST_SCORE:g}."
    )
    raise bad_input(BadProblem.BAD_SCORE, text, paper=paper, reviewer=reviewer, value=score)


def as_ids(ids: Iterable[object] | None, count: int, noun: str) -> tuple[str, ...]:
    """Return `count` distinct ids as text. If none are given, the indices serve."""
    if ids is None:
        ids = range(count)
    texts = tuple(map(str, ids))
    what = f"{noun}s"
    if len(texts) != count:
        text = f"There are {len(texts)} {noun} ids, but scores for {count} {noun}s."
        raise bad_input(
            BadProblem.WRONG_NUMBER_OF_IDS, text, what=what, value=len(texts), expected=count
        )
    if len(set(texts)) != count:
        repeated, _ = Counter(texts).most_common(1)[0]
        text = f"The {noun} id {repeated} is listed twice."
        raise bad_input(BadProblem.DUPLICATE_ID, text, what=what, value=repeated)
    return texts


def as_counts(values: object, what: str, noun: str, ids: Sequence[str]) -> Ints:
    """Return one whole number, 0 or more, for each id. A single number serves for all."""
    counts = as_numbers(values, what)
    if counts.ndim > 0:
        _check_one_count_each(counts, what, noun, ids)
    _check_counts_are_whole(counts, what, noun, ids)
    capped = np.minimum(counts.astype(np.float64), LARGEST_COUNT)
    return read_only(np.broadcast_to(capped, len(ids)).astype(np.int64))


def _check_one_count_each(counts: RealArray, what: str, noun: str, ids: Sequence[str]) -> None:
    expected = (len(ids),)
    if counts.shape == expected:
        return
    size = f"{len(counts)} entries" if counts.ndim == 1 else f"shape {counts.shape}"
    text = f"{what} has {size}, but there are scores for {len(ids)} {noun}s."
    raise bad_input(BadProblem.WRONG_SHAPE, text, what=what, shape=counts.shape, expected=expected)


def _check_counts_are_whole(counts: RealArray, what: str, noun: str, ids: Sequence[str]) -> None:
    is_whole = np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts))
    if is_whole.all():
        return
    first = int(is_whole.argmin())
    value = counts.flat[first]
    facts = {"what": what, "value": value.item()}
    place = ""
    if counts.ndim > 0:
        facts[noun] = ids[first]
        place = f" for {noun} {ids[first]}"
    text = f"{what} is {value}{place}; it must be a whole number, 0 or more."
    raise bad_input(BadProblem.BAD_COUNT, text, **facts)


def check_demands(demands: Ints, papers: Sequence[str]) -> None:
    """Refuse a demand above `LARGEST_DEMAND`, and name the paper with the highest."""
    highest = int(demands.max())
    if highest > LARGEST_DEMAND:
        paper = papers[int(demands.argmax())]
        text = f"Paper {paper} demands {highest:,} reviews; the limit is {LARGEST_DEMAND:,}."
        raise bad_input(BadProblem.DEMAND_TOO_HIGH, text, paper=paper, value=highest)


def as_pairs(
    matrix: GivenMatrix | None, what: str, shape: tuple[int, int], *, allow_negative: bool = False
) -> Pairs:
    """Return the cells of a dense or sparse matrix that are not 0. None has no such cells.

    NaN is refused, and so is a negative number unless `allow_negative`.
    """
    if matrix is None:
        return Pairs.empty(shape)
    if not isinstance(matrix, Pairs) and not is_sparse(matrix):
        matrix = as_numbers(matrix, what)
    check_shape(matrix, what, shape)
    if isinstance(matrix, Pairs):
        return matrix
    if is_sparse(matrix):
        pairs, values = stored_cells(matrix, what)
    else:
        pairs = Pairs.where_nonzero(matrix)
        values = matrix[pairs.rows, pairs.columns]
    _check_cells(pairs, values, what, allow_negative=allow_negative)
    if values.all():
        return pairs
    return pairs.only(values != 0)  # a sparse matrix can store a 0


def _check_cells(pairs: Pairs, values: RealArray, what: str, *, allow_negative: bool) -> None:
    """Refuse the first of the pairs whose value is NaN, or negative where that is not allowed."""
    is_usable = ~np.isnan(values) if allow_negative else values >= 0
    if is_usable.all():
        return
    first = int(is_usable.argmin())
    row, column = pairs.pair_at(first)
    value = values[first]
    text = f"{what} has {value} in row {row}, column {column}; use 0 and 1."
    raise bad_input(
        BadProblem.BAD_CELL, text, what=what, row=row, column=column, value=value.item()
    )
