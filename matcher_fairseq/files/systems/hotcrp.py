"""HotCRP's bulk assignment form."""

from ...assignment import Assignment
from ..tables.csv_text import csv_text
from .matcher import scored_ids

HOTCRP_REVIEWS = ("primary", "secondary", "optional", "external", "meta", "review", "pcreview")


def as_hotcrp(assignment: Assignment) -> str:
    entries = scored_ids(assignment.problem, assignment.reviewers)
    return csv_text([("paper", "action", "email"), *((p, "primary", r) for p, r, _ in entries)])
