"""The way back from a row to its place in a file, so that an error can name it."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...problem.arrays import Flags, Ints
from ..kinds import BadFile, refusal


class Lines(NamedTuple):
    """Where a table's rows came from."""

    path: Path
    place_of: Callable[[int], str]  # from a row's index to words such as "line 12"

    def error(self, row: int, kind: BadFile, cause: str) -> InputError:
        """Return the error that blames one row. The cause has no closing full stop."""
        place = self.place_of(int(row))
        return refusal(kind, f"{self.path}, {place}: {cause}.", path=self.path, place=place)

    def refuse(self, is_bad: Flags, kind: BadFile, cause: str | Callable[[int], str]) -> None:
        """Raise the error for the first bad row, if there is one. The cause may depend on it."""
        if is_bad.any():
            row = int(is_bad.argmax())
            raise self.error(row, kind, cause if isinstance(cause, str) else cause(row))

    def take(self, rows: Ints) -> "Lines":
        """Return the places of a table that has only these rows."""
        return Lines(self.path, lambda row: self.place_of(int(rows[row])))
