"""Many growing lists of (paper, score) in one pool, in chunks so that reading stays sequential.

A kernel cannot enlarge the pool. It checks `spare_chunks` before it appends, and if they are too
few it returns to Python, which calls `with_spare_chunks`. A list is read from its newest chunk:

    chunk = lists.newest[key]
    while chunk >= 0:
        first, end = chunk_span(lists, chunk)
        ...  # lists.papers[first:end] and lists.scores[first:end]
        chunk = lists.older[chunk]
"""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Ints
from .jit import inlined

# Entries per chunk. More make long lists quicker to read, and short ones waste more memory.
CHUNK = 16


class ChunkedLists(NamedTuple):
    """The lists and their pool. Only a list's newest chunk can be less than full.

    Attributes:
        newest: Per list, the chunk that it got last, or -1 while it is empty.
        older: Per chunk, the one before it in its list, or -1.
        sizes: Per chunk, how many entries it holds.
        papers: Per entry, its paper. The entries of chunk c start at c * CHUNK.
        scores: Per entry, its score.
        used: One number: how many chunks were handed out. They are the first of the pool.
    """

    newest: Ints
    older: Ints
    sizes: Ints
    papers: Ints
    scores: Floats
    used: Ints


def new_chunked_lists(lists: int, chunks: int) -> ChunkedLists:
    """Return so many empty lists, with a pool of so many chunks."""
    return ChunkedLists(
        newest=np.full(lists, -1, np.int64),
        older=np.empty(chunks, np.int32),
        sizes=np.empty(chunks, np.int32),
        papers=np.empty(chunks * CHUNK, np.int32),
        scores=np.empty(chunks * CHUNK),
        used=np.zeros(1, np.int64),
    )


def with_spare_chunks(lists: ChunkedLists, spare: int) -> ChunkedLists:
    """Return the same lists, copied to a larger pool if fewer than `spare` chunks are free."""
    used = int(lists.used[0])
    if used + spare <= len(lists.older):
        return lists
    larger = new_chunked_lists(len(lists.newest), 2 * used + spare)
    for old, new in zip(lists, larger, strict=True):
        new[: len(old)] = old  # type: ignore[index, arg-type]
    return larger


@inlined
def spare_chunks(lists: ChunkedLists) -> int:
    """Return how many chunks of the pool are free."""
    return len(lists.older) - lists.used[0]


@inlined
def append(lists: ChunkedLists, key: int, paper: int, score: float) -> None:
    """Add an entry to list number `key`. The caller sees to it that a chunk is spare."""
    chunk = lists.newest[key]
    if chunk < 0 or lists.sizes[chunk] == CHUNK:
        fresh = lists.used[0]
        lists.used[0] += 1
        lists.older[fresh] = chunk
        lists.sizes[fresh] = 0
        lists.newest[key] = fresh
        chunk = fresh
    place = chunk * CHUNK + lists.sizes[chunk]
    lists.papers[place] = paper
    lists.scores[place] = score
    lists.sizes[chunk] += 1


@inlined
def chunk_span(lists: ChunkedLists, chunk: int) -> tuple[int, int]:
    """Return where a chunk's entries start and end in `papers` and `scores`."""
    first = chunk * CHUNK
    return first, first + lists.sizes[chunk]
