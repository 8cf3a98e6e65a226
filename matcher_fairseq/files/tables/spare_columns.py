"""Columns that are not read must not hold anything that matters."""

import re
from collections.abc import Mapping

from ...errors import InputError
from .layouts import CONSTRAINTS, ID_COLUMNS, INSTITUTIONS, SCORES, Layout, Plan, is_number
from .names import loosely
from .table import Ids, Table

ABOUT_CONFLICTS = re.compile(r"conflict|constraint|\bcoi\b", re.IGNORECASE)
NO_CONFLICT = ("", "0", "no", "n", "false", "none", "noconflict")
CONFLICT = ("-1", "yes", "true", "conflict", "coi")


def as_mark(cell: str) -> str:
    """A word or a number in its plainest form."""
    whole = re.fullmatch(r"\+?(-?\d+)[.,]0*", cell)
    return whole[1] if whole else loosely(cell)


def check_spare_columns(table: Table, plan: Plan, layout: Layout, spare: Mapping[int, Ids]) -> None:
    for place, cells in spare.items():
        if place < len(plan.header):
            _check_named(table, plan, layout, plan.header[place], cells)
        else:
            _check_unnamed(table, plan, layout, cells)


def _check_unnamed(table: Table, plan: Plan, layout: Layout, cells: Ids) -> None:
    """Digits after a number are what is left of a decimal comma between commas."""
    after_number = any(column not in ID_COLUMNS for column in plan.places)

    def matters(cell: str) -> bool:
        if plan.header or layout == INSTITUTIONS:
            return bool(cell)
        return (after_number and is_number(cell)) or (
            layout == SCORES and "conflict" in cell.lower()
        )

    table.refuse(
        cells.where(matters),
        lambda row: (
            f"an extra column holds {cells.at(row)!r:.40}. A decimal comma or a comma in "
            "an id needs quotes, and other columns need a header"
        ),
    )


def _check_named(table: Table, plan: Plan, layout: Layout, name: str, cells: Ids) -> None:
    marks = {as_mark(cell) for cell in cells.names} - {""}
    # With no value column every row is a conflict, unless one is there under a name that we lack.
    all_conflicts = layout == CONSTRAINTS and len(plan.places) == 2
    could_deny = marks <= {*NO_CONFLICT, *CONFLICT, "1", "forced"} and marks - set(CONFLICT)
    unread = layout == SCORES and ABOUT_CONFLICTS.search(name) and marks - set(NO_CONFLICT)
    if (all_conflicts and could_deny) or unread:
        raise InputError(
            f"{table.path}: does the column {name!r} mark conflicts? Name it conflict; or, in a "
            "file for --constraints, constraint if -1 is a conflict and 1 forces a pair."
        )
