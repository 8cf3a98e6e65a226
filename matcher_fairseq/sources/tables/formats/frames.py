"""Tables whose columns have names and types: Parquet files, and pandas's frames and series."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import pyarrow as pa

from ....errors import refusal
from ....messages.kinds import BadFile
from ....problem.labels import Labelled
from . import ArrowColumn, arrow_stream

MARK = b"PAR1"
PANDAS_INDEX = "__index_level_"


def is_parquet(data: bytes) -> bool:
    """Return whether these are the bytes of a Parquet file."""
    return data.startswith(MARK) and data.endswith(MARK)


def parquet_columns(path: Path, data: bytes) -> tuple[list[str], list[ArrowColumn]]:
    """Return the columns' names and the columns, without any index that pandas saved."""
    from pyarrow.parquet import ParquetFile  # slow to import, and most files are text

    try:
        table = ParquetFile(arrow_stream(data)).read()
    except (pa.ArrowException, OSError) as error:
        text = f"{path} cannot be read as Parquet: {error}."
        raise refusal(BadFile.MALFORMED, text, path=path) from error

    names = []
    columns = []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if not name.startswith(PANDAS_INDEX):
            names.append(name)
            columns.append(column)
    return names, columns


def frame_columns(frame: Labelled, kinds: Sequence[str]) -> tuple[list[str], list[ArrowColumn]]:
    """Return a frame's names and columns, after those of its index if that has names or text.

    Args:
        frame: A DataFrame or a Series.
        kinds: The usual columns of such a table, which name an index or a series that has no name.
    """
    is_series = frame.ndim == 1
    if is_series:
        frame = frame.to_frame(frame.name if isinstance(frame.name, str) else kinds[-1])
    while frame.columns.nlevels > 1 and frame.columns.get_level_values(0).nunique() == 1:
        frame = frame.droplevel(0, axis=1)  # as `pivot` leaves the name of the values
    names = [str(name) for name in frame.columns]
    columns = [as_arrow(frame.iloc[:, place]) for place in range(len(names))]

    for level in reversed(range(frame.index.nlevels)):
        labels = frame.index.get_level_values(level)
        needs_index = is_series and len(kinds) > 1
        are_row_numbers = labels.dtype.kind in "iu" and frame.index.nlevels == 1 and not needs_index
        if labels.name is None and (are_row_numbers or level >= len(kinds)):
            continue
        name = kinds[level] if labels.name is None else str(labels.name)
        if name not in names:
            names.insert(0, name)
            columns.insert(0, as_arrow(labels))
    return names, columns


def as_arrow(cells: Labelled) -> ArrowColumn:
    """Return a series or an index as numbers or as text, in which a missing value is blank."""
    try:
        column = pa.array(cells, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # its cells are of several types
        column = None
    if column is None or pa.types.is_nested(column.type):
        gaps = zip(cells, cells.isna(), strict=True)
        texts = ["" if is_missing else _as_text(cell) for cell, is_missing in gaps]
        column = pa.array(texts, pa.string())

    if pa.types.is_floating(column.type):
        with suppress(pa.ArrowInvalid):  # pandas makes floats of ids and counts that have a gap
            column = column.cast(pa.int64())
    elif not (pa.types.is_integer(column.type) or pa.types.is_boolean(column.type)):
        column = column.cast(pa.string())
    return column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column])


def _as_text(cell: object) -> str:
    if isinstance(cell, list | tuple | set | np.ndarray):
        return "; ".join(map(str, cell))
    return str(cell)
