"""Finds the conflicts that a table holds beside its other rows: marks, bids and notes."""

from collections.abc import Sequence

import numpy as np

from ....problem.arrays import Flags, Floats
from ...kinds import AboutFile, BadFile, doubt
from ..headers.named_cells import NamedCells
from ..headers.request import FileRequest
from ..hints import Hint
from ..table import TextColumn
from ..texts import Texts
from ..words import BARRED, NO_CONFLICT, as_mark, declares_conflict, mentions_conflict
from .arrow_columns import texts_at
from .bid_map import note_conflict_marks
from .scores import barred_by_bids


def conflicts_among(
    cells: NamedCells, scores: Floats | None, spare: Sequence[TextColumn], request: FileRequest
) -> Flags | None:
    """Return which rows are conflicts, or None if the table has no column that could mark one."""
    found = []
    if "conflict" in cells.plan.places:
        found.append(_in_marks(cells, request))
    if scores is not None and (scores == BARRED).any():
        found.append(scores == BARRED)
    found += _in_other_bids(cells, request)
    if scores is not None or found or cells.plan.has_hints(Hint.PREFERENCE):
        found += _in_notes(cells, spare, request)
    return np.any(found, axis=0) if found else None


def marked_rows(cells: NamedCells, marks: Texts, request: FileRequest) -> Flags:
    """Return which rows have a mark. Here 1 is one, though as a constraint it forces a pair."""
    marks = marks.rewritten(as_mark)
    if {"1", "-1"} <= set(marks.names):
        cause = "a column of conflicts has both 1 and -1; name it constraint if 1 forces a pair"
        cells.lines.refuse(marks.equal_to("1"), BadFile.TWO_READINGS, cause)
    note_conflict_marks([mark for mark in marks.names if mark not in NO_CONFLICT], request)
    return marks.where(lambda mark: mark not in NO_CONFLICT)


def _in_marks(cells: NamedCells, request: FileRequest) -> Flags:
    place = cells.plan.place("conflict")
    marks = texts_at(cells, place)
    is_conflict = marked_rows(cells, marks, request)
    if Hint.CONFLICT_TYPE in cells.plan.hints_at(place):
        is_conflict |= marks.equal_to("")
    return is_conflict


def _in_other_bids(cells: NamedCells, request: FileRequest) -> list[Flags]:
    """Return the conflicts in each column of bids that is not read for its scores."""
    plan = cells.plan
    # In a whole export of bids, a row without a conflict is none, even if no row has one.
    is_of_all_bids = bool(plan.across) or plan.has_hints(Hint.EMAIL, Hint.TITLE)
    found = []
    for place, hints in enumerate(plan.hints):
        if place not in plan.read_places and hints & {Hint.BID, Hint.PREFERENCE}:
            is_barred = barred_by_bids(cells, place, request)
            if is_barred.any() or is_of_all_bids:
                found.append(is_barred)
    return found


def _in_notes(cells: NamedCells, spare: Sequence[TextColumn], request: FileRequest) -> list[Flags]:
    """Return the conflicts that each column of notes declares, and warn of those it hints at."""
    found = []
    for column in spare:
        notes = column.cells
        if Hint.PROSE in column.hints or not any(map(mentions_conflict, notes.names)):
            continue
        is_declared = notes.where(declares_conflict)
        found.append(is_declared)
        is_doubtful = notes.where(mentions_conflict) & ~is_declared
        if is_doubtful.any():
            row = int(is_doubtful.argmax())
            text = (
                f"{request.path} has {notes.at(row)!r:.60} on {cells.lines.place_of(row)}, which "
                "is not taken for a conflict; if it is one, write just that word."
            )
            request.warn(doubt(AboutFile.DOUBTFUL_CONFLICT, text, path=request.path))
    return found
