"""The command `match`, which assigns reviewers and saves the result."""

import os
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from ...assignment import METHOD, Note, summary_of
from ...auditing.sources import bid_figures
from ...conference.builder import Setup
from ...conference.undeclared import LABEL
from ...errors import InputError
from ...messages.wording import counted, in_lines
from ...runs import read_setup
from ...runs.next_commands import NextCommands
from ...runs.saving import RunSaver, prepare_output
from ...runs.solving import SolvedVenue, read_wishes, solve_setup
from ...runs.verdict import advice_on_lowest_paper, verdict_on
from ...settings import Settings
from . import DONE

# With files of this many bytes, the solver will be compiled code, and reading takes long enough to
# load the compiler meanwhile. Lowering it loads that for venues which would do without.
LARGE_FILES = 50_000_000


def run(settings: Settings) -> int:
    """Read a venue from files, solve it, and save the run."""
    with _loading_libraries(settings):
        setup = read_setup(settings)
    prepare_output(settings.results)
    wishes = read_wishes(settings, setup)
    saver = RunSaver(settings, setup)
    save_and_print(saver, solve_setup(settings, setup, wishes), setup, settings)
    return DONE


@contextmanager
def _loading_libraries(settings: Settings) -> Iterator[None]:
    """While large files are read, import on a second thread what the later steps will need."""
    size = sum(os.path.getsize(path) for path in settings.paths() if os.path.isfile(path))
    if size < LARGE_FILES or settings.solving.options.get("threads") == 1:
        yield
        return
    modules = ["scipy.sparse", "matcher_fairseq.kernels.compiler"]
    if settings.results.report:
        modules.append("matcher_fairseq.runs.reporting")
    with ThreadPoolExecutor(1) as pool:
        for name in modules:
            pool.submit(import_module, name)  # a failure shows when the module is needed
        yield


def save_and_print(
    saver: RunSaver, solution: SolvedVenue, setup: Setup, settings: Settings
) -> None:
    """Save a run, and print its summary and its files."""
    results = settings.results
    with saver.saved(solution) as run, _saying_it_is_saved(results.output):
        files = {"Wrote": ", ".join(map(str, run.files)), "Report": str(results.report or "")}
        print_summary(solution, setup, run.settings, files)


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


def print_summary(
    solution: SolvedVenue, setup: Setup, settings: Settings, files: Mapping[str, str]
) -> None:
    """Print a run's verdict, its main figures with any lines on its files, and its details."""
    assignment = solution.assignment
    if setup.facts.own_papers:  # the number of changes would show whether a dropout had one of them
        notes = tuple(note for note in assignment.notes if note.kind is not Note.CHANGES)
        assignment = replace(assignment, notes=notes)
    bids = bid_figures(assignment.problem, assignment.pair_set, setup.facts)
    likely = setup.undeclared.likely_among(assignment.pair_set)
    main = {
        **summary_of(assignment),
        "Bids": bids.in_words() if bids else "",
        "Advice": advice_on_lowest_paper(assignment),
        **files,
    }
    details = {
        METHOD: assignment.method,
        "Alternates": _full_alternates(solution),
        LABEL: likely.in_words() if likely else "",
    }
    print(verdict_on(assignment, setup, NextCommands(settings)))
    for heading, lines in (("", main), ("Details\n", details)):
        print(f"\n{heading}" + in_lines({label: text for label, text in lines.items() if text}))


def _full_alternates(solution: SolvedVenue) -> str:
    """Say how many alternates, if any, already have as many papers as they may."""
    assignment = solution.assignment
    is_full = (assignment.loads >= assignment.problem.max_papers).tolist()
    alternates = [reviewer for of_paper in solution.alternates for reviewer in of_paper]
    full = sum(is_full[reviewer] for reviewer in alternates)
    if not full:
        return ""
    share = f"{full:,} of {counted(len(alternates), 'alternate')}"
    return f"{share} are full; `suggest` names people with room"
