"""What an output folder holds before a run is saved in it."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...assignment.submission import pairs_in_mapping
from ...errors import InputError
from ...messages.wording import counted
from ..run_record import parse_record
from .archive import archive_number
from .atomic import cannot
from .results import ALL_NAMES, RECORD

REPORT_TITLE = b"<title>Reviewer assignment report"
TITLE_WITHIN = 2000  # bytes


class EarlierRun(NamedTuple):
    """A folder's present state.

    Attributes:
        results: The content of each result and of the record, by its path.
        reports: The content of each of our reports that is in the folder or that the record names.
        strangers: The content of whatever else is where the new report will go.
        edited: The results that were changed after the record was written.
        names: The names of all that is in the folder, or beside one of those pages.
    """

    results: Mapping[Path, bytes]
    reports: Mapping[Path, bytes]
    strangers: Mapping[Path, bytes]
    edited: frozenset[Path]
    names: frozenset[str]


def read_earlier_run(folder: Path, new_report: Path | None) -> EarlierRun:
    """Read what a folder holds. A file that cannot be read is an error, as it could not be kept."""
    try:
        names = set(os.listdir(folder))
        paths = [folder / name for name in ALL_NAMES if name in names]
        results = {path: path.read_bytes() for path in paths if path.is_file()}

        own_report = _report_named_in(results, folder)
        pages = [folder / name for name in sorted(names) if name.endswith((".html", ".htm"))]
        by_place = {page.resolve(): page for page in filter(None, [own_report, *pages])}
        reports = {page: page.read_bytes() for page in by_place.values() if _is_our_report(page)}
        strangers = {}
        if new_report is not None and new_report.is_file():
            is_own = own_report is not None and own_report.resolve() == new_report.resolve()
            if not (is_own and _is_our_report(new_report)):
                strangers[new_report] = new_report.read_bytes()

        for page in (*reports, *strangers):
            names.update(os.listdir(page.parent))
        edited = _newer_than_record(results, folder)
    except OSError as error:
        raise cannot("read", Path(error.filename or folder), error) from error
    return EarlierRun(results, reports, strangers, edited, frozenset(names))


def _newer_than_record(results: Mapping[Path, bytes], folder: Path) -> frozenset[Path]:
    """Return the results that have been edited, as the record is the last of a run's files."""
    if folder / RECORD not in results:
        return frozenset()
    written = (folder / RECORD).stat().st_mtime_ns
    return frozenset(path for path in results if path.stat().st_mtime_ns > written)


def _report_named_in(results: Mapping[Path, bytes], folder: Path) -> Path | None:
    record = folder / RECORD
    if record in results:
        with suppress(InputError):  # it may have been written by hand, and badly
            if name := parse_record(record, results[record]).get("report"):
                return folder / str(name)
    return None


def _is_our_report(page: Path) -> bool:
    if archive_number(page.name) is not None or not page.is_file():
        return False
    with page.open("rb") as file:
        return REPORT_TITLE in file.read(TITLE_WITHIN)


def difference(old: bytes, new: str) -> str:
    """Return how an earlier assignments.json differs from a new one, or "" if its pairs do not."""
    try:
        old_pairs = set(pairs_in_mapping(json.loads(old)))
    except (ValueError, AttributeError, RecursionError):
        return "cannot be read"
    new_pairs = set(pairs_in_mapping(json.loads(new)))
    if old_pairs == new_pairs:
        return ""
    removed = counted(len(old_pairs - new_pairs), "pair")
    return f"differs, by {removed} removed and {len(new_pairs - old_pairs):,} added"
