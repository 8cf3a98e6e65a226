"""An order of papers, one id a row."""

from collections.abc import Sequence
from pathlib import Path

from ..problem import Problem
from .roster import Roster
from .tables.csv_text import csv_text
from .tables.layouts import ORDER


def read_order(path: Path, roster: Roster) -> list[int]:
    table = roster.reader.table(path, ORDER)
    order = roster.indices(table, "paper", ours=True)
    table.refuse(order < 0, lambda row: f"there is no paper {table.ids('paper').at(row)}")
    return order.tolist()


def order_as_csv(order: Sequence[int], problem: Problem) -> str:
    return csv_text([["paper"], *([problem.papers[paper]] for paper in order)])
