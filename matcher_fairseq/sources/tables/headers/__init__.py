"""From cells to named columns: finds the header, the grid or the plain rows at a file's top.

Each module builds on those above it:

    columns     every kind of column, with its usual headers
    layouts     which of those each kind of file has
    request     what one file is to be read as, and the plan of its columns
    resolver    the one place where a header meets a layout
    grids       recognises ids across the top
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa

from ....errors import refusal
from ....messages.kinds import AboutFile, BadFile
from ....messages.notices import General
from ....problem.labels import Labelled
from ....spelling import is_number
from ..formats import DATE_MARK, TOP_ROWS, ArrowColumn, Row, Sheets, columns_from, has_content
from ..formats.decoding import JSON_START, CellCount, check_line_lengths, decode, refuse_foreign
from ..formats.delimited import SEPARATORS, DelimitedText, declared_separator, without_fence
from ..formats.frames import as_arrow, frame_columns, is_parquet, parquet_columns
from ..formats.json_files import rows_of_notes
from ..formats.sheets import BY_PAPER, BY_REVIEWER, ZIP_MARK, is_xml, workbook_sheets, xml_sheets
from ..table import Lines
from ..words import is_summary
from .columns import Holds
from .grids import grid_plan
from .layouts import PAPERS, SAME_INSTITUTION
from .request import FileRequest, Plan
from .resolver import Header, columns_to_name

HEADER_WITHIN = 20  # rows. More allow a longer title, and let more data pass for one.


@dataclass(frozen=True, kw_only=True)
class NamedCells:
    """A file's cells, not yet parsed, and which column is which.

    Attributes:
        columns: The rows below the header that are not blank.
        plan: Which column is which.
        lines: Where each row came from.
        titles: The rows above the header or the data.
        separator: That of a text file, which tells what a comma in a number can mean.
        has_guessed_encoding: Whether accented letters may have been misread.
    """

    columns: Sequence[ArrowColumn]
    plan: Plan
    lines: Lines
    titles: Sequence[Row] = ()
    separator: str = ""
    has_guessed_encoding: bool = False

    def __len__(self) -> int:
        return len(self.columns[0])

    def row(self, index: int) -> list[str]:
        """Return one row's cells as text."""
        values = [column[index].as_py() for column in self.columns]
        return ["" if value is None else str(value) for value in values]

    @property
    def first_row(self) -> list[str]:
        """The first row, if it may be a header that we do not know; and else nothing."""
        return [] if self.plan.header or not len(self) else self.row(0)


def named_cells(data: bytes | Labelled, request: FileRequest) -> NamedCells:
    """Return the cells of a DataFrame, a workbook, a Parquet file or text."""
    if not isinstance(data, bytes):
        cells = _from_frame(data, request)
    elif data.startswith(ZIP_MARK):
        sheets = workbook_sheets(request.path, data, without_struck=request.layout.keeps_blanks)
        cells = _from_sheets(sheets, request)
    elif is_parquet(data):
        cells = _from_columns(*parquet_columns(request.path, data), request)
    else:
        cells = _from_text(data, request)

    for line, title in cells.titles:
        if request.layout.is_roster and title[0].strip() in request.known_ids:
            text = f"{request.path}, line {line}: a row of data above the header."
            raise refusal(BadFile.TWO_READINGS, text, path=request.path)
        if not cells.plan.header or sum(bool(cell.strip()) for cell in title) > 1:
            text = f"{request.path}, line {line} is taken for a title: {' '.join(title)!r:.60}."
            request.notices.warn(AboutFile.ROW_IS_NOT_DATA, text, path=request.path)
    request.usage.columns.update(cells.plan.used)
    return cells


def _from_text(data: bytes, request: FileRequest) -> NamedCells:
    path = request.path
    if not _may_be_notes(data, request):
        refuse_foreign(path, data, _usual_form(request))
    text = decode(path, data, request.choices.encoding)
    request.usage.needed_encoding |= text.needed_code_page
    if text.guess is not None:
        request.notices.add(text.guess)
    cells = _from_decoded(without_fence(text.data), request)
    return replace(cells, has_guessed_encoding=text.guess is not None)


def _from_decoded(data: bytes, request: FileRequest) -> NamedCells:
    path = request.path
    if _may_be_notes(data, request):
        return _from_sheets({"": rows_of_notes(path, data)}, request)
    refuse_foreign(path, data, _usual_form(request))
    if not is_xml(data):
        check_line_lengths(path, data)

    if rows := _rows_in_a_systems_form(data, request):
        return _from_sheets({"": rows}, request)
    if is_xml(data):
        return _from_sheets(xml_sheets(path, data, request.layout.role), request)
    return _from_delimited(data, request)


def _may_be_notes(data: bytes, request: FileRequest) -> bool:
    """Return whether a file is JSON in place of a list of papers."""
    return request.layout.role == PAPERS.role and re.match(JSON_START, data) is not None


def _usual_form(request: FileRequest) -> str:
    """Return how to save a file that is of a foreign kind."""
    if request.layout.is_of_pairs:
        return "save its pairs as rows of paper,reviewer,value"
    kinds = ",".join(column.kind for column in request.layout.by_position)
    return f"save it as CSV, with rows of {kinds}"


def _rows_in_a_systems_form(data: bytes, request: FileRequest) -> list[Row]:
    for dialect in request.dialects:
        if dialect.rows_in and (rows := dialect.rows_in(request.path, data, request.layout)):
            return rows
    return []


def _from_delimited(data: bytes, request: FileRequest) -> NamedCells:
    separator = separator_of(data, request)
    text = DelimitedText(request.path, data, separator)
    top = text.top_rows()
    plan = plan_columns([row.cells for row in top], request)
    body = top[plan.rows_above :]
    lines = Lines(request.path, lambda row: f"line {text.line_of(plan.rows_above + row)}")
    if body and not plan.header:
        _refuse_incomplete_header(body[0].cells, lines, request)

    width = max([plan.least_width, *(len(row.cells) for row in body)])
    of_ids = {place for kind in plan.id_kinds for place in plan.places[kind]}
    return NamedCells(
        columns=text.columns(plan.rows_above, width, of_ids),
        plan=plan,
        lines=lines,
        titles=top[: plan.titles_above],
        separator=separator,
    )


def _refuse_incomplete_header(cells: list[str], lines: Lines, request: FileRequest) -> None:
    """Refuse a first row that is plainly a header, but lacks a column that the layout needs."""
    header = Header(cells, request)
    if header.is_plainly_one() and (missing := header.missing()):
        cause = f"the header has no {missing[0]}; {columns_to_name(cells, missing[0])}"
        if request.layout.is_of_pairs and {"1", "2"} <= set(cells):
            cause += ". Columns of first and second choices are not read; give each pair a row"
        raise lines.error(0, BadFile.MISSING_COLUMN, cause)


def _from_sheets(sheets: Sheets, request: FileRequest) -> NamedCells:
    """Read the sheets that have the same header as one, as a sheet for each track asks."""
    plans = _plans_of_sheets(sheets, request)
    plan = next(iter(plans.values())) if plans else plan_columns([], request)
    titles = []
    places = []
    body = []
    for title, own_plan in plans.items():
        titles += sheets[title][: own_plan.titles_above]
        sheet = f"sheet {title}, " if len(plans) > 1 else ""
        for number, cells in sheets[title][own_plan.rows_above :]:
            places.append(f"{sheet}row {number}")
            body.append(cells)

    lines = Lines(request.path, lambda row: places[row])
    if body and not plan.header:
        _refuse_incomplete_header(body[0], lines, request)
    _refuse_dates(body, plan, lines)
    width = max([plan.least_width, *map(len, body)])
    CellCount(request.path).add(width * len(body))
    return NamedCells(columns=columns_from(body, width), plan=plan, lines=lines, titles=titles)


def _plans_of_sheets(sheets: Sheets, request: FileRequest) -> Mapping[str, Plan]:
    """Return the plan of each sheet that is to be read, by its title."""
    plans = {}
    for title, rows in sheets.items():
        if rows:
            plans[title] = plan_columns([row.cells for row in rows[:TOP_ROWS]], request)
    if len(plans) <= 1:
        return plans

    named = {title: plan for title, plan in plans.items() if plan.header}
    if BY_PAPER in named and BY_REVIEWER in plans:  # our own workbook, which says all twice
        named = {BY_PAPER: named[BY_PAPER]}
    headers = {tuple(filter(None, plan.header)) for plan in named.values()}
    if len(headers) != 1 or len({str(plan.places) for plan in named.values()}) > 1:
        text = (
            f"{request.path} has data on the sheets {', '.join(plans)}; save each that is meant "
            "as a file of its own."
        )
        raise refusal(BadFile.TWO_READINGS, text, path=request.path)
    if len(named) < len(plans):
        text = f"Of {request.path}, only the sheet {' and '.join(named)} is read."
        request.notices.warn(General.WARNING, text, path=request.path)
    return named


def _refuse_dates(body: Sequence[list[str]], plan: Plan, lines: Lines) -> None:
    """Refuse an id or a number that a spreadsheet has turned into a date."""
    kinds = [kind for kind in plan.places if plan.layout.column(kind).holds is not Holds.TEXT]
    for row, cells in enumerate(body):
        for kind in kinds:
            for cell in (cells[place] for place in plan.places[kind] if place < len(cells)):
                if cell.startswith(DATE_MARK):
                    date = cell.removeprefix(DATE_MARK)
                    cause = f"the {kind} has become the date {date}; format the column as text"
                    raise lines.error(row, BadFile.BAD_VALUE, cause)


def _from_frame(frame: Labelled, request: FileRequest) -> NamedCells:
    """Read a frame as the rows of a file without a header, as a grid, or under its names."""
    kinds = [column.kind for column in request.layout.by_position]
    names, columns = frame_columns(frame, kinds)
    lines = Lines(request.path, lambda row: f"row {row + 1}")
    has_fractions = any(pa.types.is_floating(column.type) for column in columns[:2])
    is_a_matrix = request.layout.is_of_pairs and has_fractions  # where rows would have their ids
    if names == [str(place) for place in range(len(names))] and not is_a_matrix:
        rows = [Row(number, cells) for number, cells in enumerate(_as_rows(columns), start=1)]
        return _from_sheets({"": [row for row in rows if has_content(row.cells)]}, request)

    top = _as_rows([column[:TOP_ROWS] for column in columns])
    if Header(names, request).plan(top) is None:
        header, of_grid = names, columns
        has_side = frame.ndim == 1 or len(names) > frame.shape[1]
        # Row numbers are ids only down the side of a grid, whose other columns are all values.
        is_first_of_values = frame.ndim == 1 or frame.dtypes.iloc[0].kind in "biuf"
        if not has_side and is_first_of_values and not Header(names[:1], request).id_named_by(0):
            header, of_grid = [kinds[0], *names], [as_arrow(frame.index), *columns]
        if plan := grid_plan(header, _as_rows([each[:TOP_ROWS] for each in of_grid]), request):
            return NamedCells(columns=of_grid, plan=plan, lines=lines)
    return _from_columns(names, columns, request)


def _as_rows(columns: Sequence[ArrowColumn]) -> list[list[str]]:
    rows = zip(*(column.to_pylist() for column in columns), strict=True)
    return [["" if cell is None else str(cell) for cell in row] for row in rows]


def _from_columns(names: list[str], columns: list[ArrowColumn], request: FileRequest) -> NamedCells:
    """Read columns by their names; or if those say nothing, by their places."""
    header = Header(names, request)
    layout = header.layout
    plan = header.plan(_as_rows([column[:TOP_ROWS] for column in columns]))
    fits = len(layout.required) <= len(names) <= len(layout.by_position)
    if plan is None and fits and not header.contradicts_positions():
        kinds = [column.kind for column in layout.by_position[: len(names)]]
        places = {kind: [place] for place, kind in enumerate(kinds)}
        plan = Plan(layout=layout, places=places, header=names)
    if plan is None or len(set(names)) < len(names):
        expected = ", ".join(column.kind for column in layout.by_position)
        text = (
            f"{request.path} has the columns {', '.join(names)}; expected {expected}. "
            "Name them with --columns or --score_columns."
        )
        raise refusal(BadFile.UNKNOWN_HEADER, text, path=request.path)
    lines = Lines(request.path, lambda row: f"row {row + 1}")
    return NamedCells(columns=columns, plan=plan, lines=lines)


def plan_columns(rows: Sequence[list[str]], request: FileRequest) -> Plan:
    """Return where the columns are, given the first rows that are not blank."""
    width_needed = len(request.layout.by_position)
    titles = _count_titles(rows) if width_needed > 1 else 0
    for number, cells in enumerate(rows[:HEADER_WITHIN]):
        below = rows[number + 1 :]
        plan = Header(cells, request).plan(below)
        if plan is not None and _is_data_after_all(plan, rows, request):
            plan = None
        if plan is None and number <= titles:
            plan = grid_plan(cells, below, request)
        if plan is not None:
            return replace(plan, rows_above=number + 1)
        if width_needed > 2 and len(cells) > 2 and is_number(cells[2]):
            break  # data, so a header further down is no header

    layout = request.layout_under(())
    width = max((_filled_width(cells) for cells in rows[titles:]), default=0)
    columns = layout.by_position if width >= width_needed else layout.required
    places = {column.kind: [place] for place, column in enumerate(columns)}
    return Plan(layout=layout, places=places, rows_above=titles)


def _is_data_after_all(plan: Plan, rows: Sequence[list[str]], request: FileRequest) -> bool:
    """Return whether a supposed header starts with an id, as `P1,Article` does beside `P2,Talk`."""
    first = plan.header_at(0)
    if 0 in plan.read_places:
        return False
    if request.layout.is_roster and first in request.known_ids:
        return True
    shape = re.sub(r"\d+", "0", first)
    alike = {cells[0].strip() for cells in rows if re.sub(r"\d+", "0", cells[0].strip()) == shape}
    return len(alike) > 1


def _count_titles(rows: Sequence[list[str]]) -> int:
    """Return how many rows at the top are a single phrase or comment. The last row never is."""
    count = 0
    for cells in rows[:-1]:
        is_phrase = " " in cells[0].strip() or cells[0].startswith("#")
        if _filled_width(cells) != 1 or not is_phrase:
            break
        count += 1
    return count


def _filled_width(cells: Sequence[str]) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell.strip()), default=0)


def separator_of(data: bytes, request: FileRequest) -> str:
    """Return the separator that a text declares, or else the one that suits the layout best."""
    declared = declared_separator(data)
    if declared is not None:
        return declared
    return max(SEPARATORS, key=lambda separator: _fit(data, separator, request))


def _fit(data: bytes, separator: str, request: FileRequest) -> tuple[int, ...]:
    """Return the evidence for a separator, the strongest first."""
    rows = [row.cells for row in DelimitedText(request.path, data, separator).top_rows()]
    has_header = any(
        len(cells) > 1 and Header(cells, request).plan() for cells in rows[:HEADER_WITHIN]
    )
    needed = len(request.layout.required)
    split = sum(len(cells) > 1 for cells in rows)
    if needed == 1 and request.layout is not SAME_INSTITUTION:  # whose rows are of any width
        splits_all = all(len(cells) > 1 or is_summary(cells[0]) for cells in rows)
        known = sum(cells[0].strip() in request.known_ids for cells in rows)
        return has_header, known, splits_all and request.layout.is_roster, separator == ","

    # In "7,ann;bo" the semicolon belongs to a list.
    is_in_lists = separator == ";" and all(re.search(r",\S", cells[0]) for cells in rows)
    wide_enough = sum(len(cells) >= needed for cells in rows)
    return has_header, split > 0 and not is_in_lists, wide_enough, split
