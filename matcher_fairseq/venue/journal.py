"""What a download has read so far, kept so that the same command can resume."""

import hashlib
import json
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, VenueError
from ..messages.kinds import RequestFailed
from ..messages.notices import General, Notice
from ..messages.wording import HOUR
from . import StoredEdge
from .replies import RefusedError

# Seconds for which a journal is trusted. More allow a later resumption, with older scores.
STALE_AFTER = 24 * HOUR
NAME_LENGTH = 16  # hexadecimal digits of the key's hash
OWNER_ONLY = 0o700

SERVER_FAILURES = (
    RequestFailed.RATE_LIMITED,
    RequestFailed.SERVER_FAULT,
    RequestFailed.NO_ANSWER,
    RequestFailed.MALFORMED_REPLY,
)
STATUSES_OF_LOST_ACCESS = (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN)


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
    except (VenueError, KeyboardInterrupt) as error:
        is_worth_resuming = isinstance(error, KeyboardInterrupt) or _is_server_failure(error)
        keep = is_worth_resuming and any(folder.iterdir())
        raise
    finally:
        if not keep:
            discard_journals(folder)


def discard_journals(folder: Path) -> None:
    """Delete a folder of journals, if it is there."""
    shutil.rmtree(folder, ignore_errors=True)


def _is_server_failure(error: VenueError) -> bool:
    """Say whether the same request may succeed later, with nothing in the venue changed."""
    if isinstance(error, RefusedError):
        return error.status in STATUSES_OF_LOST_ACCESS
    return error.kind in SERVER_FAILURES


class Journal:
    """A file with the edges that one query has brought so far.

    Its first line is the time at which it was begun. Then comes a line of JSON for each head.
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
        if _is_stale(self._path):
            self.discard()
            return
        with open(self._path, "r+b") as file:
            intact_bytes = len(file.readline())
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
                if file.tell() == 0:
                    print(time.time(), file=file)
                print(json.dumps(entry), file=file)
        except OSError as error:
            text = f"Cannot write {self._path}: {error.strerror}."
            notice = Notice(General.BAD_INPUT, text, {"path": self._path})
            raise InputError(notice) from error

    def discard(self) -> None:
        """Delete the file, so that the next reading starts afresh."""
        if self._path is not None:
            self._path.unlink(missing_ok=True)


def _is_stale(path: Path) -> bool:
    """Say whether a journal was begun too long ago, or does not say when.

    The file's own time would not do, as each resumption renews it.
    """
    with open(path, "rb") as file:
        first_line = file.readline()
    try:
        age = time.time() - float(first_line)
    except ValueError:
        return True
    return not (first_line.endswith(b"\n") and 0 <= age <= STALE_AFTER)


def _parse_line(line: bytes) -> EdgesOfHead | None:
    """Return a line's entry, or None if an interruption cut it off."""
    if not line.endswith(b"\n"):
        return None
    try:
        head, edges = json.loads(line)
    except ValueError:
        return None
    return EdgesOfHead(head, edges)
