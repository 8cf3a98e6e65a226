"""Makes a table of a matrix in NumPy's .npy or .npz file, which is never unpickled."""

import io
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ....errors import refusal
from ....messages.kinds import AboutFile, BadFile
from ....problem.arrays import Floats, Ints
from ....problem.validation import check_size
from ....spelling import plain_name
from ..formats.decoding import LARGEST_UNPACKED, check_archive
from ..formats.sheets import ZIP_MARK
from ..headers.layouts import BIDS
from ..headers.request import FileRequest
from ..table import FileForm, Hint, Lines, OrderFrom, Table, Texts, hints_in
from ..words import BARRED
from .scores import BidMap

LoadedArray: TypeAlias = Any  # dense or sparse, of any shape and type until it is checked

# All that NumPy, SciPy and zipfile raise for a damaged file.
_FAULTS = (
    ValueError,
    KeyError,
    AttributeError,
    NotImplementedError,
    OSError,
    EOFError,
    MemoryError,
    zipfile.BadZipFile,
    zlib.error,
)

KNOWN_ARRAYS = ("scores", "conflicts", "constraints", "papers", "reviewers")

Arrays = dict[str, LoadedArray]


def matrix_table(arrays: Arrays, request: FileRequest) -> Table:
    """Return a row for each cell that is not 0, in the array that the layout asks for."""
    path = request.path
    if request.layout.has("score"):
        return _scores(arrays, request)
    if not request.layout.has("constraint"):
        text = f"{path} is a matrix, which only --scores, --bids and --constraints take."
        raise refusal(BadFile.FOREIGN_FORMAT, text, path=path)
    name = _main_array(path, arrays, wanted=("constraints", "conflicts"))
    return _constraints(path, arrays, name)


def _main_array(path: Path, arrays: Arrays, wanted: tuple[str, ...]) -> str:
    """Return the name of the one array to read, having checked that no conflict is left unread."""
    if "mask_matrix" in arrays:
        text = (
            f"{path} holds {', '.join(arrays)}, and seems to be research code's layout, with a row "
            "per reviewer. Save both transposed, under the names scores and conflicts."
        )
        raise refusal(BadFile.FOREIGN_FORMAT, text, path=path)
    unknown = [name for name in arrays if name not in KNOWN_ARRAYS]
    names = [name for name in wanted if name in arrays] or unknown
    if len(names) != 1:
        held = ", ".join(arrays) or "nothing"
        text = f"{path} holds {held}; expected one matrix, or one named {wanted[-1]}."
        raise refusal(BadFile.TWO_READINGS, text, path=path)

    for name in sorted(arrays.keys() - {names[0], "conflicts"}):
        if Hint.ABOUT_CONFLICTS in hints_in([plain_name(name)]):
            text = f"{path}: the array {name} would be ignored; keep one, named conflicts."
            raise refusal(BadFile.EXTRA_COLUMN, text, path=path)
    return names[0]


def _scores(arrays: Arrays, request: FileRequest) -> Table:
    path = request.path
    name = _main_array(path, arrays, wanted=("scores",))
    if name == "similarity_matrix":
        text = (
            f"{path} is read with a row per paper, but research code's similarity_matrix has a row "
            "per reviewer; for that, give --reviewer_first."
        )
        request.notices.warn(AboutFile.GUESSED_ORDER, text, path=path)

    table = _table_of(path, arrays, name, "score")
    is_of_bids = request.layout.role == BIDS.role
    scores = BidMap(request, is_for_bids=is_of_bids).applied_to(table.numbers["score"])
    form = replace(table.form, omits_neutral=is_of_bids)
    table = replace(table, role=request.layout.role, form=form)
    is_barred = (scores == BARRED) & (table.numbers["score"] != BARRED)
    table = replace(table, numbers={"score": np.where(is_barred, 0.0, scores)})
    if "conflicts" not in arrays:
        return replace(table, conflicts=table.conflicts_at(is_barred)) if is_barred.any() else table

    if arrays["conflicts"].shape != arrays[name].shape:
        text = f"{path}: conflicts and scores differ in shape."
        raise refusal(BadFile.MALFORMED, text, path=path)
    is_conflict = arrays["conflicts"] != 0
    is_conflict[table.ids["paper"].codes[is_barred], table.ids["reviewer"].codes[is_barred]] = True
    conflicts = _constraints(path, {**arrays, "conflicts": is_conflict}, "conflicts")
    return replace(table, conflicts=conflicts)


def _constraints(path: Path, arrays: Arrays, name: str) -> Table:
    table = _table_of(path, arrays, name, "constraint")
    values = table.numbers["constraint"]
    if name == "conflicts" or arrays[name].dtype.kind == "b":
        values = -np.abs(np.sign(values))
    elif name != "constraints" and len(values) and (values > 0).all():
        text = (
            f"{path}: is 1 a conflict or a forced pair? Save it in an .npz under the name "
            "conflicts or constraints."
        )
        raise refusal(BadFile.TWO_READINGS, text, path=path)
    return replace(table, numbers={"constraint": values})


def _table_of(path: Path, arrays: Arrays, name: str, kind: str) -> Table:
    matrix = arrays[name]
    rows, columns, values = _filled_cells(path, matrix)
    is_numbered = "papers" not in arrays and "reviewers" not in arrays
    return Table(
        lines=Lines(path, lambda row: f"cell [{rows[row]}, {columns[row]}]"),
        role=f"{kind}s",
        ids={
            "paper": Texts(rows, _ids(path, arrays, "papers", matrix.shape[0])),
            "reviewer": Texts(columns, _ids(path, arrays, "reviewers", matrix.shape[1])),
        },
        numbers={kind: values},
        form=FileForm(is_grid=True, is_numbered=is_numbered),
        order_from=OrderFrom.POSITION if is_numbered else OrderFrom.HEADER,
    )


def _filled_cells(path: Path, matrix: LoadedArray) -> tuple[Ints, Ints, Floats]:
    """Return the rows, the columns and the values of the cells that a matrix stores."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        text = (
            f"{path} must hold papers x reviewers numbers, not {matrix.dtype} of shape "
            f"{matrix.shape}."
        )
        raise refusal(BadFile.MALFORMED, text, path=path)
    check_size(matrix.shape)
    if isinstance(matrix, np.ndarray):
        rows, columns = (axis.astype(np.int32) for axis in np.nonzero(matrix))
        return rows, columns, matrix[rows, columns].astype(np.float64)
    cells = matrix.tocoo()
    return cells.row, cells.col, cells.data.astype(np.float64)


def _ids(path: Path, arrays: Arrays, side: str, count: int) -> list[str]:
    """Return the ids that the file gives for one side, or else the numbers from 0."""
    given = arrays.get(side, np.arange(count))
    ids = [
        name.decode(errors="replace") if isinstance(name, bytes) else str(name)
        for name in given.ravel().tolist()
    ]
    if given.shape != (count,) or len(set(ids)) != count:
        text = f"{path}: {side} must be {count} different ids."
        raise refusal(BadFile.MALFORMED, text, path=path)
    return ids


def holds_arrays(data: bytes) -> bool:
    """Return whether these are the bytes of an .npy or an .npz file."""
    return data.startswith(b"\x93NUMPY") or (data.startswith(ZIP_MARK) and b".npy" in data[:300])


def load_arrays(path: Path, data: bytes) -> dict[str, LoadedArray]:
    """Return a file's arrays by their names. A single one, dense or sparse, is named "matrix"."""
    check_archive(path, data, LARGEST_UNPACKED)
    try:
        loaded = np.load(io.BytesIO(data), allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return {"matrix": loaded}
        if "format" in loaded:
            return {"matrix": _sparse_matrix(data)}
        return {name: np.asarray(loaded[name]) for name in loaded}
    except _FAULTS as error:
        text = f"{path} cannot be read as plain NumPy arrays: {error}"
        raise refusal(BadFile.MALFORMED, text, path=path) from error


def _sparse_matrix(data: bytes) -> LoadedArray:
    from scipy.sparse import load_npz  # slow to import, and most files are text

    matrix = load_npz(io.BytesIO(data))
    if hasattr(matrix, "check_format"):
        matrix.check_format()
    return matrix
