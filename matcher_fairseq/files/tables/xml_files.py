"""XML: Excel's 2003 spreadsheets, which CMT names .xls, and CMT's assignments."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from ...errors import InputError
from .grid import DATE_MARK, Row, has_content
from .limits import LARGEST_XML, CellCount

SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
DEEPEST = 64


def xml_sheets(path: Path, data: bytes, role: str) -> dict[str, list[Row]]:
    if len(data) > LARGEST_XML:
        raise InputError(f"{path} is larger than the limit of {LARGEST_XML >> 20} MiB for XML.")
    try:
        events = _events(path, data)
        root = _tag(next(events)[1])
        if root == "workbook":
            return _worksheets(events, CellCount(path))
        if (root, role) in (("assignments", "assignment"), ("conflicts", "constraints")):
            return {"": [(0, ["paper", "reviewer"]), *enumerate(_users(path, events), 1)]}
        raise InputError(f"{path} is XML with <{root}> at its top, which holds no {role}.")
    except DefusedXmlException as error:
        raise InputError(f"{path} declares a DOCTYPE or entities, which are not read.") from error
    except InputError:
        raise
    except (ParseError, ValueError) as error:
        raise InputError(f"{path} cannot be read as XML: {error}.") from error


def _events(path: Path, data: bytes) -> Iterator[tuple[str, Any]]:
    text, depth, count = io.TextIOWrapper(io.BytesIO(data.lstrip()), "utf-8"), 0, CellCount(path)
    for event, element in iterparse(text, ("start", "end"), forbid_dtd=True):
        depth += 1 if event == "start" else -1
        count.add(event == "start")
        if depth > DEEPEST:
            raise InputError(f"{path} is nested deeper than the limit of {DEEPEST}.")
        yield event, element


def _tag(element: Any) -> str:
    return element.tag.rpartition("}")[2].lower()


def _setting(element: Any, name: str, usual: object = "") -> str:
    return element.get(SPREADSHEET + name) or element.get(name) or str(usual)


def _worksheets(events: Iterator[tuple[str, Any]], count: CellCount) -> dict[str, list[Row]]:
    sheets: dict[str, list[Row]] = {}
    rows: list[Row] = []
    number = 0
    for event, element in events:
        if event == "start" and _tag(element) == "worksheet":
            rows, number = sheets.setdefault(_setting(element, "Name", len(sheets) + 1), []), 0
        elif event == "end" and _tag(element) == "row":
            number = int(_setting(element, "Index", number + 1))
            cells = _cells(element, count)
            rows += [(number, cells)] * has_content(cells)
            element.clear()
    return sheets


def _cells(row: Any, count: CellCount) -> list[str]:
    cells: list[str] = []
    for cell in row:
        skipped = int(_setting(cell, "Index", 0)) - 1 - len(cells)
        merged = int(_setting(cell, "MergeAcross", 0))
        count.add(max(skipped, 0) + max(merged, 0))
        text = "".join(_text(data) for data in cell if _tag(data) == "data")
        cells += [""] * skipped + [text] + [""] * merged
    return cells


def _text(data: Any) -> str:
    text, kind = "".join(data.itertext()), _setting(data, "Type")
    if kind == "DateTime":
        return DATE_MARK + text
    return re.sub(r"\.0*$", "", text) if kind == "Number" else text


def _users(path: Path, events: Iterator[tuple[str, Any]]) -> Iterator[list[str]]:
    paper = ""
    for event, element in events:
        given = {name.lower(): value for name, value in element.items()}
        if _tag(element) == "submission":
            paper = given.get("submissionid", "") if event == "start" else ""
        elif _tag(element) == "user" and event == "start":
            yield [paper, given.get("email", "")]
        elif event == "start":
            raise InputError(f"{path} has <{_tag(element)}>; expected <submission> and <user>.")
