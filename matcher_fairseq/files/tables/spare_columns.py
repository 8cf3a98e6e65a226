"""Columns that are not read must not hold anything that matters."""

import re

from ...errors import InputError
from ...messages.wording import listed
from .layouts import ID_COLUMNS, Layout, is_number, plain_name
from .plans import Plan
from .table import Ids, Table
from .words import CONFLICT, NO_CONFLICT, as_mark, declares_conflict, mentions_conflict

ABOUT_CONFLICTS = re.compile(r"conflict|constraint|\bcoi\b", re.IGNORECASE)


def check_spare_columns(table: Table, plan: Plan, layout: Layout, is_flagged: bool) -> None:
    """`is_flagged` says that some column is known to mark the conflicts."""
    named = len(table.spare) - max(len(table.spare) + len(plan.places) - len(plan.header), 0)
    for place, (name, cells) in enumerate(table.spare):
        if name or place < named:
            _check_named(table, layout, name, cells, len(plan.places) == 2 and not is_flagged)
        else:
            _check_unnamed(table, plan, layout, cells)
    if layout.role in ("scores", "bids", "loads", "demands"):
        _mention_numbers(table, layout)


def _check_unnamed(table: Table, plan: Plan, layout: Layout, cells: Ids) -> None:
    """Digits after a number are what is left of a decimal comma between commas."""
    after_number = any(column not in ID_COLUMNS for column in plan.places)
    # In paper,author,reviewer,reason a reviewer's number would pass for a constraint.
    is_misplaced = "constraint" in table.columns and (abs(table.columns["constraint"]) > 1).any()

    def matters(cell: str) -> bool:
        if plan.header or layout.role == "institutions" or is_misplaced:
            return bool(cell)
        return (after_number and is_number(cell)) or (
            "score" in layout.columns and mentions_conflict(cell) and not declares_conflict(cell)
        )

    table.refuse(
        cells.where(matters),
        lambda row: (
            f"an extra column holds {cells.at(row)!r:.40}. A decimal comma or a comma in "
            "an id needs quotes, and other columns need a header"
        ),
    )


def _check_named(table: Table, layout: Layout, name: str, cells: Ids, only_ids: bool) -> None:
    # With no value column every row is a conflict, unless one is there under a name that we lack.
    all_conflicts = layout.role == "constraints" and only_ids
    is_suspect = "score" in layout.columns and ABOUT_CONFLICTS.search(name)
    marks = {as_mark(cell) for cell in cells.names} - {""} if all_conflicts or is_suspect else set()
    could_deny = marks <= {*NO_CONFLICT, *CONFLICT, "1", "forced"} and marks - set(CONFLICT)
    if (all_conflicts and could_deny) or (is_suspect and marks - set(NO_CONFLICT)):
        raise InputError(
            f"{table.path}: does the column {name!r} mark conflicts? Name it conflict; or, in a "
            "file for --constraints, constraint if -1 is a conflict and 1 forces a pair."
        )
    if all_conflicts and plain_name(name) in ("bid", "preference"):
        table.doubts.append(f"is read as conflicts in every row, whatever its column {name} says")


def _mention_numbers(table: Table, layout: Layout) -> None:
    unread = [
        name
        for name, cells in table.spare
        if name
        and any(cells.names)
        and (plain_name(name) == "bid" or all(map(is_number, filter(None, cells.names[:1000]))))
    ]
    if unread:
        advice = "; --score_columns NAME[=WEIGHT] … chooses the scores"
        table.doubts.append(
            f"has columns that are not read: {listed(unread, 10)}"
            + advice * ("score" in layout.columns)
        )
