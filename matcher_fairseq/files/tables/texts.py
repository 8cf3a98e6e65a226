"""A column of text, stored so that millions of rows with few distinct ids stay cheap."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Flags, Ints


class Texts(NamedTuple):
    """A column in which row i holds `names[codes[i]]`."""

    codes: Ints
    names: list[str]

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Texts":
        """Return the column with these cells."""
        code_of: dict[str, int] = {}
        codes = [code_of.setdefault(cell, len(code_of)) for cell in cells]
        return cls(np.array(codes, np.int32), list(code_of))

    def at(self, row: int) -> str:
        """Return one row's cell."""
        return self.names[self.codes[row]]

    def cells(self) -> list[str]:
        """Return every row's cell."""
        return [self.names[code] for code in self.codes.tolist()]

    def where(self, test: Callable[[str], object]) -> Flags:
        """Return which rows pass a test. It is called once for each distinct text."""
        passes = np.array([bool(test(name)) for name in self.names], np.bool_)
        return passes[self.codes]

    def equal_to(self, text: str) -> Flags:
        """Return which rows hold exactly this text."""
        return self.where(lambda name: name == text)

    def rewritten(self, rewrite: Callable[[str], str]) -> "Texts":
        """Return the column with each text rewritten. Its `names` may then have repeats."""
        return Texts(self.codes, [rewrite(name) for name in self.names])

    def take(self, rows: Ints | slice) -> "Texts":
        """Return these rows, without the names that none of them has."""
        codes = self.codes[rows]
        is_used = np.bincount(codes, minlength=len(self.names)) > 0
        if is_used.all():
            return Texts(codes, self.names)
        new_codes = np.cumsum(is_used, dtype=np.int32) - 1
        names = [self.names[code] for code in np.flatnonzero(is_used).tolist()]
        return Texts(new_codes[codes], names)
