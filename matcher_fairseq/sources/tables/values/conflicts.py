"""Finds the conflicts beside a table's other rows, and lets none hide in a column not read."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from ....errors import refusal
from ....messages.kinds import AboutFile, BadFile
from ....messages.wording import listed
from ....problem.arrays import Flags, Floats
from ....spelling import as_mark, is_blank, is_number
from ..headers import NamedCells
from ..headers.layouts import ASSIGNMENT, CONSTRAINTS, DEMANDS, INSTITUTIONS, MAXIMUMS
from ..headers.request import FileRequest, Plan
from ..table import Hint, Table, TextColumn, Texts
from ..words import (
    BARRED,
    declares_conflict,
    denies_conflict,
    is_mark,
    marks_of_conflicts,
    mentions_conflict,
)
from .numbers import plain_numbers_at, texts_at
from .scores import barred_by_bids, note_cells_out_of_reach, note_conflict_marks

SAMPLED_ABOVE = 100_000  # rows. Millions of unread scores would be slow to turn into text.
TEXTS_LOOKED_AT = 1000  # to tell whether a column is of numbers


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
    plain = marks.rewritten(as_mark)
    if {"1", "-1"} <= set(plain.names):
        cause = "a column of conflicts has both 1 and -1; name it constraint if 1 forces a pair"
        cells.lines.refuse(plain.equal_to("1"), BadFile.TWO_READINGS, cause)
    barring = marks_of_conflicts(marks.names)
    note_conflict_marks(barring, request)
    return marks.where(barring.__contains__)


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
            request.notices.warn(AboutFile.DOUBTFUL_CONFLICT, text, path=request.path)
    return found


def spare_columns(cells: NamedCells) -> dict[int, TextColumn]:
    """Return the columns that are not read, by their places."""
    plan = cells.plan
    spare = {}
    for place, column in enumerate(cells.columns):
        if place not in plan.read_places and not pa.types.is_nested(column.type):
            texts = _texts_or_sample(cells, place)
            spare[place] = TextColumn(plan.header_at(place), texts, plan.hints_at(place))
    return spare


def _texts_or_sample(cells: NamedCells, place: int) -> Texts:
    """Return a column as text; or for a long one of fractions, its first cell in every row."""
    if len(cells) > SAMPLED_ABOVE:
        first = str(cells.columns[place][0].as_py())
        if "." in first and plain_numbers_at(cells, place) is not None:
            return Texts(np.zeros(len(cells), np.int32), [first])
    return texts_at(cells, place)


def check_spare_columns(
    table: Table, spare: dict[int, TextColumn], plan: Plan, request: FileRequest
) -> None:
    """Refuse a spare column that may hold conflicts or part of a value, and warn of numbers."""
    for place, column in spare.items():
        if plan.layout.is_of_pairs:
            words = [cell for cell in column.cells.names if not is_number(cell)]
            note_cells_out_of_reach(words, request)
        if place < len(plan.header):
            _check_named(table, column, plan, request)
        else:
            _check_unnamed(table, column.cells, plan)
    if plan.layout.has("score") or plan.layout.role in (MAXIMUMS.role, DEMANDS.role):
        _mention_numbers(table, plan, request)


def _check_unnamed(table: Table, cells: Texts, plan: Plan) -> None:
    layout = plan.layout
    # In paper,author,reviewer,reason a reviewer's number would pass for a constraint.
    is_misplaced = "constraint" in table.numbers and (abs(table.numbers["constraint"]) > 1).any()
    has_header = bool(plan.header) and layout.role != ASSIGNMENT.role  # whose rows may run on

    def matters(cell: str) -> bool:
        if has_header or is_misplaced or layout.role == INSTITUTIONS.role:
            return bool(cell)
        if table.numbers and is_number(cell):
            return True  # what is left of a decimal comma between commas
        return layout.has("score") and mentions_conflict(cell) and not declares_conflict(cell)

    advice = "A decimal comma or a comma in an id needs quotes, and other columns need a header"
    if layout.is_of_pairs and not plan.header and len(table.spare) > 1:
        advice += ". If this is a grid, name its corner with --columns paper=NAME or reviewer=NAME"
    table.lines.refuse(
        cells.where(matters),
        BadFile.EXTRA_COLUMN,
        lambda row: f"an extra column holds {cells.at(row)!r:.40}. {advice}",
    )


def _check_named(table: Table, column: TextColumn, plan: Plan, request: FileRequest) -> None:
    # With no column of values every row is a conflict, unless one is there under an unknown name.
    are_all_conflicts = (
        plan.layout.role == CONSTRAINTS.role and len(plan.places) == 2 and table.conflicts is None
    )
    is_suspect = plan.layout.has("score") and Hint.ABOUT_CONFLICTS in column.hints
    if not (are_all_conflicts or is_suspect):
        return

    marks = [cell for cell in column.cells.names if cell]
    if (are_all_conflicts and _could_deny(marks)) or (
        is_suspect and not all(map(denies_conflict, marks))
    ):
        text = (
            f"{table.path}: does the column {column.header!r} mark conflicts? Name it conflict; "
            "or, in a file for --constraints, constraint if -1 is a conflict and 1 forces a pair. "
            "--columns KIND=NAME does the same."
        )
        raise refusal(BadFile.EXTRA_COLUMN, text, path=table.path)
    if are_all_conflicts and column.hints & {Hint.BID, Hint.PREFERENCE}:
        text = (
            f"{table.path} is read as conflicts in every row, whatever its column "
            f"{column.header} says."
        )
        request.notices.warn(AboutFile.DOUBTFUL_CONFLICT, text, path=table.path)


def _could_deny(cells: Sequence[str]) -> bool:
    """Return whether these cells are marks or constraints, of which some are no conflict."""
    forcing = [cell for cell in cells if as_mark(cell) in ("1", "forced")]
    are_marks = all(is_mark(cell) or cell in forcing for cell in cells)
    if not are_marks or all(map(is_blank, cells)):
        return False
    return bool(forcing) or any(map(denies_conflict, cells))


def _mention_numbers(table: Table, plan: Plan, request: FileRequest) -> None:
    """Warn of unread columns of numbers or bids, of which the user may have meant one."""
    unread = []
    for column in table.spare:
        filled = [cell for cell in column.cells.names[:TEXTS_LOOKED_AT] if cell]
        if column.header and filled and (Hint.BID in column.hints or all(map(is_number, filled))):
            unread.append(column.header)
    if unread:
        text = f"{table.path} has columns that are not read: {listed(unread, 10)}"
        if plan.layout.has("score"):
            text += "; --score_columns NAME[=WEIGHT] … chooses the scores"
        request.notices.warn(AboutFile.UNREAD_COLUMNS, f"{text}.", path=table.path, headers=unread)
