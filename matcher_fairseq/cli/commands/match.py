"""The command `match`, which assigns reviewers and saves the result."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ...assignment import Note
from ...auditing.sources import bid_figures
from ...conference.builder import Setup
from ...conference.undeclared import LABEL
from ...errors import InputError
from ...messages.wording import counted
from ...runs import read_setup
from ...runs.saving import RunSaver, prepare_output
from ...runs.solving import SolvedVenue, read_wishes, solve_setup
from ...settings import ResultSettings, Settings
from ..terminal import print_line
from . import DONE


def run(settings: Settings) -> int:
    """Read a venue from files, solve it, and save the run."""
    setup = read_setup(settings)
    prepare_output(settings.results)
    wishes = read_wishes(settings, setup)
    saver = RunSaver(settings, setup)
    save_and_print(saver, solve_setup(settings, setup, wishes), setup, settings.results)
    return DONE


def save_and_print(
    saver: RunSaver, solution: SolvedVenue, setup: Setup, results: ResultSettings
) -> None:
    """Save a run, and print its summary and its files."""
    with saver.saved(solution) as written, _saying_it_is_saved(results.output):
        print_summary(solution, setup)
        print_line("Wrote", ", ".join(map(str, written)))
        if results.report:
            print_line("Report", str(results.report))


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


def print_summary(solution: SolvedVenue, setup: Setup) -> None:
    """Print a run's main figures, and what its alternates and the venue's files add to them."""
    assignment = solution.assignment
    if setup.facts.own_papers:  # the number of changes would show whether a dropout had one of them
        notes = tuple(note for note in assignment.notes if note.kind is not Note.CHANGES)
        assignment = replace(assignment, notes=notes)
    print(assignment)
    _print_full_alternates(solution)
    bids = bid_figures(assignment.problem, assignment.pair_set, setup.facts)
    if bids is not None:
        print_line("Bids", bids.in_words())
    likely = setup.undeclared.likely_among(solution.assignment.pair_set)
    if likely is not None:
        print_line(LABEL, likely.in_words())


def _print_full_alternates(solution: SolvedVenue) -> None:
    """Say how many alternates, if any, already have as many papers as they may."""
    assignment = solution.assignment
    is_full = (assignment.loads >= assignment.problem.max_papers).tolist()
    alternates = [reviewer for of_paper in solution.alternates for reviewer in of_paper]
    full = sum(is_full[reviewer] for reviewer in alternates)
    if full:
        share = f"{full:,} of {counted(len(alternates), 'alternate')}"
        print_line("Alternates", f"{share} are full; `suggest` names people with room")
