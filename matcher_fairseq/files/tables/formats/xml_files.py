"""XML, read safely; and Excel's 2003 spreadsheets, which are XML and are often named .xls."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from ...kinds import BadFile, refusal
from .cells import DATE_MARK, Row, Sheets, has_content
from .limits import LARGEST_XML, MIB, CellCount

SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
DEEPEST = 64  # elements within each other
_START = re.compile(rb"(?i)\s*<(\?xml|!DOCTYPE|!--|(ss:)?Workbook|assignments|conflicts)")

XmlEvents = Iterator[tuple[str, Element]]  # "start" or "end", and the element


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
        text = "".join(_text(data) for data in cell if tag_of(data) == "data")
        cells += [""] * skipped + [text] + [""] * merged
    return cells


def _text(data: Element) -> str:
    text = "".join(data.itertext())
    kind = _setting(data, "Type")
    if kind == "DateTime":
        return DATE_MARK + text
    if kind == "Number":
        return re.sub(r"\.0*$", "", text)
    return text
