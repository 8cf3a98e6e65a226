"""Excel's .xlsx workbooks."""

import datetime
import io
import re
import warnings
from pathlib import Path
from typing import Any, TypeAlias

from ....errors import InputError
from ...kinds import BadFile, refusal
from .cells import DATE_MARK, Row, Sheets, has_content
from .limits import LARGEST_WORKBOOK, CellCount, check_archive

# openpyxl has no type annotations.
Worksheet: TypeAlias = Any
WorksheetCell: TypeAlias = Any

ZIP_MARK = b"PK\x03\x04"


def workbook_sheets(path: Path, data: bytes) -> Sheets:
    """Return each sheet's rows as text. A formula gives the value that was last saved for it."""
    from openpyxl import load_workbook  # slow to import, and most files are text

    check_archive(path, data, LARGEST_WORKBOOK)
    count = CellCount(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: _rows(sheet, count) for sheet in workbook.worksheets}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        text = f"{path} cannot be read as an .xlsx workbook: {error}."
        raise refusal(BadFile.MALFORMED, text, path=path) from error


def _rows(sheet: Worksheet, count: CellCount) -> list[Row]:
    sheet.reset_dimensions()  # some programs record a wrong size
    rows = []
    for number, row in enumerate(sheet.rows, 1):
        count.add(len(row) or 1)
        cells = [_text(cell) for cell in row]
        if has_content(cells):
            rows.append(Row(number, cells))
    return rows


def _text(cell: WorksheetCell) -> str:
    """Return a cell as the spreadsheet shows it, as far as that matters to an id."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.date | datetime.time):
        return f"{DATE_MARK}{value}"
    if type(value) in (int, float) and value == int(value):
        zeros = re.fullmatch("0+", cell.number_format or "")  # 7 shown as 007
        return str(int(value)).zfill(len(zeros[0]) if zeros else 0)
    return str(value)
