"""The one reader of every input file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...messages.logs import warn
from ...messages.notices import Notice
from ..kinds import AboutFile, doubt
from .choices import Choices, ChoicesUsed, unused_choices
from .formats.arrays import holds_arrays, load_arrays
from .formats.decoding import decode, read_bytes
from .formats.json_files import JsonObject, is_json, parse_json
from .headers.layouts import Layout
from .headers.request import Dialect, FileRequest
from .table import Table
from .understood import Reading, reading_of


class Reader:
    """Reads one command's files, and keeps account of what it read, used and warned of.

    Attributes:
        choices: What the user has said about how to read them.
        dialects: How each conference system's files differ.
        usage: Which of the choices some file has used.
        notices: The warnings so far.
        readings: What each file was taken to be, by its path and role.
        flag_readings: What each flag that names a column was taken to mean.
        texts_read: The files that are no tables, resolved. They are too many for `readings`.
    """

    def __init__(self, choices: Choices | None = None, dialects: Sequence[Dialect] = ()) -> None:
        self.choices = choices or Choices()
        self.dialects = dialects
        self.usage = ChoicesUsed()
        self.notices: list[Notice] = []
        self.readings: dict[tuple[Path, str], Reading] = {}
        self.flag_readings: list[Reading] = []
        self.texts_read: set[Path] = set()
        self._piped: dict[Path, bytes] = {}

    def table(self, path: Path, layout: Layout, *, may_be_empty: bool = False) -> Table:
        """Read a user's file as a table. Unless it may be empty, that gets a warning."""
        request = self._request(path, layout, self.choices)
        return self._noted(_table_in(self._bytes(path), request, may_be_empty=may_be_empty), layout)

    def own_table(self, path: Path, layout: Layout) -> Table:
        """Read a table that we wrote. No flag changes its meaning, and it may well be empty."""
        request = replace(self._request(path, layout, Choices()), is_ours=True)
        table = _table_in(self._bytes(path), request, may_be_empty=True)
        self.note(table)
        return table

    def text(self, path: Path) -> str:
        """Read a file of text that is no table."""
        self.texts_read.add(path.resolve())
        return self._decoded(path, self._bytes(path)).decode()

    def json(self, path: Path) -> JsonObject:
        """Read a file that holds one JSON object."""
        return self._json(path, self._bytes(path))

    def json_or_table(self, path: Path, layout: Layout) -> JsonObject | Table:
        """Read a file that may be either."""
        data = self._bytes(path)
        if is_json(path, data):
            return self._json(path, data)
        return self._noted(_table_in(data, self._request(path, layout, self.choices)), layout)

    def preview(self, path: Path, layout: Layout) -> Table | None:
        """Read a file that will be read again in earnest, without noting it. JSON gives None."""
        data = self._bytes(path)
        if is_json(path, data):
            return None
        return _table_in(data, self._request(path, layout, self.choices), may_be_empty=True)

    def warn(self, notice: Notice) -> None:
        """Keep a warning for the report, and show it at once, as it may explain a later error."""
        if notice not in self.notices:
            self.notices.append(notice)
            warn([notice])

    def note(self, table: Table) -> None:
        """Note what a table is understood to be, in place of any earlier note on it."""
        self.readings[table.path, table.role] = reading_of(table)

    def mention(self, role: str, place: Path | str, content: str) -> None:
        """Add a line to what is understood."""
        self.readings[Path(place), role] = Reading(role, str(place), content)

    def mention_flag(self, role: str, value: str, content: str) -> None:
        """Add a line to what is understood, on a flag's value that is no file."""
        reading = Reading(role, value, content)
        if reading not in self.flag_readings:
            self.flag_readings.append(reading)

    def check_choices(self) -> None:
        """Report or refuse each choice that no file used. Call it once all have been read."""
        for notice in unused_choices(self.choices, self.usage):
            self.warn(notice)

    def _request(self, path: Path, layout: Layout, choices: Choices) -> FileRequest:
        return FileRequest(
            path=path,
            layout=layout,
            choices=choices,
            dialects=self.dialects,
            usage=self.usage,
            warn=self.warn,
        )

    def _bytes(self, path: Path) -> bytes:
        """Return a file's content. That of a pipe is kept, as it can be read only once."""
        if path.is_file():
            return read_bytes(path)
        if path not in self._piped:
            self._piped[path] = read_bytes(path)
        return self._piped[path]

    def _decoded(self, path: Path, data: bytes) -> bytes:
        text = decode(path, data, self.choices.encoding)
        self.usage.needed_encoding |= text.needed_code_page
        if text.guess is not None:
            self.warn(text.guess)
        return text.data

    def _json(self, path: Path, data: bytes) -> JsonObject:
        content = parse_json(path, self._decoded(path, data))
        if not content:
            self.warn(doubt(AboutFile.EMPTY, f"{path} is empty, so it has no effect.", path=path))
        return content

    def _noted(self, table: Table, layout: Layout) -> Table:
        if layout.is_of_pairs:
            self._note_ids(table)
        self.note(table)
        return table

    def _note_ids(self, table: Table) -> None:
        """Note the ids of a file of pairs, but for those in a first row that may be a header."""
        may_have_header = bool(table.form.first_row) and not table.numbers
        for cells in table.ids.values():
            ids = cells.take(slice(1, None)) if may_have_header else cells
            self.usage.ids_in_pairs.update(ids.names)


def _table_in(data: bytes, request: FileRequest, *, may_be_empty: bool = False) -> Table:
    """Run the three steps on a file's content."""
    # These load Arrow, and a command on a live venue may read no table.
    from .headers.named_cells import named_cells
    from .values.matrices import matrix_table
    from .values.typed_table import typed_table

    path = request.path
    if holds_arrays(data):
        return matrix_table(load_arrays(path, data), request)
    cells = named_cells(data, request)
    if not (len(cells) or may_be_empty):
        request.warn(doubt(AboutFile.EMPTY, f"{path} has no rows, so it has no effect.", path=path))
    return typed_table(cells, request)
