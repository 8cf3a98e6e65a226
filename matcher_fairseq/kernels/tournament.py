"""A priority queue over fixed entrants whose keys go up and down.

It is a knockout tournament. In each match the higher key wins, and a tie goes to the lower index.
When a key changes, only the matches on that entrant's way to the final are played again.
"""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Ints
from .jit import compiled, inlined

FINAL = 1  # the node at the root of the tree


class Tournament(NamedTuple):
    """The entrants' keys, and the winner of each match.

    Attributes:
        keys: Per entrant; minus infinity for one who is out. Entrants who are always out pad the
            length to a power of two.
        winners: Per node of a binary tree, the entrant who wins there. Node n is the match between
            the winners of nodes 2n and 2n + 1. The second half are the entrants themselves, and
            node 0 is not used.
    """

    keys: Floats
    winners: Ints


def new_tournament(entrants: int) -> Tournament:
    """Return a queue in which all the entrants are out."""
    rounds = max(entrants - 1, 1).bit_length()
    size = 2**rounds
    winners = np.zeros(2 * size, np.int64)
    for depth in range(rounds + 1):
        nodes = 2**depth
        # All keys are equal, so each node is won by the first of the entrants below it.
        winners[nodes : 2 * nodes] = np.arange(0, size, size // nodes)
    return Tournament(keys=np.full(size, -np.inf), winners=winners)


@inlined
def _play_match(queue: Tournament, node: int) -> None:
    left = queue.winners[2 * node]
    right = queue.winners[2 * node + 1]
    queue.winners[node] = left if queue.keys[left] >= queue.keys[right] else right


@compiled
def replay_all(queue: Tournament) -> None:
    """Play every match again. Call this after writing to `keys` directly."""
    for node in range(len(queue.keys) - 1, 0, -1):
        _play_match(queue, node)


@compiled
def set_key(queue: Tournament, entrant: int, key: float) -> None:
    """Change an entrant's key. Minus infinity takes it out of the queue."""
    queue.keys[entrant] = key
    node = (len(queue.keys) + entrant) >> 1
    while node:
        _play_match(queue, node)
        node >>= 1


@inlined
def leader(queue: Tournament) -> int:
    """Return the entrant with the highest key, or -1 when all are out. It stays in the queue."""
    best = queue.winners[FINAL]
    return best if queue.keys[best] > -np.inf else -1
