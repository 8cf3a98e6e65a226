"""Excel's .xlsx workbooks; and XML, read safely, as its 2003 spreadsheets named .xls are."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias
from xml.etree.ElementTree import Element

from ....errors import InputError, refusal
from ....messages.kinds import BadFile
from . import DATE_MARK, Row, Sheets, has_content
from .decoding import LARGEST_WORKBOOK, LARGEST_XML, MIB, CellCount, check_archive

# openpyxl has no type annotations.
Worksheet: TypeAlias = Any
WorksheetCell: TypeAlias = Any

# The sheets of the workbook that we write.
BY_PAPER = "By paper"
BY_REVIEWER = "By reviewer"

ZIP_MARK = b"PK\x03\x04"

SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
DEEPEST = 64  # elements within each other
_START = re.compile(rb"(?i)\s*<(\?xml|!DOCTYPE|!--|(ss:)?Workbook|assignments|conflicts)")

XmlEvents = Iterator[tuple[str, Element]]  # "start" or "end", and the element


def workbook_sheets(path: Path, data: bytes, *, without_struck: bool = False) -> Sheets:
    """Return each sheet's rows as text. A formula gives the value that was last saved for it.

    If asked, a cell that is struck through is blank, but for the first, which says whose row it is.
    """
    from openpyxl import load_workbook  # slow to import, and most files are text

    check_archive(path, data, LARGEST_WORKBOOK)
    count = CellCount(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {
                sheet.title: _rows(sheet, count, without_struck=without_struck)
                for sheet in workbook.worksheets
            }
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        text = f"{path} cannot be read as an .xlsx workbook: {error}."
        raise refusal(BadFile.MALFORMED, text, path=path) from error


def _rows(sheet: Worksheet, count: CellCount, *, without_struck: bool) -> list[Row]:
    sheet.reset_dimensions()  # some programs record a wrong size
    rows = []
    for number, row in enumerate(sheet.rows, 1):
        count.add(len(row) or 1)
        cells = [_text(cell) for cell in row]
        for place in range(1, len(cells)) if without_struck else ():
            if cells[place] and row[place].font.strike:
                cells[place] = ""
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


def is_xml(data: bytes) -> bool:
    """Return whether this text is XML."""
    return _START.match(data) is not None


def xml_events(path: Path, data: bytes) -> XmlEvents:
    """Yield the start and the end of each element. A DOCTYPE, and so any entity, is refused."""
    from defusedxml import DefusedXmlException  # most files are not XML
    from defusedxml.ElementTree import ParseError, iterparse

    if len(data) > LARGEST_XML:
        text = f"{path} is larger than the limit of {LARGEST_XML // MIB} MiB for XML."
        raise refusal(BadFile.TOO_LARGE, text, path=path)
    stream = io.TextIOWrapper(io.BytesIO(data.lstrip()), "utf-8")
    try:
        yield from _within_limits(path, iterparse(stream, ("start", "end"), forbid_dtd=True))
    except DefusedXmlException as error:
        text = f"{path} declares a DOCTYPE or entities, which are not read."
        raise refusal(BadFile.MALFORMED, text, path=path) from error
    except ParseError as error:
        text = f"{path} cannot be read as XML: {error}."
        raise refusal(BadFile.MALFORMED, text, path=path) from error


def _within_limits(path: Path, events: XmlEvents) -> XmlEvents:
    count = CellCount(path)
    depth = 0
    for event, element in events:
        if event == "start":
            depth += 1
            count.add(1)
        else:
            depth -= 1
        if depth > DEEPEST:
            text = f"{path} is nested deeper than the limit of {DEEPEST}."
            raise refusal(BadFile.TOO_LARGE, text, path=path)
        yield event, element


def tag_of(element: Element) -> str:
    """Return an element's name, in lower case and without its namespace."""
    return element.tag.rpartition("}")[2].lower()


def xml_sheets(path: Path, data: bytes, role: str) -> Sheets:
    """Return the sheets of an XML spreadsheet. Other XML is refused, as holding no such `role`."""
    events = xml_events(path, data)
    _, root = next(events)
    if tag_of(root) != "workbook":
        text = f"{path} is XML with <{tag_of(root)}> at its top, which holds no {role}."
        raise refusal(BadFile.FOREIGN_FORMAT, text, path=path)

    count = CellCount(path)
    sheets: Sheets = {}
    rows: list[Row] = []
    number = 0
    for event, element in events:
        if event == "start" and tag_of(element) == "worksheet":
            title = _setting(element, "Name") or str(len(sheets) + 1)
            rows = sheets.setdefault(title, [])
            number = 0
        elif event == "end" and tag_of(element) == "row":
            number = _whole_setting(path, element, "Index") or number + 1
            cells = _cells(path, element, count)
            if has_content(cells):
                rows.append(Row(number, cells))
            element.clear()
    return sheets


def _setting(element: Element, name: str) -> str:
    return element.get(SPREADSHEET + name) or element.get(name) or ""


def _whole_setting(path: Path, element: Element, name: str) -> int:
    """Return an attribute that is a whole number, or 0 if it is absent."""
    try:
        return int(_setting(element, name) or 0)
    except ValueError as error:
        text = f"{path} cannot be read as XML: {error}."
        raise refusal(BadFile.MALFORMED, text, path=path) from error


def _cells(path: Path, row: Element, count: CellCount) -> list[str]:
    """Return a row's cells, with empty ones wherever the file skips or merges some."""
    cells: list[str] = []
    for cell in row:
        skipped = max(_whole_setting(path, cell, "Index") - 1 - len(cells), 0)
        merged = max(_whole_setting(path, cell, "MergeAcross"), 0)
        count.add(skipped + merged)
        text = "".join(_text_of_data(data) for data in cell if tag_of(data) == "data")
        cells += [""] * skipped + [text] + [""] * merged
    return cells


def _text_of_data(data: Element) -> str:
    text = "".join(data.itertext())
    kind = _setting(data, "Type")
    if kind == "DateTime":
        return DATE_MARK + text
    if kind == "Number":
        return re.sub(r"\.0*$", "", text)
    return text
