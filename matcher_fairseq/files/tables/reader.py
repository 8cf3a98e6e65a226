"""The one reader of every input file. A format is known by its content, not by its name."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...messages.wording import warn
from .decoding import Text, check_line_lengths, decode, read_bytes
from .layouts import Layout
from .table import Table

OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass
class Reader:
    """`encoding` is the code page of files that are not Unicode. `bid_map` scores words."""

    encoding: str | None = None
    bid_map: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    _piped: dict[Path, bytes] = field(default_factory=dict)

    def warn(self, warning: str) -> None:
        """At once, as it may explain an error that follows."""
        if warning not in self.warnings:
            self.warnings.append(warning)
            warn([warning])

    def table(self, path: Path, layout: Layout) -> Table:
        return self._table(path, self._bytes(path), layout)

    def json(self, path: Path) -> dict[str, Any]:
        return _parse_json(path, self._text(path, self._bytes(path)).data)

    def json_or_table(self, path: Path, layout: Layout) -> dict[str, Any] | Table:
        data = self._bytes(path)
        start = data[:64].translate(None, b"\0\t\n\r \xef\xbb\xbf\xfe\xff")
        if start.startswith((b'{"', b"{}")) or ".json" in map(str.lower, path.suffixes):
            return _parse_json(path, self._text(path, data).data)
        return self._table(path, data, layout)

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

    def _table(self, path: Path, data: bytes, layout: Layout) -> Table:
        from .cells import as_table
        from .delimited import Delimited
        from .matrices import matrix_table
        from .sheets import parquet_grid, workbook_grid

        is_zip, doubt = data.startswith(b"PK\x03\x04"), None
        if data.startswith(b"\x93NUMPY") or (is_zip and b".npy" in data[:300]):
            return matrix_table(path, data, layout)
        if data.startswith(OLD_EXCEL):
            raise InputError(f"{path} is an old or protected Excel file; save it as .xlsx or CSV.")
        if is_zip:
            grid = workbook_grid(path, data, layout, self.warn)
        elif data.startswith(b"PAR1") and data.endswith(b"PAR1"):
            grid = parquet_grid(path, data, layout)
        else:
            data, doubt = self._text(path, data)
            check_line_lengths(path, data)
            grid = Delimited(path, data, layout).grid()
        for line, cells in grid.titles:
            if not grid.plan.header or sum(bool(cell.strip()) for cell in cells) > 1:
                self.warn(f"{path}, line {line} is taken for a title: {' '.join(cells)!r:.60}.")
        table = as_table(path, grid, layout, self.bid_map)
        table.guessed_encoding = doubt is not None
        if table.attached is not None:
            table.attached.guessed_encoding = table.guessed_encoding
        return table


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
