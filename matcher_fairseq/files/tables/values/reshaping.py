"""Turns a grid, or several columns of lists, into one row for each pair."""

from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa

from ....messages.wording import listed
from ...kinds import AboutFile, BadFile, doubt, refusal
from ..formats.cells import ArrowColumn
from ..headers.named_cells import NamedCells
from ..headers.request import FileRequest
from ..hints import Hint
from ..lines import Lines
from ..totals import is_summary
from ..words import declares_conflict
from .arrow_columns import as_strings, texts_at
from .scores import is_on_scale

INSIDE = 2  # the place that a grid's values get, after the two ids


def as_rows_of_pairs(cells: NamedCells, request: FileRequest) -> NamedCells:
    """Return a grid or lists as rows of pairs, and any other table as it is."""
    if cells.plan.across:
        _check_beside_grid(cells, request)
        return _from_grid(cells)
    if cells.plan.listed is not None:
        return _from_lists(cells, cells.plan.listed)
    return cells


def _stacked(cells: NamedCells, places: Sequence[int]) -> ArrowColumn:
    """Return several columns as one, each below the last."""
    chunks = [chunk for place in places for chunk in as_strings(cells, place).chunks]
    return pa.chunked_array(chunks, pa.string())


def _is_filled(cells: NamedCells, place: int) -> bool:
    return any(texts_at(cells, place).names)


def _from_lists(cells: NamedCells, listed_kind: str) -> NamedCells:
    plan = cells.plan
    lists = list(plan.places[listed_kind])
    last_named = max(place for place in range(len(plan.header)) if plan.header_at(place))
    # A list without quotes runs on beyond the header.
    beyond = [at for at in range(last_named + 1, len(cells.columns)) if _is_filled(cells, at)]
    if beyond and last_named not in lists:
        path = cells.lines.path
        text = f"{path} has rows longer than its header; put each list in quotes."
        raise refusal(BadFile.EXTRA_COLUMN, text, path=path)

    (key_kind,) = set(plan.places) - {listed_kind}
    key = plan.place(key_kind)
    header = [plan.header_at(key), ", ".join(map(plan.header_at, lists))]
    lists += beyond
    height = len(cells)
    return replace(
        cells,
        columns=[_stacked(cells, [key] * len(lists)), _stacked(cells, lists)],
        plan=replace(plan, places={key_kind: [0], listed_kind: [1]}, header=header, hints=()),
        lines=Lines(cells.lines.path, lambda row: cells.lines.place_of(row % height)),
    )


def _check_beside_grid(cells: NamedCells, request: FileRequest) -> None:
    """Refuse values that have no id above them, and say which columns of totals are left out."""
    plan = cells.plan
    path = request.path
    beside = sorted(set(range(len(cells.columns))) - set(plan.across) - plan.read_places)
    for place in beside:
        if not plan.header_at(place) and _is_filled(cells, place):
            text = f"{path}: column {place + 1} of this grid has no id above it."
            raise refusal(BadFile.EXTRA_COLUMN, text, path=path)
        if plan.header_at(place) and any(map(declares_conflict, texts_at(cells, place).names)):
            text = (
                f"{path}: the column {plan.header_at(place)!r} speaks of a conflict, and is not "
                "read. Write conflict in the cell of that pair instead."
            )
            raise refusal(BadFile.EXTRA_COLUMN, text, path=path)
    if totals := [plan.header_at(place) for place in beside if is_summary(plan.header_at(place))]:
        text = f"{path} has columns that are taken for totals, and left out: {listed(totals)}."
        request.warn(doubt(AboutFile.UNREAD_COLUMNS, text, path=path, headers=totals))


def _from_grid(cells: NamedCells) -> NamedCells:
    plan = cells.plan
    layout = plan.layout
    (side_kind,) = plan.places
    (top_kind,) = set(layout.id_kinds) - {side_kind}
    side = plan.place(side_kind)
    height = len(cells)
    ids_on_top = pa.chunked_array([pa.repeat(plan.header[at], height) for at in plan.across])

    places = {side_kind: [0], top_kind: [1]}
    value_kind = layout.required[-1].kind
    if value_kind not in layout.id_kinds:
        places[value_kind] = [INSIDE]

    def place_of(row: int) -> str:
        above = plan.header[plan.across[row // height]]
        return f"{cells.lines.place_of(row % height)}, under {above}"

    rows = replace(
        cells,
        columns=[
            _stacked(cells, [side] * len(plan.across)),
            ids_on_top,
            _stacked(cells, plan.across),
        ],
        plan=replace(plan, places=places, header=[plan.header_at(side), "", value_kind]),
        lines=Lines(cells.lines.path, place_of),
    )
    if is_on_scale(layout.bid_scale, texts_at(rows, INSIDE).names):
        hints = [frozenset(), frozenset(), frozenset([Hint.BID])]
        return replace(rows, plan=replace(rows.plan, hints=hints))
    return rows
