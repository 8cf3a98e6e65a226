"""A run's results as plain CSV."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice

from ...assignment import Assignment
from ...assignment.changes import Change
from ...auditing.captions import Captions
from ..tables.formats.csv_text import csv_text
from .outcome import Outcome, scored_ids

EXCEL_MARK = "\ufeff"  # without it, Excel reads UTF-8 in the local code page
ROWS_AT_ONCE = 100_000  # that are worded. More take several times their size in memory.


def _for_excel(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    remaining = chain([header], rows)
    parts = []
    while part := csv_text(islice(remaining, ROWS_AT_ONCE)):
        parts.append(part)
    text = "".join(parts)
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


def changes_as_csv(changes: Sequence[Change], captions: Captions) -> str:
    """Return what a revision removed and added, and why."""
    rows = [(*change, *captions.last_cells(change.paper, change.reviewer)) for change in changes]
    return _for_excel((*Change._fields, *captions.last_headers()), rows)


def unfilled_as_csv(assignment: Assignment, captions: Captions) -> str:
    """Return the papers that are short of reviewers."""
    problem = assignment.problem
    rows = []
    for index, missing in assignment.unfilled.items():
        paper = problem.papers[index]
        assigned = int(problem.demands[index])
        rows.append((paper, assigned + missing, assigned, missing, *captions.last_cells(paper)))
    header = ("paper", "demand", "assigned", "missing", *captions.last_headers(with_name=False))
    return _for_excel(header, rows)


def inferred_conflicts_as_csv(conflicts: Iterable[tuple[str, str, str]]) -> str:
    """Return the conflicts that `--conflicts_from` found, each with its reason."""
    return _for_excel(("paper", "reviewer", "reason"), conflicts)


def marginals_as_csv(assignment: Assignment) -> str:
    """Return each pair's chance in the lottery that the assignment was drawn from."""
    assert assignment.chances is not None
    problem = assignment.problem
    pairs, chances = assignment.chances
    rows = []
    for (paper, reviewer), chance in zip(pairs.as_tuples(), chances.tolist(), strict=True):
        rows.append((problem.papers[paper], problem.reviewers[reviewer], chance))
    return _for_excel(("paper", "reviewer", "probability"), rows)
