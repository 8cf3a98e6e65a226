"""Turns one Arrow column into text or numbers, guessing nothing that could be wrong."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError
from ...messages.wording import listed
from ...problem.arrays import Floats
from .names import trimmed
from .plans import name_the_columns
from .table import Ids, Table
from .words import BID_WORDS, as_mark

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
Meaning = Callable[[str], float | None]  # of a cell that need not be a number


def _to_numpy(column: Any, dtype: type) -> Any:
    # Arrow's own conversion imports pandas, which takes longer than a small venue does.
    parts: list[Any] = [
        np.frombuffer(c.buffers()[1], dtype)[c.offset : c.offset + len(c)] for c in column if len(c)
    ]
    return np.concatenate([np.zeros(0, dtype), *parts])


def texts_of(path: Path, column: Any) -> Ids:
    is_encoded = column.type == pa.dictionary(pa.int32(), pa.string())
    if not is_encoded or column.null_count or not len(column):
        try:
            column = column.cast(pa.string())
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
            raise InputError(
                f"{path} has a column of {column.type}, not of text or numbers."
            ) from error
        column = (column.fill_null("") if column.null_count else column).dictionary_encode()
    chunks = column.unify_dictionaries().chunks
    merged = Ids.of(map(trimmed, chunks[0].dictionary.to_pylist() if chunks else []))
    return merged.take(_to_numpy([chunk.indices for chunk in chunks], np.int32))


def plain_numbers(cells: Any, separator: str) -> Floats | None:
    """The quick way, for a column without words."""
    values = _cast(cells)
    if values is None and separator == ";" and not pc.any(pc.match_substring(cells, ".")).as_py():
        values = _cast(pc.replace_substring(cells, ",", "."))
    return None if values is None or np.isneginf(values).any() else values


def _cast(cells: Any) -> Floats | None:
    try:
        return None if cells.null_count else _to_numpy(cells.cast(pa.float64()).chunks, np.float64)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None


def as_number(text: str) -> float | None:
    return float(text.replace(",", ".")) if NUMBER.fullmatch(text) else None


def numbers_in(table: Table, column: str, texts: Ids, meaning: Meaning, separator: str) -> Floats:
    texts = texts._replace(names=[name.replace("\N{MINUS SIGN}", "-") for name in texts.names])
    _check_decimal_marks(table, column, texts, separator)
    known = [meaning(text) for text in texts.names]
    values = np.array(known, np.float64)[texts.codes]
    unknown = [text for text, value in zip(texts.names, known, strict=True) if value is None]
    table.refuse(np.isnan(values), lambda row: _not_a_number(table, column, texts, row, unknown))
    return values


def _not_a_number(table: Table, column: str, texts: Ids, row: int, unknown: list[str]) -> str:
    text = texts.at(row)
    if not text:
        return f"the {column} is empty"
    cause = f"the {column} {text!r:.60} is not a number"
    if table.first_row and row == 0 and len(unknown) == 1 and as_mark(text) not in BID_WORDS:
        return f"{cause}; if this row is a header, {name_the_columns(table.first_row, column)}"
    if column == "score" and text[0].isalpha():
        flag = "--bid_map WORD=SCORE" + " or read them with --bids" * (table.role == "scores")
        return f"{cause}; if these are bids ({listed(filter(None, unknown))}), give {flag}"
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
