"""Turns a grid's Arrow columns into ids and numbers, guessing nothing that could be wrong."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError
from ...messages.wording import listed
from ...problem.arrays import Floats
from .grid import Grid
from .layouts import ID_COLUMNS, Layout, plain_name
from .names import loosely, trimmed
from .spare_columns import NO_CONFLICT, as_mark, check_spare_columns
from .table import Ids, Table

CONSTRAINT_WORDS = {"conflict": -1.0, "coi": -1.0, "forced": 1.0}
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def as_table(path: Path, grid: Grid, layout: Layout, bid_map: Mapping[str, float]) -> Table:
    table, places = Table(path, {}, grid.place_of), grid.plan.places
    for column, place in places.items():
        if column in ID_COLUMNS:
            table.columns[column] = _ids(table, column, grid.columns[place])
    for column, place in places.items():
        if column not in ID_COLUMNS and column != "conflict":
            words = {"score": bid_map, "constraint": CONSTRAINT_WORDS}.get(column, {})
            # In HotCRP's export, an empty preference is 0.
            if grid.plan.header and plain_name(grid.plan.header[place]) == "preference":
                words = {"": 0.0, **words}
            table.columns[column] = _numbers(table, column, grid.columns[place], words, grid)
    unread = (place for place in range(len(grid.columns)) if place not in places.values())
    spare = {
        p: _texts(path, grid.columns[p])
        for p in unread
        if not pa.types.is_nested(grid.columns[p].type)
        and not pa.types.is_floating(grid.columns[p].type)
    }
    check_spare_columns(table, grid.plan, layout, spare)
    table.spare, table.titles = list(spare.values()), grid.titles
    if "conflict" in places:
        table.attached = _conflicts(table, _texts(path, grid.columns[places["conflict"]]))
    return table


def _to_numpy(column: Any, dtype: type) -> Any:
    # Arrow's own conversion imports pandas, which takes longer than a small venue does.
    parts: list[Any] = [
        np.frombuffer(c.buffers()[1], dtype)[c.offset : c.offset + len(c)] for c in column if len(c)
    ]
    return np.concatenate([np.zeros(0, dtype), *parts])


def _texts(path: Path, column: Any) -> Ids:
    if (
        column.type != pa.dictionary(pa.int32(), pa.string())
        or column.null_count
        or not len(column)
    ):
        try:
            column = column.cast(pa.string())
        except pa.ArrowException as error:
            raise InputError(
                f"{path} has a column of {column.type}, not of text or numbers."
            ) from error
        column = (column.fill_null("") if column.null_count else column).dictionary_encode()
    chunks = column.unify_dictionaries().chunks
    codes: dict[str, int] = {}
    raw = chunks[0].dictionary.to_pylist() if chunks else []
    merged = np.array([codes.setdefault(trimmed(name), len(codes)) for name in raw], np.int32)
    ids = Ids(merged[_to_numpy([chunk.indices for chunk in chunks], np.int32)], list(codes))
    # A Parquet dictionary may list values that no row has.
    used = np.bincount(ids.codes, minlength=len(codes)) > 0
    if used.all():
        return ids
    return Ids(
        (np.cumsum(used, dtype=np.int32) - 1)[ids.codes],
        [n for n, u in zip(codes, used, strict=True) if u],
    )


def _ids(table: Table, column: str, cells: Any) -> Ids:
    ids = _texts(table.path, cells)
    if "" in ids.names and column != "institution":
        table.refuse(ids.where(lambda name: not name), lambda row: f"the {column} is empty")
    if any("\n" in name for name in ids.names):
        table.refuse(
            ids.where(lambda name: "\n" in name),
            lambda row: f"the {column} runs over a line end; is a quote not closed",
        )
    return ids


def _cast(cells: Any) -> Floats | None:
    try:
        return None if cells.null_count else _to_numpy(cells.cast(pa.float64()).chunks, np.float64)
    except pa.ArrowException:
        return None


def _numbers(
    table: Table, column: str, cells: Any, words: Mapping[str, float], grid: Grid
) -> Floats:
    values = _cast(cells)
    if values is not None and column == "constraint" and cells.type == pa.bool_():
        return -values  # true is a conflict, not a forced pair
    if (
        values is None
        and grid.separator == ";"
        and not pc.any(pc.match_substring(cells, ".")).as_py()
    ):
        values = _cast(pc.replace_substring(cells, ",", "."))
    if values is not None:
        return values
    texts = _texts(table.path, cells)
    texts = texts._replace(names=[name.replace("\N{MINUS SIGN}", "-") for name in texts.names])
    _check_decimal_marks(table, column, texts, grid.separator)
    meanings = {loosely(word): value for word, value in words.items()}
    known = [
        float(text.replace(",", "."))
        if NUMBER.fullmatch(text)
        else meanings.get(loosely(text), np.nan)
        for text in texts.names
    ]
    values = np.array(known)[texts.codes]
    unknown = [text for text, value in zip(texts.names, known, strict=True) if np.isnan(value)]
    maybe_header = not grid.plan.header and np.isnan(values[0]) and len(unknown) == 1
    table.refuse(
        np.isnan(values), lambda row: _not_a_number(column, texts.at(row), maybe_header, unknown)
    )
    return values


def _not_a_number(column: str, text: str, maybe_header: bool, unknown: list[str]) -> str:
    if not text:
        return f"the {column} is empty"
    cause = f"the {column} {text!r:.60} is not a number"
    if maybe_header:
        return f"{cause}; if this row is a header, use the usual column names, such as {column}"
    if column == "score" and text[0].isalpha():
        words = listed(filter(None, unknown))
        return f"{cause}; if these are bids ({words}), give --bid_map WORD=SCORE"
    return cause


def _check_decimal_marks(table: Table, column: str, texts: Ids, separator: str) -> None:
    commas = [text for text in texts.names if "," in text and NUMBER.fullmatch(text)]
    mixed = any("." in text and NUMBER.fullmatch(text) for text in texts.names)
    if commas and (mixed or (separator != ";" and all(map(MAYBE_THOUSANDS.fullmatch, commas)))):
        table.refuse(
            texts.where(commas[0].__eq__),
            lambda row: (
                f"the comma in the {column} {commas[0]} may mark decimals or thousands; use points"
            ),
        )


def _conflicts(table: Table, marks: Ids) -> Table:
    """Under this heading a 1 means a conflict, where the matcher's files would force the pair."""
    marks = marks._replace(names=[as_mark(mark) for mark in marks.names])
    if {"1", "-1"} <= set(marks.names):
        table.refuse(
            marks.where("1".__eq__),
            lambda row: (
                "a column of conflicts has both 1 and -1; name it constraint if 1 forces a pair"
            ),
        )
    rows = np.flatnonzero(marks.where(lambda mark: mark not in NO_CONFLICT))
    columns: dict[str, Any] = {
        name: table.ids(name)._replace(codes=table.ids(name).codes[rows])
        for name in ("paper", "reviewer")
    }
    return Table(table.path, columns, lambda row: table.place_of(int(rows[row])))
