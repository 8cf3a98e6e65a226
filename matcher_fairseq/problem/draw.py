"""The pairs that a solver may use: all but the conflicts, or those of a random draw."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..messages.notices import Notice
from .arrays import Flags, Floats
from .edges import Edges
from .pairs import Pairs

Key = tuple[np.uint64, np.uint64, np.uint64]  # for rows, for columns, and for both
NO_KEY: Key = (np.uint64(0), np.uint64(0), np.uint64(0))


def lot_of(key: Key, row: Any, column: Any) -> Any:
    """A keyed hash (SplitMix64's) in [0, 1). For any one pair, a random key makes it uniform."""
    bits = key[0] * np.uint64(row) + key[1] * np.uint64(column) + key[2]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (bits >> np.uint64(11)) * 2.0**-53


@dataclass(frozen=True, eq=False)
class Available:
    """The pairs whose lot is below `chance`, but the reverse for the `exceptions`.

    So nothing is stored per pair. Without a draw the chance is 1, and conflicts are the exceptions.
    """

    exceptions: Pairs
    chance: float = 1.0
    key: Key = NO_KEY

    def lots(self, rows: Any, columns: Any) -> Any:
        with np.errstate(over="ignore"):
            return lot_of(self.key, rows, columns)

    def contains(self, rows: Any, columns: Any) -> Flags:
        return (self.lots(rows, columns) < self.chance) != self.exceptions.contains(rows, columns)

    def row(self, index: int) -> Flags:
        width = self.exceptions.width
        is_drawn = self.lots(index, np.arange(width)) < self.chance if self.chance < 1 else True
        flags = np.full(width, is_drawn)
        flags[self.exceptions.row(index)] ^= True
        return flags

    def settled(self, pairs: Pairs, *, is_available: Flags | bool) -> "Available":
        """With these pairs decided, whatever their lots."""
        against = (self.lots(pairs.rows, pairs.columns) < self.chance) != is_available
        return replace(self, exceptions=self.exceptions.without(pairs).union(pairs.only(against)))

    @cached_property
    def transposed(self) -> "Available":
        key = self.key[1], self.key[0], self.key[2]
        return Available(self.exceptions.transposed, self.chance, key)


@dataclass(frozen=True, eq=False)
class Draw:
    """One random choice of pairs, in which each pair's chance is exactly its limit."""

    seed: int
    available: Available
    sample: Pairs  # an assignment among them, valid apart from any rules
    marginals: Edges  # each pair's chance of being in the sample
    expected: float  # the sample's total, on average
    optimum: float | None  # the best total with no limits; None if no assignment is complete
    prices: Floats | None = None  # per reviewer: at these, no available pairs beat the sample
    shortage: str = ""  # why none is
    notices: tuple[Notice, ...] = ()
    is_perturbed: bool = False
