"""Reads a file's cells in whatever format it has, with the plan of its columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...kinds import AboutFile, BadFile, doubt, refusal
from ..formats.cells import DATE_MARK, TOP_ROWS, ArrowColumn, Row, Sheets, columns_from
from ..formats.decoding import check_line_lengths, decode
from ..formats.delimited import DelimitedText
from ..formats.foreign import refuse_foreign
from ..formats.limits import CellCount
from ..formats.parquet import is_parquet, parquet_columns
from ..formats.workbooks import ZIP_MARK, workbook_sheets
from ..formats.xml_files import is_xml, xml_sheets
from ..lines import Lines
from .advice import columns_to_name
from .columns import Holds
from .plan import Plan
from .plans import plan_columns, separator_of
from .request import FileRequest
from .resolver import Header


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


def named_cells(data: bytes, request: FileRequest) -> NamedCells:
    """Return the cells of a workbook, a Parquet file or text."""
    refuse_foreign(request.path, data)
    if data.startswith(ZIP_MARK):
        cells = _from_sheets(workbook_sheets(request.path, data), request)
    elif is_parquet(data):
        cells = _from_parquet(data, request)
    else:
        cells = _from_text(data, request)

    for line, title in cells.titles:
        if request.layout.is_roster and title[0].strip() in request.usage.ids_in_pairs:
            text = f"{request.path}, line {line}: a row of data above the header."
            raise refusal(BadFile.TWO_READINGS, text, path=request.path)
        if not cells.plan.header or sum(bool(cell.strip()) for cell in title) > 1:
            text = f"{request.path}, line {line} is taken for a title: {' '.join(title)!r:.60}."
            request.warn(doubt(AboutFile.ROW_IS_NOT_DATA, text, path=request.path))
    request.usage.columns.update(cells.plan.used)
    return cells


def _from_text(data: bytes, request: FileRequest) -> NamedCells:
    path = request.path
    text = decode(path, data, request.choices.encoding)
    request.usage.needed_encoding |= text.needed_code_page
    if text.guess is not None:
        request.warn(text.guess)
    refuse_foreign(path, text.data)
    if not is_xml(text.data):
        check_line_lengths(path, text.data)

    if rows := _rows_in_a_systems_form(text.data, request):
        cells = _from_sheets({"": rows}, request)
    elif is_xml(text.data):
        cells = _from_sheets(xml_sheets(path, text.data, request.layout.role), request)
    else:
        cells = _from_delimited(text.data, request)
    return replace(cells, has_guessed_encoding=text.guess is not None)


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
    if header.has_only_names_of_columns() and (missing := header.missing()):
        cause = f"the header has no {missing[0]}; {columns_to_name(cells, missing[0])}"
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
    headers = {tuple(filter(None, plan.header)) for plan in named.values()}
    if len(headers) != 1 or len({str(plan.places) for plan in named.values()}) > 1:
        text = (
            f"{request.path} has data on the sheets {', '.join(plans)}; save each that is meant "
            "as a file of its own."
        )
        raise refusal(BadFile.TWO_READINGS, text, path=request.path)
    if len(named) < len(plans):
        text = f"Of {request.path}, only the sheet {' and '.join(named)} is read."
        request.warn(doubt(AboutFile.UNREAD_SHEETS, text, path=request.path))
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


def _from_parquet(data: bytes, request: FileRequest) -> NamedCells:
    names, columns = parquet_columns(request.path, data)
    header = Header(names, request)
    layout = header.layout
    top = zip(*(column[:TOP_ROWS].to_pylist() for column in columns), strict=True)
    plan = header.plan([["" if cell is None else str(cell) for cell in row] for row in top])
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
