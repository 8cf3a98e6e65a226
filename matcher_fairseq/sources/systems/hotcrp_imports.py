"""Writes HotCRP's bulk assignments.

An import overwrites a review's type, and is rejected whole if it clears a written review. So a
review that HotCRP holds is written with its own type and round, and a written one is never cleared.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...assignment.changes import REMOVE
from ...conference.reviews import IdPair, KnownReviews, ReviewRole
from ...messages.kinds import AboutFile
from ...messages.notices import Notice
from ...messages.wording import counted, listed, named
from ..tables.formats import csv_text
from .spreadsheet import Outcome

NEW_REVIEW = "primary"
CLEAR_REVIEW = "clearreview"


class ImportRow(NamedTuple):
    """One row. With an empty round, a review keeps its own, or gets the one chosen on upload."""

    paper: str
    action: str
    email: str
    round: str = ""


def whole_assignment(outcome: Outcome) -> str:
    """Return the import that assigns every pair."""
    return _as_text([_assigning(pair, outcome.reviews) for pair in outcome.pairs()])


def changes(outcome: Outcome) -> str:
    """Return the import that makes a revision's removals and additions."""
    rows = []
    for paper, reviewer in _removals(outcome):
        if not outcome.reviews.is_written((paper, reviewer)):
            rows.append(ImportRow(paper, CLEAR_REVIEW, reviewer))
    rows += [_assigning(pair, outcome.reviews) for pair in outcome.additions()]
    return _as_text(rows)


def _assigning(pair: IdPair, reviews: KnownReviews) -> ImportRow:
    paper, reviewer = pair
    held = reviews.held.get(pair)
    if held is None:
        return ImportRow(paper, NEW_REVIEW, reviewer)
    return ImportRow(paper, held.action, reviewer, held.round)


def _removals(outcome: Outcome) -> list[IdPair]:
    """Return a revision's removals, but for those on submitted papers that it did not match."""
    others = _other_papers(outcome)
    revision = outcome.assignment.changes or ()
    removed = [(change.paper, change.reviewer) for change in revision if change.action == REMOVE]
    return [(paper, reviewer) for paper, reviewer in removed if paper not in others]


def _other_papers(outcome: Outcome) -> frozenset[str]:
    return outcome.reviews.live_papers.difference(outcome.assignment.problem.papers)


def _as_text(rows: Sequence[ImportRow]) -> str:
    width = len(ImportRow._fields) if any(row.round for row in rows) else -1
    return csv_text(cells[:width] for cells in (ImportRow._fields, *rows))


def warnings_on(outcome: Outcome) -> list[Notice]:
    """Return warnings of reviews that the import leaves in place, or that could make it fail."""
    reviews = outcome.reviews
    removals = _removals(outcome)
    notices = []
    changed = {change.paper for change in outcome.assignment.changes or ()}
    if spared := sorted(changed & _other_papers(outcome)):
        text = (
            f"HotCRP shows {named('paper', spared)} as submitted, though not part of this match. "
            "Its import leaves those reviews in place, and they count towards no load here."
        )
        notices.append(Notice(AboutFile.REVIEWS_OF_OTHER_PAPERS, text, {"papers": spared}))

    # A written review of a paper that has gone simply stays.
    papers = set(outcome.assignment.problem.papers)
    if written := [pair for pair in removals if pair[0] in papers and reviews.is_written(pair)]:
        text = (
            f"The revision removes {counted(len(written), 'written review')}, which HotCRP's "
            f"import cannot, so its file does not try: {_who(written)}. Delete each by hand, or "
            "let it stand."
        )
        notices.append(Notice(AboutFile.REVIEWS_NOT_KEPT, text, {"pairs": written}))

    if unsure := [
        each for each in removals if not reviews.is_written(each) and reviews.may_be_written(each)
    ]:
        text = (
            f"HotCRP rejects the changes if one of these removed reviews is written, as some on "
            f"their papers are: {_who(unsure)}. Add its download reviews.csv to the folder, and "
            "run again."
        )
        notices.append(Notice(AboutFile.IMPORT_MAY_FAIL, text, {"pairs": unsure}))

    if others := _held_beside(outcome, removals):
        text = (
            f"HotCRP holds {counted(len(others), 'review')} that this assignment lacks, and that "
            f"its import leaves in place: {_who(others)}. To count them, give pcassignments.csv "
            "to --keep or to --previous."
        )
        notices.append(Notice(AboutFile.REVIEWS_NOT_KEPT, text, {"pairs": others}))
    return notices


def _held_beside(outcome: Outcome, removals: Sequence[IdPair]) -> list[IdPair]:
    """Return the ordinary reviews of the venue's papers that are neither assigned nor removed."""
    papers = set(outcome.assignment.problem.papers)
    reviewers = set(outcome.assignment.problem.reviewers)
    accounted_for = {*outcome.pairs(), *removals}
    others = []
    for paper, reviewer in outcome.reviews.with_role(ReviewRole.ORDINARY):
        if paper in papers and reviewer in reviewers and (paper, reviewer) not in accounted_for:
            others.append((paper, reviewer))
    return others


def _who(pairs: Sequence[IdPair]) -> str:
    """Return the first few of these reviews, in words."""
    return listed(f"{reviewer} on paper {paper}" for paper, reviewer in pairs)
