"""Many growing lists of (paper, score) in one pool, in chunks so that reading stays sequential."""

from typing import NamedTuple

import numpy as np

from matcher_fairseq.problem.arrays import Floats, Ints

from .jit import inlined

CHUNK = 16


class Chains(NamedTuple):
    newest: Ints  # per list, its last chunk, or -1
    older: Ints  # per chunk
    sizes: Ints  # per chunk
    papers: Ints
    scores: Floats
    used: Ints  # one number: the chunks handed out


def new_chains(lists: int, chunks: int) -> Chains:
    return Chains(
        np.full(lists, -1, np.int64),
        np.empty(chunks, np.int32),
        np.empty(chunks, np.int32),
        np.empty(chunks * CHUNK, np.int32),
        np.empty(chunks * CHUNK),
        np.zeros(1, np.int64),
    )


def with_spare_chunks(chains: Chains, spare: int) -> Chains:
    """The same lists, in a larger pool if fewer than `spare` chunks are free."""
    used = int(chains.used[0])
    if used + spare <= len(chains.older):
        return chains
    larger = new_chains(len(chains.newest), 2 * used + spare)
    for old, new in zip(chains, larger, strict=True):
        new[: len(old)] = old  # type: ignore[index, arg-type]
    return larger


@inlined
def spare_chunks(chains: Chains) -> int:
    return len(chains.older) - chains.used[0]


@inlined
def append(chains: Chains, key: int, paper: int, score: float) -> None:
    chunk = chains.newest[key]
    if chunk < 0 or chains.sizes[chunk] == CHUNK:
        fresh = chains.used[0]
        chains.used[0] += 1
        chains.older[fresh], chains.sizes[fresh] = chunk, 0
        chains.newest[key] = chunk = fresh
    place = chunk * CHUNK + chains.sizes[chunk]
    chains.papers[place], chains.scores[place] = paper, score
    chains.sizes[chunk] += 1


@inlined
def chunk_span(chains: Chains, chunk: int) -> tuple[int, int]:
    return chunk * CHUNK, chunk * CHUNK + chains.sizes[chunk]
