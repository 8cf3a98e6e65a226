"""Turns a grid of papers x reviewers, or several columns of lists, into one row per pair."""

from pathlib import Path
from typing import Any

import pyarrow as pa

from ...errors import InputError
from .columns import texts_of
from .grid import Grid
from .layouts import Layout, plain_name
from .plans import Plan
from .words import as_mark


def as_rows(path: Path, grid: Grid, layout: Layout) -> Grid:
    if grid.plan.is_grid:
        return _from_grid(path, grid, layout)
    return _from_lists(path, grid) if grid.plan.lists else grid


def holds_softconf_bids(path: Path, header: list[str], marks: list[str]) -> bool:
    names = plain_name("".join(header))
    is_theirs = "bidinformation" in plain_name(path.name) or (
        "username" in names and "submissionid" in names
    )
    return is_theirs and not {"1", "2", "3", "4"}.isdisjoint(map(as_mark, marks))


def _stacked(columns: list[Any]) -> Any:
    chunks = (chunk for column in columns for chunk in column.cast(pa.string()).chunks)
    return pa.chunked_array(list(chunks), pa.string())


def _from_lists(path: Path, grid: Grid) -> Grid:
    assert grid.plan.lists is not None
    (column, places), height = grid.plan.lists, len(grid.columns[0])
    named = [place for place, name in enumerate(grid.plan.header) if name.strip()]
    beyond = [  # where a list without quotes runs on
        place
        for place in range(named[-1] + 1, len(grid.columns))
        if any(texts_of(path, grid.columns[place]).names)
    ]
    if beyond and named[-1] not in places:
        raise InputError(f"{path} has rows longer than its header; put each list in quotes.")
    key, at = next(item for item in grid.plan.places.items() if item[0] != column)
    columns = [
        _stacked([grid.columns[p] for p in ps])
        for ps in ([at] * len(places + beyond), places + beyond)
    ]
    header = [grid.plan.header[at], ", ".join(grid.plan.header[place] for place in places)]
    plan = grid.plan._replace(places={key: 0, column: 1}, header=header)
    return grid._replace(
        columns=columns, plan=plan, place_of=lambda row: grid.place_of(row % height)
    )


def _from_grid(path: Path, grid: Grid, layout: Layout) -> Grid:
    ((first, at),), height = grid.plan.places.items(), len(grid.columns[0])
    header = [*grid.plan.header, *[""] * len(grid.columns)]
    others = [place for place in range(len(grid.columns)) if place != at]
    places = [place for place in others if header[place].strip()]
    for place in sorted(set(others) - set(places)):
        if any(texts_of(path, grid.columns[place]).names):
            raise InputError(f"{path}: column {place + 1} of this grid has no id above it.")
    across = pa.chunked_array([pa.repeat(header[place], height) for place in places])
    cells = _stacked([grid.columns[place] for place in places])
    (second,) = {"paper", "author" if "author" in layout.columns else "reviewer"} - {first}
    named = {first: 0, second: 1}
    if holds_softconf_bids(path, [header[at]], texts_of(path, cells).names):
        name = "bid"
    else:
        name = layout.columns[-1] if len(layout.required) == 3 else "mark"
    if len(layout.required) == 3:
        named[layout.columns[-1]] = 2
    plan = Plan(named, grid.plan.skipped, [header[at], "", name], grid.plan.is_named, is_grid=True)

    def place_of(row: int) -> str:
        return f"{grid.place_of(row % height)}, under {header[places[row // height]]}"

    columns = [_stacked([grid.columns[at]] * len(places)), across, cells]
    return grid._replace(columns=columns, plan=plan, place_of=place_of)
