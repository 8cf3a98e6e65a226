"""The files of a run, and what becomes of an earlier run's in the same folder."""

import json
import shutil
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..assignment.submission import pairs_in_mapping
from ..errors import InputError
from ..messages.logs import log, warn
from ..messages.notices import Notice
from ..messages.wording import counted
from ..solvers.table import SOLVERS
from .atomic import write_files
from .orders import order_as_csv
from .run_record import read_record
from .systems import spreadsheet
from .systems.openreview import as_matcher_json
from .systems.outcome import Outcome
from .systems.table import FORMATS

ASSIGNMENTS, RECORD, CHANGES = "assignments.json", "run.toml", "changes.csv"
OURS = (
    ASSIGNMENTS,
    RECORD,
    CHANGES,
    "alternates.json",
    "alternates.csv",
    "unfilled.csv",
    "marginals.csv",
)


def result_files(
    outcome: Outcome, alternates: list[list[int]], formats: Collection[str]
) -> dict[str, str]:
    """Return the text of each of a run's results, by the file's name."""
    assignment = outcome.assignment
    problem = assignment.problem
    changes = assignment.changes
    files = {
        ASSIGNMENTS: as_matcher_json(problem, assignment.reviewers, lists_every_paper=False),
        "alternates.json": as_matcher_json(problem, alternates, lists_every_paper=True),
    }
    for form in (FORMATS[name] for name in formats):
        files[form.whole.name] = form.whole.write(outcome)
        if form.changes is not None and changes is not None:
            files[form.changes.name] = form.changes.write(outcome)
    if "csv" in formats:
        files["alternates.csv"] = spreadsheet.alternates_as_csv(assignment, alternates)
    if changes is not None:
        files[CHANGES] = spreadsheet.changes_as_csv(changes)
    if assignment.unfilled:
        files["unfilled.csv"] = spreadsheet.unfilled_as_csv(assignment)
    if assignment.chances is not None:
        files["marginals.csv"] = spreadsheet.marginals_as_csv(assignment)
    if SOLVERS[assignment.solver].finds_order and assignment.order is not None:
        files["order.csv"] = order_as_csv(assignment.order, problem)
    return files


def doubts_about(outcome: Outcome, formats: Collection[str]) -> list[Notice]:
    """Return what the user should know before importing the files of these formats."""
    forms = [FORMATS[name] for name in formats]
    return [notice for form in forms if form.doubts for notice in form.doubts(outcome)]


class UsedFolder:
    """Before anything is replaced, the earlier run's files are copied to NAME.earlier-N.END."""

    def __init__(self, folder: Path, files: Mapping[Path, str], inputs: Iterable[Path]) -> None:
        self.folder, self.inputs = folder, {path.resolve() for path in inputs}
        written = [file for form in FORMATS.values() for file in (form.whole, form.changes) if file]
        names = [*OURS, "order.csv", *(file.name for file in written)]
        self.old = [path for name in names if (path := folder / name).is_file()]
        self.reports = self._reports()
        self.difference = _difference(folder / ASSIGNMENTS, files[folder / ASSIGNMENTS])
        self.is_kept = bool(self.difference) or any(
            path in files and path.read_bytes() != files[path].encode()
            for path in self.old
            if self._is_irreplaceable(path, files)
        )
        self.number = next(n for n in count(1) if not any(folder.glob(f"*.earlier-{n}.*")))

    def _is_irreplaceable(self, path: Path, files: Mapping[Path, str]) -> bool:
        """Even where the assignment stays: an input, or a file written or edited by hand."""
        main = self.folder / ASSIGNMENTS
        if path.name == RECORD:
            return b"format_version" not in path.read_bytes()
        if path.name == CHANGES or path.resolve() in self.inputs:
            return True
        is_rescored = main in self.old and main.read_bytes() != files[main].encode()
        return path.name.startswith("assignments") and not is_rescored

    def _set_aside(self, paths: list[Path]) -> None:
        for path in paths:
            shutil.copy2(path, self._earlier(path))
        if (record := self.folder / RECORD) in paths:  # it may name some of them as its inputs
            text = record.read_bytes()
            for path in paths:
                old, new = (f'"{each.name}"'.encode() for each in (path, self._earlier(path)))
                text = text.replace(old, new) if path.parent == self.folder else text
            self._earlier(record).write_bytes(text)

    def _reports(self) -> list[Path]:
        pages = [page for page in self.folder.glob("*.htm*") if ".earlier-" not in page.name]
        with suppress(InputError):
            pages.append(self.folder / str(read_record(self.folder / RECORD).get("report", "")))
        found = {page.resolve(): page for page in reversed(pages) if page.is_file()}
        return [page for page in found.values() if _is_our_report(page)]

    def _earlier(self, path: Path) -> Path:
        return path.with_name(f"{path.stem}.earlier-{self.number}{path.suffix}")

    def lasting_place(self, path: Path, files: Iterable[Path]) -> Path:
        """Where an input will be once these files are written."""
        is_replaced = path.resolve() in {file.resolve() for file in files}
        return self._earlier(path) if self.is_kept and is_replaced else path

    def write(self, files: Mapping[Path, str]) -> None:
        """Write a run's files, after setting aside the earlier run's."""
        new, home = {path.resolve() for path in files}, self.folder.resolve()
        pages = (p for p in self.reports if p.resolve().parent == home or p.resolve() in new)
        own = [*self.old, *pages]
        kept = [
            p for p in own if p.resolve() in new or p.resolve() not in self.inputs
        ] * self.is_kept
        try:
            write_files(files, first=lambda: self._set_aside(kept))
            for path in (path for path in kept if path.resolve() not in new):
                path.unlink()
        except OSError as error:
            raise InputError(f"Cannot set aside {error.filename}: {error.strerror}.") from error
        if self.difference:
            earlier = self._earlier(self.folder / ASSIGNMENTS)
            warn([f"The earlier assignment {self.difference}; it is kept as {earlier}."])
        elif kept:
            log.info("The earlier files are kept as *.earlier-%d.*.", self.number)
        left = (p for p in (*self.old, *self.reports) if p not in kept and p.resolve() not in new)
        warn(f"{path} is not from this run." for path in left if not self._is_given_order(path))

    def _is_given_order(self, path: Path) -> bool:
        return path.name == "order.csv" and path.resolve() in self.inputs


def _is_our_report(page: Path) -> bool:
    with suppress(OSError), page.open("rb") as file:
        return b"<title>Reviewer assignment report" in file.read(2000)
    return False


def _difference(path: Path, text: str) -> str:
    if not path.is_file():
        return ""
    try:
        old = set(pairs_in_mapping(json.loads(path.read_bytes())))
    except (ValueError, AttributeError, OSError):
        return "cannot be read"
    new = set(pairs_in_mapping(json.loads(text)))
    went, came = len(old - new), len(new - old)
    return f"differs, by {counted(went, 'pair')} removed and {came:,} added" * (old != new)
