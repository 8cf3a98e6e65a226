"""Text with commas, semicolons or tabs. Arrow reads it; Python's reader only finds the layout,
finds the line of a fault, and takes over for rows of unequal length.
"""

import csv
import io
import re
from collections.abc import Iterator
from functools import reduce
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from ...errors import InputError
from .grid import Grid, Row, arrow_stream, columns_from, has_content
from .layouts import ID_COLUMNS, Layout
from .plans import (
    HEADER_WITHIN,
    Plan,
    lacking_columns,
    name_the_columns,
    plan_by_name,
    plan_columns,
)

SEPARATORS = "\t;,|"  # a tie goes to the first: "a;b;0,5" has a decimal comma
SAMPLE_ROWS = 200


class Delimited:
    def __init__(self, path: Path, data: bytes, layout: Layout) -> None:
        self.path, self.data, self.layout = path, data, layout
        declared = re.match(rb'"?sep=([\t;,|])"?\n', data)  # Excel's hint
        self.first_line = 2 if declared else 1
        self.separator = declared[1].decode() if declared else max(SEPARATORS, key=self._fit)

    def _rows(self, separator: str, strict: bool = False) -> Iterator[Row]:
        """The rows that are not blank."""
        lines = io.TextIOWrapper(io.BytesIO(self.data), "utf-8", newline="")
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
        line = 1
        try:
            for cells in reader:
                if has_content(cells) and line >= self.first_line:
                    yield line, cells
                line = reader.line_num + 1
        except csv.Error as error:
            if strict:
                raise InputError(
                    f"{self.path}, line {line}: a quote is misplaced or not closed ({error})."
                ) from error

    def _fit(self, separator: str) -> tuple[bool, bool, int, int]:
        sample = [cells for _, cells in islice(self._rows(separator), SAMPLE_ROWS)]
        named = any(
            len(cells) > 1 and plan_by_name(cells, self.layout) for cells in sample[:HEADER_WITHIN]
        )
        needed, split = len(self.layout.required), sum(len(row) > 1 for row in sample)
        if needed == 1:
            return named, split == len(sample) and self.layout.is_roster, separator == ",", 0
        # In "7,ann;bo" the semicolon belongs to a list.
        is_list = separator == ";" and all(re.search(r",\S", row[0]) for row in sample)
        return named, not is_list and split > 0, sum(len(row) >= needed for row in sample), split

    def grid(self) -> Grid:
        sample = list(islice(self._rows(self.separator), SAMPLE_ROWS))
        plan = plan_columns([cells for _, cells in sample], self.layout)
        titles = sample[: plan.skipped - bool(plan.header)]
        body = sample[plan.skipped :]
        if body and not plan.header and (lacking := lacking_columns(body[0][1], self.layout)):
            raise InputError(
                f"{self.path}, line {body[0][0]}: the header has no {lacking[0]}; "
                f"{name_the_columns(body[0][1], lacking[0])}."
            )
        width = max(
            [len(plan.header), *(len(cells) for _, cells in body), max(plan.places.values()) + 1]
        )
        columns = self._by_arrow(plan, body[0][0] - 1, width) if body else None
        if columns is None:
            columns = columns_from(self._checked_rows(plan, width), width)

        def place_of(row: int) -> str:
            return f"line {next(islice(self._rows(self.separator), plan.skipped + row, None))[0]}"

        return Grid(columns, plan, place_of, titles, self.separator)

    def _checked_rows(self, plan: Plan, width: int) -> Iterator[list[str]]:
        for line, cells in islice(self._rows(self.separator, strict=True), plan.skipped, None):
            # Tab-separated exports do not escape a quote in a title.
            if any("\n" in cell and cell.count("\t") >= width - 1 > 0 for cell in cells):
                raise InputError(f"{self.path}, line {line}: a quote runs on into the next rows.")
            if has_content(cells[width:]):
                raise InputError(
                    f"{self.path}, line {line}: {len(cells)} columns, where other rows have "
                    f"{width}."
                )
            yield cells

    def _by_arrow(self, plan: Plan, lines_above: int, width: int) -> list[Any] | None:
        """None if the text is too irregular to trust to it."""
        names, quoted = [str(place) for place in range(width)], b'"' in self.data
        if quoted and re.search(rb'(?:^|[\t;,|\n]) +"', self.data[: 1 << 20]):
            return None  # Arrow would keep a quote that follows a space
        ids = {str(place) for column, place in plan.places.items() if column in ID_COLUMNS}
        types = {
            name: pa.dictionary(pa.int32(), pa.string()) if name in ids else pa.string()
            for name in names
        }
        try:
            table = arrow_csv.read_csv(
                arrow_stream(self.data),
                arrow_csv.ReadOptions(
                    column_names=names, skip_rows=lines_above, block_size=1 << 23
                ),
                arrow_csv.ParseOptions(delimiter=self.separator, newlines_in_values=quoted),
                arrow_csv.ConvertOptions(column_types=types),
            )
        except pa.ArrowInvalid:
            return None
        # A quote that is not closed swallows the rows after it.
        if quoted and any(_contains(column, r'\n|^ +"') for column in table.columns):
            return None
        return _without_blank_rows(table).columns


def colons_as_rows(data: bytes) -> list[Row]:
    """Softconf's `paper:user:user`, under a header; nothing if the text is not that."""
    lines = [line.strip(' \t,;"') for line in data.decode().split("\n")]
    if not any(":" in line for line in lines) or any(re.search(r"[,;|\t]", line) for line in lines):
        return []
    rows = [(number, line.split(":")) for number, line in enumerate(lines, 1)]
    pairs = [(number, [ids[0], user]) for number, ids in rows for user in ids[1:] if user.strip()]
    return [(0, ["paper", "reviewer"]), *pairs]


def _contains(column: Any, pattern: str) -> bool:
    texts = (getattr(chunk, "dictionary", chunk) for chunk in column.chunks)
    return any(pc.any(pc.match_substring_regex(text, pattern)).as_py() for text in texts)


def _without_blank_rows(table: Any) -> Any:
    if not _contains(table.column(0), r"^[\s\p{Z}]*$"):
        return table
    filled = [pc.match_substring_regex(c.cast(pa.string()), r"[^\s\p{Z}]") for c in table.columns]
    return table.cast(pa.schema([(name, pa.string()) for name in table.column_names])).filter(
        reduce(pc.or_, filled)
    )
