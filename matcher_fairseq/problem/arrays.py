"""Array types and small helpers shared by every layer.

Lists of unequal length are often kept end to end in one array. Each is then called a run, and an
array of `starts` says where each begins: run i is `items[starts[i]:starts[i + 1]]`.
"""

from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]  # of any width
Floats = NDArray[np.float64]
ShortFloats = NDArray[np.float32]
Steps = NDArray[np.uint16]  # fractions, where there are too many to hold as floats
Flags = NDArray[np.bool_]
RealArray = NDArray[Any]  # of whichever kind a caller chose: booleans, integers or floats
ArrayT = TypeVar("ArrayT", bound=np.ndarray)

# Untyped input: what a caller passes as a matrix, before it is checked. It should be an array, a
# list of lists, or a sparse matrix of SciPy's, for which there are no types.
GivenMatrix: TypeAlias = Any

# Cells in a block of rows. More means fewer calls to NumPy, but temporaries that leave the cache.
BLOCK_CELLS = 1 << 18

# Pairs of papers that a kernel compares in one call. More means fewer calls, and a slower Ctrl-C.
COMPARISONS_PER_CALL = 1 << 22


def read_only(array: ArrayT) -> ArrayT:
    """Return a view that cannot be written. The array itself keeps its flags."""
    view = array.view()
    view.flags.writeable = False
    return view


def starts_of(counts: Ints) -> Ints:
    """Return where runs of these lengths start, and where the last one ends."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def owners_of(starts: Ints) -> Ints:
    """Return for each item the number of its run: starts [0, 2, 3] give [0, 0, 1]."""
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))


def blocks(rows: int, width: int, cells: int = BLOCK_CELLS) -> list[slice]:
    """Split a matrix's rows into ranges of at most `cells` cells, but at least one row each."""
    step = max(cells // max(width, 1), 1)
    return [slice(start, min(start + step, rows)) for start in range(0, rows, step)]


def interruptible(papers: int) -> list[slice]:
    """Split the papers into ranges that can be compared with all others in time for Ctrl-C."""
    return blocks(papers, papers, COMPARISONS_PER_CALL)


def distinct(numbers: Ints, kind: Literal["quicksort", "stable"] = "quicksort") -> Ints:
    """Return the distinct numbers, in ascending order. NumPy's `unique` is many times slower."""
    ordered = np.sort(numbers, axis=None, kind=kind)
    is_first = np.ones(len(ordered), np.bool_)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_first]
