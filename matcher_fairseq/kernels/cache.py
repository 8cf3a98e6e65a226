"""Where machine code is kept, and the check that it is whole before it is run."""

import hashlib
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
PARTS_WITH_KERNELS = ("auditing", "kernels", "problem", "scoring", "solvers")


DIGEST_FILE = "sha256"


class KernelCache:
    """The machine code of one variant of one kernel, with a digest of its files.

    Numba runs whatever it finds in a cache, so one damaged byte could crash every later run.

    Attributes:
        folder: Where the files are, or None if no folder can hold them.
    """

    def __init__(self, name: str) -> None:
        home = cache_folder()
        self.folder = None if home is None else home / name

    @property
    def is_filled(self) -> bool:
        """Whether some process has left machine code here."""
        return self.folder is not None and (self.folder / DIGEST_FILE).exists()

    def seal(self) -> None:
        """Save the digest of the files as they are now, if it can be saved."""
        if self.folder is not None:
            with suppress(OSError):
                (self.folder / DIGEST_FILE).write_bytes(_digest_of_code(self.folder))

    def discard_if_damaged(self) -> None:
        """Delete the files unless they match their digest. If that fails, stop using the folder."""
        if self.folder is None or not self.folder.exists():
            return
        with suppress(OSError):
            if (self.folder / DIGEST_FILE).read_bytes() == _digest_of_code(self.folder):
                return
        shutil.rmtree(self.folder, ignore_errors=True)
        if self.folder.exists():
            self.folder = None


def _digest_of_code(folder: Path) -> bytes:
    """Hash Numba's indexes and machine code in a folder."""
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.nb[ic]")):
        digest.update(path.read_bytes())
    return digest.hexdigest().encode()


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


def _digest_of_source() -> str:
    """Hash all the kernels' source, as Numba misses a change in a file that a kernel calls."""
    digest = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())  # it misses this too
    digest.update(sys.version.encode())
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
