"""Saves a run: its results, its record in run.toml and its report, all or none."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..assignment.secrecy import KEEP_SECRET
from ..files.results import RECORD, UsedFolder, doubts_about, result_files
from ..files.run_record import as_toml, digests
from ..files.systems.outcome import Outcome
from ..files.systems.table import check_ids
from ..files.venue_files import Inputs
from ..messages.notices import Notice
from ..messages.wording import counted, listed
from .kinds import AboutCommand
from .record import RunRecord, input_paths, record_of_run
from .settings import CommandSettings, SettingsFile
from .solving import SolvedVenue

LABEL_WIDTH = 13  # characters, as in the assignment's own summary


class RunSaver:
    """Saves one run. Make it between reading and solving.

    It refuses at once any id that a chosen format cannot hold. Then it times the solver, and
    meanwhile works out the SHA-256 digests of the input files on another thread.
    """

    def __init__(self, settings: CommandSettings, inputs: Inputs) -> None:
        self._settings = settings
        self._inputs = inputs
        check_ids(inputs.problem, settings.results.format)
        paths = input_paths(settings, inputs)
        if settings.file is not None:
            _warn_of_new_inputs(paths, settings.file, inputs)
        self._digests = ThreadPoolExecutor(max_workers=1).submit(digests, paths)
        self._started = time.perf_counter()

    def save(self, solution: SolvedVenue) -> None:
        """Write the run's files, setting aside an earlier run's, and print its summary."""
        seconds = time.perf_counter() - self._started
        results = self._settings.results
        input_digests = self._digests.result()  # waits for the thread
        record = record_of_run(self._settings, self._inputs, solution.assignment, input_digests)

        outcome = Outcome(solution.assignment, self._inputs.roster.reviews)
        for notice in doubts_about(outcome, results.format):
            self._inputs.roster.reader.warn(notice)
        texts = result_files(outcome, solution.alternates, results.format)
        files = {results.output / name: text for name, text in texts.items()}
        folder = UsedFolder(results.output, files, record.digests)
        files[results.output / RECORD] = _record_as_toml(record, folder, list(files))
        report = {}
        if results.report:
            from .reporting import page_of_run  # loads Matplotlib, which few runs need

            page = page_of_run(solution.assignment, seconds, self._inputs, record, results)
            report[results.report] = page
        folder.write(files | report)
        _print_summary(solution, list(files), results.report)


def _warn_of_new_inputs(paths: Sequence[Path], file: SettingsFile, inputs: Inputs) -> None:
    """Warn of the files that this run reads and that the run it repeats did not."""
    if not file.inputs:  # settings written by hand list none
        return
    files = [path for path in dict.fromkeys(paths) if path.is_file()]
    new_files = [path for path in files if path.resolve() not in file.inputs]
    if new_files:
        text = f"Not among the inputs of {file.path}: {listed(new_files)}."
        notice = Notice(AboutCommand.INPUT_NOT_IN_RECORD, text, {"paths": new_files})
        inputs.roster.reader.warn(notice)


def _record_as_toml(record: RunRecord, folder: UsedFolder, new_files: Sequence[Path]) -> str:
    """Return the text of run.toml.

    An input that a new file replaces, such as the assignment being revised, is named by the place
    where its copy will be.
    """
    settings = dict(record.settings)
    for name, value in record.settings.items():
        if isinstance(value, Path):
            settings[name] = folder.lasting_place(value, new_files)
    inputs = {}
    for path, digest in record.digests.items():
        inputs[folder.lasting_place(path, new_files)] = digest

    text = as_toml(settings, inputs, folder.folder)
    if record.has_secret_seed:
        return f"# This file has the seed; {KEEP_SECRET}.\n{text}"
    return text


def _print_summary(solution: SolvedVenue, files: Sequence[Path], report: Path | None) -> None:
    print(solution.assignment)
    _print_full_alternates(solution)
    _print_line("Wrote", ", ".join(map(str, files)))
    if report:
        _print_line("Report", str(report))


def _print_full_alternates(solution: SolvedVenue) -> None:
    """Say how many alternates, if any, already have as many papers as they may."""
    assignment = solution.assignment
    is_full = (assignment.loads >= assignment.problem.max_papers).tolist()
    alternates = [reviewer for of_paper in solution.alternates for reviewer in of_paper]
    full = sum(is_full[reviewer] for reviewer in alternates)
    if full:
        share = f"{full:,} of {counted(len(alternates), 'alternate')}"
        _print_line("Alternates", f"{share} are full; `suggest` names people with room")


def _print_line(label: str, text: str) -> None:
    print(f"{label:<{LABEL_WIDTH}}{text}")
