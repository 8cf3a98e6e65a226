"""Turns a column into text or into numbers, guessing nothing that could be wrong."""

import re
from collections.abc import Callable, Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ....errors import InputError, refusal
from ....messages.kinds import BadFile
from ....messages.wording import listed
from ....problem.arrays import Floats
from ....spelling import as_mark, as_number, is_blank, trimmed
from ..formats import ArrowColumn
from ..headers import NamedCells
from ..headers.layouts import SCORES
from ..headers.request import FileRequest
from ..headers.resolver import advice_on_header
from ..table import BLANK, Texts
from ..words import CLEARED, declares_conflict

MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")

Meaning = Callable[[str], float | None]  # of a cell that need not be a number; None if it has none


def read_constraints(cells: NamedCells, request: FileRequest) -> Floats:
    """Return the constraints: 1 forces a pair, 0 does nothing, and the rest are conflicts."""
    place = cells.plan.place("constraint")
    values = plain_numbers_at(cells, place)
    if values is None:
        return numbers_in(cells, "constraint", texts_at(cells, place), _constraint, request)
    if cells.columns[place].type == pa.bool_():
        return -values  # true is a conflict
    return values


def _constraint(text: str) -> float | None:
    if declares_conflict(text):
        return -1.0
    if as_mark(text) == "forced":
        return 1.0
    if as_mark(text) in CLEARED:
        return 0.0
    return as_number(text)


def read_limits(cells: NamedCells, request: FileRequest) -> Floats:
    """Return the probability limits, not yet checked for their range."""
    place = cells.plan.place("limit")
    values = plain_numbers_at(cells, place)
    if values is None:
        return numbers_in(cells, "limit", texts_at(cells, place), as_number, request)
    return values


def read_counts(cells: NamedCells, kind: str, request: FileRequest) -> Floats:
    """Return demands or loads, with BLANK for each empty cell."""
    texts = texts_at(cells, cells.plan.place(kind))
    return numbers_in(cells, kind, texts, _count, request)


def _count(text: str) -> float | None:
    """Return a count. As one, "none" could be 0 or the default, so it is no blank."""
    return BLANK if is_blank(text) and text.lower() not in ("none", "nil", "-") else as_number(text)


def numbers_in(
    cells: NamedCells, kind: str, texts: Texts, meaning: Meaning, request: FileRequest
) -> Floats:
    """Return the meaning of each cell of a column, or refuse the first that has none."""
    texts = texts.rewritten(lambda text: text.replace("\N{MINUS SIGN}", "-"))
    _check_decimal_marks(cells, kind, texts)
    meanings = [meaning(text) for text in texts.names]
    if None in meanings:
        unknown = [text for text, value in zip(texts.names, meanings, strict=True) if value is None]
        raise _not_a_number(cells, kind, texts, unknown, request)
    return np.array(meanings, np.float64)[texts.codes]


def _not_a_number(
    cells: NamedCells, kind: str, texts: Texts, unknown: list[str], request: FileRequest
) -> InputError:
    row = int(texts.where(set(unknown).__contains__).argmax())
    text = texts.at(row)
    if not text:
        return cells.lines.error(row, BadFile.EMPTY_CELL, f"the {kind} is empty")

    cause = f"the {kind} {text!r:.60} is not a number"
    is_a_bid = as_mark(text) in request.usual_bids
    if cells.first_row and row == 0 and texts.equal_to(text).sum() == 1 and not is_a_bid:
        cause += f"; if this row is a header, {advice_on_header(cells.first_row, request)}"
        if kind == "score" and len(unknown) > 1:
            cause += ". Words for bids need --bid_map WORD=SCORE"
        return cells.lines.error(row, BadFile.UNKNOWN_HEADER, cause)
    if kind == "score" and text[0].isalpha():
        cause += f"; if these are bids ({listed(filter(None, unknown))}), give --bid_map WORD=SCORE"
        if cells.plan.layout.role == SCORES.role:
            cause += " or read them with --bids"
    return cells.lines.error(row, BadFile.BAD_VALUE, cause)


def _check_decimal_marks(cells: NamedCells, kind: str, texts: Texts) -> None:
    """Refuse a comma in a number that could as well separate thousands."""
    numbers = [text for text in texts.names if as_number(text) is not None]
    with_commas = [text for text in numbers if "," in text]
    if not with_commas:
        return
    has_points_too = any("." in text for text in numbers)
    may_be_thousands = cells.separator != ";" and all(map(MAYBE_THOUSANDS.fullmatch, with_commas))
    if has_points_too or may_be_thousands:
        first = with_commas[0]
        cause = f"the comma in the {kind} {first} may mark decimals or thousands; use points"
        cells.lines.refuse(texts.equal_to(first), BadFile.TWO_READINGS, cause)


def texts_at(cells: NamedCells, place: int) -> Texts:
    """Return a column as text, without the spaces around each cell."""
    column = cells.columns[place]
    is_encoded = column.type == pa.dictionary(pa.int32(), pa.string())
    if not is_encoded or column.null_count or not len(column):
        column = as_strings(cells, place)
        if column.null_count:
            column = column.fill_null("")
        column = column.dictionary_encode()
    chunks = column.unify_dictionaries().chunks
    distinct = chunks[0].dictionary.to_pylist() if chunks else []
    codes = _to_numpy([chunk.indices for chunk in chunks], np.int32)
    return Texts.of(map(trimmed, distinct)).take(codes)


def as_strings(cells: NamedCells, place: int) -> ArrowColumn:
    """Return a column as Arrow's plain strings."""
    column = cells.columns[place]
    try:
        return column.cast(pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        path = cells.lines.path
        text = f"{path} has a column of {column.type}, not of text or numbers."
        raise refusal(BadFile.BAD_VALUE, text, path=path) from error


def plain_numbers_at(cells: NamedCells, place: int) -> Floats | None:
    """Return a column's numbers the quick way; or None if some cell is blank or a word."""
    column = cells.columns[place]
    values = _as_floats(column)
    if values is None and cells.separator == ";" and not _has_a_point(column):
        values = _as_floats(pc.replace_substring(column, ",", "."))
    if values is None or np.isneginf(values).any():  # that would pass for a conflict
        return None
    return values


def _has_a_point(column: ArrowColumn) -> bool:
    return bool(pc.any(pc.match_substring(column, ".")).as_py())


def _as_floats(column: ArrowColumn) -> Floats | None:
    if column.null_count:
        return None
    try:
        return _to_numpy(column.cast(pa.float64()).chunks, np.float64)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None


def _to_numpy(chunks: Iterable[ArrowColumn], dtype: type) -> NDArray:
    """Join Arrow's chunks. Its own conversion imports pandas, which is slower than a small run."""
    parts: list[NDArray] = [np.zeros(0, dtype)]
    for chunk in chunks:
        if len(chunk):
            whole: NDArray = np.frombuffer(chunk.buffers()[1], dtype)
            parts.append(whole[chunk.offset : chunk.offset + len(chunk)])
    return np.concatenate(parts)
