"""The names and the texts of a run's files."""

from collections.abc import Collection

from ...messages.notices import Notice
from ...solvers.table import SOLVERS
from ..orders import order_as_csv
from ..systems import spreadsheet
from ..systems.openreview import as_matcher_json
from ..systems.outcome import Outcome
from ..systems.table import FORMATS

ASSIGNMENTS = "assignments.json"
ALTERNATES = "alternates.json"
ALTERNATES_AS_CSV = "alternates.csv"
CHANGES = "changes.csv"
UNFILLED = "unfilled.csv"
INFERRED_CONFLICTS = "inferred_conflicts.csv"
MARGINALS = "marginals.csv"
ORDER = "order.csv"
RECORD = "run.toml"

_OF_FORMATS = [
    file.name for form in FORMATS.values() for file in (form.whole, form.changes) if file
]
OF_CHANGES = (CHANGES, *(form.changes.name for form in FORMATS.values() if form.changes))
ALL_NAMES = (
    ASSIGNMENTS,
    RECORD,
    CHANGES,
    ALTERNATES,
    ALTERNATES_AS_CSV,
    UNFILLED,
    INFERRED_CONFLICTS,
    MARGINALS,
    ORDER,
    *_OF_FORMATS,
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
        ALTERNATES: as_matcher_json(problem, alternates, lists_every_paper=True),
    }
    for form in (FORMATS[name] for name in formats):
        files[form.whole.name] = form.whole.write(outcome)
        if form.changes is not None and changes is not None:
            files[form.changes.name] = form.changes.write(outcome)
    if "csv" in formats:
        files[ALTERNATES_AS_CSV] = spreadsheet.alternates_as_csv(assignment, alternates)
    if changes is not None:
        files[CHANGES] = spreadsheet.changes_as_csv(changes, outcome.captions)
    if assignment.unfilled:
        files[UNFILLED] = spreadsheet.unfilled_as_csv(assignment, outcome.captions)
    if assignment.chances is not None:
        files[MARGINALS] = spreadsheet.marginals_as_csv(assignment)
    if SOLVERS[assignment.solver].finds_order and assignment.order is not None:
        files[ORDER] = order_as_csv(assignment.order, problem)
    return files


def doubts_about(outcome: Outcome, formats: Collection[str]) -> list[Notice]:
    """Return what the user should know before importing the files of these formats."""
    forms = [FORMATS[name] for name in formats]
    return [notice for form in forms if form.doubts for notice in form.doubts(outcome)]
