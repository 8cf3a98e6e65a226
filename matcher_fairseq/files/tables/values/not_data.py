"""Leaves out the rows that are no data: a spreadsheet's closing totals, and repeated headers."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ....messages.wording import listed
from ....problem.arrays import Flags
from ...kinds import AboutFile, doubt
from ..headers.named_cells import NamedCells
from ..headers.request import FileRequest
from ..spelling import is_number, is_person, plain_name, trimmed
from ..totals import holds_totals, is_summary
from .arrow_columns import texts_at

# Fewer words could be a name, and more rows could be papers that go by their titles.
FEWEST_WORDS_IN_NOTE = 3
MOST_NOTES = 3


def without_other_rows(cells: NamedCells, request: FileRequest) -> NamedCells:
    """Return the cells without the rows that are no data, and warn of each kind of those."""
    first_total = _first_closing_row(cells, request)
    labels = [_label(cells.row(row)) for row in range(first_total, len(cells))]
    cells = replace(cells, columns=[column[:first_total] for column in cells.columns])

    if len(cells.plan.id_kinds) == 1:  # elsewhere such a row is refused, or its ids are unknown
        is_other = _are_headers_or_subtotals(cells, labels, request)
        labels += [_label(cells.row(row)) for row in np.flatnonzero(is_other).tolist()]
        cells = _without(cells, is_other)
    if labels:
        examples = listed(dict.fromkeys(map(repr, labels)))
        text = (
            f"{request.path} has rows that are taken for totals or headers, left out: {examples}."
        )
        request.warn(doubt(AboutFile.ROW_IS_NOT_DATA, text, path=request.path, labels=labels))
    return cells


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
    return is_phrase and is_near_end and filled[0] not in request.usage.ids_in_pairs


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
    if texts[places[0]] in request.usage.ids_in_pairs:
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
        if not text or text in request.usage.ids_in_pairs:
            return False
        is_partial = re.search("^sub|.totals?$", plain_name(text)) is not None
        is_subtotal = is_summary(text) and (is_partial or (are_others_codes and text in words))
        return is_subtotal or text in labels or plain_name(text) == header

    return ids.where(is_other)


def _without(cells: NamedCells, is_other: Flags) -> NamedCells:
    if not is_other.any():
        return cells
    rows = np.flatnonzero(~is_other)
    columns = [column.take(pa.array(rows.tolist(), pa.int64())) for column in cells.columns]
    return replace(cells, columns=columns, lines=cells.lines.take(rows))
