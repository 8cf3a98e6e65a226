"""Says in words which rule keeps a reviewer off a paper."""

from ..assignment.seats import Seats
from ..problem.rules import KEEP_APART, Group


def broken_rule(seats: Seats, paper: int, old: int, new: int) -> str:
    """Return a sentence on the first rule that forbids putting `new` for `old`; "" if none does.

    `old` is `NOBODY` if the newcomer would take an open seat.
    """
    if seats.keeps_rules(paper, old, new):
        return ""
    groups = seats.groups_in_the_way(paper, old, new)
    if groups:
        return _about_group(seats, paper, groups[0])
    return _about_favour(seats, paper, new)


def _about_group(seats: Seats, paper: int, group: Group) -> str:
    if group.kind == KEEP_APART:
        return f"Reviewers {group.name} must not share a paper."
    return f"Paper {seats.problem.papers[paper]} must have {group}."


def _about_favour(seats: Seats, paper: int, reviewer: int) -> str:
    favour = seats.favour_returned(paper, reviewer)
    assert favour is not None
    own_paper, author = favour
    papers, reviewers = seats.problem.papers, seats.problem.reviewers
    return (
        f"Reviewers {reviewers[reviewer]} and {reviewers[author]} would review each other's "
        f"papers, {papers[paper]} and {papers[own_paper]}."
    )
