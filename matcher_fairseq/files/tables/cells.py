"""From a grid of cells to a table of ids, values and the conflicts among them."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from . import values
from .columns import texts_of
from .conflicts import apply_actions, flagged_rows, marked
from .grid import Grid
from .layouts import ID_COLUMNS, Layout, plain_name
from .plans import Plan
from .shapes import as_rows
from .spare_columns import check_spare_columns
from .table import Ids, Table
from .words import BARRED, declares_conflict, is_a_reason


def as_table(path: Path, grid: Grid, layout: Layout) -> Table:
    grid = _without_reasons(path, as_rows(path, grid, layout))
    table, plan = _empty_table(path, grid, layout), grid.plan
    for column in (column for column in plan.places if column in ID_COLUMNS):
        table.columns[column] = _ids(table, column, grid)
    for column in (column for column in plan.places if column not in (*ID_COLUMNS, "conflict")):
        table.columns[column] = _values(table, column, grid, layout)
    table.spare = _spare(path, grid, layout)
    flagged = flagged_rows(table, grid, layout) if "conflict" in layout.extras else None
    if flagged is None and plan.is_grid and len(layout.required) == 2:
        table.keep(np.flatnonzero(marked(table, table.spare[0][1])))
        table.spare = []
    check_spare_columns(table, plan, layout, flagged is not None)
    if flagged is not None:
        table.attached = table.conflicts_at(flagged)
        if "score" in table.columns:
            scores = table.columns["score"]
            table.columns["score"] = np.where(scores == BARRED, 0.0, scores)
            table.is_barred = flagged
    elif "action" in table.columns:
        apply_actions(table, lists_conflicts=layout.role == "constraints")
    if plan.lists:
        table.keep(np.flatnonzero(table.ids(plan.lists[0]).where(bool)))
    return table


def _empty_table(path: Path, grid: Grid, layout: Layout) -> Table:
    table, plan = Table(path, {}, grid.place_of), grid.plan
    table.role, table.titles = layout.role, grid.titles
    table.is_grid, table.has_lists = plan.is_grid, plan.lists is not None
    table.first_column = min((place, c) for c, place in plan.places.items() if c in ID_COLUMNS)[1]
    table.order_from = _order_from(plan, layout)
    if not plan.header and len(grid.columns[0]):
        table.first_row = [str(column[0].as_py()) for column in grid.columns]
    names = {plain_name(cell) for cell in plan.header}
    table.omits_neutral = layout.role == "bids" or {"email", "preference"} <= names
    return table


def _order_from(plan: Plan, layout: Layout) -> str:
    if not plan.is_named:
        return "position"
    names = {column: plain_name(plan.header[place]) for column, place in plan.places.items()}
    chosen = (c for c in names if c in ID_COLUMNS and names[c] == layout.chosen.get(c))
    if any(chosen):
        return "certain"
    return "entities" if names.get("paper") == "entityb" else "header"


def _without_reasons(path: Path, grid: Grid) -> Grid:
    """A third column that only says why, such as "co-author", makes each row a conflict."""
    plan = grid.plan
    if plan.header or "constraint" not in plan.places:
        return grid
    texts = texts_of(path, grid.columns[plan.places["constraint"]]).names
    if not all(map(is_a_reason, texts)) or all(map(declares_conflict, filter(None, texts))):
        return grid
    places = {column: place for column, place in plan.places.items() if column != "constraint"}
    return grid._replace(plan=plan._replace(places=places))


def _ids(table: Table, column: str, grid: Grid) -> Ids:
    plan = grid.plan
    ids = texts_of(table.path, grid.columns[plan.places[column]])
    if plan.lists and column == plan.lists[0]:
        return ids
    may_be_empty = column == "institution" or (column == "reviewer" and "action" in plan.places)
    may_be_empty |= column == "author" and plan.is_named  # not every author has an address
    if "" in ids.names and not may_be_empty:
        table.refuse(ids.where(lambda name: not name), lambda row: f"the {column} is empty")
    if any("\n" in name for name in ids.names):
        table.refuse(
            ids.where(lambda name: "\n" in name),
            lambda row: f"the {column} runs over a line end; is a quote not closed",
        )
    return ids


def _values(table: Table, column: str, grid: Grid, layout: Layout) -> object:
    if column == "score":
        return values.read_scores(table, grid, layout)
    if column == "constraint":
        return values.read_constraints(table, grid)
    if column == "limit":
        return values.read_limits(table, grid)
    texts = texts_of(table.path, grid.columns[grid.plan.places[column]])
    if texts.names == [""] and column != "minimum":
        table.doubts.append(f"has no {column} in any row, so the default holds")
    return values.read_counts(table, column, texts, grid.separator)


def _spare(path: Path, grid: Grid, layout: Layout) -> list[tuple[str, Ids]]:
    read = {*grid.plan.places.values()}
    read |= set(values.chosen_scores(grid, layout)) if "score" in layout.columns else set()
    header = [*grid.plan.header, *[""] * len(grid.columns)]
    return [
        (header[place].strip(), _texts_or_sample(path, column))
        for place, column in enumerate(grid.columns)
        if place not in read and not pa.types.is_nested(column.type)
    ]


def _texts_or_sample(path: Path, column: pa.ChunkedArray) -> Ids:
    """Millions of unread scores would be slow to turn into text, and one of them tells as much."""
    first = column[0].as_py() if len(column) > 100_000 else None
    if first is not None and "." in str(first) and values.plain_numbers(column, "") is not None:
        return Ids(np.zeros(len(column), np.int32), [str(first)])
    return texts_of(path, column)
