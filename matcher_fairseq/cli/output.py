"""Saves a run: its results, its record in run.toml and its report, all or none."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files.run_record import as_toml, digests
from ..files.saving.atomic import holding_back_ctrl_c
from ..files.saving.results import INFERRED_CONFLICTS, RECORD, doubts_about, result_files
from ..files.saving.run_folder import RunFolder, locked
from ..files.systems.outcome import Outcome
from ..files.systems.spreadsheet import inferred_conflicts_as_csv
from ..files.systems.table import check_ids
from ..files.venue_files import Inputs
from ..messages.clock import clock
from ..messages.wording import counted
from . import likely_conflicts
from .record import RunRecord, input_paths, record_of_run
from .rerunning import compare_with_record, warn_of_moved_revision
from .settings import CommandSettings
from .solving import SolvedVenue
from .terminal import print_line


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
        self._sent_out = compare_with_record(settings.file, paths, inputs.roster.reader)
        self._digests = ThreadPoolExecutor(max_workers=1).submit(digests, paths)
        self._started = clock.now()

    def save(self, solution: SolvedVenue) -> None:
        """Write the run's files, setting aside an earlier run's, and print its summary."""
        seconds = clock.since(self._started)
        results = self._settings.results
        input_digests = self._digests.result()  # waits for the thread
        record = record_of_run(self._settings, self._inputs, solution.assignment, input_digests)
        files = self._result_files(solution)
        written = [*files, results.output / RECORD]
        if results.report:
            from .reporting import page_of_run  # loads Matplotlib, which few runs need

            page = page_of_run(solution.assignment, seconds, self._inputs, record, results)
            files[results.report] = page

        # Once saving has begun it ends, and the summary says so, before a Ctrl-C takes effect.
        with locked(results.output), holding_back_ctrl_c():
            folder = RunFolder(results.output, files, record.digests)
            folder.save(_record_as_toml(record, folder, results.output))
            if self._sent_out is not None:
                warn_of_moved_revision(self._sent_out, folder.lasting_place(self._sent_out))
            with _saying_it_is_saved(results.output):
                print_summary(solution, self._inputs)
                print_line("Wrote", ", ".join(map(str, written)))
                if results.report:
                    print_line("Report", str(results.report))

    def _result_files(self, solution: SolvedVenue) -> dict[Path, str]:
        """Return the text of each result by its path, and warn of what an import should know."""
        results = self._settings.results
        inputs = self._inputs
        outcome = Outcome(solution.assignment, inputs.roster.reviews, inputs.captions)
        for notice in doubts_about(outcome, results.format):
            inputs.roster.reader.warn(notice)
        texts = result_files(outcome, solution.alternates, results.format)
        if inputs.undeclared.barring:
            conflicts = inputs.undeclared.inferred_pairs()
            texts[INFERRED_CONFLICTS] = inferred_conflicts_as_csv(conflicts)
        return {results.output / name: text for name, text in texts.items()}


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


@contextmanager
def _saying_it_is_saved(output: Path) -> Iterator[None]:
    """Add to a failure of standard output that the files were written all the same."""
    try:
        yield
        print(end="", flush=True)
    except InputError as error:
        text = f"{error.notice.text} The run is saved in {output} all the same."
        error.restate(replace(error.notice, text=text))
        raise


def print_summary(solution: SolvedVenue, inputs: Inputs) -> None:
    """Print a run's main figures, and what its alternates and the venue's files add to them."""
    print(solution.assignment)
    _print_full_alternates(solution)
    likely = inputs.undeclared.likely_among(solution.assignment.pair_set)
    if likely is not None:
        print_line(likely_conflicts.LABEL, likely_conflicts.in_words(likely))


def _print_full_alternates(solution: SolvedVenue) -> None:
    """Say how many alternates, if any, already have as many papers as they may."""
    assignment = solution.assignment
    is_full = (assignment.loads >= assignment.problem.max_papers).tolist()
    alternates = [reviewer for of_paper in solution.alternates for reviewer in of_paper]
    full = sum(is_full[reviewer] for reviewer in alternates)
    if full:
        share = f"{full:,} of {counted(len(alternates), 'alternate')}"
        print_line("Alternates", f"{share} are full; `suggest` names people with room")
