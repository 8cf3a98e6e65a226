"""Refuses a small file that would unpack into more than memory holds."""

import io
import zipfile
from pathlib import Path

from ...errors import InputError

LARGEST_UNPACKED, LARGEST_WORKBOOK, LARGEST_XML = 8 << 30, 1 << 30, 256 << 20
MOST_CELLS = 30_000_000


def too_large(path: Path, limit: int) -> InputError:
    return InputError(f"{path} unpacks to more than the limit of {limit >> 30} GiB.")


def check_archive(path: Path, data: bytes, limit: int) -> None:
    """`zipfile` never unpacks more than the size that a member declares."""
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except zipfile.BadZipFile:
        return  # its reader says what is wrong
    if sum(member.file_size for member in members) > limit:
        raise too_large(path, limit)


class CellCount:
    def __init__(self, path: Path) -> None:
        self.path, self.count = path, 0

    def add(self, cells: int) -> None:
        self.count += cells
        if self.count > MOST_CELLS:
            raise InputError(f"{self.path} has more than the limit of {MOST_CELLS:,} cells.")
