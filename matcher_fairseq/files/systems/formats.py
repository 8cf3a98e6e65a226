"""The systems whose folders are read, and the forms in which an assignment is written."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ...assignment import Assignment
from ...assignment.changes import Change
from ...problem import Problem
from . import cmt, easychair, hotcrp, softconf, spreadsheet
from .export import Export, Folder
from .matcher import scored_ids

Import = Callable[[Iterable[tuple[str, str]]], str]
OfChanges = Callable[[Sequence[Change]], str]


class Format(NamedTuple):
    file: str
    as_text: Callable[[Assignment], str]
    changes: Mapping[str, OfChanges] = {}  # by the name of the file
    check_id: Callable[[str], None] | None = None


def _whole(form: Import) -> Callable[[Assignment], str]:
    return lambda result: form(row[:2] for row in scored_ids(result.problem, result.reviewers))


def _additions(form: Import) -> OfChanges:
    """For a system whose import cannot remove."""
    return lambda changes: form((c.paper, c.reviewer) for c in changes if c.action == "add")


def _adding_only(name: str, form: Import, check_id: Callable[[str], None] | None = None) -> Format:
    changes = {f"additions-{name}": _additions(form)}
    return Format(f"assignments-{name}", _whole(form), changes, check_id)


FORMATS = {
    "csv": Format("assignments.csv", spreadsheet.as_csv),
    "hotcrp": Format(
        "assignments-hotcrp.csv",
        _whole(hotcrp.as_import),
        {"changes-hotcrp.csv": hotcrp.changes_as_import},
    ),
    "easychair": _adding_only("easychair.csv", easychair.as_import),
    "cmt": _adding_only("cmt.xml", cmt.as_import, cmt.check_id),
    "softconf": _adding_only("softconf.txt", softconf.as_import, softconf.check_id),
}
FOLDERS: dict[str, Callable[[Folder], Export]] = {
    "easychair": easychair.read_folder,
    "cmt": cmt.read_folder,
    "hotcrp": hotcrp.read_folder,
    "softconf": softconf.read_folder,
}


def check_ids(problem: Problem, formats: Iterable[str]) -> None:
    """Before a long run, not after it."""
    for check in filter(None, (FORMATS[name].check_id for name in formats)):
        for name in (*problem.papers, *problem.reviewers):
            check(name)
