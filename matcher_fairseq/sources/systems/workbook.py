"""An assignment as one workbook for people, with a sheet by paper and a sheet by reviewer."""

import hashlib
import io
import json
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence

from ...conference.reviews import IdPair
from ...errors import refusal
from ...messages.notices import General
from ..tables.formats.sheets import BY_PAPER, BY_REVIEWER, Worksheet, WorksheetCell
from .spreadsheet import Outcome

PROPERTIES = "docProps/core.xml"
ORIGIN = "Written from the assignment "  # in the workbook's description, which spreadsheets keep
NO_TIME = b"1980-01-01T00:00:00Z"
MOST_COLUMNS = 16_384  # that a spreadsheet has
WIDTHS = {"paper": 12, "title": 48}  # in characters
USUAL_WIDTH = 26

_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TIME = re.compile(rb"\d{4}-\d\d-\d\dT[\d:]+Z")

TextRow = Sequence[str]


def check_id(name: str) -> None:
    """Refuse an id that a workbook cannot hold."""
    if _UNWRITABLE.search(name):
        text = f"The id {name!r} has a control character, which --format xlsx cannot write."
        raise refusal(General.BAD_INPUT, text, id=name)


def digest_of_pairs(pairs: Iterable[IdPair]) -> str:
    """Return what tells one assignment from any other, whatever its order and scores."""
    return hashlib.sha256(json.dumps(sorted(pairs)).encode()).hexdigest()


def origin_of(workbook: bytes) -> str | None:
    """Return the digest of the assignment that a workbook was written from, if it still has it."""
    archive = zipfile.ZipFile(io.BytesIO(workbook))
    properties = archive.read(PROPERTIES) if PROPERTIES in archive.namelist() else b""
    found = re.search(ORIGIN + r"(\w{64})", properties.decode(errors="replace"))
    return found[1] if found else None


def was_saved_again(workbook: bytes) -> bool:
    """Say whether a program has saved one of our workbooks since, as it does after an edit."""
    try:
        properties = zipfile.ZipFile(io.BytesIO(workbook)).read(PROPERTIES)
    except (zipfile.BadZipFile, KeyError):
        return True
    return set(_TIME.findall(properties)) != {NO_TIME}


def as_workbook(outcome: Outcome) -> bytes:
    """Return the workbook. The same assignment always gives the same bytes."""
    from openpyxl import Workbook  # slow to import, and few runs need it

    workbook = Workbook(write_only=True)
    workbook.properties.creator = None
    workbook.properties.description = ORIGIN + digest_of_pairs(outcome.pairs())
    _fill(workbook.create_sheet(BY_PAPER), _by_paper(outcome))
    _fill(workbook.create_sheet(BY_REVIEWER), _by_reviewer(outcome))
    saved = io.BytesIO()
    workbook.save(saved)
    return _without_times(saved)


def _by_paper(outcome: Outcome) -> Iterator[TextRow]:
    assignment = outcome.assignment
    problem = assignment.problem
    seats = problem.demands.copy()
    for index, missing in assignment.unfilled.items():
        seats[index] += missing
    yield ["paper", "title", *_numbered(("reviewer", "name", "email"), int(seats.max()))]
    for paper, own in zip(problem.papers, assignment.reviewers, strict=True):
        row = [paper, outcome.facts.title_of(paper)]
        for reviewer in (problem.reviewers[index] for index in own):
            # What only repeats the id is left out, so that a seat is edited in one place.
            captions = ["" if each == reviewer else each for each in outcome.contact_of(reviewer)]
            row += [reviewer, *captions]
        yield row


def _by_reviewer(outcome: Outcome) -> Iterator[TextRow]:
    by_reviewer = outcome.papers_by_reviewer()
    most = max(map(len, by_reviewer.values()))
    yield ["reviewer", "name", "email", *_numbered(("paper", "title"), most)]
    for reviewer, papers in by_reviewer.items():
        row = [reviewer, *outcome.contact_of(reviewer)]
        for paper in papers:
            row += [paper, outcome.facts.title_of(paper)]
        yield row


def _numbered(headers: Sequence[str], times: int) -> list[str]:
    if len(headers) * (times + 1) > MOST_COLUMNS:
        text = f"A row of {times:,} reviews is too wide for --format xlsx; use --format csv."
        raise refusal(General.BAD_INPUT, text)
    return [f"{header} {number}" for number in range(1, times + 1) for header in headers]


def _fill(sheet: Worksheet, rows: Iterator[TextRow]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def as_text(text: str) -> WorksheetCell:
        cell = WriteOnlyCell(sheet, _UNWRITABLE.sub(" ", text))
        cell.data_type = "s"  # and never a formula
        cell.number_format = "@"  # so that 007 stays as it is typed
        return cell

    header = [as_text(text) for text in next(rows)]
    for number, cell in enumerate(header, start=1):
        cell.font = Font(bold=True)
        column = sheet.column_dimensions[get_column_letter(number)]
        column.width = WIDTHS.get(cell.value.split()[0], USUAL_WIDTH)
        column.number_format = "@"
    sheet.freeze_panes = "B2"
    sheet.append(header)
    for row in rows:
        sheet.append([as_text(text) if text else None for text in row])


def _without_times(saved: io.BytesIO) -> bytes:
    """Return a workbook without the time of saving, so that a repeated run changes no file."""
    timeless = io.BytesIO()
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(timeless, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == PROPERTIES:
                content = _TIME.sub(NO_TIME, content)
            new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return timeless.getvalue()
