"""Turns one Arrow column into text or into plain numbers."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ....problem.arrays import Floats
from ...kinds import BadFile, refusal
from ..formats.cells import ArrowColumn
from ..headers.named_cells import NamedCells
from ..spelling import trimmed
from ..texts import Texts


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
