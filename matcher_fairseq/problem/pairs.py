"""A set of (paper, reviewer) pairs, such as the conflicts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Flags, Ints, RealArray, blocks, distinct, owners_of, read_only, starts_of

# A set that is this many times smaller than another is looked up in it, and not merged with it. A
# lower number spares more copies, and wastes more time where the set does add to a union.
FEW_BESIDE_MANY = 12


@dataclass(frozen=True, eq=False)
class Pairs:
    """A read-only set of cells of a matrix, stored as compressed rows.

    As a rule a row is a paper and a column a reviewer. The pairs are sorted by row, and then by
    column. A pair's *position* is its index in that order, and so in `rows`, in `columns` and in
    any array of values that goes with the set. A set with no pairs is false.

    Attributes:
        starts: The position of each row's first pair, and then the number of pairs.
        columns: Each pair's column. Row i has `columns[starts[i]:starts[i + 1]]`.
        width: The number of columns of the matrix.
    """

    starts: Ints
    columns: Ints
    width: int

    @classmethod
    def empty(cls, shape: tuple[int, int]) -> "Pairs":
        """Return the set with no pairs."""
        return cls.of([], [], shape)

    @classmethod
    def of(cls, rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int]) -> "Pairs":
        """Return the pairs `(rows[i], columns[i])`, which may come in any order and repeat."""
        keys = np.asarray(rows, np.int64) * shape[1] + np.asarray(columns, np.int64)
        return cls.from_keys(distinct(keys), shape)

    @classmethod
    def from_lists(cls, lists: Sequence[Sequence[int]], shape: tuple[int, int]) -> "Pairs":
        """Return the pairs in which row i has the columns `lists[i]`, in any order."""
        rows = np.repeat(np.arange(len(lists)), [len(row) for row in lists])
        columns = [column for row in lists for column in row]
        return cls.of(rows, columns, shape)

    @classmethod
    def from_keys(cls, keys: Ints, shape: tuple[int, int]) -> "Pairs":
        """Return the pairs that have these `keys`, which must be sorted and distinct."""
        height, width = shape
        starts = np.searchsorted(keys, np.arange(height + 1, dtype=keys.dtype) * width)
        columns = np.remainder(keys, width, out=np.empty(len(keys), np.int32), casting="unsafe")
        return cls(read_only(starts), read_only(columns), width)

    @classmethod
    def from_sorted(cls, rows: Ints, columns: Ints, shape: tuple[int, int]) -> "Pairs":
        """Return the pairs `(rows[i], columns[i])`, which must be sorted and distinct."""
        height, width = shape
        starts = np.searchsorted(rows, np.arange(height + 1, dtype=rows.dtype))
        return cls(read_only(starts), read_only(columns.astype(np.int32, copy=False)), width)

    @classmethod
    def where_nonzero(cls, matrix: RealArray) -> "Pairs":
        """Return the cells of a dense matrix that are not 0."""
        height, width = matrix.shape
        counts = []
        columns = []
        for block in blocks(height, width):
            block_rows, block_columns = np.divmod(np.flatnonzero(matrix[block] != 0), width)
            counts.append(np.bincount(block_rows, minlength=block.stop - block.start))
            columns.append(block_columns.astype(np.int32))
        starts = starts_of(np.concatenate(counts))
        return cls(read_only(starts), read_only(np.concatenate(columns)), width)

    @property
    def shape(self) -> tuple[int, int]:
        """The matrix's numbers of rows and of columns."""
        return len(self.starts) - 1, self.width

    @property
    def rows(self) -> Ints:
        """Each pair's row. This is worked out on each use, so keep it out of loops."""
        return owners_of(self.starts)

    @property
    def keys(self) -> Ints:
        """Each pair as one number, `row * width + column`. They are in ascending order."""
        keys = np.repeat(np.arange(self.shape[0], dtype=np.int64) * self.width, self.per_row())
        keys += self.columns
        return keys

    def __len__(self) -> int:
        return len(self.columns)

    def pair_at(self, position: int) -> tuple[int, int]:
        """Return the row and the column of one pair."""
        row = np.searchsorted(self.starts, position, side="right") - 1
        return int(row), int(self.columns[position])

    def row(self, index: int) -> Ints:
        """Return one row's columns, in ascending order."""
        return self.columns[self.starts[index] : self.starts[index + 1]]

    def as_lists(self) -> list[list[int]]:
        """Return a list of each row's columns."""
        return [self.row(index).tolist() for index in range(self.shape[0])]

    def as_tuples(self) -> list[tuple[int, int]]:
        """Return a list of (row, column), one for each pair."""
        return list(zip(self.rows.tolist(), self.columns.tolist(), strict=True))

    def per_row(self) -> Ints:
        """Return the number of pairs in each row."""
        return np.diff(self.starts)

    def per_column(self) -> Ints:
        """Return the number of pairs in each column."""
        return np.bincount(self.columns, minlength=self.width)

    def find(self, rows: ArrayLike, columns: ArrayLike) -> Ints:
        """Return the position of each given pair, or -1 if it is not in the set.

        `rows` and `columns` are broadcast against each other, and the result has that shape.
        """
        rows, columns = np.broadcast_arrays(np.asarray(rows, np.intp), columns)
        if not len(self):
            return np.full(rows.shape, -1)
        position = self.starts[rows]
        end = self.starts[rows + 1]
        longest_row = int(np.max(end - position, initial=0))
        # A binary search of all the rows at once: in halving steps, skip the lower columns.
        # A look beyond the last pair is clipped, and the test against `end` then discards it.
        for bit in reversed(range(longest_row.bit_length())):
            ahead = position + (1 << bit)
            can_skip = (ahead <= end) & (self.columns.take(ahead - 1, mode="clip") < columns)
            position = np.where(can_skip, ahead, position)
        is_found = (position < end) & (self.columns.take(position, mode="clip") == columns)
        return np.where(is_found, position, -1)

    def contains(self, rows: ArrayLike, columns: ArrayLike) -> Flags:
        """Say for each given pair whether it is in the set."""
        return self.find(rows, columns) >= 0

    def only(self, keep: Flags) -> "Pairs":
        """Return the pairs at whose positions `keep` is true."""
        return Pairs.from_sorted(self.rows[keep], self.columns[keep], self.shape)

    def union(self, other: "Pairs") -> "Pairs":
        """Return the pairs that are in either set."""
        if not len(other):
            return self
        if not len(self):
            return other
        if (
            len(other) * FEW_BESIDE_MANY < len(self)
            and self.contains(other.rows, other.columns).all()
        ):
            return self
        # Both are sorted already, and a stable sort merges such runs in one pass.
        keys = distinct(np.concatenate([self.keys, other.keys]), kind="stable")
        return Pairs.from_keys(keys, self.shape)

    def intersection(self, other: "Pairs") -> "Pairs":
        """Return the pairs that are in both sets."""
        return self.only(self._are_in(other))

    def without(self, other: "Pairs") -> "Pairs":
        """Return the pairs that are not in the other set."""
        if not len(other):
            return self
        return self.only(~self._are_in(other))

    def _are_in(self, other: "Pairs") -> Flags:
        """Say for each pair whether the other set has it. The smaller set is the one looked up."""
        if len(self) <= len(other):
            return other.contains(self.rows, self.columns)
        positions = self.find(other.rows, other.columns)
        are_in = np.zeros(len(self), np.bool_)
        are_in[positions[positions >= 0]] = True
        return are_in

    def expand(self, rows: Ints) -> tuple[Ints, Ints]:
        """List the pairs of some rows, one row after another. Rows may repeat.

        Returns:
            For each listed pair, the index in `rows` of its row; and its column.
        """
        listed_starts = starts_of(self.per_row()[rows])
        indices = owners_of(listed_starts)
        shifts = self.starts[rows] - listed_starts[:-1]  # from the listing to this set
        positions = shifts[indices] + np.arange(listed_starts[-1])
        return indices, self.columns[positions]

    def cells(self, block: slice) -> tuple[Ints, Ints]:
        """Return the pairs in a range of rows, as indices into a matrix of just those rows."""
        starts = self.starts[block.start : block.stop + 1]
        return owners_of(starts), self.columns[starts[0] : starts[-1]]

    @cached_property
    def transposed(self) -> "Pairs":
        """The same pairs with rows and columns exchanged: as a rule, each reviewer's papers."""
        height = self.shape[0]
        keys: Ints = self.columns.astype(np.int32 if height * self.width < 2**31 else np.int64)
        keys *= height
        keys += self.rows
        keys.sort()
        return Pairs.from_keys(keys, (self.width, height))
