"""Refuses a small file that would unpack into more than memory holds."""

import io
import zipfile
from pathlib import Path

from ....errors import InputError
from ...kinds import BadFile, refusal

MIB = 1 << 20
GIB = 1 << 30

LARGEST_UNPACKED = 8 * GIB
LARGEST_WORKBOOK = 1 * GIB
LARGEST_XML = 256 * MIB
MOST_CELLS = 30_000_000


def too_large(path: Path, limit: int) -> InputError:
    """Return the error for a file that unpacks to more than this many bytes."""
    text = f"{path} unpacks to more than the limit of {limit // GIB} GiB."
    return refusal(BadFile.TOO_LARGE, text, path=path)


def check_archive(path: Path, data: bytes, limit: int) -> None:
    """Refuse a zip archive whose members declare too many bytes. No more are ever unpacked."""
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except zipfile.BadZipFile:
        return  # its reader says what is wrong
    if sum(member.file_size for member in members) > limit:
        raise too_large(path, limit)


class CellCount:
    """Counts a file's cells while it is read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._count = 0

    def add(self, cells: int) -> None:
        """Count more cells, and refuse the file once they are too many."""
        self._count += cells
        if self._count > MOST_CELLS:
            text = f"{self._path} has more than the limit of {MOST_CELLS:,} cells."
            raise refusal(BadFile.TOO_LARGE, text, path=self._path)
