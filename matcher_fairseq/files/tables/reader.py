"""The one reader of every input file. A format is known by its content, not by its name."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...messages.logs import warn
from ...messages.notices import Notice, as_notice
from ...messages.wording import listed
from .decoding import Text, check_line_lengths, decode, read_bytes
from .foreign import refuse_foreign
from .layouts import Layout, plain_name
from .table import Table
from .understood import Reading, reading_of
from .words import BARRED, as_mark, declares_conflict

if TYPE_CHECKING:
    from .grid import Grid


@dataclass
class Reader:
    """The first fields are named after the flags."""

    encoding: str | None = None
    bid_map: dict[str, float] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    score_columns: dict[str, float] = field(default_factory=dict)
    reviewer_first: bool = False
    system: str | None = None  # whose export this venue is
    notices: list[Notice] = field(default_factory=list)
    readings: dict[tuple[Path, str], Reading] = field(default_factory=dict)
    _headings: set[str] = field(default_factory=set)
    _piped: dict[Path, bytes] = field(default_factory=dict)

    def warn(self, warning: Notice | str) -> None:
        """Keep a warning for the report, and show it at once, as it may explain a later error."""
        notice = as_notice(warning)
        if notice not in self.notices:
            self.notices.append(notice)
            warn([notice])

    def note(self, table: Table) -> None:
        """What the table was understood to be."""
        self.readings[table.path, table.role] = reading_of(table)

    def mention(self, role: str, place: Path | str, content: str) -> None:
        self.readings[Path(place), role] = Reading(role, str(place), content)

    def table(self, path: Path, layout: Layout) -> Table:
        return self._table(path, self._bytes(path), self._with_choices(layout))

    def own_table(self, path: Path, layout: Layout) -> Table:
        """One that we wrote: no flag changes its meaning, and it may well be empty."""
        return self._table(path, self._bytes(path), layout, may_be_empty=True)

    def json(self, path: Path) -> dict[str, Any]:
        return self._json(path, self._bytes(path))

    def json_or_table(self, path: Path, layout: Layout) -> dict[str, Any] | Table:
        data = self._bytes(path)
        start = data[:64].translate(None, b"\0\t\n\r \xef\xbb\xbf\xfe\xff")
        if start.startswith((b'{"', b"{}")) or ".json" in map(str.lower, path.suffixes):
            return self._json(path, data)
        return self._table(path, data, self._with_choices(layout))

    def check_chosen_columns(self) -> None:
        """After the scores and the rosters; other files show a wrong name by themselves."""
        if lacking := [n for n in self.score_columns if plain_name(n) not in self._headings]:
            raise InputError(f"--score_columns names {listed(lacking)}, which no file has.")

    def _with_choices(self, layout: Layout) -> Layout:
        chosen = {column: plain_name(name) for column, name in self.columns.items()}
        weights = {plain_name(name): weight for name, weight in self.score_columns.items()}
        words = {as_mark(word): value for word, value in self.bid_map.items()}
        for word in (w for w, v in self.bid_map.items() if declares_conflict(w) and v != BARRED):
            self.warn(f"--bid_map gives {word} a score, but it is always a conflict.")
        return layout._replace(chosen=chosen, words=words, weights=weights)

    def _bytes(self, path: Path) -> bytes:
        """A pipe can be read only once."""
        if path.is_file():
            return read_bytes(path)
        if path not in self._piped:
            self._piped[path] = read_bytes(path)
        return self._piped[path]

    def _text(self, path: Path, data: bytes) -> Text:
        text = decode(path, data, self.encoding)
        if text.doubt:
            self.warn(text.doubt)
        return text

    def _json(self, path: Path, data: bytes) -> dict[str, Any]:
        content = _parse_json(path, self._text(path, data).data)
        if not content:
            self.warn(f"{path} is empty, so it has no effect.")
        return content

    def _table(self, path: Path, data: bytes, layout: Layout, may_be_empty: bool = False) -> Table:
        from .cells import as_table
        from .matrices import matrix_table

        if data.startswith(b"\x93NUMPY") or (data[:4] == b"PK\x03\x04" and b".npy" in data[:300]):
            table = matrix_table(path, data, layout)
        else:
            grid, is_guessed = self._grid(path, data, layout)
            self._headings.update(map(plain_name, grid.plan.header))
            table = as_table(path, grid, layout)
            for part in (table, table if table.attached is None else table.attached):
                part.guessed_encoding = is_guessed
            if not (may_be_empty or len(grid.columns[0])):
                table.doubts.append("has no rows, so it has no effect")
        for doubt in table.doubts:
            self.warn(f"{path} {doubt}.")
        self.note(table)
        return table

    def _grid(self, path: Path, data: bytes, layout: Layout) -> tuple["Grid", bool]:
        from .sheets import parquet_grid, sheets_grid, workbook_sheets

        refuse_foreign(path, data)
        doubt = None
        if data.startswith(b"PK\x03\x04"):
            grid = sheets_grid(path, workbook_sheets(path, data), layout, self.warn)
        elif data.startswith(b"PAR1") and data.endswith(b"PAR1"):
            grid = parquet_grid(path, data, layout)
        else:
            data, doubt = self._text(path, data)
            grid = self._text_grid(path, data, layout)
        for line, cells in grid.titles:
            if not grid.plan.header or sum(bool(cell.strip()) for cell in cells) > 1:
                self.warn(f"{path}, line {line} is taken for a title: {' '.join(cells)!r:.60}.")
        return grid, doubt is not None

    def _text_grid(self, path: Path, data: bytes, layout: Layout) -> "Grid":
        from .delimited import Delimited, colons_as_rows
        from .sheets import sheets_grid

        refuse_foreign(path, data)
        if re.match(rb"(?i)\s*<(\?xml|!DOCTYPE|!--|(ss:)?Workbook|assignments|conflicts)", data):
            from .xml_files import xml_sheets

            return sheets_grid(path, xml_sheets(path, data, layout.role), layout, self.warn)
        check_line_lengths(path, data)
        if layout.role == "assignment" and (rows := colons_as_rows(data)):
            return sheets_grid(path, {"": rows}, layout, self.warn)
        return Delimited(path, data, layout).grid()


def _parse_json(path: Path, data: bytes) -> dict[str, Any]:
    def no_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        for key, value in items:
            if entries.setdefault(key, value) is not value and entries[key] != value:
                raise InputError(f"{path}: {key} is listed twice, with different values.")
        return entries

    try:
        content = json.loads(data.decode(), object_pairs_hook=no_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not JSON ({error.msg}).") from error
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path} cannot be read as JSON: {error}") from error
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold one JSON object, in braces.")
    return content
