"""Matrices in .npy and .npz files, which are never unpickled."""

import io
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...problem.validation import check_size
from .layouts import Layout
from .limits import LARGEST_UNPACKED, check_archive
from .spare_columns import ABOUT_CONFLICTS
from .table import Ids, Table

NAMED = ("scores", "conflicts", "constraints", "papers", "reviewers")


def matrix_table(path: Path, data: bytes, layout: Layout) -> Table:
    is_scores = "score" in layout.columns
    if not is_scores and layout.role != "constraints":
        raise InputError(f"{path} is a matrix, which only --scores, --bids and --constraints take.")
    check_archive(path, data, LARGEST_UNPACKED)
    arrays = _arrays(path, data)
    if "mask_matrix" in arrays:
        raise InputError(
            f"{path} holds {', '.join(arrays)}, and seems to be research code's layout, with a row "
            "per reviewer. Save both transposed, under the names scores and conflicts."
        )
    wanted = ("scores",) if is_scores else ("constraints", "conflicts")
    names = [name for name in wanted if name in arrays] or [
        name for name in arrays if name not in NAMED
    ]
    if len(names) != 1:
        raise InputError(
            f"{path} holds {', '.join(arrays) or 'nothing'}; expected one matrix, or one named "
            f"{wanted[-1]}."
        )
    for name in arrays.keys() - {names[0], "conflicts" if is_scores else ""}:
        if ABOUT_CONFLICTS.search(name):
            raise InputError(
                f"{path}: the array {name} would be ignored; keep one, named conflicts."
            )
    table = _as_table(path, arrays, names[0], layout.columns[-1])
    table.role, table.omits_neutral = layout.role, layout.role == "bids"
    if names[0] == "similarity_matrix":
        table.doubts.append(
            "is read with a row per paper, but research code's similarity_matrix has a row per "
            "reviewer; for that, give --reviewer_first"
        )
    if is_scores and "conflicts" in arrays:
        if arrays["conflicts"].shape != arrays[names[0]].shape:
            raise InputError(f"{path}: conflicts and scores differ in shape.")
        table.attached = _as_table(path, arrays, "conflicts", "constraint")
    return table


def _arrays(path: Path, data: bytes) -> dict[str, Any]:
    try:
        loaded = np.load(io.BytesIO(data), allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return {"matrix": loaded}
        if "format" not in loaded:
            return {name: np.asarray(loaded[name]) for name in loaded}
        from scipy.sparse import load_npz

        matrix = load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):
            matrix.check_format()
        return {"matrix": matrix}
    except (
        ValueError,
        KeyError,
        AttributeError,
        NotImplementedError,
        OSError,
        EOFError,
        MemoryError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(f"{path} cannot be read as plain NumPy arrays: {error}") from error


def _as_table(path: Path, arrays: dict[str, Any], name: str, column: str) -> Table:
    matrix = arrays[name]
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"{path} must hold papers x reviewers numbers, not {matrix.dtype} of shape "
            f"{matrix.shape}."
        )
    check_size(matrix.shape)
    if isinstance(matrix, np.ndarray):
        rows, columns = (axis.astype(np.int32) for axis in np.nonzero(matrix))
        values = matrix[rows, columns].astype(np.float64)
    else:
        cells = matrix.tocoo()
        rows, columns, values = cells.row, cells.col, cells.data.astype(np.float64)
    if column == "constraint" and (name == "conflicts" or matrix.dtype.kind == "b"):
        values = -np.abs(np.sign(values))
    elif column == "constraint" and name != "constraints" and (values > 0).all() and len(values):
        raise InputError(
            f"{path}: is 1 a conflict or a forced pair? Save it in an .npz under the name "
            "conflicts or constraints."
        )
    papers, reviewers = (
        _names(path, arrays, noun, n) for noun, n in zip(NAMED[3:], matrix.shape, strict=True)
    )
    cells = {"paper": Ids(rows, papers), "reviewer": Ids(columns, reviewers), column: values}
    table = Table(path, cells, lambda row: f"cell [{rows[row]}, {columns[row]}]")
    table.numbered = "papers" not in arrays and "reviewers" not in arrays
    table.is_grid, table.order_from = True, "position" if table.numbered else "header"
    return table


def _names(path: Path, arrays: dict[str, Any], noun: str, count: int) -> list[str]:
    names = arrays.get(noun, np.arange(count))
    texts = [
        name.decode(errors="replace") if isinstance(name, bytes) else str(name)
        for name in names.ravel().tolist()
    ]
    if names.shape != (count,) or len(set(texts)) != count:
        raise InputError(f"{path}: {noun} must be {count} different ids.")
    return texts
