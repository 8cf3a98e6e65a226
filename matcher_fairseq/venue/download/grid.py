"""Values on (paper, reviewer) pairs, held compactly as one row for each paper."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Ints, read_only, starts_of
from ...problem.edges import Edges
from ...problem.pairs import Pairs


class PackedRow(NamedTuple):
    """One paper's values as arrays, which take far less memory than its edges did."""

    columns: Ints  # the reviewers that have a value, in rising order
    values: Floats  # the value of each


def pack_row(value_of_column: Mapping[int, float]) -> PackedRow:
    """Return one paper's values as arrays."""
    columns = sorted(value_of_column)
    values = [value_of_column[column] for column in columns]
    return PackedRow(np.array(columns, np.int32), np.array(values, np.float64))


class PairGrid:
    """The papers and reviewers of a match, as the rows and columns of its problem.

    Attributes:
        papers: The papers' ids, in the order of the rows.
        reviewers: The reviewers' ids, in the order of the columns.
        column_of: Each reviewer's column, by id.
        shape: The numbers of papers and of reviewers.
    """

    def __init__(self, papers: list[str], reviewers: list[str]) -> None:
        self.papers = papers
        self.reviewers = reviewers
        self.column_of = {reviewer: column for column, reviewer in enumerate(reviewers)}
        self.shape = (len(papers), len(reviewers))

    def ids_of(self, pairs: Pairs) -> list[tuple[str, str]]:
        """Return the paper's id and the reviewer's for each pair."""
        return [(self.papers[row], self.reviewers[column]) for row, column in pairs.as_tuples()]

    def pairs_of(self, pairs: Iterable[tuple[str, str]]) -> Pairs:
        """Return those of these pairs of ids that are of this match."""
        row_of = {paper: row for row, paper in enumerate(self.papers)}
        inside = [pair for pair in pairs if pair[0] in row_of and pair[1] in self.column_of]
        rows = [row_of[paper] for paper, _ in inside]
        return Pairs.of(rows, [self.column_of[reviewer] for _, reviewer in inside], self.shape)

    def join(self, row_of_paper: Mapping[str, PackedRow]) -> Edges:
        """Return the papers' rows as one table. A row may be missing; any other is left out."""
        empty = pack_row({})
        rows = [row_of_paper.get(paper, empty) for paper in self.papers]
        starts = starts_of(np.array([len(row.columns) for row in rows]))
        columns = np.concatenate([row.columns for row in rows])
        pairs = Pairs(read_only(starts), read_only(columns), len(self.reviewers))
        return Edges(pairs, np.concatenate([row.values for row in rows]))
