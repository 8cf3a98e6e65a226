"""Workbooks and Parquet files."""

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...errors import InputError
from .grid import DATE_MARK, Grid, Row, arrow_stream, columns_from, has_content
from .layouts import Layout
from .limits import LARGEST_WORKBOOK, CellCount, check_archive
from .plans import Plan, contradicts_positions, plan_by_name, plan_columns

Sheets = dict[str, list[Row]]


def sheets_grid(path: Path, sheets: Sheets, layout: Layout, warn: Callable[[str], None]) -> Grid:
    """Sheets under the same header are read as one: CMT has a sheet per track."""
    sheets = {title: rows for title, rows in sheets.items() if rows}
    plans = {title: _plan(rows, layout) for title, rows in sheets.items()}
    named = [title for title, plan in plans.items() if plan.header]
    headers = {tuple(filter(None, plans[title].header)) for title in named}
    if len(sheets) > 1 and (len(headers) != 1 or len({str(plans[t].places) for t in named}) > 1):
        raise InputError(
            f"{path} has data on the sheets {', '.join(sheets)}; save each that is meant as a "
            "file of its own."
        )
    titles = named or list(sheets)
    if len(titles) < len(sheets):
        warn(f"Of {path}, only the sheet {' and '.join(titles)} is read.")
    plan = plans[titles[0]] if titles else _plan([], layout)
    places = [
        f"sheet {title}, " * (len(titles) > 1) + f"row {number}"
        for title in titles
        for number, _ in sheets[title][plans[title].skipped :]
    ]
    body = [cells for title in titles for _, cells in sheets[title][plans[title].skipped :]]
    _refuse_dates(path, zip(places, body, strict=True), plan)
    width = max([max(plan.places.values()) + 1, len(plan.header), *map(len, body)])
    CellCount(path).add(width * len(body))
    above = [row for t in titles for row in sheets[t][: plans[t].skipped - bool(plan.header)]]
    return Grid(columns_from(body, width), plan, places.__getitem__, above)


def _plan(rows: list[Row], layout: Layout) -> Plan:
    return plan_columns([cells for _, cells in rows[:200]], layout)


def _refuse_dates(path: Path, body: Iterable[tuple[str, list[str]]], plan: Plan) -> None:
    for row, cells in body:
        for column, place in plan.places.items():
            if place < len(cells) and cells[place].startswith(DATE_MARK):
                date = cells[place].removeprefix(DATE_MARK)
                raise InputError(
                    f"{path}, {row}: the {column} has become the date {date}; format the "
                    "column as text."
                )


def workbook_sheets(path: Path, data: bytes) -> Sheets:
    from openpyxl import load_workbook

    check_archive(path, data, LARGEST_WORKBOOK)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            count = CellCount(path)
            return {sheet.title: _rows(sheet, count) for sheet in workbook.worksheets}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path} cannot be read as an .xlsx workbook: {error}.") from error


def _rows(sheet: Any, count: CellCount) -> list[Row]:
    sheet.reset_dimensions()  # some programs record a wrong size
    rows = []
    for number, row in enumerate(sheet.rows, 1):
        count.add(len(row) or 1)
        if has_content(cells := [_text(cell) for cell in row]):
            rows.append((number, cells))
    return rows


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.date | datetime.time):
        return f"{DATE_MARK}{value}"
    if type(value) in (int, float) and value == int(value):
        padded = re.fullmatch("0+", cell.number_format or "")  # 7 shown as 007
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return "" if value is None else str(value)


def parquet_grid(path: Path, data: bytes, layout: Layout) -> Grid:
    from pyarrow.parquet import ParquetFile

    try:
        table = ParquetFile(arrow_stream(data)).read()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path} cannot be read as Parquet: {error}.") from error
    names = [name for name in table.column_names if not name.startswith("__index_level_")]
    plan = plan_by_name(names, layout)
    fits = len(layout.required) <= len(names) <= len(layout.columns)
    if len(set(names)) < len(names) or not (
        plan or (fits and not contradicts_positions(names, layout))
    ):
        raise InputError(
            f"{path} has the columns {', '.join(names)}; expected {', '.join(layout.columns)}. "
            "Name them with --columns or --score_columns."
        )
    plan = plan or Plan(dict(zip(layout.columns, range(len(names)), strict=False)), 0, names)
    return Grid([table[name] for name in names], plan, lambda row: f"row {row + 1}")
