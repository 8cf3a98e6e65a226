"""The names and the texts of a run's files.

An earlier run's files are kept under names such as `assignments.earlier-1.json`.
"""

import re
from collections.abc import Collection
from pathlib import Path

from ..conference.builder import Setup
from ..settings import ResultSettings
from ..solvers.table import SOLVERS
from ..sources import amendments
from ..sources.systems import FORMATS, spreadsheet
from ..sources.systems.openreview import as_matcher_json
from ..sources.systems.spreadsheet import Outcome
from .solving import SolvedVenue

ASSIGNMENTS = "assignments.json"
ALTERNATES = "alternates.json"
ALTERNATES_AS_CSV = "alternates.csv"
AMENDMENTS = "amendments.csv"
BY_REVIEWER = "by_reviewer.csv"
CHANGES = "changes.csv"
REMOVALS = "removals.csv"
UNFILLED = "unfilled.csv"
INFERRED_CONFLICTS = "inferred_conflicts.csv"
MARGINALS = "marginals.csv"
ORDER = "order.csv"
RECORD = "run.toml"

_OF_FORMATS = [
    file.name for form in FORMATS.values() for file in (form.whole, form.changes) if file
]
OF_CHANGES = (CHANGES, REMOVALS, *(form.changes.name for form in FORMATS.values() if form.changes))
ALL_NAMES = (
    ASSIGNMENTS,
    RECORD,
    AMENDMENTS,
    BY_REVIEWER,
    CHANGES,
    REMOVALS,
    ALTERNATES,
    ALTERNATES_AS_CSV,
    UNFILLED,
    INFERRED_CONFLICTS,
    MARGINALS,
    ORDER,
    *_OF_FORMATS,
)

_MARK = re.compile(r"\.earlier-(\d+)(?=\.[^.]+$)")


def result_files(solution: SolvedVenue, setup: Setup, results: ResultSettings) -> dict[Path, bytes]:
    """Return the content of each result by its path, and warn of what an import should know."""
    outcome = Outcome(solution.assignment, setup.facts)
    for form in (FORMATS[name] for name in results.format):
        if form.warnings is not None:
            setup.notices.add(*form.warnings(outcome))
    texts = _texts(outcome, solution.alternates, results.format)
    if setup.undeclared.barring:
        conflicts = setup.undeclared.inferred_pairs()
        texts[INFERRED_CONFLICTS] = spreadsheet.inferred_conflicts_as_csv(conflicts)
    if setup.facts.amendments:
        texts[AMENDMENTS] = amendments.as_csv(setup.facts.amendments)
    return {
        results.output / name: text.encode() if isinstance(text, str) else text
        for name, text in texts.items()
    }


def _texts(
    outcome: Outcome, alternates: list[list[int]], formats: Collection[str]
) -> dict[str, str | bytes]:
    assignment = outcome.assignment
    problem = assignment.problem
    changes = assignment.changes
    files: dict[str, str | bytes] = {
        ASSIGNMENTS: as_matcher_json(problem, assignment.reviewers, lists_every_paper=False),
        ALTERNATES: as_matcher_json(problem, alternates, lists_every_paper=True),
    }
    for form in (FORMATS[name] for name in formats):
        files[form.whole.name] = form.whole.write(outcome)
        if form.changes is not None and changes is not None:
            files[form.changes.name] = form.changes.write(outcome)
    if "csv" in formats:
        files[BY_REVIEWER] = spreadsheet.by_reviewer_as_csv(outcome)
        files[ALTERNATES_AS_CSV] = spreadsheet.alternates_as_csv(assignment, alternates)
    if changes is not None:
        files[CHANGES] = spreadsheet.changes_as_csv(changes, outcome.facts)
    if outcome.facts.assignments.movable is not None:
        files[REMOVALS] = spreadsheet.removals_as_csv(outcome.removals(), outcome.facts)
    if assignment.unfilled:
        files[UNFILLED] = spreadsheet.unfilled_as_csv(assignment, outcome.facts)
    if assignment.chances is not None:
        files[MARGINALS] = spreadsheet.marginals_as_csv(assignment)
    if SOLVERS[assignment.solver].finds_order and assignment.order is not None:
        files[ORDER] = spreadsheet.order_as_csv(assignment.order, problem)
    return files


def archived(path: Path, number: int) -> Path:
    """Return the name under which a file is kept, as part of the run with this number."""
    return path.with_name(f"{path.stem}.earlier-{number}{path.suffix}")


def archive_number(name: str) -> int | None:
    """Return the number of the run that a kept file belongs to, or None for any other file."""
    mark = _MARK.search(name)
    return int(mark[1]) if mark else None


def unarchived(path: Path) -> Path:
    """Return the name that a kept file had before; or any other path as it is."""
    if archive_number(path.name) is None:
        return path
    return path.with_name(_MARK.sub("", path.name))


def of_same_run(path: Path, name: str) -> Path:
    """Return where another of a run's files is, given one of them, which may be a kept one."""
    number = archive_number(path.name)
    beside = path.with_name(name)
    return beside if number is None else archived(beside, number)
