"""Says in a line what a file was taken to be."""

from typing import NamedTuple

from ...messages.wording import counted
from .table import Ids, Table

REASONS = {
    "position": "as usual",
    "entities": "as in openreview-expertise",
    "header": "by its header",
    "ids": "by its ids",
    "flag": "by --reviewer_first",
}


class Reading(NamedTuple):
    role: str
    path: str
    content: str


def reading_of(table: Table) -> Reading:
    ids = {column: cells for column, cells in table.columns.items() if isinstance(cells, Ids)}
    counts = [counted(len(cells.names), column) for column, cells in ids.items()]
    parts = [counted(len(table), "pair" if len(ids) > 1 else "row"), *counts]
    if table.attached is not None and len(table.attached):
        parts.append(counted(len(table.attached), "conflict"))
    shape = f"a grid, a row per {table.first_column}" if table.is_grid else ""
    shape = shape or f"{table.first_column} first"
    reason = f", {REASONS[table.order_from]}" if table.order_from in REASONS else ""
    order = f"{shape}{reason}; " if len(ids) > 1 else ""
    return Reading(table.role, str(table.path), order + ", ".join(parts))
