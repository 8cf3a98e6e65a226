"""An assignment as plain CSV."""

from collections.abc import Iterable, Sequence

from ...assignment import Assignment
from ...assignment.changes import Change
from ..tables.csv_text import csv_text
from .matcher import scored_ids

EXCEL_MARK = "\ufeff"  # without it, Excel reads UTF-8 in the local code page


def _for_excel(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    text = csv_text([header, *rows])
    return text if text.isascii() else EXCEL_MARK + text


def as_csv(assignment: Assignment) -> str:
    entries = scored_ids(assignment.problem, assignment.reviewers)
    return _for_excel(("paper", "reviewer", "score"), entries)


def alternates_as_csv(assignment: Assignment, alternates: list[list[int]]) -> str:
    problem = assignment.problem
    room = dict(
        zip(problem.reviewers, (problem.max_papers - assignment.loads).tolist(), strict=True)
    )
    rows = (
        (*entry, "no" if room[entry[1]] > 0 else "yes") for entry in scored_ids(problem, alternates)
    )
    return _for_excel(("paper", "reviewer", "score", "full"), rows)


def changes_as_csv(changes: Sequence[Change]) -> str:
    return _for_excel(Change._fields, changes)


def unfilled_as_csv(assignment: Assignment) -> str:
    papers, got = assignment.problem.papers, assignment.problem.demands.tolist()
    rows = ((papers[p], got[p] + short, got[p], short) for p, short in assignment.unfilled.items())
    return _for_excel(("paper", "demand", "assigned", "missing"), rows)


def marginals_as_csv(assignment: Assignment) -> str:
    assert assignment.chances is not None
    problem = assignment.problem
    pairs, values = assignment.chances
    chances = zip(pairs.rows.tolist(), pairs.columns.tolist(), values.tolist(), strict=True)
    rows = ((problem.papers[p], problem.reviewers[r], chance) for p, r, chance in chances)
    return _for_excel(("paper", "reviewer", "probability"), rows)
