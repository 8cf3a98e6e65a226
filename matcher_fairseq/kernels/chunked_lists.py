"""Many growing lists of (paper, score) in one pool, in chunks so that reading stays sequential."""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Ints
from .jit import inlined

CHUNK = 16


class ChunkedLists(NamedTuple):
    newest: Ints  # per list, its last chunk, or -1
    older: Ints  # per chunk
    sizes: Ints  # per chunk
    papers: Ints
    scores: Floats
    used: Ints  # one number: the chunks handed out


def new_chunked_lists(lists: int, chunks: int) -> ChunkedLists:
    return ChunkedLists(
        np.full(lists, -1, np.int64),
        np.empty(chunks, np.int32),
        np.empty(chunks, np.int32),
        np.empty(chunks * CHUNK, np.int32),
        np.empty(chunks * CHUNK),
        np.zeros(1, np.int64),
    )


def with_spare_chunks(lists: ChunkedLists, spare: int) -> ChunkedLists:
    """The same lists, in a larger pool if fewer than `spare` chunks are free."""
    used = int(lists.used[0])
    if used + spare <= len(lists.older):
        return lists
    larger = new_chunked_lists(len(lists.newest), 2 * used + spare)
    for old, new in zip(lists, larger, strict=True):
        new[: len(old)] = old  # type: ignore[index, arg-type]
    return larger


@inlined
def spare_chunks(lists: ChunkedLists) -> int:
    return len(lists.older) - lists.used[0]


@inlined
def append(lists: ChunkedLists, key: int, paper: int, score: float) -> None:
    chunk = lists.newest[key]
    if chunk < 0 or lists.sizes[chunk] == CHUNK:
        fresh = lists.used[0]
        lists.used[0] += 1
        lists.older[fresh], lists.sizes[fresh] = chunk, 0
        lists.newest[key] = chunk = fresh
    place = chunk * CHUNK + lists.sizes[chunk]
    lists.papers[place], lists.scores[place] = paper, score
    lists.sizes[chunk] += 1


@inlined
def chunk_span(lists: ChunkedLists, chunk: int) -> tuple[int, int]:
    return chunk * CHUNK, chunk * CHUNK + lists.sizes[chunk]
