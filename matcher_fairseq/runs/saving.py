"""Saves a run: its results, its record in run.toml and its report, all or none."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..atomic import NewFile, holding_back_ctrl_c, prepare_folder
from ..conference.builder import Setup
from ..errors import InputError
from ..messages.clock import clock
from ..messages.kinds import AboutCommand, CommandRefused
from ..messages.logs import warn
from ..messages.notices import General, Notice
from ..settings import ResultSettings, Settings
from ..sources.systems import check_ids
from ..sources.tables import digest_of
from ..sources.tables.formats.decoding import read_bytes
from .folder import RunFolder, locked
from .record import RunRecord, as_toml, compare_with_record, record_of_run, warn_of_moved_revision
from .results import AMENDMENTS, RECORD, archive_number, result_files
from .solving import SolvedVenue


def prepare_output(results: ResultSettings) -> None:
    """Make the folders for a run's files and any report, or raise an `InputError`."""
    if results.no_optimum and results.report is None:
        text = "--no_optimum has no effect without --report."
        warn([Notice(AboutCommand.FLAG_HAS_NO_EFFECT, text, {"flag": "no_optimum"})])
    prepare_folder(results.output)
    prepare_report(results)


def prepare_report(results: ResultSettings) -> None:
    """Make the folder for any report, or raise an `InputError` if it could not be written."""
    report = results.report
    if report is None:
        return
    prepare_folder(report.parent)
    if archive_number(report.name) is not None and report.exists():
        text = f"{report} is kept from an earlier run; choose another name for the report."
        raise InputError(Notice(CommandRefused.REPORT_IS_ARCHIVED, text, {"path": report}))
    if report.is_dir():
        text = f"Cannot write {report}: it is a folder."
        raise InputError(Notice(General.BAD_INPUT, text, {"path": report}))


class SavedRun(NamedTuple):
    """A run as it lies in its folder.

    Attributes:
        files: Those that were written, but for the report.
        settings: The run's, with the assignment that it revised in the place where that is now.
    """

    files: Sequence[Path]
    settings: Settings


class RunSaver:
    """Saves one command's run. Make it between reading and solving.

    It refuses at once any id that a chosen format cannot hold, and then times the solver.
    """

    def __init__(self, settings: Settings, setup: Setup) -> None:
        self._settings = settings
        self._setup = setup
        check_ids(setup.problem, settings.results.format)
        self._sent_out = compare_with_record(settings, list(setup.facts.digests), setup.notices)
        self._started = clock.now()

    @contextmanager
    def saved(self, solution: SolvedVenue) -> Iterator[SavedRun]:
        """Write the run's files, setting aside an earlier run's.

        Once saving has begun it ends, and so does the block, before a Ctrl-C takes effect.
        """
        seconds = clock.since(self._started)
        results = self._settings.results
        record = record_of_run(self._settings, self._setup, solution.assignment)
        files = result_files(solution, self._setup, results)
        with locked(results.output):
            _refuse_if_overtaken(self._settings)
            folder = RunFolder(
                results.output,
                files,
                record.digests,
                report=results.report,
                edited=self._settings.amending.edited,
            )
            settings = _as_saved(self._settings, folder)
            report = self._report_on(solution, seconds, record, settings)
            with holding_back_ctrl_c():
                folder.save(_record_as_toml(record, folder, results.output, files), report)
                if self._sent_out is not None:
                    warn_of_moved_revision(self._sent_out, folder.lasting_place(self._sent_out))
                yield SavedRun([*files, results.output / RECORD], settings)

    def _report_on(
        self, solution: SolvedVenue, seconds: float, record: RunRecord, settings: Settings
    ) -> NewFile | None:
        results = settings.results
        if not results.report:
            return None
        from .reporting import page_of_run  # loads Matplotlib, which few runs need

        page = page_of_run(
            solution.assignment, seconds, self._setup, record, results, settings=settings
        )
        return NewFile(results.report, page.encode())


def _as_saved(settings: Settings, folder: RunFolder) -> Settings:
    previous = settings.wishes.previous
    if previous is None:
        return settings
    return replace(
        settings, wishes=replace(settings.wishes, previous=folder.lasting_place(previous))
    )


def _refuse_if_overtaken(settings: Settings) -> None:
    """Refuse to save a revision over a run that was saved since it began, and so to undo that."""
    file = settings.file
    if settings.command != "revise" or file is None:
        return
    is_in_place = file.path.resolve() == (settings.results.output / RECORD).resolve()
    if is_in_place and read_bytes(file.path) != file.content:
        text = f"Another run has changed {file.path} meanwhile, so nothing is saved. Revise again."
        raise InputError(Notice(General.BAD_INPUT, text, {"path": file.path}))


def _record_as_toml(
    record: RunRecord, folder: RunFolder, output: Path, files: Mapping[Path, bytes]
) -> str:
    """Return the text of run.toml.

    An input that a new file replaces, such as the assignment being revised, is named by the place
    where its copy will be. The amendments are the run's own copy, with any new ones.
    """

    def lasting(value: object) -> object:
        if isinstance(value, list):
            return [lasting(each) for each in value]
        if isinstance(value, Path) and value in record.digests:
            return folder.lasting_place(value)
        return value

    settings = {name: lasting(value) for name, value in record.settings.items()}
    digests = dict(record.digests)
    own = {}
    if output / AMENDMENTS in files:
        digests = {
            path: digests[path] for path in digests if path != record.settings.get("amendments")
        }
        settings["amendments"] = output / AMENDMENTS
        own[output / AMENDMENTS] = digest_of(files[output / AMENDMENTS])
    inputs = {folder.lasting_place(path): digest for path, digest in digests.items()} | own
    return as_toml(settings, inputs, output, is_seed_secret=record.has_secret_seed)
