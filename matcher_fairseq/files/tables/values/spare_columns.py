"""Makes sure that the columns which a layout does not read hold nothing that matters."""

import numpy as np
import pyarrow as pa

from ....messages.wording import listed
from ...kinds import AboutFile, BadFile, doubt, refusal
from ..headers.layouts import ASSIGNMENT, CONSTRAINTS, DEMANDS, INSTITUTIONS, MAXIMUMS
from ..headers.named_cells import NamedCells
from ..headers.plan import Plan
from ..headers.request import FileRequest
from ..hints import Hint
from ..spelling import is_number
from ..table import Table, TextColumn
from ..texts import Texts
from ..words import CONFLICT, NO_CONFLICT, as_mark, declares_conflict, mentions_conflict
from .arrow_columns import plain_numbers_at, texts_at
from .bid_map import note_cells_out_of_reach

SAMPLED_ABOVE = 100_000  # rows. Millions of unread scores would be slow to turn into text.
TEXTS_LOOKED_AT = 1000  # to tell whether a column is of numbers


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

    marks = {as_mark(cell) for cell in column.cells.names} - {""}
    could_deny = marks <= {*NO_CONFLICT, *CONFLICT, "1", "forced"} and marks - set(CONFLICT)
    if (are_all_conflicts and could_deny) or (is_suspect and marks - set(NO_CONFLICT)):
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
        request.warn(doubt(AboutFile.DOUBTFUL_CONFLICT, text, path=table.path))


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
        request.warn(doubt(AboutFile.UNREAD_COLUMNS, f"{text}.", path=table.path, headers=unread))
