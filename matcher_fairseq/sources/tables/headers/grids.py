"""Recognises a grid: one side's ids across the top, the other's down the side, values between."""

import re
from typing import NamedTuple

from ....settings.choices import ColumnChoice
from ....spelling import is_number, is_person, plain_name
from ..table import OrderFrom
from ..words import holds_totals, is_grid_word, is_mark, is_summary
from .columns import CORNERS, REMARKS, USUAL_HEADERS
from .request import FileRequest, Plan
from .resolver import Header, Rows

# Fewer ids beside a corner that we do not know could as well be the headers of an ordinary table.
IDS_BESIDE_UNKNOWN_CORNER = 3
NO_IDS = ("title", "papertitle", *REMARKS)


class Corner(NamedTuple):
    """What a cell of the header says about the ids below it."""

    kind: str
    order_from: OrderFrom
    choice: ColumnChoice | None = None


def grid_plan(cells: list[str], body: Rows, request: FileRequest) -> Plan | None:
    """Return the plan of a grid under this header, or None if the rows are no grid."""
    if not request.layout.is_of_pairs or len(cells) < 3:
        return None
    side = _place_of_corner(cells, request)
    body = [row for row in body if side < len(row) and not is_summary(row[side])] or body
    across = _places_of_ids(cells, side, body)
    ids = [cells[place].strip() for place in across]
    inside = {row[place] for row in body for place in across if place < len(row)}

    corner = _corner(cells[side], request)
    if len(ids) < 2 or not body or any(_names_a_column(name, request) for name in ids):
        return None
    if len({tuple(row[side : side + 1]) for row in body}) < len(body):
        return None
    if not all(is_grid_word(cell, request.bid_words) for cell in inside):
        # A stray word among scores is then refused by its cell, and not as an unknown header.
        has_corner = corner is not None or _is_blank(cells[side])
        if not (has_corner and _has_values(request) and _each_has_a_value(across, body, request)):
            return None
    elif corner is None and not _needs_no_corner(cells[side], ids, inside, request):
        return None

    if corner is None:
        is_usual = _is_blank(cells[side]) or all(map(is_person, ids))
        corner = Corner("paper", OrderFrom.POSITION if is_usual else OrderFrom.UNKNOWN_CORNER)
    return Plan(
        layout=request.layout_under({plain_name(cells[side])}),
        places={corner.kind: [side]},
        rows_above=1,
        header=cells,
        order_from=corner.order_from,
        across=across,
        used=frozenset([corner.choice] if corner.choice else []),
    )


def _places_of_ids(cells: list[str], side: int, body: Rows) -> list[int]:
    """Return the places of the header's ids: all but the corner, blanks, remarks and totals."""
    places: list[int] = []
    for place, cell in enumerate(cells):
        if place == side or not cell.strip() or plain_name(cell) in NO_IDS:
            continue
        before = ((row[place], [row[at] for at in places]) for row in body if place < len(row))
        if not holds_totals(cell, before):
            places.append(place)
    return places


def _names_a_column(cell: str, request: FileRequest) -> bool:
    name = plain_name(cell)
    return name in USUAL_HEADERS or bool(request.choices.choices_for(name))


def _place_of_corner(cells: list[str], request: FileRequest) -> int:
    """Return the place of a cell that can only be the corner, or else the first place."""
    for place, cell in enumerate(cells):
        if re.search(r"[/\\]", cell) or request.choices.choices_for(plain_name(cell)):
            corner = _corner(cell, request)
            if corner is not None and corner.order_from is not OrderFrom.POSITION:
                return place
    return 0


def _corner(cell: str, request: FileRequest) -> Corner | None:
    """Return what a corner such as "Paper" or "Paper/Reviewer" says, or None if it is unknown."""
    whole = Header([cell], request).id_named_by(0)
    if whole is not None and whole[1] is not None:
        return Corner(whole[0], OrderFrom.CERTAIN, choice=whole[1])

    for kind, words in CORNERS.items():
        if plain_name(cell).removesuffix("s") in words:
            return Corner(kind if kind == "paper" else request.layout.person, OrderFrom.POSITION)

    parts = [part for part in re.split(r"[/\\]", cell) if re.search(r"[^\W_]", part)]
    header = Header([_singular(part, request) for part in parts], request)
    named = [header.id_named_by(place) for place in range(len(parts))]
    if not named or named[0] is None or None in named:
        return None
    kind, choice = named[0]
    return Corner(kind, OrderFrom.HEADER if len(parts) > 1 else OrderFrom.POSITION, choice)


def _singular(word: str, request: FileRequest) -> str:
    """Return "Papers" as "Paper", but a name that is known as it is."""
    if Header([word], request).id_named_by(0) is not None:
        return word
    return plain_name(word).removesuffix("s")


def _needs_no_corner(corner: str, ids: list[str], inside: set[str], request: FileRequest) -> bool:
    """Return whether the rest of the grid is evidence enough, though its corner says nothing."""
    if _is_blank(corner) or all(map(is_person, ids)):
        return True
    if len(ids) < IDS_BESIDE_UNKNOWN_CORNER or is_number(corner) or is_person(corner):
        return False
    if any(is_grid_word(name, request.bid_words) for name in ids):
        return False  # the row is data
    return _has_values(request) or all(is_mark(cell.strip()) for cell in inside)


def _is_blank(corner: str) -> bool:
    return re.search(r"[^\W_]|#", corner) is None


def _has_values(request: FileRequest) -> bool:
    """Return whether the grid would hold scores or limits, and not only marks."""
    return len(request.layout.required) > len(request.layout.id_kinds)


def _each_has_a_value(places: list[int], body: Rows, request: FileRequest) -> bool:
    """Return whether none of these columns is all words that we do not know, as ids would be."""
    for place in places:
        cells = [row[place] for row in body if place < len(row)]
        if cells and not any(is_grid_word(cell, request.bid_words) for cell in cells):
            return False
    return True
