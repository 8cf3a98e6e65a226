"""A priority queue over fixed entrants whose keys go up and down. Ties go to the lower index."""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Ints
from .jit import inlined, step


class Tournament(NamedTuple):
    keys: Floats  # minus infinity for an entrant who is out
    winners: Ints  # a binary tree: node 1 is the root and the second half are the entrants


def new_tournament(entrants: int) -> Tournament:
    size = 1 << max(entrants - 1, 1).bit_length()
    winners = np.zeros(2 * size, np.int64)
    for level in range(size.bit_length()):
        winners[1 << level : 2 << level] = np.arange(0, size, size >> level)
    return Tournament(np.full(size, -np.inf), winners)


@inlined
def _play(queue: Tournament, node: int) -> None:
    left, right = queue.winners[2 * node], queue.winners[2 * node + 1]
    queue.winners[node] = left if queue.keys[left] >= queue.keys[right] else right


@step
def replay_all(queue: Tournament) -> None:
    """Call after writing to `keys` directly."""
    for node in range(len(queue.keys) - 1, 0, -1):
        _play(queue, node)


@step
def set_key(queue: Tournament, entrant: int, key: float) -> None:
    queue.keys[entrant] = key
    node = (len(queue.keys) + entrant) >> 1
    while node:
        _play(queue, node)
        node >>= 1


@inlined
def leader(queue: Tournament) -> int:
    """The entrant with the highest key, or -1 when all are out."""
    best = queue.winners[1]
    return best if queue.keys[best] > -np.inf else -1
