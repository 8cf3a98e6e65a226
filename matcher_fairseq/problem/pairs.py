"""A set of (paper, reviewer) pairs, such as the conflicts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Flags, Ints, blocks, owners_of, read_only, starts_of


@dataclass(frozen=True, eq=False)
class Pairs:
    """Compressed rows: row i holds the sorted `columns[starts[i]:starts[i + 1]]`."""

    starts: Ints
    columns: Ints
    width: int

    @classmethod
    def of(cls, rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int]) -> "Pairs":
        keys = np.asarray(rows, np.int64) * shape[1] + np.asarray(columns, np.int64)
        return cls.from_keys(np.unique(keys), shape)

    @classmethod
    def from_keys(cls, keys: Ints, shape: tuple[int, int]) -> "Pairs":
        """From sorted, distinct `keys`."""
        starts = np.searchsorted(keys, np.arange(shape[0] + 1) * shape[1])
        return cls(read_only(starts), read_only((keys % shape[1]).astype(np.int32)), shape[1])

    @classmethod
    def from_sorted(cls, rows: Ints, columns: Ints, shape: tuple[int, int]) -> "Pairs":
        starts = np.searchsorted(rows, np.arange(shape[0] + 1, dtype=rows.dtype))
        return cls(read_only(starts), read_only(columns.astype(np.int32, copy=False)), shape[1])

    @classmethod
    def where_nonzero(cls, matrix: NDArray[Any]) -> "Pairs":
        height, width = matrix.shape
        counts, columns = [], []
        for block in blocks(height, width):
            rows, found = np.divmod(np.flatnonzero(matrix[block] != 0), width)
            counts.append(np.bincount(rows, minlength=block.stop - block.start))
            columns.append(found.astype(np.int32))
        starts = starts_of(np.concatenate(counts))
        return cls(read_only(starts), read_only(np.concatenate(columns)), width)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.starts) - 1, self.width

    @property
    def rows(self) -> Ints:
        return owners_of(self.starts)

    @property
    def keys(self) -> Ints:
        """Each pair as one number, in ascending order."""
        return self.rows.astype(np.int64) * self.width + self.columns

    def __len__(self) -> int:
        return len(self.columns)

    def row(self, index: int) -> Ints:
        return self.columns[self.starts[index] : self.starts[index + 1]]

    def as_lists(self) -> list[list[int]]:
        return [self.row(index).tolist() for index in range(self.shape[0])]

    def per_row(self) -> Ints:
        return np.diff(self.starts)

    def per_column(self) -> Ints:
        return np.bincount(self.columns, minlength=self.width)

    def find(self, rows: ArrayLike, columns: ArrayLike) -> Ints:
        """The position of each pair in `columns`, or -1. Bisects all the rows at once."""
        rows, columns = np.broadcast_arrays(np.asarray(rows, np.intp), columns)
        if not len(self):
            return np.full(rows.shape, -1)
        low, end = self.starts[rows], self.starts[rows + 1]
        for bit in reversed(range(int(np.max(end - low, initial=0)).bit_length())):
            probe = low + (1 << bit)
            before = (probe <= end) & (self.columns.take(probe - 1, mode="clip") < columns)
            low = np.where(before, probe, low)
        return np.where((low < end) & (self.columns.take(low, mode="clip") == columns), low, -1)

    def contains(self, rows: ArrayLike, columns: ArrayLike) -> Flags:
        return self.find(rows, columns) >= 0

    def only(self, keep: Flags) -> "Pairs":
        return Pairs.from_sorted(self.rows[keep], self.columns[keep], self.shape)

    def union(self, other: "Pairs") -> "Pairs":
        if not len(other):
            return self
        return Pairs.from_keys(np.union1d(self.keys, other.keys), self.shape)

    def without(self, other: "Pairs") -> "Pairs":
        return self.only(~other.contains(self.rows, self.columns)) if len(other) else self

    def expand(self, rows: Ints) -> tuple[Ints, Ints]:
        """For every column of each of these rows: the position in `rows`, and the column."""
        starts = starts_of(self.per_row()[rows])
        places = owners_of(starts)
        return places, self.columns[
            (self.starts[rows] - starts[:-1])[places] + np.arange(starts[-1])
        ]

    def cells(self, block: slice) -> tuple[Ints, Ints]:
        """The pairs in a range of rows, as indices into a matrix of just those rows."""
        starts = self.starts[block.start : block.stop + 1]
        return owners_of(starts), self.columns[starts[0] : starts[-1]]

    @cached_property
    def transposed(self) -> "Pairs":
        narrow = self.width <= 1 << 16  # NumPy sorts such keys in linear time
        order = np.argsort(
            self.columns.astype(np.uint16) if narrow else self.columns, kind="stable"
        )
        return Pairs(
            read_only(starts_of(self.per_column())), read_only(self.rows[order]), self.shape[0]
        )
