"""Parquet files."""

from pathlib import Path

import pyarrow as pa

from ...kinds import BadFile, refusal
from .cells import ArrowColumn, arrow_stream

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
