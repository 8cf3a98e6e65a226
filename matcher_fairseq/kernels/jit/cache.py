"""Where machine code is kept, and the record of how long each kernel has run without any."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
PARTS_WITH_KERNELS = ("auditing", "kernels", "problem", "solvers")


def _cache_homes() -> Iterator[Path]:
    if os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(os.environ["NUMBA_CACHE_DIR"])
    yield PACKAGE / "kernels/__pycache__"
    yield (
        Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "matcher_fairseq"
    )
    if hasattr(os, "getuid"):
        yield from _private_temporary_folder()


def _private_temporary_folder() -> Iterator[Path]:
    """The cache holds code, so a folder that another user made or can write to will not do."""
    try:
        folder = Path(tempfile.gettempdir()) / f"matcher_fairseq-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return
    if status.st_uid == os.getuid() and not status.st_mode & 0o022:
        yield folder


@cache
def cache_folder() -> Path | None:
    """Named after all the kernels' source: Numba misses a change in a file that a kernel calls."""
    key = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())  # it misses this too
    for part in PARTS_WITH_KERNELS:
        for path in sorted((PACKAGE / part).rglob("*.py")):
            key.update(path.read_bytes())
    for home in _cache_homes():
        folder = home / f"kernels-{key.hexdigest()[:12]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def recorded_seconds(name: str) -> float:
    """The total of `record_seconds` over earlier runs."""
    if folder := cache_folder():
        with suppress(OSError, ValueError):
            return sum(map(float, (folder / f"{name}.seconds").read_text().split()))
    return 0.0


def record_seconds(name: str, seconds: float) -> None:
    if folder := cache_folder():
        with suppress(OSError), open(folder / f"{name}.seconds", "a") as file:
            print(seconds, file=file)
