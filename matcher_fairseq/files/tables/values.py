"""Reads scores, bids, constraints and counts. A conflict among scores comes out as BARRED."""

import re

import numpy as np
import pyarrow as pa

from ...errors import InputError
from ...problem.arrays import Floats
from .columns import as_number, numbers_in, plain_numbers, texts_of
from .grid import Grid
from .layouts import Layout, plain_name
from .shapes import holds_softconf_bids
from .table import Ids, Table
from .words import (
    BARRED,
    BID_WORDS,
    CLEARED,
    HOTCRP_CONFLICT,
    SOFTCONF_BIDS,
    as_mark,
    declares_conflict,
)

BLANK = -np.inf  # a count that is left to the default


def chosen_scores(grid: Grid, layout: Layout) -> dict[int, float]:
    """The places of the score columns, and their weights."""
    names = [plain_name(cell) for cell in grid.plan.header]
    chosen = {names.index(name): w for name, w in layout.weights.items() if name in names}
    return chosen or {grid.plan.places["score"]: 1.0}


def read_scores(table: Table, grid: Grid, layout: Layout) -> Floats:
    chosen = chosen_scores(grid, layout)
    if list(chosen.values()) == [1]:
        return score_column(table, grid, layout, *chosen)
    layout = layout._replace(words={"": 0.0, **layout.words})
    parts = [score_column(table, grid, layout, place) for place in chosen]
    barred = np.any(np.equal(parts, BARRED), axis=0)
    return np.where(barred, BARRED, np.array([*chosen.values()]) @ np.where(barred, 0, parts))


def score_column(table: Table, grid: Grid, layout: Layout, place: int) -> Floats:
    header, cells = list(grid.plan.header), grid.columns[place]
    name = plain_name(header[place]) if place < len(header) else ""
    is_bid = layout.role == "bids" or name == "bid"
    values = None if is_bid else plain_numbers(cells, grid.separator)
    if values is None:
        texts = texts_of(table.path, cells)
        words = {**(BID_WORDS if layout.role == "bids" else {}), **layout.words}
        if grid.plan.is_grid or name == "preference":
            words.setdefault("", 0.0)
        if is_bid and holds_softconf_bids(table.path, header, texts.names):
            words = _softconf_words(table, texts, words)
        elif layout.role != "bids":
            words = {w: v for w, v in words.items() if as_number(w) is None or v == BARRED}
        elif "4" in texts.names and "4" not in words and set(texts.names) <= set(SOFTCONF_BIDS):
            doubt = (
                "has bids of 1 to 4. If they are Softconf's, where 4 is a conflict, give --bid_map "
                "1=1 2=0.5 3=-1 4=conflict; if they are scores, --bid_map 4=4"
            )
            if grid.plan.is_grid and "submissionid" in plain_name(header[0]):
                raise InputError(f"{table.path} {doubt}.")
            table.doubts.append(doubt)
        values = numbers_in(
            table, "score", texts, lambda text: _score(text, words, name), grid.separator
        )
    is_preference = layout.role == "bids" or name in ("preference", "pref")
    return np.where(values <= HOTCRP_CONFLICT, BARRED, values) if is_preference else values


def _softconf_words(table: Table, texts: Ids, words: dict[str, float]) -> dict[str, float]:
    table.refuse(
        texts.where(lambda t: as_number(t) and as_mark(t) not in {**SOFTCONF_BIDS, **words}),
        lambda row: (
            f"Softconf's bids are 1 to 4, not {texts.at(row)}; --bid_map can give it a score"
        ),
    )
    table.omits_neutral, usual = True, BID_WORDS | words
    numbered = {number: usual.get(word, BARRED) for number, word in SOFTCONF_BIDS.items()}
    return numbered | words | {"4": BARRED}


def _score(text: str, words: dict[str, float], heading: str) -> float | None:
    if declares_conflict(text):
        return BARRED
    if as_mark(text) in words:
        return words[as_mark(text)]
    if heading == "preference" or text[-2:-1].isdecimal():  # HotCRP appends the expertise: 4X
        text = re.sub(r"\s*[XYZ]$", "", text, flags=re.IGNORECASE) or "0"
    return 0.0 if as_mark(text) in CLEARED else as_number(text)


def read_constraints(table: Table, grid: Grid) -> Floats:
    cells = grid.columns[grid.plan.places["constraint"]]
    values = plain_numbers(cells, grid.separator)
    if values is not None:
        return -values if cells.type == pa.bool_() else values  # true is a conflict

    def meaning(text: str) -> float | None:
        words = {"forced": 1.0, **dict.fromkeys(CLEARED, 0.0)}
        return -1.0 if declares_conflict(text) else words.get(as_mark(text), as_number(text))

    return numbers_in(table, "constraint", texts_of(table.path, cells), meaning, grid.separator)


def read_counts(table: Table, column: str, texts: Ids, separator: str = ";") -> Floats:
    return numbers_in(table, column, texts, lambda t: as_number(t) if t else BLANK, separator)


def read_limits(table: Table, grid: Grid) -> Floats:
    cells = grid.columns[grid.plan.places["limit"]]
    values = plain_numbers(cells, grid.separator)
    if values is None:
        return numbers_in(table, "limit", texts_of(table.path, cells), as_number, grid.separator)
    return values
