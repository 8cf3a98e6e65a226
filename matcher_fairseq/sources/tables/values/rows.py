"""Leaves out the rows that are no data, and gives each pair of a grid or a list its own row."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ....errors import refusal
from ....messages.kinds import AboutFile, BadFile
from ....messages.wording import listed
from ....problem.arrays import Flags
from ....spelling import is_number, is_person, plain_name, trimmed
from ..formats import ArrowColumn
from ..headers import NamedCells
from ..headers.request import FileRequest
from ..table import Hint, Lines
from ..words import declares_conflict, holds_totals, is_summary
from .numbers import as_strings, texts_at
from .scores import is_on_scale

# Fewer words could be a name, and more rows could be papers that go by their titles.
FEWEST_WORDS_IN_NOTE = 3
MOST_NOTES = 3

_UNIT = re.compile(
    r"""
    [-:=_\u2013\u2014]+ | [(\[<] [^@~\d]* [)\]>] | \{"ImportId".* | [%\#] | units? | n/a
    | text | str | string | int | integer | number | numeric | float | count | id | papers | reviews
    """,
    re.IGNORECASE | re.VERBOSE,
)
_RULE = re.compile(r"[-:=_| ]{3,}|(```|~~~)\w*")  # a line or a fence, as Markdown has them

INSIDE = 2  # the place that a grid's values get, after the two ids


def without_other_rows(cells: NamedCells, request: FileRequest) -> NamedCells:
    """Return the cells without the rows that are no data, and warn of each kind of those."""
    first_total = _first_closing_row(cells, request)
    labels = [_label(cells.row(row)) for row in range(first_total, len(cells))]
    cells = replace(cells, columns=[column[:first_total] for column in cells.columns])

    if len(cells) > 1 and cells.plan.header and _holds_units(cells, request):
        labels.append(_label(cells.row(0)))
        cells = replace(cells, columns=[each[1:] for each in cells.columns], lines=_below(cells))
    if len(cells.plan.id_kinds) == 1:  # elsewhere such a row is refused, or its ids are unknown
        is_other = _are_headers_or_subtotals(cells, labels, request)
        labels += [_label(cells.row(row)) for row in np.flatnonzero(is_other).tolist()]
        cells = _without(cells, is_other)
    if labels:
        examples = listed(dict.fromkeys(map(repr, labels)))
        text = (
            f"{request.path} has rows that are taken for totals or headers, left out: {examples}."
        )
        request.notices.warn(AboutFile.ROW_IS_NOT_DATA, text, path=request.path, labels=labels)
    return cells


def _holds_units(cells: NamedCells, request: FileRequest) -> bool:
    """Return whether the first row only has units or types, such as "(papers)", and no id."""
    texts = [text for text in map(trimmed, cells.row(0)) if text]
    return all(_UNIT.fullmatch(text) and text not in request.known_ids for text in texts)


def _below(cells: NamedCells) -> Lines:
    return Lines(cells.lines.path, lambda row: cells.lines.place_of(row + 1))


def _first_closing_row(cells: NamedCells, request: FileRequest) -> int:
    """Return where the closing totals start. Notes below them are no data either."""
    first = len(cells)
    for row in range(len(cells) - 1, 0, -1):
        if _is_total(cells, row, request):
            first = row
        elif first < len(cells) or not _may_be_note(cells, row, request):
            break
    return first


def _may_be_note(cells: NamedCells, row: int, request: FileRequest) -> bool:
    """Return whether one of the last rows is a single phrase, which no file of pairs names."""
    filled = [text for text in map(trimmed, cells.row(row)) if text]
    is_phrase = len(filled) == 1 and len(filled[0].split()) >= FEWEST_WORDS_IN_NOTE
    is_near_end = row >= len(cells) - MOST_NOTES
    return is_phrase and is_near_end and filled[0] not in request.known_ids


def _label(row: list[str]) -> str:
    """Return a row's first cell that is not empty."""
    return next(filter(None, map(trimmed, row)), "")


def _is_total(cells: NamedCells, row: int, request: FileRequest) -> bool:
    """Return whether a row has the label of a total, and no id that shows it to be data."""
    texts = [trimmed(cell) for cell in cells.row(row)]
    label = _label(texts)
    if not is_summary(label) or any(map(is_person, texts)):
        return False

    plan = cells.plan
    lists = plan.places[plan.listed] if plan.listed else ()
    places = [plan.place(kind) for kind in plan.id_kinds if kind != plan.listed]
    if len(places) > 1:
        return all(_is_no_id(cells, place, texts[place]) for place in places)
    if texts[places[0]] in request.known_ids:
        return False
    if lists:
        return all(not texts[place] or is_number(texts[place]) for place in lists)
    beside = plan.across or [at for at, text in enumerate(texts) if is_number(text)]
    return holds_totals(label, ((texts[at], texts_at(cells, at).cells()[:row]) for at in beside))


def _is_no_id(cells: NamedCells, place: int, text: str) -> bool:
    """Return whether a cell in a column of ids is blank, a label, or a count that no row shares."""
    if not text or is_summary(text):
        return True
    return is_number(text) and texts_at(cells, place).equal_to(text).sum() == 1


def _are_headers_or_subtotals(cells: NamedCells, labels: list[str], request: FileRequest) -> Flags:
    """Return which rows repeat the header or a closing label, as where files were joined."""
    (kind,) = cells.plan.id_kinds
    place = cells.plan.place(kind)
    header = plain_name(cells.plan.header_at(place))

    ids = texts_at(cells, place)
    words = [text for text in ids.names if not (is_person(text) or re.search(r"\d", text))]
    are_others_codes = len(ids.names) > 2 and len(words) == 1

    def is_other(text: str) -> bool:
        if not text or text in request.known_ids:
            return False
        is_partial = re.search("^sub|.totals?$", plain_name(text)) is not None
        is_subtotal = is_summary(text) and (is_partial or (are_others_codes and text in words))
        is_layout = plain_name(text) == header or _RULE.fullmatch(text) is not None
        return is_subtotal or is_layout or text in labels

    return ids.where(is_other)


def _without(cells: NamedCells, is_other: Flags) -> NamedCells:
    if not is_other.any():
        return cells
    rows = np.flatnonzero(~is_other)
    columns = [column.take(pa.array(rows.tolist(), pa.int64())) for column in cells.columns]
    return replace(cells, columns=columns, lines=cells.lines.take(rows))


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
        request.notices.warn(AboutFile.UNREAD_COLUMNS, text, path=path, headers=totals)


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
