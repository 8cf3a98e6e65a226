"""Excel workbooks and Parquet files."""

import datetime
import io
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...errors import InputError
from .grid import Grid, Row, arrow_stream, columns_from, has_content
from .layouts import Layout, Plan, contradicts_positions, places_by_name, plan_columns

DATE_MARK = "\0date "  # no text holds a zero byte


def workbook_grid(path: Path, data: bytes, layout: Layout, warn: Callable[[str], None]) -> Grid:
    sheets = {title: rows for title, rows in _sheets(path, data).items() if rows}
    named = [title for title, rows in sheets.items() if _plan(rows, layout).header]
    if len(sheets) > 1 and len(named) != 1:
        raise InputError(
            f"{path} has data on the sheets {', '.join(sheets)}; save the one that is meant as a "
            "file of its own."
        )
    title = next(iter(named or sheets), "")
    if len(sheets) > 1:
        warn(f"Of {path}, only the sheet {title} is read.")
    rows = sheets.get(title, [])
    plan = _plan(rows, layout)
    body = rows[plan.skipped :]
    _refuse_dates(path, body, plan)
    width = max([max(plan.places.values()) + 1, *(len(cells) for _, cells in body)])
    columns = columns_from((cells for _, cells in body), width)
    return Grid(
        columns, plan, lambda row: f"row {body[row][0]}", rows[: plan.skipped - bool(plan.header)]
    )


def _plan(rows: list[Row], layout: Layout) -> Plan:
    return plan_columns([cells for _, cells in rows[:200]], layout)


def _refuse_dates(path: Path, body: list[Row], plan: Plan) -> None:
    for number, cells in body:
        for column, place in plan.places.items():
            if place < len(cells) and cells[place].startswith(DATE_MARK):
                date = cells[place].removeprefix(DATE_MARK)
                raise InputError(
                    f"{path}, row {number}: the {column} has become the date {date}; format the "
                    "column as text."
                )


def _sheets(path: Path, data: bytes) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: _rows(sheet) for sheet in workbook.worksheets}
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path} cannot be read as an .xlsx workbook: {error}.") from error


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs record a wrong size
    rows = ((number, [_text(cell) for cell in cells]) for number, cells in enumerate(sheet.rows, 1))
    return [row for row in rows if has_content(row[1])]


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
    places = places_by_name(names, layout)
    fits = len(layout.required) <= len(names) <= len(layout.columns)
    if len(set(names)) < len(names) or not (
        places or (fits and not contradicts_positions(names, layout))
    ):
        raise InputError(
            f"{path} has the columns {', '.join(names)}; expected {', '.join(layout.columns)}."
        )
    places = places or dict(zip(layout.columns, range(len(names)), strict=False))
    return Grid(
        [table[name] for name in names], Plan(places, 0, names), lambda row: f"row {row + 1}"
    )
