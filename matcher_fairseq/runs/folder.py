"""Saves a run in a folder that may hold another, so that no assignment is ever lost.

One run at a time has the folder's lock. With it, the run reads what is there, chooses a number for
the earlier run, and replaces all the files in one step. The copies of the earlier run's come first,
so even a power cut loses none.
"""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..assignment.submission import pairs_in_mapping
from ..atomic import FOR_ALL, NewFile, cannot, name_behind, replace_files
from ..errors import InputError
from ..messages.kinds import AboutFile
from ..messages.logs import log, warn
from ..messages.notices import General, Notice
from ..messages.wording import counted
from ..sources.systems.workbook import was_saved_again
from ..sources.tables import digest_of
from .record import has_secret_seed, is_written_by_hand, parse_record, with_files_renamed
from .results import (
    ALL_NAMES,
    AMENDMENTS,
    ASSIGNMENTS,
    OF_CHANGES,
    ORDER,
    RECORD,
    archive_number,
    archived,
    unarchived,
)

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


LOCK = ".matcher-fairseq.lock"
SILENT_WAIT = 2  # seconds. A run that waits for longer says why.


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait until no other run is saving in a folder, and keep others out until the block ends."""
    from filelock import FileLock, Timeout  # slow to import, and only a finished match needs it

    lock = FileLock(folder / LOCK, mode=FOR_ALL)  # as several chairs may share the folder
    try:
        try:
            lock.acquire(timeout=SILENT_WAIT)
        except Timeout:
            log.info("Waiting for another run to finish saving in %s.", folder)
            lock.acquire()
    except OSError as error:
        raise cannot("lock the folder", folder, error) from error
    try:
        yield
    finally:
        with suppress(OSError):  # the lock ends with the process anyway
            lock.release()


class RunFolder:
    """A folder in which one run is about to be saved. Make and use it only under the lock.

    Args:
        folder: The output folder.
        files: The run's results, by their paths. The record and any report come later, as they
            depend on what is kept.
        inputs: The SHA-256 that each of the run's input files had when it was read.
        has_record: Whether a record will come.
        report: Where any report will go.
        edited: The edited assignments that it has read too.
    """

    def __init__(
        self,
        folder: Path,
        files: Mapping[Path, bytes],
        inputs: Mapping[Path, str],
        *,
        has_record: bool = True,
        report: Path | None = None,
        edited: Iterable[Path] = (),
    ) -> None:
        self._folder = folder
        self._files = files
        self._inputs = {path.resolve(): digest for path, digest in inputs.items()}
        self._read = {*self._inputs, *(path.resolve() for path in edited)}
        self._new = {path.resolve() for path in (*files, report) if path is not None}
        if has_record:
            self._new.add((folder / RECORD).resolve())
        self._earlier = read_earlier_run(folder, report)
        numbers = {archive_number(name) or 0 for name in self._earlier.names}
        self._number = max(numbers, default=0) + 1

    def lasting_place(self, path: Path) -> Path:
        """Return where a file that this run has read will be once the run is saved."""
        moved = self._kept_by_another_run(path)
        if moved is not None:
            return moved
        is_set_aside = path.resolve() in {each.resolve() for each in self._set_aside}
        return archived(path, self._number) if is_set_aside else path

    def save(self, record: str | None, report: NewFile | None = None) -> None:
        """Write the run, keeping the earlier run's files where they differ."""
        self._discard_leftovers()
        results = [NewFile(path, text) for path, text in self._files.items()]
        if report is not None:
            results.append(report)
        if record is not None:
            is_private = has_secret_seed(record.encode())
            results.append(NewFile(self._folder / RECORD, record, is_private=is_private))
        replace_files([*self._copies(), *results], removed=self._removed)
        self._say_what_was_kept()

    @cached_property
    def _difference(self) -> str:
        path = self._folder / ASSIGNMENTS
        if path not in self._earlier.results:
            return ""
        return difference(self._earlier.results[path], self._files[path])

    @cached_property
    def _set_aside(self) -> dict[Path, bytes]:
        """The files that get a copy: all the earlier run's or none, and any stranger's page."""
        earlier = self._earlier
        kept = dict(earlier.strangers)
        if not (self._difference or any(map(self._would_be_lost, earlier.results))):
            return kept
        home = self._folder.resolve()
        taken = {page.resolve() for page in kept}
        for page, content in earlier.reports.items():
            place = page.resolve()
            if place not in taken and (place.is_relative_to(home) or place in self._new):
                kept[page] = content
        return {**earlier.results, **kept}

    def _would_be_lost(self, path: Path) -> bool:
        """Return whether a file must be kept though the pairs stay: an input, or one hand-made."""
        content = self._earlier.results[path]
        if path.name == RECORD:
            return is_written_by_hand(content)
        if path not in self._files or content == self._files[path]:
            return False
        if (
            path.name in (*OF_CHANGES, AMENDMENTS)
            or path in self._earlier.edited
            or path.resolve() in self._inputs
        ):
            return True
        main = self._folder / ASSIGNMENTS
        new_main = self._files[main]
        is_rescored = self._earlier.results.get(main, new_main) != new_main
        return path.name.startswith("assignments") and not is_rescored

    @cached_property
    def _removed(self) -> list[Path]:
        """The kept files that nothing replaces. An input stays, for a rerun of the command."""
        staying = {*self._new, *self._inputs}
        return [path for path in self._set_aside if path.resolve() not in staying]

    def _copies(self) -> Iterator[NewFile]:
        """Yield the kept copies. That of the record names the copies of any of its inputs."""
        renamed = {
            path.name: archived(path, self._number).name
            for path in self._set_aside
            if path.parent == self._folder
        }
        for path, content in self._set_aside.items():
            is_record = path == self._folder / RECORD
            yield NewFile(
                archived(path, self._number),
                with_files_renamed(content, renamed) if is_record else content,
                copy_of=path,
                is_private=is_record and has_secret_seed(content),
            )

    def _kept_by_another_run(self, path: Path) -> Path | None:
        """Return the copy of an input that another run has replaced since this one read it."""
        digest = self._inputs.get(path.resolve())
        now = self._earlier.results.get(self._folder / path.name, b"")
        is_in_folder = path.name in ALL_NAMES and path.resolve().parent == self._folder.resolve()
        if digest is None or not is_in_folder or digest_of(now) == digest:
            return None
        for number in range(self._number - 1, 0, -1):
            with suppress(OSError):
                if digest_of(archived(path, number).read_bytes()) == digest:
                    return archived(path, number)
        return None

    def _discard_leftovers(self) -> None:
        """Remove the hidden files of a run that was killed while it was saving."""
        for name in self._earlier.names:
            behind = name_behind(name)
            if behind is not None and unarchived(Path(behind)).name in ALL_NAMES:
                with suppress(OSError):
                    (self._folder / name).unlink()

    def _on_unused_changes(self) -> Iterator[Notice]:
        """Yield a warning for amendments or edits that are set aside without being read."""
        for path, content in self._set_aside.items():
            copy = archived(path, self._number)
            if path.resolve() in self._read or content == self._files.get(path):
                continue
            if path.name == AMENDMENTS:
                text = f"This run has none of the earlier amendments in {path}, now {copy}."
                yield Notice(General.WARNING, f"{text} --amendments applies them.", {"path": copy})
            elif path.suffix == ".xlsx" and was_saved_again(content):
                text = f"{path} was edited, and is kept as {copy}. --edited applies its edits."
                yield Notice(General.WARNING, text, {"path": copy})

    def _say_what_was_kept(self) -> None:
        if self._difference:
            copy = archived(self._folder / ASSIGNMENTS, self._number)
            text = f"The earlier assignment {self._difference}; it is kept as {copy}."
            warn([Notice(General.WARNING, text, {"path": copy})])
        elif self._set_aside.keys() - self._earlier.strangers.keys():
            log.info("The earlier files are kept as *.earlier-%d.*.", self._number)
        warn(self._on_unused_changes())
        for page in self._earlier.strangers:
            log.info("What %s held is kept as %s.", page, archived(page, self._number))

        for path in (*self._earlier.results, *self._earlier.reports):
            is_input = path.resolve() in self._inputs
            is_gone = path in self._removed or path.resolve() in self._new
            if not is_gone and not (is_input and path.name == ORDER):
                text = f"{path} is not from this run."
                if is_input:
                    text += f" It stays as an input; the result is {self._folder / ASSIGNMENTS}."
                warn([Notice(AboutFile.FILE_OF_OTHER_RUN, text, {"path": path})])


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


def difference(old: bytes, new: bytes) -> str:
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
