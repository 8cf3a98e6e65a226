"""A file's rows as named columns of ids and numbers, with errors that name the line."""

import copy
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...problem.arrays import Flags, Floats, Ints
from .layouts import plain_name


class Ids(NamedTuple):
    """A column of text: row i holds `names[codes[i]]`."""

    codes: Ints
    names: list[str]

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Ids":
        names: dict[str, int] = {}
        codes = [names.setdefault(text, len(names)) for text in texts]
        return cls(np.array(codes, np.int32), list(names))

    def at(self, row: int) -> str:
        return self.names[self.codes[row]]

    def texts(self) -> list[str]:
        return [self.names[code] for code in self.codes.tolist()]

    def where(self, test: Callable[[str], object]) -> Flags:
        return np.array([bool(test(name)) for name in self.names], np.bool_)[self.codes]

    def take(self, rows: Ints | slice) -> "Ids":
        """Without the names that no row has."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.names)) > 0
        if used.all():
            return Ids(codes, self.names)
        names = [name for name, is_used in zip(self.names, used, strict=True) if is_used]
        return Ids((np.cumsum(used, dtype=np.int32) - 1)[codes], names)


class Table:
    role = ""
    attached: "Table | None" = None  # the conflicts among rows of another kind
    is_barred: Flags | None = None  # per row, where conflicts are attached
    numbered = False  # its ids are only the positions in a matrix
    guessed_encoding = False
    is_grid = False
    has_lists = False  # its header says that cells hold several ids
    omits_neutral = False  # a pair that it leaves out had no bid, and is no worse for that
    # What tells which column is which: "position", "entities" (entityA and entityB, which have
    # been used both ways round), "header", "ids", "flag", or "certain".
    order_from = "position"
    first_column = "paper"
    first_row: Sequence[str] = ()  # where there is no header that we know
    spare: Sequence[tuple[str, Ids]] = ()  # the columns that the layout does not name
    titles: Sequence[tuple[int, list[str]]] = ()  # the lines above the header

    def __init__(self, path: Path, columns: dict[str, Any], place_of: Callable[[int], str]) -> None:
        self.path, self.columns, self.place_of = path, columns, place_of
        self.doubts: list[str] = []

    def __len__(self) -> int:
        first = next(iter(self.columns.values()))
        return len(first.codes if isinstance(first, Ids) else first)

    @property
    def person(self) -> str:
        return "author" if "author" in self.columns else "reviewer"

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.path}, {self.place_of(int(row))}: {cause}.")

    def refuse(self, bad: Flags, cause: Callable[[int], str]) -> None:
        if bad.any():
            raise self.error(int(bad.argmax()), cause(int(bad.argmax())))

    def ids(self, column: str) -> Ids:
        return self.columns[column]

    def numbers(self, column: str) -> Floats:
        values = self.columns[column]
        self.refuse(
            ~np.isfinite(values), lambda row: f"the {column} {values[row]} is not a finite number"
        )
        return values

    def spare_named(self, names: str) -> list[Ids]:
        return [cells for name, cells in self.spare if plain_name(name) in names.split()]

    def take(self, rows: Ints) -> "Table":
        other = copy.copy(self)
        other.keep(rows)
        return other

    def keep(self, rows: Ints) -> None:
        place_of = self.place_of
        self.place_of = lambda row: place_of(int(rows[row]))
        self.columns = {name: cells.take(rows) for name, cells in self.columns.items()}
        self.is_barred = None if self.is_barred is None else self.is_barred[rows]
        self.spare = [(name, cells.take(rows)) for name, cells in self.spare]

    def conflicts_at(self, flagged: Flags) -> "Table":
        """It keeps all of this table's ids, which tell which way round it is."""
        rows, place_of = np.flatnonzero(flagged), self.place_of
        columns = {
            name: self.ids(name)._replace(codes=self.ids(name).codes[rows])
            for name in ("paper", "reviewer")
        }
        other = Table(self.path, columns, lambda row: place_of(int(rows[row])))
        other.role, other.order_from = "conflicts", self.order_from
        other.first_column, other.is_grid = self.first_column, self.is_grid
        return other

    def swap(self, one: str, other: str) -> None:
        self.columns[one], self.columns[other] = self.columns[other], self.columns[one]
        self.first_column = other if self.first_column == one else one
        if self.attached is not None:
            self.attached.swap(one, other)
