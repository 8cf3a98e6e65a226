"""Where a file's columns are. It is all that later steps know of the header."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..choices import ColumnChoice
from ..hints import Hint
from ..table import OrderFrom
from .layouts import Layout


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
