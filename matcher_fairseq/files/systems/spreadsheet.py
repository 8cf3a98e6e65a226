"""An assignment as plain CSV."""

from ...assignment import Assignment
from ..tables.csv_text import csv_text
from .matcher import scored_ids

EXCEL_MARK = "\ufeff"  # without it, Excel reads UTF-8 in the local code page


def as_csv(assignment: Assignment) -> str:
    text = csv_text(
        [("paper", "reviewer", "score"), *scored_ids(assignment.problem, assignment.reviewers)]
    )
    return text if text.isascii() else EXCEL_MARK + text
