"""A run's results as plain CSV."""

from collections.abc import Iterable, Sequence

from ...assignment import Assignment
from ...assignment.changes import Change
from ..tables.formats.csv_text import csv_text
from .outcome import Outcome, scored_ids

EXCEL_MARK = "\ufeff"  # without it, Excel reads UTF-8 in the local code page


def _for_excel(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    text = csv_text([header, *rows])
    return text if text.isascii() else EXCEL_MARK + text


def as_csv(outcome: Outcome) -> str:
    """Return the assigned pairs with their scores."""
    assignment = outcome.assignment
    rows = scored_ids(assignment.problem, assignment.reviewers)
    return _for_excel(("paper", "reviewer", "score"), rows)


def alternates_as_csv(assignment: Assignment, alternates: list[list[int]]) -> str:
    """Return the alternates, each with whether they already have all the papers that they take."""
    problem = assignment.problem
    are_full = (assignment.loads >= problem.max_papers).tolist()
    is_full = dict(zip(problem.reviewers, are_full, strict=True))
    rows = []
    for paper, reviewer, score in scored_ids(problem, alternates):
        rows.append((paper, reviewer, score, "yes" if is_full[reviewer] else "no"))
    return _for_excel(("paper", "reviewer", "score", "full"), rows)


def changes_as_csv(changes: Sequence[Change]) -> str:
    """Return what a revision removed and added, and why."""
    return _for_excel(Change._fields, changes)


def unfilled_as_csv(assignment: Assignment) -> str:
    """Return the papers that are short of reviewers."""
    problem = assignment.problem
    rows = []
    for paper, missing in assignment.unfilled.items():
        assigned = int(problem.demands[paper])
        rows.append((problem.papers[paper], assigned + missing, assigned, missing))
    return _for_excel(("paper", "demand", "assigned", "missing"), rows)


def marginals_as_csv(assignment: Assignment) -> str:
    """Return each pair's chance in the lottery that the assignment was drawn from."""
    assert assignment.chances is not None
    problem = assignment.problem
    pairs, chances = assignment.chances
    rows = []
    for (paper, reviewer), chance in zip(pairs.as_tuples(), chances.tolist(), strict=True):
        rows.append((problem.papers[paper], problem.reviewers[reviewer], chance))
    return _for_excel(("paper", "reviewer", "probability"), rows)
