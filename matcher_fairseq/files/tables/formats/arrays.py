"""NumPy's .npy and .npz files, which are never unpickled."""

import io
import zipfile
import zlib
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ...kinds import BadFile, refusal
from .limits import LARGEST_UNPACKED, check_archive
from .workbooks import ZIP_MARK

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
