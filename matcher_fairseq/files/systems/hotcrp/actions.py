"""Reads HotCRP's rows of `paper,action,email`, which act from top to bottom."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...kinds import AboutFile, BadFile, doubt
from ...tables.headers.layouts import CONSTRAINTS, Warn
from ...tables.reviews import HeldReview, KnownReviews, ReviewRole
from ...tables.spelling import loosely, plain_name
from ...tables.table import Table
from ...tables.words import CLEARED, mentions_conflict

ASSIGNING = ("primary", "secondary", "optional", "external", "meta", "review", "pcreview")
CLEARING = ("clearreview", "noreview", "unassignreview", "clearprimary", "clearsecondary")
DOWNLOADED = ("primaryreview", "secondaryreview", "pcreview", "metareview", "externalreview")
NO_ACTION = "none"  # stands for a paper that the chair may not see
EVERYONE = ("", "#pc", "pc", "any", "all")
MANY_PAPERS = re.compile(r"all|#\d+|\d+-\d+")


class ActionRow(NamedTuple):
    """One row, with its words in the form in which they are compared."""

    number: int  # its index in the table
    action: str
    paper: str
    person: str


@dataclass
class _Standing:
    """What the rows so far leave standing, each by the index of its row."""

    reviews: dict[str, dict[str, int]] = field(default_factory=dict)  # by paper, then by person
    conflicts: dict[tuple[str, str], int] = field(default_factory=dict)
    hidden: list[int] = field(default_factory=list)

    def clear_reviews(self, row: ActionRow) -> None:
        """Remove the reviews that a row names."""
        papers = list(self.reviews) if row.paper == "all" else [row.paper]
        for reviews in (self.reviews.get(paper, {}) for paper in papers):
            if row.person in EVERYONE:
                reviews.clear()
            else:
                reviews.pop(row.person, None)


def apply_actions(table: Table, warn: Warn) -> Table:
    """Return the table of the reviews that stand and may fill a seat, with the conflicts apart."""
    if "action" not in table.details:
        return table
    standing = _Standing()
    for row in _rows_of(table):
        _apply(row, standing, table)

    rows = sorted(index for reviews in standing.reviews.values() for index in reviews.values())
    held = {_pair_at(table, index): _review_at(table, index) for index in rows}
    hidden = frozenset(table.ids["paper"].at(index) for index in standing.hidden)
    seated = [index for index in rows if held[_pair_at(table, index)].role is not ReviewRole.META]
    if table.role == CONSTRAINTS.role and seated:
        text = f"{table.path} also assigns reviews; to hold on to them, give it to --keep as well."
        warn(doubt(AboutFile.REVIEWS_NOT_KEPT, text, path=table.path))

    barred = table.take(np.array(sorted(standing.conflicts.values()), np.intp))
    return replace(
        table.take(np.array(seated, np.intp)),
        conflicts=barred.conflicts_at(np.ones(len(barred), np.bool_)),
        reviews=KnownReviews(held=held, hidden_papers=hidden),
    )


def _rows_of(table: Table) -> list[ActionRow]:
    (actions,) = table.texts_under("action")
    cells = zip(
        actions.rewritten(plain_name).cells(),
        table.ids["paper"].rewritten(loosely).cells(),
        table.ids["reviewer"].rewritten(loosely).cells(),
        strict=True,
    )
    return [ActionRow(index, *row) for index, row in enumerate(cells)]


def _apply(row: ActionRow, standing: _Standing, table: Table) -> None:
    if row.action in CLEARED:
        standing.conflicts.pop((row.paper, row.person), None)
    elif row.action in CLEARING:
        standing.clear_reviews(row)
    elif row.action == NO_ACTION:
        if not row.person:
            standing.hidden.append(row.number)
    elif not row.person:
        raise table.lines.error(row.number, BadFile.EMPTY_CELL, "the reviewer is empty")
    elif row.action.startswith(ASSIGNING) and not mentions_conflict(row.action):
        standing.reviews.setdefault(row.paper, {})[row.person] = row.number
    elif MANY_PAPERS.fullmatch(row.paper) or row.person in EVERYONE:
        cause = "this names many papers or people at once; give each a row"
        raise table.lines.error(row.number, BadFile.BAD_VALUE, cause)
    elif table.role == CONSTRAINTS.role or mentions_conflict(row.action):
        standing.conflicts[row.paper, row.person] = row.number
    else:
        cause = f"the action {row.action!r} assigns no review; remove the row"
        raise table.lines.error(row.number, BadFile.BAD_VALUE, cause)


def _pair_at(table: Table, index: int) -> tuple[str, str]:
    return table.ids["paper"].at(index), table.ids["reviewer"].at(index)


def _review_at(table: Table, index: int) -> HeldReview:
    action = plain_name(table.texts_under("action")[0].at(index))
    rounds = table.texts_under("round")
    if action.startswith("meta"):
        role = ReviewRole.META
    elif action.startswith("external"):
        role = ReviewRole.EXTERNAL
    else:
        role = ReviewRole.ORDINARY
    return HeldReview(
        role=role,
        action=action,
        round=rounds[0].at(index) if rounds else "",
        is_downloaded=action in DOWNLOADED,
    )
