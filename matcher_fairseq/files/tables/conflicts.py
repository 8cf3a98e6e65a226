"""Finds the conflicts that a table holds beside its other rows: marks, words and actions."""

import re

import numpy as np

from ...problem.arrays import Flags
from .columns import texts_of
from .grid import Grid
from .layouts import BIDS, Layout, plain_name
from .names import loosely
from .table import Ids, Table
from .values import score_column
from .words import (
    BARRED,
    CLEARED,
    NO_CONFLICT,
    as_mark,
    declares_conflict,
    is_grid_word,
    mentions_conflict,
)

PROSE = re.compile("title|abstract|keyword|topic|subject|area|name|track")
REVIEWS = ("primary", "secondary", "optional", "external", "meta", "review", "pcreview")
CLEAR_REVIEW = ("clearreview", "noreview", "unassignreview", "clearprimary", "clearsecondary")
EVERYONE = ("", "#pc", "pc", "any", "all")


def flagged_rows(table: Table, grid: Grid, layout: Layout) -> Flags | None:
    """None if the table has no column that could mark a conflict."""
    places, names = grid.plan.places, [plain_name(cell) for cell in grid.plan.header]
    found = []
    if "conflict" in places:
        marks = texts_of(table.path, grid.columns[places["conflict"]])
        is_typed = names[places["conflict"] :][:1] == ["conflicttype"]
        found.append(marked(table, marks) | (marks.where("".__eq__) & is_typed))
    if "score" in places:
        barred = table.columns["score"] == BARRED
        found += [barred] * bool(barred.any())
    found += _in_other_bids(table, grid, names)
    if "score" in layout.columns or found or "preference" in names:
        found += _in_notes(table)
    return np.any(found, axis=0) if found else None


def marked(table: Table, marks: Ids) -> Flags:
    """Under this heading a 1 means a conflict, where the matcher's files would force the pair."""
    marks = marks._replace(names=[as_mark(mark) for mark in marks.names])
    if {"1", "-1"} <= set(marks.names):
        table.refuse(
            marks.where("1".__eq__),
            lambda row: (
                "a column of conflicts has both 1 and -1; name it constraint if 1 forces a pair"
            ),
        )
    return marks.where(lambda mark: mark not in NO_CONFLICT)


def _in_other_bids(table: Table, grid: Grid, names: list[str]) -> list[Flags]:
    """A column of bids that is not read for its scores still has its conflicts."""
    found = []
    for place, name in enumerate(names):
        if name in ("bid", "preference") and place not in grid.plan.places.values():
            words = texts_of(table.path, grid.columns[place]).names
            unknown = {as_mark(w): 0.0 for w in words if not is_grid_word(w, {}) and w[0].isalpha()}
            barred = score_column(table, grid, BIDS._replace(words=unknown), place) == BARRED
            is_all_bids = grid.plan.is_grid or {"email", "title"} <= set(names)
            found += [barred] * bool(barred.any() or is_all_bids)
    return found


def _in_notes(table: Table) -> list[Flags]:
    found = []
    for name, cells in table.spare:
        if PROSE.search(plain_name(name)) or not any(map(mentions_conflict, cells.names)):
            continue
        found.append(cells.where(declares_conflict))
        for row in np.flatnonzero(cells.where(mentions_conflict) & ~found[-1])[:1].tolist():
            table.doubts.append(
                f"has {cells.at(row)!r:.60} on {table.place_of(row)}, which is not taken for a "
                "conflict; if it is one, write just that word"
            )
    return found


def apply_actions(table: Table, lists_conflicts: bool) -> None:
    """HotCRP's rows act from top to bottom. The reviews that stand stay; conflicts are attached."""
    actions = [plain_name(action) for action in table.columns.pop("action").texts()]
    papers, people = (map(loosely, table.ids(c).texts()) for c in ("paper", "reviewer"))
    reviews: dict[str, list[tuple[str, int]]] = {}
    conflicts: dict[tuple[str, str], int] = {}
    for row, (action, paper, person) in enumerate(zip(actions, papers, people, strict=True)):
        if action in CLEARED:
            conflicts.pop((paper, person), None)
        elif action in CLEAR_REVIEW:
            for held in reviews.values() if paper == "all" else [reviews.get(paper, [])]:
                held[:] = [entry for entry in held if person not in (*EVERYONE, entry[0])]
        elif not person:
            raise table.error(row, "the reviewer is empty")
        elif action.startswith(REVIEWS) and not mentions_conflict(action):
            reviews.setdefault(paper, []).append((person, row))
        elif paper == "all" or re.fullmatch(r"#\d+|\d+-\d+", paper) or person in EVERYONE:
            raise table.error(row, "this names many papers or people at once; give each a row")
        elif lists_conflicts or mentions_conflict(action):
            conflicts[paper, person] = row
        else:
            raise table.error(row, f"the action {action!r} assigns no review; remove the row")
    barred = table.take(np.array(sorted(conflicts.values()), np.intp))
    table.attached = barred.conflicts_at(np.ones(len(barred), np.bool_))
    table.keep(np.array(sorted(row for held in reviews.values() for _, row in held), np.intp))
    if lists_conflicts and len(table):
        table.doubts.append("also assigns reviews; to hold on to them, give it to --keep as well")
