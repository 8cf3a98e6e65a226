"""Where machine code is kept, and the record of how long each kernel has run without any."""

import hashlib
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
PARTS_WITH_KERNELS = ("auditing", "kernels", "problem", "scoring", "solvers")


@cache
def cache_folder() -> Path | None:
    """Return a writable folder for this source's machine code, or None if there is none."""
    name = f"kernels-{_digest_of_source()[:12]}"
    for home in _cache_homes():
        folder = home / name
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def users_cache() -> Path:
    """Return this package's folder among the user's caches. It may not exist yet."""
    caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(caches) / "matcher_fairseq"


def recorded_seconds(name: str) -> float:
    """Return the total that earlier runs recorded under a name; 0 if it cannot be read."""
    folder = cache_folder()
    if folder is None:
        return 0.0
    try:
        lines = (folder / f"{name}.seconds").read_text().split()
        return sum(float(line) for line in lines)
    except (OSError, ValueError):
        return 0.0


def record_seconds(name: str, seconds: float) -> None:
    """Add to the total under a name, if the cache can be written."""
    folder = cache_folder()
    if folder is not None:
        with suppress(OSError), open(folder / f"{name}.seconds", "a") as file:
            print(seconds, file=file)


def _digest_of_source() -> str:
    """Hash all the kernels' source, as Numba misses a change in a file that a kernel calls."""
    digest = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())  # it misses this too
    for part in PARTS_WITH_KERNELS:
        for path in sorted((PACKAGE / part).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _cache_homes() -> Iterator[Path]:
    """Yield the folders that may hold the cache, in order of preference."""
    if os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(os.environ["NUMBA_CACHE_DIR"])
    yield PACKAGE / "kernels/__pycache__"
    yield users_cache()
    temporary = _private_temporary_folder()
    if temporary is not None:
        yield temporary


def _private_temporary_folder() -> Path | None:
    """Return a temporary folder that is this user's alone, or None if none can be had.

    The cache holds code, so a folder that another user made or can write to will not do.
    """
    if not hasattr(os, "getuid"):
        return None
    try:
        folder = Path(tempfile.gettempdir()) / f"matcher_fairseq-{os.getuid()}"
        folder.mkdir(mode=stat.S_IRWXU, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    others_can_write = status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    if status.st_uid != os.getuid() or others_can_write:
        return None
    return folder
