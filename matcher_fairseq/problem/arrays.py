"""Array types and small helpers shared by every layer."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
ArrayT = TypeVar("ArrayT", bound=NDArray[Any])

BLOCK_CELLS = 1 << 18


def read_only(array: ArrayT) -> ArrayT:
    """A view that cannot be written; the array itself keeps its flags."""
    view = array.view()
    view.flags.writeable = False
    return view


def starts_of(counts: Ints) -> Ints:
    """Where each of several consecutive runs starts, and where the last one ends."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def owners_of(starts: Ints) -> Ints:
    """For each item of several consecutive runs, the number of its run."""
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))


def blocks(rows: int, width: int, cells: int = BLOCK_CELLS) -> list[slice]:
    """Row ranges small enough that temporary arrays stay in the cache."""
    step = max(cells // max(width, 1), 1)
    return [slice(start, min(start + step, rows)) for start in range(0, rows, step)]


def interruptible(papers: int) -> list[slice]:
    """Ranges of papers few enough that judging all others returns in time for Ctrl-C."""
    return blocks(papers, papers, 1 << 22)
