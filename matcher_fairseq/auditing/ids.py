"""Finds the paper or reviewer that a user asks about."""

from collections.abc import Sequence

from ..errors import InputError
from ..messages.notices import Notice
from ..messages.wording import listed
from ..problem import Problem
from .kinds import Unanswerable


def paper_index(problem: Problem, paper_id: str) -> int:
    """Return the index of the paper with this id, or raise an `InputError`."""
    return _index(problem.papers, "paper", paper_id)


def reviewer_index(problem: Problem, reviewer_id: str) -> int:
    """Return the index of the reviewer with this id, or raise an `InputError`."""
    return _index(problem.reviewers, "reviewer", reviewer_id)


def _index(ids: Sequence[str], noun: str, wanted: str) -> int:
    if wanted not in ids:
        text = f"There is no {noun} {wanted}. The ids are {listed(ids)}."
        raise InputError(Notice(Unanswerable.UNKNOWN_ID, text, {noun: wanted}))
    return ids.index(wanted)
