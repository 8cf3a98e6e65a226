"""Scores, dense or sparse, behind one interface."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Ints, blocks, read_only, starts_of
from .pairs import Pairs

TOLERANCE = 1e-12


class Scores(ABC):
    """Papers x reviewers."""

    shape: tuple[int, int]
    default = 0.0  # of the pairs that are not stored

    @abstractmethod
    def at(self, papers: ArrayLike, reviewers: ArrayLike) -> Floats:
        """The scores of the given pairs."""

    @abstractmethod
    def block(self, papers: slice) -> Floats:
        """A few whole rows; not to be written to."""

    @abstractmethod
    def _find_extremes(self) -> tuple[Floats, Floats]: ...

    @property
    @abstractmethod
    def transposed(self) -> "Scores":
        """Reviewers x papers."""

    @abstractmethod
    def stored_row(self, paper: int) -> tuple[Ints, Floats]:
        """The reviewers for whom a score is stored, and those scores."""

    def ranked(self) -> tuple[Ints, Ints, Floats]:
        """Each paper's stored scores, best first: where they start, the reviewers, the scores."""
        rows = [self.stored_row(paper) for paper in range(self.shape[0])]
        starts = starts_of(np.array([len(values) for _, values in rows]))
        reviewers, scores = np.empty(starts[-1], np.int32), np.empty(starts[-1])
        for start, end, (columns, values) in zip(starts, starts[1:], rows, strict=False):
            ranks = np.argsort(-values, kind="stable")
            reviewers[start:end], scores[start:end] = columns[ranks], values[ranks]
        return starts, reviewers, scores

    def totals(self, pairs: Pairs) -> Floats:
        """Each paper's total over these pairs."""
        scores = self.at(pairs.rows, pairs.columns)
        return np.bincount(pairs.rows, scores, self.shape[0]).astype(np.float64)

    def row(self, paper: int) -> Floats:
        return self.block(slice(paper, paper + 1))[0]

    @cached_property
    def _extremes(self) -> tuple[Floats, ...]:
        return tuple(map(read_only, self._find_extremes()))

    @property
    def lowest(self) -> Floats:
        return self._extremes[0]

    @property
    def highest(self) -> Floats:
        return self._extremes[1]

    @cached_property
    def tolerances(self) -> Floats:
        """Per paper, the difference that is only rounding: relative to the size of its scores."""
        best, worst = np.abs(self.highest), np.abs(self.lowest)
        # A huge negative score, used as a soft conflict, must not excuse real envy.
        worst = np.where(best > 0, np.minimum(worst, 1000 * best), worst)
        return read_only(TOLERANCE * np.maximum(best, worst))

    @property
    def all_zero(self) -> bool:
        return not (self.lowest.any() or self.highest.any())


class DenseScores(Scores):
    """Reads a float64 matrix in place, whichever way it lies in memory."""

    def __init__(self, matrix: Floats) -> None:
        if not (matrix.flags.forc and matrix.flags.aligned):
            matrix = matrix.copy()
        self.matrix = read_only(matrix)
        self.shape = matrix.shape[0], matrix.shape[1]
        self._everyone = np.arange(self.shape[1], dtype=np.int32)

    def stored_row(self, paper: int) -> tuple[Ints, Floats]:
        return self._everyone, self.matrix[paper]

    def at(self, papers: ArrayLike, reviewers: ArrayLike) -> Floats:
        return self.matrix[np.asarray(papers, np.intp), np.asarray(reviewers, np.intp)]

    def block(self, papers: slice) -> Floats:
        return self.matrix[papers]

    def _find_extremes(self) -> tuple[Floats, Floats]:
        """In blocks, so that the second pass reads from the cache."""
        lowest, highest = np.empty(self.shape[0]), np.empty(self.shape[0])
        for rows in (
            blocks(*self.shape, 1 << 16) if self.matrix.flags.c_contiguous else [slice(None)]
        ):
            lowest[rows], highest[rows] = (
                self.matrix[rows].min(axis=1),
                self.matrix[rows].max(axis=1),
            )
        return lowest, highest

    @property
    def transposed(self) -> "DenseScores":
        return DenseScores(self.matrix.T)


class SparseScores(Scores):
    """Stored scores for some pairs, and one default for all the others."""

    def __init__(self, stored: Pairs, values: Floats, default: float = 0.0) -> None:
        self.stored = stored
        self.values = read_only(np.ascontiguousarray(values, np.float64))
        self.default = float(default)
        self.shape = stored.shape

    def stored_row(self, paper: int) -> tuple[Ints, Floats]:
        first, end = self.stored.starts[paper : paper + 2]
        return self.stored.columns[first:end], self.values[first:end]

    def at(self, papers: ArrayLike, reviewers: ArrayLike) -> Floats:
        places = self.stored.find(papers, reviewers)
        scores = np.full(places.shape, self.default)
        scores[places >= 0] = self.values[places[places >= 0]]
        return scores

    def block(self, papers: slice) -> Floats:
        rows = np.full((papers.stop - papers.start, self.shape[1]), self.default)
        first, last = self.stored.starts[[papers.start, papers.stop]]
        rows[self.stored.cells(papers)] = self.values[first:last]
        return rows

    def _find_extremes(self) -> tuple[Floats, Floats]:
        return self._extreme(np.minimum), self._extreme(np.maximum)

    def _extreme(self, choose: np.ufunc) -> Floats:
        counts = self.stored.per_row()
        extremes = np.full(self.shape[0], self.default)
        extremes[counts > 0] = choose.reduceat(self.values, self.stored.starts[:-1][counts > 0])
        return np.where(counts < self.shape[1], choose(extremes, self.default), extremes)

    @cached_property
    def transposed(self) -> "SparseScores":
        from scipy.sparse import csr_array

        starts = self.stored.starts.astype(np.int32 if len(self.values) < 2**31 else np.int64)
        flipped = csr_array((self.values, self.stored.columns, starts), self.shape).tocsc()
        papers = read_only(flipped.indices.astype(np.int32, copy=False))
        stored = Pairs(read_only(flipped.indptr.astype(np.int64)), papers, self.shape[0])
        return SparseScores(stored, flipped.data, self.default)
