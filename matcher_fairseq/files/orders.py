"""An order of papers, one id a row."""

from collections.abc import Sequence
from pathlib import Path

from ..problem import Problem
from .kinds import BadFile
from .roster import Roster
from .tables.formats.csv_text import csv_text
from .tables.headers.layouts import ORDER


def read_order(path: Path, roster: Roster) -> list[int]:
    """Return the indices of the papers in a file, in its order."""
    table = roster.reader.table(path, ORDER)
    order = roster.indices(table, "paper", is_escaped=True)
    table.lines.refuse(
        order < 0, BadFile.UNKNOWN_ID, lambda row: f"there is no paper {table.ids['paper'].at(row)}"
    )
    return order.tolist()


def order_as_csv(order: Sequence[int], problem: Problem) -> str:
    """Return an order of paper indices as `read_order` reads it."""
    return csv_text([["paper"], *([problem.papers[paper]] for paper in order)])
