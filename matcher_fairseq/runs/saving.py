"""Saves a run: its results, its record in run.toml and its report, all or none."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..atomic import holding_back_ctrl_c, prepare_folder
from ..conference.builder import Setup
from ..errors import InputError
from ..messages.clock import clock
from ..messages.kinds import AboutCommand, CommandRefused
from ..messages.logs import warn
from ..messages.notices import General, Notice
from ..settings import ResultSettings, Settings
from ..sources.systems import check_ids
from .folder import RunFolder, locked
from .record import RunRecord, as_toml, compare_with_record, record_of_run, warn_of_moved_revision
from .results import RECORD, archive_number, result_files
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


class RunSaver:
    """Saves one command's run. Make it between reading and solving.

    It refuses at once any id that a chosen format cannot hold, and then times the solver.
    """

    def __init__(self, settings: Settings, setup: Setup) -> None:
        self._settings = settings
        self._setup = setup
        check_ids(setup.problem, settings.results.format)
        self._sent_out = compare_with_record(
            settings.file, list(setup.facts.digests), setup.notices
        )
        self._started = clock.now()

    @contextmanager
    def saved(self, solution: SolvedVenue) -> Iterator[Sequence[Path]]:
        """Write the run's files, setting aside an earlier run's, and give all but the report.

        Once saving has begun it ends, and so does the block, before a Ctrl-C takes effect.
        """
        seconds = clock.since(self._started)
        results = self._settings.results
        record = record_of_run(self._settings, self._setup, solution.assignment)
        files = result_files(solution, self._setup, results)
        written = [*files, results.output / RECORD]
        if results.report:
            from .reporting import page_of_run  # loads Matplotlib, which few runs need

            page = page_of_run(solution.assignment, seconds, self._setup, record, results)
            files[results.report] = page

        with locked(results.output), holding_back_ctrl_c():
            folder = RunFolder(results.output, files, record.digests)
            folder.save(_record_as_toml(record, folder, results.output))
            if self._sent_out is not None:
                warn_of_moved_revision(self._sent_out, folder.lasting_place(self._sent_out))
            yield written


def _record_as_toml(record: RunRecord, folder: RunFolder, output: Path) -> str:
    """Return the text of run.toml.

    An input that a new file replaces, such as the assignment being revised, is named by the place
    where its copy will be.
    """

    def lasting(value: object) -> object:
        if isinstance(value, list):
            return [lasting(each) for each in value]
        if isinstance(value, Path) and value in record.digests:
            return folder.lasting_place(value)
        return value

    settings = {name: lasting(value) for name, value in record.settings.items()}
    inputs = {folder.lasting_place(path): digest for path, digest in record.digests.items()}
    return as_toml(settings, inputs, output, is_seed_secret=record.has_secret_seed)
