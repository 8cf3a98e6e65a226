"""The systems whose files are read, and the forms in which an assignment is written.

All that is special to one conference system is in its module here. Nothing else names one.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from ...conference.reviews import IdPair
from ...messages.notices import Notice
from ...problem import Problem
from ..tables.headers.request import Dialect
from . import cmt, easychair, hotcrp_imports, openreview, softconf, spreadsheet, workbook
from .export import Export, Folder
from .hotcrp import DIALECT, read_folder
from .spreadsheet import Outcome


class System(NamedTuple):
    """A conference system whose export `--from` reads."""

    dialect: Dialect
    read_folder: Callable[[Folder], Export]


class OutputFile(NamedTuple):
    """One file of a format."""

    name: str
    write: Callable[[Outcome], str | bytes]


class Format(NamedTuple):
    """One value of `--format`.

    Attributes:
        whole: The file of the whole assignment.
        changes: The file of what a revision changed.
        check_id: Raises an `InputError` for an id that the files cannot hold.
        warnings: Returns what the user should know before importing them.
    """

    whole: OutputFile
    changes: OutputFile | None = None
    check_id: Callable[[str], None] | None = None
    warnings: Callable[[Outcome], list[Notice]] | None = None


def _adding_only(
    name: str,
    as_import: Callable[[Iterable[IdPair]], str],
    check_id: Callable[[str], None] | None = None,
) -> Format:
    """Return the format of a system whose import cannot remove a pair."""
    return Format(
        whole=OutputFile(f"assignments-{name}", lambda outcome: as_import(outcome.pairs())),
        changes=OutputFile(f"additions-{name}", lambda outcome: as_import(outcome.additions())),
        check_id=check_id,
    )


SYSTEMS = {
    "easychair": System(easychair.DIALECT, easychair.read_folder),
    "cmt": System(cmt.DIALECT, cmt.read_folder),
    "hotcrp": System(DIALECT, read_folder),
    "softconf": System(softconf.DIALECT, softconf.read_folder),
}
DIALECTS = (openreview.DIALECT, *(system.dialect for system in SYSTEMS.values()))
FORMATS = {
    "csv": Format(OutputFile("assignments.csv", spreadsheet.as_csv)),
    "xlsx": Format(
        OutputFile("assignments.xlsx", workbook.as_workbook), check_id=workbook.check_id
    ),
    "hotcrp": Format(
        whole=OutputFile("assignments-hotcrp.csv", hotcrp_imports.whole_assignment),
        changes=OutputFile("changes-hotcrp.csv", hotcrp_imports.changes),
        warnings=hotcrp_imports.warnings_on,
    ),
    "easychair": _adding_only("easychair.csv", easychair.as_import),
    "cmt": _adding_only("cmt.xml", cmt.as_import, cmt.check_id),
    "softconf": _adding_only("softconf.txt", softconf.as_import, softconf.check_id),
}


def check_ids(problem: Problem, formats: Iterable[str]) -> None:
    """Refuse any id that one of these formats cannot hold. Call it before a long run."""
    for form in (FORMATS[name] for name in formats):
        if form.check_id is not None:
            for name in (*problem.papers, *problem.reviewers):
                form.check_id(name)


def has_reviewer_first(path: Path, export: str | None) -> bool:
    """Return whether an assignment without a header is a system's that starts with the reviewer.

    It is if the venue is that system's `export`, or the file has the system in its name.
    """
    for name, system in SYSTEMS.items():
        if system.dialect.puts_reviewer_first and (name == export or name in path.name.lower()):
            return True
    return False
