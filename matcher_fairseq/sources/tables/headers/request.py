"""What a file is to be read as, what a system adds to that, and where its columns are."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ....messages.logs import Notices
from ....settings.choices import Choices, ColumnChoice
from ....spelling import loosely
from ..choices import ChoicesUsed
from ..formats import Row
from ..table import Hint, OrderFrom
from .layouts import Layout


class Dialect(NamedTuple):
    """How one system's files differ, wherever they turn up: in its folder, or after any flag.

    Attributes:
        system: Its name, for messages.
        bids: The score of each of its words for a bid.
        puts_reviewer_first: Whether its rows without a header start with the reviewer.
        adapt: Given a layout, a file and the names in a row that may be its header, returns the
            layout with whatever the system adds, if they show the file to be the system's. Each
            name comes both plain and merely in lower case.
        rows_in: Given a file, its text and a layout, returns its rows under a header if it has
            a form of the system's own; and else nothing.
    """

    system: str
    bids: Mapping[str, float] = {}
    puts_reviewer_first: bool = False
    adapt: Callable[[Layout, Path, Collection[str]], Layout] | None = None
    rows_in: Callable[[Path, bytes, Layout], list[Row]] | None = None


@dataclass(frozen=True, kw_only=True)
class FileRequest:
    """All that the steps of reading need to know about one file, and where they report."""

    path: Path
    layout: Layout
    choices: Choices
    dialects: Sequence[Dialect]
    usage: ChoicesUsed
    notices: Notices
    known_ids: Collection[str] = frozenset()  # those in files of pairs, which are thereby no labels
    bid_numbers: Collection[str] = frozenset()  # the bids that are numbers, in any file
    is_ours: bool = False  # whether we wrote it, so that every row is data

    @cached_property
    def usual_bids(self) -> dict[str, float]:
        """The score of each word that some system has for a bid, and of a blank."""
        scores = {"": 0.0}
        for dialect in self.dialects:
            scores.update({loosely(word): score for word, score in dialect.bids.items()})
        return scores

    @cached_property
    def bid_words(self) -> set[str]:
        """Those words, and the user's."""
        return {*self.usual_bids, *self.choices.bid_scores}

    def layout_under(self, names: Collection[str]) -> Layout:
        """Return the layout as the dialects adapt it to a header with these plain names."""
        layout = self.layout
        for dialect in self.dialects:
            if dialect.adapt is not None:
                layout = dialect.adapt(layout, self.path, names)
        return layout


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The places of a layout's columns in one file.

    Attributes:
        layout: The layout, as any dialect has adapted it.
        places: For each kind of column that the file has, its places, counted from 0.
        rows_above: How many rows of title and header come before the data.
        header: The header's cells, for messages. It is empty if there is no header.
        hints: For each of those, what it suggests.
        order_from: What tells which column of ids is which.
        listed: The kind of id, if any, that is spread over cells of lists.
        may_be_listed: The kind of id, if any, whose one column may turn out to hold lists.
        across: For a grid, the places that have the other side's ids in the header.
        weights: The weight of each column of scores that the user chose, by its place.
        used: The user's choices that found a column.
    """

    layout: Layout
    places: Mapping[str, Sequence[int]]
    rows_above: int = 0
    header: Sequence[str] = ()
    hints: Sequence[frozenset[Hint]] = ()
    order_from: OrderFrom = OrderFrom.POSITION
    listed: str | None = None
    may_be_listed: str | None = None
    across: Sequence[int] = ()
    weights: Mapping[int, float] = field(default_factory=dict)
    used: frozenset[ColumnChoice] = frozenset()

    @property
    def read_places(self) -> set[int]:
        """The places of all the columns that are read."""
        return {place for places in self.places.values() for place in places}

    @property
    def id_kinds(self) -> list[str]:
        """The kinds of the columns of ids that the file has."""
        return [kind for kind in self.layout.id_kinds if kind in self.places]

    @property
    def least_width(self) -> int:
        """How many columns the file must be taken to have."""
        return max(len(self.header), max(self.read_places) + 1)

    @property
    def titles_above(self) -> int:
        """How many rows come before the header, or before the data if there is none."""
        return self.rows_above - 1 if self.header else self.rows_above

    def place(self, kind: str) -> int:
        """Return the place of the one column of this kind."""
        return self.places[kind][0]

    def header_at(self, place: int) -> str:
        """Return a column's header, or "" if it has none."""
        return self.header[place].strip() if place < len(self.header) else ""

    def hints_at(self, place: int) -> frozenset[Hint]:
        """Return what a column's header suggests."""
        return self.hints[place] if place < len(self.hints) else frozenset()

    def has_hints(self, *hints: Hint) -> bool:
        """Return whether each of these is suggested by some header."""
        return all(any(hint in found for found in self.hints) for hint in hints)
