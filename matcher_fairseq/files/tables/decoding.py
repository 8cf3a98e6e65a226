"""From a file on disk to UTF-8 text with plain line ends."""

import codecs
import gzip
import io
import re
import shutil
import zlib
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from .limits import LARGEST_UNPACKED, too_large

LONGEST_LINE = 100_000  # bytes
UNPACKED_AT_ONCE = 1 << 29
USUAL_CODE_PAGE = "cp1252"
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Text(NamedTuple):
    data: bytes
    doubt: str | None  # set if the code page was a guess


def read_bytes(path: Path) -> bytes:
    try:
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            data = _unpacked(path, data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"{path} cannot be read: {getattr(error, 'strerror', None) or error}."
        ) from error
    return data


def _unpacked(path: Path, packed: bytes) -> bytes:
    """Beyond the first part it is only measured, so that a refusal needs little memory."""
    with gzip.open(io.BytesIO(packed)) as file:
        output = io.BytesIO()
        while output.tell() < UNPACKED_AT_ONCE and output.write(file.read(1 << 24)):
            pass
        if file.seek(LARGEST_UNPACKED + 1) > LARGEST_UNPACKED:
            raise too_large(path, LARGEST_UNPACKED)
        if file.tell() > output.tell():
            file.seek(output.tell())
            shutil.copyfileobj(file, output, 1 << 24)
    return output.getvalue()


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def decode(path: Path, data: bytes, code_page: str | None) -> Text:
    """`code_page` is for a file that has no mark and is not UTF-8."""
    doubt = None
    if encoding := _wide_encoding(data):
        data = _recoded(path, data, encoding)
    elif (bad := _first_invalid(data)) is not None:
        doubt = None if code_page else _guess_code_page(path, data, bad)
        data = _recoded(path, data, code_page or USUAL_CODE_PAGE)
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        raise InputError(
            f"{path}, line {line_at(data, data.index(0))}: a zero byte, so this is not text."
        )
    return Text(data, doubt)


def _guess_code_page(path: Path, data: bytes, bad: int) -> str:
    """The warning that goes with the guess; an error where the guess would surely be wrong."""
    place, readable = f"{path}, line {line_at(data, bad)}", data.decode(errors="ignore")
    if len(re.findall(r"[^\0-\x7f]", readable)) > len(data) - len(readable.encode()):
        raise InputError(f"{place}: a byte that is not UTF-8, in a file that otherwise is.")
    if re.search(rb"[\x80-\x9f\xa1-\xff]{4}", data):
        raise InputError(f"{place}: neither UTF-8 nor Western; give --encoding, such as cp1251.")
    sample = data[max(bad - 12, 0) : bad + 12].decode(USUAL_CODE_PAGE, "replace")
    return (
        f"{path} is not UTF-8, and is read as Windows-1252: line {line_at(data, bad)} has "
        f"{sample!r}. If that is wrong, give --encoding."
    )


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if 8 * abs(even - odd) > len(data[:2000]):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_invalid(data: bytes) -> int | None:
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None


def _recoded(path: Path, data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        place = f"{path}, line {line_at(data, error.start)}"
        raise InputError(f"{place}: this is not valid {encoding}; give --encoding.") from error


def check_line_lengths(path: Path, data: bytes) -> None:
    """A line that is too long covers one of these offsets."""
    for offset in range(0, len(data), LONGEST_LINE):
        start, end = data.rfind(b"\n", 0, offset) + 1, data.find(b"\n", offset)
        if (len(data) if end < 0 else end) - start > LONGEST_LINE:
            raise InputError(
                f"{path}, line {line_at(data, start)}: longer than the limit of {LONGEST_LINE:,} "
                "bytes."
            )
