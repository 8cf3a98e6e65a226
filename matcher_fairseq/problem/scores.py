"""Scores, dense or sparse, behind one interface."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Ints, blocks, read_only, starts_of
from .pairs import Pairs

# The share of a paper's largest score that is put down to rounding. More overlooks more envy.
TOLERANCE = 1e-12

# How many times the size of a paper's highest score its lowest may count for, in its tolerance.
# More allows for the rounding of larger negative scores, and lets them excuse more real envy.
MOST_WEIGHT_OF_LOWEST = 1000

# Cells that are searched for their minimum and then their maximum. More means fewer calls to
# NumPy, but the second search may no longer find them in the cache.
CELLS_PER_SEARCH = 1 << 16


class RankedScores(NamedTuple):
    """Each paper's stored scores, best first. Equal scores go by reviewer index.

    Attributes:
        starts: Where each paper's entries start, and where the last one's end.
        reviewers: Each entry's reviewer.
        scores: Each entry's score.
    """

    starts: Ints
    reviewers: Ints
    scores: Floats


class _Extremes(NamedTuple):
    """Each paper's lowest and highest score."""

    lowest: Floats
    highest: Floats


class Scores(ABC):
    """A read-only papers x reviewers matrix of scores, of which only some may be stored.

    Attributes:
        shape: The number of papers, and the number of reviewers.
        default: The score of the pairs that are not stored.
    """

    shape: tuple[int, int]
    default = 0.0

    @abstractmethod
    def at(self, papers: ArrayLike, reviewers: ArrayLike) -> Floats:
        """Return the scores of the given pairs. The indices are broadcast against each other."""

    @abstractmethod
    def block(self, papers: slice) -> Floats:
        """Return the whole rows of a range of papers. The result must not be written to."""

    @abstractmethod
    def stored_row(self, paper: int) -> tuple[Ints, Floats]:
        """Return the reviewers for whom the paper has a stored score, and those scores."""

    @property
    @abstractmethod
    def transposed(self) -> "Scores":
        """The same scores as a reviewers x papers matrix."""

    @abstractmethod
    def _find_extremes(self) -> _Extremes:
        """Search each paper's scores, stored or not, for the lowest and the highest."""

    def row(self, paper: int) -> Floats:
        """Return a paper's score for every reviewer. The result must not be written to."""
        return self.block(slice(paper, paper + 1))[0]

    def totals(self, pairs: Pairs) -> Floats:
        """Return each paper's total score over these pairs."""
        scores = self.at(pairs.rows, pairs.columns)
        totals = np.bincount(pairs.rows, weights=scores, minlength=self.shape[0])
        return totals.astype(np.float64)  # with no pairs at all, NumPy gives integers

    def ranked(self) -> RankedScores:
        """Return each paper's stored scores, sorted so that the best comes first."""
        rows = [self.stored_row(paper) for paper in range(self.shape[0])]
        starts = starts_of(np.array([len(scores) for _, scores in rows]))
        ranked = RankedScores(starts, np.empty(starts[-1], np.int32), np.empty(starts[-1]))
        for paper, (reviewers, scores) in enumerate(rows):
            best_first = np.argsort(-scores, kind="stable")
            entries = slice(starts[paper], starts[paper + 1])
            ranked.reviewers[entries] = reviewers[best_first]
            ranked.scores[entries] = scores[best_first]
        return ranked

    @cached_property
    def _extremes(self) -> _Extremes:
        lowest, highest = self._find_extremes()
        return _Extremes(read_only(lowest), read_only(highest))

    @property
    def lowest(self) -> Floats:
        """Each paper's lowest score."""
        return self._extremes.lowest

    @property
    def highest(self) -> Floats:
        """Each paper's highest score."""
        return self._extremes.highest

    @cached_property
    def tolerances(self) -> Floats:
        """For each paper, the difference that is only rounding, given the size of its scores."""
        size_of_highest = np.abs(self.highest)
        size_of_lowest = np.abs(self.lowest)
        # A huge negative score, used as a soft conflict, must not excuse real envy.
        capped = np.minimum(size_of_lowest, MOST_WEIGHT_OF_LOWEST * size_of_highest)
        size_of_lowest = np.where(size_of_highest > 0, capped, size_of_lowest)
        return read_only(TOLERANCE * np.maximum(size_of_highest, size_of_lowest))

    @property
    def all_zero(self) -> bool:
        """Whether every score is 0."""
        return not (self.lowest.any() or self.highest.any())


class DenseScores(Scores):
    """A score for every pair, read in place from a float64 matrix.

    Attributes:
        matrix: The caller's matrix, whether it lies in memory by rows or by columns. Only one that
            has gaps, or is not aligned, is copied.
    """

    def __init__(self, matrix: Floats) -> None:
        is_contiguous = matrix.flags.c_contiguous or matrix.flags.f_contiguous
        if not (is_contiguous and matrix.flags.aligned):
            matrix = matrix.copy()
        self.matrix = read_only(matrix)
        self.shape = matrix.shape[0], matrix.shape[1]
        self._all_reviewers = np.arange(self.shape[1], dtype=np.int32)

    def at(self, papers: ArrayLike, reviewers: ArrayLike) -> Floats:
        """Return the scores of the given pairs."""
        return self.matrix[np.asarray(papers, np.intp), np.asarray(reviewers, np.intp)]

    def block(self, papers: slice) -> Floats:
        """Return a view of the rows of a range of papers."""
        return self.matrix[papers]

    def stored_row(self, paper: int) -> tuple[Ints, Floats]:
        """Return all the reviewers, and the paper's scores for them."""
        return self._all_reviewers, self.matrix[paper]

    @property
    def transposed(self) -> "DenseScores":
        """A reviewers x papers view of the same matrix."""
        return DenseScores(self.matrix.T)

    def _find_extremes(self) -> _Extremes:
        papers, reviewers = self.shape
        if self.matrix.flags.c_contiguous:
            parts = blocks(papers, reviewers, CELLS_PER_SEARCH)
        else:
            parts = [slice(None)]  # a block of rows would be scattered over the whole matrix
        lowest = np.empty(papers)
        highest = np.empty(papers)
        for rows in parts:
            lowest[rows] = self.matrix[rows].min(axis=1)
            highest[rows] = self.matrix[rows].max(axis=1)
        return _Extremes(lowest, highest)


class SparseScores(Scores):
    """Stored scores for some pairs, and one default for all the others.

    Attributes:
        stored: The pairs that have a score of their own.
        values: Those scores, by the pairs' positions.
    """

    def __init__(self, stored: Pairs, values: Floats, default: float = 0.0) -> None:
        self.stored = stored
        self.values = read_only(np.ascontiguousarray(values, np.float64))
        self.default = float(default)
        self.shape = stored.shape

    def at(self, papers: ArrayLike, reviewers: ArrayLike) -> Floats:
        """Return the scores of the given pairs, with the default for those that are not stored."""
        positions = self.stored.find(papers, reviewers)
        is_stored = positions >= 0
        scores = np.full(positions.shape, self.default)
        scores[is_stored] = self.values[positions[is_stored]]
        return scores

    def block(self, papers: slice) -> Floats:
        """Return the rows of a range of papers, filled out with the default."""
        rows = np.full((papers.stop - papers.start, self.shape[1]), self.default)
        first = self.stored.starts[papers.start]
        end = self.stored.starts[papers.stop]
        rows[self.stored.cells(papers)] = self.values[first:end]
        return rows

    def stored_row(self, paper: int) -> tuple[Ints, Floats]:
        """Return the reviewers for whom the paper has a stored score, and those scores."""
        first, end = self.stored.starts[paper : paper + 2]
        return self.stored.columns[first:end], self.values[first:end]

    @cached_property
    def transposed(self) -> "SparseScores":
        """A reviewers x papers copy of the scores, which is made on first use."""
        from scipy.sparse import csr_array  # slow to import, and many runs never need it

        # With 64-bit starts SciPy would also copy the columns, to widen them.
        fits_32_bits = len(self.values) <= np.iinfo(np.int32).max
        starts = self.stored.starts.astype(np.int32 if fits_32_bits else np.int64)
        by_reviewer = csr_array((self.values, self.stored.columns, starts), self.shape).tocsc()
        stored = Pairs(
            starts=read_only(by_reviewer.indptr.astype(np.int64)),
            columns=read_only(by_reviewer.indices.astype(np.int32, copy=False)),
            width=self.shape[0],
        )
        return SparseScores(stored, by_reviewer.data, self.default)

    def _find_extremes(self) -> _Extremes:
        return _Extremes(self._extreme(np.minimum), self._extreme(np.maximum))

    def _extreme(self, choose: np.ufunc) -> Floats:
        """Return each paper's lowest score if `choose` is `np.minimum`, or else its highest."""
        counts = self.stored.per_row()
        has_stored = counts > 0
        has_unstored = counts < self.shape[1]
        extremes = np.full(self.shape[0], self.default)
        extremes[has_stored] = choose.reduceat(self.values, self.stored.starts[:-1][has_stored])
        return np.where(has_unstored, choose(extremes, self.default), extremes)
