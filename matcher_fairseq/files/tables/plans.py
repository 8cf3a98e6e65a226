"""Finds a layout's columns in a file's first rows: under a header, as a grid, or by position."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .layouts import NAMES, USUAL_NAMES, Layout, is_number, plain_name
from .names import is_person
from .words import is_grid_word

HEADER_WITHIN = 20  # rows
Rows = Sequence[Sequence[str]]


class Plan(NamedTuple):
    """Where each column is, after how many rows of title and header."""

    places: dict[str, int]
    skipped: int = 0
    header: Sequence[str] = ()
    is_named: bool = False  # whether the header says which column is which
    is_grid: bool = False  # one side's ids are the header, and the other's the first column
    lists: tuple[str, list[int]] | None = None  # a column that is spread over cells of lists


def plan_columns(rows: Rows, layout: Layout) -> Plan:
    """From the first rows that are not blank."""
    titles = 0
    while titles + 1 < len(rows) and len(layout.columns) > 1 and _is_title(rows[titles]):
        titles += 1
    for number, cells in enumerate(rows[:HEADER_WITHIN]):
        if plan := plan_by_name(cells, layout):
            return plan._replace(skipped=number + 1)
        if number <= titles + 1 and (plan := _grid_plan(rows[: number + 1], rows, layout)):
            return plan
        if len(layout.columns) > 2 and len(cells) > 2 and is_number(cells[2]):
            break  # data, so a header further down is no header
    width = max((_filled_width(cells) for cells in rows[titles:]), default=0)
    columns = layout.columns if width >= len(layout.columns) else layout.required
    return Plan({column: place for place, column in enumerate(columns)}, titles)


def plan_by_name(cells: Sequence[str], layout: Layout) -> Plan | None:
    """None unless the row is a header for this layout."""
    names = [plain_name(cell) for cell in cells]
    places = _places(names, layout, (*layout.columns, *layout.extras))
    missing = [column for column in layout.required if column not in places]
    unused = [place for place, name in enumerate(names) if name and place not in places.values()]
    if any(is_number(cells[place]) or is_person(cells[place].strip()) for place in unused):
        return None
    if not missing:
        return Plan(places, 1, cells, is_named=True)
    if plan := _list_plan(cells, layout):
        return plan
    # One unusual name is no obstacle where the others leave no doubt.
    if len(missing) == len(unused) == 1 and len(places) >= 2 and "title" not in names[unused[0]]:
        return Plan(places | {missing[0]: unused[0]}, 1, cells, is_named=True)
    return None


def _places(names: list[str], layout: Layout, columns: Iterable[str]) -> dict[str, int]:
    places: dict[str, int] = {}
    for column in columns:
        matches = [names.index(name) for name in layout.names_of(column) if name in names]
        if free := [place for place in matches if place not in places.values()]:
            places[column] = free[0]
    return places


def list_places(header: Sequence[str], alternatives: str) -> list[int]:
    names = [re.sub(r"\d", "", plain_name(cell)) for cell in header]
    found = ([p for p, n in enumerate(names) if n in a.split()] for a in alternatives.split("|"))
    return next(filter(None, found), [])


def _list_plan(cells: Sequence[str], layout: Layout) -> Plan | None:
    names = [plain_name(cell) for cell in cells]
    for column, alternatives in layout.lists.items():
        places = _places(names, layout, (c for c in layout.required if c != column))
        lists = [p for p in list_places(cells, alternatives) if p not in places.values()]
        if places and lists:
            return Plan(places | {column: lists[0]}, 1, cells, True, lists=(column, lists))
    return None


def _grid_plan(top: Rows, rows: Rows, layout: Layout) -> Plan | None:
    """`top` ends with the row that may be the grid's header."""
    at = next((place for place, cell in enumerate(top[-1]) if len(_corner(cell)) > 1), 0)
    cells, *body = ([*row[at : at + 1], *row[:at], *row[at + 1 :]] for row in rows[len(top) - 1 :])
    ids = [cell.strip() for cell in cells[1:] if cell.strip()]
    if not layout.is_of_pairs or len(ids) < 2 or not body or not all(map(_is_title, top[:-1])):
        return None
    corner = _corner(cells[0])
    is_corner = bool(corner) or not plain_name(cells[0])
    if (
        not (is_corner or all(map(is_person, ids)))
        or any(plain_name(name) in USUAL_NAMES for name in ids)
        or len({row[0] for row in body}) < len(body)
        or not all(is_grid_word(cell, layout.words) for row in body for cell in row[1:])
    ):
        return None
    person = "author" if "author" in layout.columns else "reviewer"
    places = {person if corner and corner[0] not in NAMES["paper"].split() else "paper": at}
    return Plan(places, len(top), top[-1], len(corner) > 1, is_grid=True)


def _corner(cell: str) -> list[str]:
    """What a grid's corner calls its rows, and perhaps its columns; nothing if it is no corner."""
    names = [plain_name(part) for part in re.split(r"[/\\]", cell) if plain_name(part)]
    return names if set(names) <= {*NAMES["paper"].split(), *NAMES["reviewer"].split()} else []


def _filled_width(cells: Sequence[str]) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell.strip()), default=0)


def _is_title(cells: Sequence[str]) -> bool:
    return _filled_width(cells) == 1 and (" " in cells[0].strip() or cells[0].startswith("#"))


def contradicts_positions(cells: Sequence[str], layout: Layout) -> bool:
    """Whether one of these names belongs to another column than the one at its position."""
    for cell, column in zip(cells, layout.columns, strict=False):
        columns = (*layout.columns, *layout.extras)
        meanings = [c for c in columns if plain_name(cell) in layout.names_of(c)]
        if meanings and column not in meanings:
            return True
    return False


def lacking_columns(cells: Sequence[str], layout: Layout) -> list[str]:
    """What a row of nothing but column names lacks to be this layout's header."""
    names = {plain_name(cell) for cell in cells} - {""}
    if len(names) < 2 or not names <= USUAL_NAMES:
        return []
    return [column for column in layout.required if names.isdisjoint(layout.names_of(column))]


def name_the_columns(cells: Sequence[str], column: str) -> str:
    """What to do about a header that is not understood."""
    names = ", ".join(f"{cell.strip():.40}" for cell in cells[:40] if cell.strip())
    flag = "--score_columns NAME[=WEIGHT]" if column == "score" else f"--columns {column}=NAME"
    return f"the columns are {names}. Say which is the {column}, with {flag}"
