"""Finds a layout's columns in a file's top rows: under a header, as a grid, or by position."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..formats.delimited import SEPARATORS, DelimitedText, declared_separator
from ..spelling import is_number
from ..totals import is_summary
from .grids import grid_plan
from .plan import Plan
from .request import FileRequest
from .resolver import Header

HEADER_WITHIN = 20  # rows. More allow a longer title, and let more data pass for one.


def plan_columns(rows: Sequence[list[str]], request: FileRequest) -> Plan:
    """Return where the columns are, given the first rows that are not blank."""
    width_needed = len(request.layout.by_position)
    titles = _count_titles(rows) if width_needed > 1 else 0
    for number, cells in enumerate(rows[:HEADER_WITHIN]):
        below = rows[number + 1 :]
        plan = Header(cells, request).plan(below)
        if plan is not None and _is_data_after_all(plan, rows, request):
            plan = None
        if plan is None and number <= titles:
            plan = grid_plan(cells, below, request)
        if plan is not None:
            return replace(plan, rows_above=number + 1)
        if width_needed > 2 and len(cells) > 2 and is_number(cells[2]):
            break  # data, so a header further down is no header

    layout = request.layout_under(())
    width = max((_filled_width(cells) for cells in rows[titles:]), default=0)
    columns = layout.by_position if width >= width_needed else layout.required
    places = {column.kind: [place] for place, column in enumerate(columns)}
    return Plan(layout=layout, places=places, rows_above=titles)


def _is_data_after_all(plan: Plan, rows: Sequence[list[str]], request: FileRequest) -> bool:
    """Return whether a supposed header starts with an id, as `P1,Article` does beside `P2,Talk`."""
    first = plan.header_at(0)
    if 0 in plan.read_places:
        return False
    if request.layout.is_roster and first in request.usage.ids_in_pairs:
        return True
    shape = re.sub(r"\d+", "0", first)
    alike = {cells[0].strip() for cells in rows if re.sub(r"\d+", "0", cells[0].strip()) == shape}
    return len(alike) > 1


def _count_titles(rows: Sequence[list[str]]) -> int:
    """Return how many rows at the top are a single phrase or comment. The last row never is."""
    count = 0
    for cells in rows[:-1]:
        is_phrase = " " in cells[0].strip() or cells[0].startswith("#")
        if _filled_width(cells) != 1 or not is_phrase:
            break
        count += 1
    return count


def _filled_width(cells: Sequence[str]) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell.strip()), default=0)


def separator_of(data: bytes, request: FileRequest) -> str:
    """Return the separator that a text declares, or else the one that suits the layout best."""
    declared = declared_separator(data)
    if declared is not None:
        return declared
    return max(SEPARATORS, key=lambda separator: _fit(data, separator, request))


def _fit(data: bytes, separator: str, request: FileRequest) -> tuple[int, ...]:
    """Return the evidence for a separator, the strongest first."""
    rows = [row.cells for row in DelimitedText(request.path, data, separator).top_rows()]
    has_header = any(
        len(cells) > 1 and Header(cells, request).plan() for cells in rows[:HEADER_WITHIN]
    )
    needed = len(request.layout.required)
    split = sum(len(cells) > 1 for cells in rows)
    if needed == 1:
        splits_all = all(len(cells) > 1 or is_summary(cells[0]) for cells in rows)
        known = sum(cells[0].strip() in request.usage.ids_in_pairs for cells in rows)
        return has_header, known, splits_all and request.layout.is_roster, separator == ","

    # In "7,ann;bo" the semicolon belongs to a list.
    is_in_lists = separator == ";" and all(re.search(r",\S", cells[0]) for cells in rows)
    wide_enough = sum(len(cells) >= needed for cells in rows)
    return has_header, split > 0 and not is_in_lists, wide_enough, split
