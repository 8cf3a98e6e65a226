"""Text with commas, semicolons, tabs or bars.

Arrow reads it. Python's slower reader only gives the top rows, finds the line of a fault, and takes
over where the text is irregular.
"""

import csv
import io
import re
from collections.abc import Collection, Iterator
from functools import reduce
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from ....errors import InputError, refusal
from ....messages.kinds import BadFile
from . import TOP_ROWS, ArrowColumn, Row, arrow_stream, columns_from, has_content
from .decoding import MIB

SEPARATORS = "\t;,|"  # a tie goes to the first: "a;b;0,5" has a decimal comma
BYTES_PER_BLOCK = 8 * MIB  # more means fewer dictionaries to merge, and less work in parallel
BYTES_PER_PART = 64 * MIB  # more keeps more threads busy, and takes as much more memory


def declared_separator(data: bytes) -> str | None:
    """Return the separator that Excel's first line, such as `sep=;`, declares."""
    declared = re.match(rb'"?sep=([\t;,|])"?\n', data)
    return declared[1].decode() if declared else None


def without_fence(data: bytes) -> bytes:
    """Return text that was copied from Markdown with blank lines in place of its fence."""
    opening = re.match(rb"\s*?(?:```|~~~)[\w ]*\n", data)
    if opening is None:
        return data
    inside = re.sub(rb"(?m)^(```|~~~)\s*\Z", b"", data[opening.end() :])
    return b"\n" * opening[0].count(b"\n") + inside


class DelimitedText:
    """A file's text, as one separator splits it."""

    def __init__(self, path: Path, data: bytes, separator: str) -> None:
        self._path = path
        self._data = data
        self._separator = separator
        self._first_line = 2 if declared_separator(data) else 1

    def top_rows(self) -> list[Row]:
        """Return the first rows that are not blank."""
        return list(islice(self._rows(), TOP_ROWS))

    def line_of(self, row: int) -> int:
        """Return the line on which a row starts. Blank rows are not counted."""
        return next(islice(self._rows(), row, None)).line

    def columns(self, skipped: int, width: int, of_ids: Collection[int]) -> list[ArrowColumn]:
        """Return the rows that are not blank, as columns.

        Args:
            skipped: How many of them come before the data.
            width: How many columns to return.
            of_ids: The places of the columns whose cells repeat, which are stored compactly.
        """
        first = next(islice(self._rows(), skipped, None), None)
        columns = None if first is None else self._by_arrow(first.line - 1, width, of_ids)
        if columns is None:
            columns = columns_from(self._checked_rows(skipped, width), width)
        return columns

    def _rows(self, *, strict: bool = False) -> Iterator[Row]:
        """Yield the rows that are not blank. A bad quote ends them, or if `strict` is refused."""
        lines = io.TextIOWrapper(io.BytesIO(self._data), "utf-8", newline="")
        reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True, strict=strict)
        line = 1
        try:
            for cells in reader:
                if has_content(cells) and line >= self._first_line:
                    yield Row(line, cells)
                line = reader.line_num + 1
        except csv.Error as error:
            if strict:
                raise self._error(line, f"a quote is misplaced or not closed ({error})") from error

    def _checked_rows(self, skipped: int, width: int) -> Iterator[list[str]]:
        for line, cells in islice(self._rows(strict=True), skipped, None):
            # Tab-separated exports do not escape a quote in a title.
            if width > 1 and any("\n" in cell and cell.count("\t") >= width - 1 for cell in cells):
                raise self._error(line, "a quote runs on into the next rows")
            if has_content(cells[width:]):
                raise self._error(line, f"{len(cells)} columns, where other rows have {width}")
            yield cells

    def _error(self, line: int, cause: str) -> InputError:
        text = f"{self._path}, line {line}: {cause}."
        return refusal(BadFile.MALFORMED, text, path=self._path, place=f"line {line}")

    def _by_arrow(
        self, lines_above: int, width: int, of_ids: Collection[int]
    ) -> list[ArrowColumn] | None:
        """Return the columns, or None if the text is too irregular to trust to Arrow."""
        has_quotes = b'"' in self._data
        if has_quotes and re.search(rb'(?:^|[\t;,|\n]) +"', self._data[:MIB]):
            return None  # Arrow would keep a quote that follows a space
        compact = pa.dictionary(pa.int32(), pa.string())
        types = {str(place): compact if place in of_ids else pa.string() for place in range(width)}
        parts: list[pa.Table] = []
        try:
            # A line end between quotes is no place to cut.
            for part in [memoryview(self._data)] if has_quotes else _whole_lines(self._data):
                skipped = 0 if parts else lines_above
                parts.append(
                    arrow_csv.read_csv(
                        arrow_stream(part),
                        arrow_csv.ReadOptions(
                            column_names=list(types), skip_rows=skipped, block_size=BYTES_PER_BLOCK
                        ),
                        arrow_csv.ParseOptions(
                            delimiter=self._separator, newlines_in_values=has_quotes
                        ),
                        arrow_csv.ConvertOptions(column_types=types),
                    )
                )
        except pa.ArrowInvalid:
            return None
        table = pa.concat_tables(parts)
        # A quote that is not closed swallows the rows after it.
        if has_quotes and any(_contains(column, r'\n|^ +"') for column in table.columns):
            return None
        return _without_blank_rows(table.columns)


def _whole_lines(data: bytes) -> Iterator[memoryview]:
    """Yield a text in parts that end with a line, so that Arrow needs a copy of only one."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + BYTES_PER_PART) + 1 or len(data)
        yield memoryview(data)[start:end]
        start = end


def _contains(column: ArrowColumn, pattern: str) -> bool:
    for chunk in column.chunks:
        texts = getattr(chunk, "dictionary", chunk)
        if pc.any(pc.match_substring_regex(texts, pattern)).as_py():
            return True
    return False


def _without_blank_rows(columns: list[ArrowColumn]) -> list[ArrowColumn]:
    if not _contains(columns[0], r"^[\s\p{Z}]*$"):
        return columns
    columns = [column.cast(pa.string()) for column in columns]
    is_filled = [pc.match_substring_regex(column, r"[^\s\p{Z}]") for column in columns]
    has_any = reduce(pc.or_, is_filled)
    return [column.filter(has_any) for column in columns]
