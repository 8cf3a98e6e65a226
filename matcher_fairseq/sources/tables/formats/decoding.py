"""From a file on disk to UTF-8 text, refusing one that is too large or of a foreign kind."""

import codecs
import gzip
import io
import re
import shutil
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

from ....errors import InputError, refusal
from ....messages.kinds import AboutFile, BadFile
from ....messages.notices import Notice

MIB = 1 << 20
GIB = 1 << 30

LARGEST_UNPACKED = 8 * GIB
LARGEST_WORKBOOK = 1 * GIB
LARGEST_XML = 256 * MIB
MOST_CELLS = 30_000_000


JSON_START = rb'\s*(\{\s*"|\[\s*[\[{])'
SAVE_AS = "{usual_form}"
FOREIGN_STARTS = {
    rb"\xd0\xcf\x11\xe0": "an old or protected Excel file; save it as .xlsx or CSV",
    rb"%PDF-": "a PDF document; export a table instead",
    rb"\x80[\x02-\x05]": f"a Python pickle, which is never opened; {SAVE_AS}",
    rb"MATLAB \d": f"a MATLAB file; {SAVE_AS}",
    rb"\x89HDF": f"an HDF5 file; {SAVE_AS}",
    rb"SQLite format": f"an SQLite database; {SAVE_AS}",
    rb"%%MatrixMarket": f"a Matrix Market file; {SAVE_AS}",
    rb"(?i)\s*<(!doctype )?html": "a web page; download the export again, when signed in",
    JSON_START: f"JSON; {SAVE_AS}",
    rb"(?s)(.*\n)?\W{0,3} ?(DATA TYPE|NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+):|\d+: \{": (
        f"a PrefLib file, whose voters have no ids; {SAVE_AS}, with each conflict"
    ),
}

LONGEST_LINE = 100_000  # bytes
UNPACKED_AT_ONCE = 512 * MIB  # more spares a second pass, and takes more memory to refuse a file
BYTES_PER_READ = 16 * MIB
BYTES_LOOKED_AT = 2000  # for the zero bytes of UTF-16, and the marks of foreign formats
USUAL_CODE_PAGE = "cp1252"
GZIP_MARK = b"\x1f\x8b"
END_OF_FILE_MARK = b"\x1a"  # of old Windows programs
WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class DecodedText(NamedTuple):
    """A file's text."""

    data: bytes  # in UTF-8
    needed_code_page: bool  # whether the file was in no Unicode encoding
    guess: Notice | None  # the warning, if that code page was a guess


def read_bytes(path: Path) -> bytes:
    """Return a file's content as it is stored."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise _unreadable(path, error) from error


def unpacked(path: Path, data: bytes) -> bytes:
    """Return a file's content, unpacked if it is gzipped."""
    try:
        return _gunzipped(path, data) if data.startswith(GZIP_MARK) else data
    except (OSError, EOFError, zlib.error) as error:
        raise _unreadable(path, error) from error


def _unreadable(path: Path, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or error
    return refusal(BadFile.UNREADABLE, f"{path} cannot be read: {cause}.", path=path)


def _gunzipped(path: Path, packed: bytes) -> bytes:
    """Unpack gzip. What follows the first part is measured first, so a refusal is cheap."""
    output = io.BytesIO()
    with gzip.open(io.BytesIO(packed)) as file:
        while output.tell() < UNPACKED_AT_ONCE and (part := file.read(BYTES_PER_READ)):
            output.write(part)
        if file.seek(LARGEST_UNPACKED + 1) > LARGEST_UNPACKED:
            raise too_large(path, LARGEST_UNPACKED)
        if file.tell() > output.tell():
            file.seek(output.tell())
            shutil.copyfileobj(file, output, BYTES_PER_READ)
    return output.getvalue()


def decode(path: Path, data: bytes, code_page: str | None) -> DecodedText:
    """Return a file's text. The code page is for a file that has no mark and is not UTF-8."""
    guess = None
    needed_code_page = False
    if encoding := _wide_encoding(data):
        data = _recoded(path, data, encoding)
    elif (offset := _first_invalid(data)) is not None:
        needed_code_page = True
        if code_page is None:
            guess = _guess_code_page(path, data, offset)
        data = _recoded(path, data, code_page or USUAL_CODE_PAGE)

    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(END_OF_FILE_MARK)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        raise _bad_byte(path, data, data.index(0), "a zero byte, so this is not text")
    return DecodedText(data, needed_code_page, guess)


def _line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def _bad_byte(path: Path, data: bytes, offset: int, cause: str) -> InputError:
    place = f"line {_line_at(data, offset)}"
    return refusal(BadFile.BAD_ENCODING, f"{path}, {place}: {cause}.", path=path, place=place)


def _guess_code_page(path: Path, data: bytes, offset: int) -> Notice:
    """Return the warning that goes with the usual code page, unless that is surely wrong."""
    readable = data.decode(errors="ignore")
    valid_accents = len(re.findall(r"[^\0-\x7f]", readable))
    invalid_bytes = len(data) - len(readable.encode())
    if valid_accents > invalid_bytes:
        raise _bad_byte(path, data, offset, "a byte that is not UTF-8, in a file that otherwise is")
    if re.search(rb"[\x80-\x9f\xa1-\xff]{4}", data):  # Western words have fewer accents in a row
        cause = "neither UTF-8 nor Western; give --encoding, such as cp1251"
        raise _bad_byte(path, data, offset, cause)

    sample = data[max(offset - 12, 0) : offset + 12].decode(USUAL_CODE_PAGE, "replace")
    text = (
        f"{path} is not UTF-8, and is read as Windows-1252: line {_line_at(data, offset)} has "
        f"{sample!r}. If that is wrong, give --encoding."
    )
    return Notice(AboutFile.GUESSED_ENCODING, text, {"path": path})


def _wide_encoding(data: bytes) -> str | None:
    """Return UTF-16 or UTF-32, if a mark or the places of the zero bytes show it."""
    for mark, encoding in WIDE_MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:BYTES_LOOKED_AT]
    even_zeros = start[0::2].count(0)
    odd_zeros = start[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(start) / 8:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def _first_invalid(data: bytes) -> int | None:
    """Return the offset of the first byte that is not UTF-8, if there is one."""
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
        cause = f"this is not valid {encoding}; give --encoding"
        raise _bad_byte(path, data, error.start, cause) from error


def check_line_lengths(path: Path, data: bytes) -> None:
    """Refuse a line that is too long. Any such line covers one of the offsets that are tried."""
    for offset in range(0, len(data), LONGEST_LINE):
        start = data.rfind(b"\n", 0, offset) + 1
        end = data.find(b"\n", offset)
        if end < 0:
            end = len(data)
        if end - start > LONGEST_LINE:
            place = f"line {_line_at(data, start)}"
            text = f"{path}, {place}: longer than the limit of {LONGEST_LINE:,} bytes."
            raise refusal(BadFile.TOO_LARGE, text, path=path, place=place)


def too_large(path: Path, limit: int) -> InputError:
    """Return the error for a file that unpacks to more than this many bytes."""
    text = f"{path} unpacks to more than the limit of {limit // GIB} GiB."
    return refusal(BadFile.TOO_LARGE, text, path=path)


def check_size(path: Path, size: int, limit: int) -> None:
    """Refuse a file of this many bytes if that is above a limit."""
    if size > limit:
        text = f"{path} is larger than the limit of {limit // MIB} MiB."
        raise refusal(BadFile.TOO_LARGE, text, path=path)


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


def refuse_foreign(path: Path, data: bytes, usual_form: str) -> None:
    """Refuse a file that starts as a known foreign kind does, and advise the usual form."""
    for start, kind in FOREIGN_STARTS.items():
        if re.match(start, data[:BYTES_LOOKED_AT]):
            text = f"{path} seems to be {kind.format(usual_form=usual_form)}."
            raise refusal(BadFile.FOREIGN_FORMAT, text, path=path)


def unreadable_folder(folder: Path, error: OSError) -> InputError:
    """Return the error for a folder whose files cannot be listed."""
    text = f"The folder {folder} cannot be read: {error.strerror}."
    return refusal(BadFile.UNREADABLE, text, path=folder)
