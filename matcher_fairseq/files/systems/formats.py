"""The systems whose folders are read, and the forms in which an assignment is written."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...assignment import Assignment
from ...problem import Problem
from . import cmt, easychair, hotcrp, softconf, spreadsheet
from .export import Export, Folder


class Format(NamedTuple):
    file: str
    as_text: Callable[[Assignment], str]
    check_id: Callable[[str], None] | None = None


FORMATS = {
    "csv": Format("assignments.csv", spreadsheet.as_csv),
    "hotcrp": Format("assignments-hotcrp.csv", hotcrp.as_import),
    "easychair": Format("assignments-easychair.csv", easychair.as_import),
    "cmt": Format("assignments-cmt.xml", cmt.as_import, cmt.check_id),
    "softconf": Format("assignments-softconf.txt", softconf.as_import, softconf.check_id),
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
