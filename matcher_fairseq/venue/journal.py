"""What a download has read so far, kept so that the same command can resume."""

import hashlib
import json
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import InputError, VenueError

Group = tuple[str, list[dict[str, Any]]]  # a head, and its edges
STALE_AFTER = 24 * 3600


@contextmanager
def resumable(folder: Path) -> Iterator[Path]:
    """The folder outlasts only a failure of the server and Ctrl-C.

    After any other, the venue is likely to be mended, and what was read would be out of date.
    """
    folder.mkdir(mode=0o700, exist_ok=True)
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
    """Of one query. Its name holds the count of edges, so a change in that starts afresh."""

    def __init__(self, folder: Path | None, query: object) -> None:
        name = hashlib.sha256(repr(query).encode()).hexdigest()[:16]
        self._path = folder / f"{name}.jsonl" if folder else None

    def replay(self) -> Iterator[Group]:
        if self._path is None or not self._path.exists():
            return
        if time.time() - self._path.stat().st_mtime > STALE_AFTER:
            return self.discard()
        with open(self._path, "r+b") as file:
            whole = 0
            for line in file:
                try:
                    head, edges = json.loads(line if line.endswith(b"\n") else b"")
                except ValueError:
                    break  # cut off by the interruption
                whole += len(line)
                yield head, edges
            file.truncate(whole)

    def add(self, group: Group) -> None:
        try:
            if self._path:
                with open(self._path, "a", encoding="utf-8") as file:
                    print(json.dumps(group), file=file)
        except OSError as error:
            raise InputError(f"Cannot write {self._path}: {error.strerror}.") from error

    def discard(self) -> None:
        if self._path:
            self._path.unlink(missing_ok=True)
