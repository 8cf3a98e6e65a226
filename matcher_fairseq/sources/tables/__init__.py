"""From a file's bytes to a table of typed columns, in three steps.

    formats/    bytes to cells: encodings, separators, workbooks and frames
    headers/    cells to named columns: the layouts, and the one resolver of headers
    values/     named columns to ids, numbers and conflicts

The `Reader` runs them. No step after `headers` looks at a header again, and none changes a table:
each makes a new one. What a conference system does differently comes in as a `Dialect`.
"""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...messages.kinds import AboutFile
from ...messages.logs import Notices
from ...problem.labels import Labelled
from ...settings.choices import Choices
from .choices import ChoicesUsed
from .formats.decoding import check_size, decode, read_bytes, unpacked
from .formats.json_files import JsonObject, is_json, parse_json
from .headers import named_cells
from .headers.layouts import PAPERS, Layout
from .headers.request import Dialect, FileRequest
from .table import Table
from .values import typed_table
from .values.matrices import holds_arrays, load_arrays, matrix_table


class Files:
    """Opens each of a command's files once.

    Attributes:
        frames: The DataFrames that stand in for files, by the paths that messages call them.
        opened: The files so far.
    """

    def __init__(
        self, frames: Mapping[Path, Labelled] | None = None, *, with_digests: bool = False
    ) -> None:
        self.frames = frames or {}
        self.opened: list[Path] = []
        self._kept: dict[Path, bytes | None] = {}
        self._hashing = ThreadPoolExecutor(max_workers=1) if with_digests else None
        self._digests: dict[Path, Future[str]] = {}

    def keep(self, paths: Iterable[Path]) -> None:
        """Hold on to the content of these files, which is needed more than once."""
        for path in paths:
            self._kept.setdefault(path.resolve(), None)

    def content(self, path: Path) -> bytes:
        """Return a file's content, unpacked if it is gzipped."""
        place = path.resolve()
        data = self._kept.get(place)
        if data is None:
            data = read_bytes(path)
            if place in self._kept:
                self._kept[place] = data
        self.opened.append(path)
        if self._hashing is not None and path not in self._digests and path.is_file():
            self._digests[path] = self._hashing.submit(digest_of, data)
        return unpacked(path, data)

    def digests(self) -> dict[Path, str]:
        """Return the SHA-256 of each file as it was read, if they are wanted. A pipe has none."""
        return {path: digest.result() for path, digest in self._digests.items()}


def digest_of(content: bytes) -> str:
    """Return the SHA-256 of a file's content."""
    return hashlib.sha256(content).hexdigest()


@dataclass(frozen=True)
class Reader:
    """Parses files. What it makes of one depends on its arguments, and on no file before it.

    Attributes:
        choices: What the user has said about how to read them.
        dialects: How each conference system's files differ.
        notices: Where its warnings go.
        files: Where their bytes come from.
        usage: Where it notes the choices that it has used, for the report on the others.
    """

    choices: Choices = field(default_factory=Choices)
    dialects: Sequence[Dialect] = ()
    notices: Notices = field(default_factory=Notices)
    files: Files = field(default_factory=Files)
    usage: ChoicesUsed = field(default_factory=ChoicesUsed)

    def table(
        self,
        path: Path,
        layout: Layout,
        *,
        known_ids: Collection[str] = frozenset(),
        bid_numbers: Collection[str] = frozenset(),
        may_be_empty: bool = False,
    ) -> Table:
        """Read a user's file as a table.

        Args:
            path: The file.
            layout: What it holds.
            known_ids: The ids in files of pairs. Here they are data, and never headers or totals.
            bid_numbers: The bids that are numbers, which `--bid_map` changes in no other score.
            may_be_empty: Whether one without rows is no cause for a warning.
        """
        request = replace(self._request(path, layout), known_ids=known_ids, bid_numbers=bid_numbers)
        if layout.role == PAPERS.role and (notes := sorted(path.glob("*.jsonl"))):
            data = b"\n".join(map(self.files.content, notes))  # a folder of openreview-expertise
            return _table_in(data, request, may_be_empty=may_be_empty)
        return _table_in(self._content(path), request, may_be_empty=may_be_empty)

    def own_table(self, path: Path, layout: Layout) -> Table:
        """Read a table that we wrote. No flag changes its meaning, and it may well be empty."""
        request = replace(self._request(path, layout), choices=Choices(), is_ours=True)
        return _table_in(self._content(path), request, may_be_empty=True)

    def text(self, path: Path, *, most_bytes: int | None = None) -> str:
        """Read a file of text that is no table, and refuse one that is larger than a limit."""
        if most_bytes is not None and path.is_file():
            check_size(path, path.stat().st_size, most_bytes)
        data = self.files.content(path)
        if most_bytes is not None:
            check_size(path, len(data), most_bytes)
        return self._decoded(path, data).decode()

    def json(self, path: Path) -> JsonObject:
        """Read a file that holds one JSON object."""
        return self._json(path, self.files.content(path))

    def json_or_table(self, path: Path, layout: Layout) -> JsonObject | Table:
        """Read a file that may be either."""
        data = self._content(path)
        if isinstance(data, bytes) and is_json(path, data):
            return self._json(path, data)
        return _table_in(data, self._request(path, layout), may_be_empty=False)

    def _content(self, path: Path) -> bytes | Labelled:
        return self.files.frames[path] if path in self.files.frames else self.files.content(path)

    def _request(self, path: Path, layout: Layout) -> FileRequest:
        return FileRequest(
            path=path,
            layout=layout,
            choices=self.choices,
            dialects=self.dialects,
            usage=self.usage,
            notices=self.notices,
        )

    def _decoded(self, path: Path, data: bytes) -> bytes:
        text = decode(path, data, self.choices.encoding)
        self.usage.needed_encoding |= text.needed_code_page
        if text.guess is not None:
            self.notices.add(text.guess)
        return text.data

    def _json(self, path: Path, data: bytes) -> JsonObject:
        content = parse_json(path, self._decoded(path, data))
        if not content:
            self.notices.warn(AboutFile.EMPTY, f"{path} is empty, so it has no effect.", path=path)
        return content


def _table_in(data: bytes | Labelled, request: FileRequest, *, may_be_empty: bool) -> Table:
    """Run the three steps on a file's content."""
    path = request.path
    if isinstance(data, bytes) and holds_arrays(data):
        table = matrix_table(load_arrays(path, data), request)
    else:
        cells = named_cells(data, request)
        if not (len(cells) or may_be_empty):
            text = f"{path} has no rows, so it has no effect."
            request.notices.warn(AboutFile.EMPTY, text, path=path)
        table = typed_table(cells, request)
    request.notices.mention(*table.understood())
    return table
