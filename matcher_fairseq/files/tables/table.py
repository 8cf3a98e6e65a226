"""A file's rows as named columns of ids and numbers, with errors that name the line."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...problem.arrays import Flags, Floats, Ints


class Ids(NamedTuple):
    """A column of text: row i holds `names[codes[i]]`."""

    codes: Ints
    names: list[str]

    def at(self, row: int) -> str:
        return self.names[self.codes[row]]

    def where(self, test: Callable[[str], object]) -> Flags:
        return np.array([bool(test(name)) for name in self.names], np.bool_)[self.codes]


class Table:
    attached: "Table | None" = None  # conflicts that came in the same file as scores
    numbered = False  # its ids are only the positions in a matrix
    guessed_encoding = False
    spare: Sequence[Ids] = ()  # the columns that are not read
    titles: Sequence[tuple[int, list[str]]] = ()  # the lines above the header

    def __init__(self, path: Path, columns: dict[str, Any], place_of: Callable[[int], str]) -> None:
        self.path, self.columns, self.place_of = path, columns, place_of

    def __len__(self) -> int:
        first = next(iter(self.columns.values()))
        return len(first.codes if isinstance(first, Ids) else first)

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
