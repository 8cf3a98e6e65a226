"""Says in a line what a file was taken to be."""

from typing import NamedTuple

from ...messages.wording import counted
from .table import OrderFrom, Table

REASONS = {
    OrderFrom.POSITION: "as usual",
    OrderFrom.ENTITIES: "as is usual under entityA",
    OrderFrom.HEADER: "by its header",
    OrderFrom.IDS: "by its ids",
    OrderFrom.FLAG: "by --reviewer_first",
}


class Reading(NamedTuple):
    """One line under "Understood:"."""

    role: str
    path: str
    content: str


def reading_of(table: Table) -> Reading:
    """Return which way round a table is, and how many rows, ids and conflicts it has."""
    has_pairs = len(table.ids) > 1
    counts = [counted(len(table), "pair" if has_pairs else "row")]
    counts += [counted(len(cells.names), kind) for kind, cells in table.ids.items()]
    if table.conflicts is not None and len(table.conflicts):
        counts.append(counted(len(table.conflicts), "conflict"))

    content = ", ".join(counts)
    if has_pairs:
        content = f"{_order_of(table)}; {content}"
    return Reading(table.role, str(table.path), content)


def _order_of(table: Table) -> str:
    if table.form.is_grid:
        order = f"a grid, a row per {table.first_column}"
    else:
        order = f"{table.first_column} first"
    if table.order_from in REASONS:
        return f"{order}, {REASONS[table.order_from]}"
    return order
