"""What a download has read so far, kept so that the same command can resume."""

import hashlib
import json
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, VenueError
from ..messages.notices import Notice
from ..messages.wording import HOUR
from .kinds import BadSetup
from .untyped import StoredEdge

# Seconds for which a journal is trusted. More allow a later resumption, with older scores.
STALE_AFTER = 24 * HOUR
NAME_LENGTH = 16  # hexadecimal digits of the key's hash
OWNER_ONLY = 0o700


class EdgesOfHead(NamedTuple):
    """The edges of a query that share a head, as the server groups them."""

    head: str  # usually a paper's id
    edges: list[StoredEdge]


@contextmanager
def resumable(folder: Path) -> Iterator[Path]:
    """Make a folder for journals, which outlasts only a failure of the server and Ctrl-C.

    After any other failure the venue is likely to be mended, and what was read would be out of
    date. An empty folder is never left behind.
    """
    folder.mkdir(mode=OWNER_ONLY, exist_ok=True)
    keep = False
    try:
        yield folder
    except (VenueError, KeyboardInterrupt):
        keep = any(folder.iterdir())
        raise
    finally:
        if not keep:
            shutil.rmtree(folder, ignore_errors=True)


class Journal:
    """A file with the edges that one query has brought so far: a line of JSON for each head.

    The file is named after the `key`, so a reading with another key starts afresh. With no
    `folder`, nothing is kept.
    """

    def __init__(self, folder: Path | None, key: object) -> None:
        name = hashlib.sha256(repr(key).encode()).hexdigest()[:NAME_LENGTH]
        self._path = folder / f"{name}.jsonl" if folder else None

    def replay(self) -> Iterator[EdgesOfHead]:
        """Yield what an earlier run has read, unless it is stale; drop a half-written line."""
        if self._path is None or not self._path.exists():
            return
        if time.time() - self._path.stat().st_mtime > STALE_AFTER:
            self.discard()
            return
        with open(self._path, "r+b") as file:
            intact_bytes = 0
            for line in file:
                entry = _parse_line(line)
                if entry is None:
                    break
                intact_bytes += len(line)
                yield entry
            file.truncate(intact_bytes)

    def add(self, entry: EdgesOfHead) -> None:
        """Append one head's edges."""
        if self._path is None:
            return
        try:
            with open(self._path, "a", encoding="utf-8") as file:
                print(json.dumps(entry), file=file)
        except OSError as error:
            text = f"Cannot write {self._path}: {error.strerror}."
            notice = Notice(BadSetup.JOURNAL_UNWRITABLE, text, {"path": self._path})
            raise InputError(notice) from error

    def discard(self) -> None:
        """Delete the file, so that the next reading starts afresh."""
        if self._path is not None:
            self._path.unlink(missing_ok=True)


def _parse_line(line: bytes) -> EdgesOfHead | None:
    """Return a line's entry, or None if an interruption cut it off."""
    if not line.endswith(b"\n"):
        return None
    try:
        head, edges = json.loads(line)
    except ValueError:
        return None
    return EdgesOfHead(head, edges)
