"""The pairs that a solver may use: all but the conflicts, or those of a random draw.

In a draw each pair has a *lot*, a number in [0, 1) that follows from the pair and a random key. A
pair whose lot is low enough is available, so nothing has to be stored for most pairs.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ..messages.notices import Notice
from .arrays import Flags, Floats
from .edges import Edges
from .pairs import Pairs

# A factor for the row, a factor for the column, and an offset. It stays a plain tuple: Numba would
# compile the kernels again for a second type of key.
Key = tuple[np.uint64, np.uint64, np.uint64]
NO_KEY: Key = (np.uint64(0), np.uint64(0), np.uint64(0))

# One number in a kernel, where Numba infers its type, and as a rule an array of them in Python.
NumberOrArray: TypeAlias = Any

# The constants of the SplitMix64 hash. They are not for tuning: a seed would give another draw.
FIRST_SHIFT = np.uint64(30)
FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
SECOND_SHIFT = np.uint64(27)
SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)

# A float holds 53 of the hash's 64 bits.
SPARE_BITS = np.uint64(11)
SMALLEST_STEP = 2.0**-53


def lot_of(key: Key, row: NumberOrArray, column: NumberOrArray) -> NumberOrArray:
    """Return a pair's lot in [0, 1). For any one pair, a random key makes it uniform.

    This is also compiled into kernels, so it must keep to what they may do. Its arithmetic wraps
    around on purpose.
    """
    row_factor, column_factor, offset = key
    bits = row_factor * np.uint64(row) + column_factor * np.uint64(column) + offset
    bits = (bits ^ (bits >> FIRST_SHIFT)) * FIRST_MULTIPLIER
    bits = (bits ^ (bits >> SECOND_SHIFT)) * SECOND_MULTIPLIER
    return (bits >> SPARE_BITS) * SMALLEST_STEP


@dataclass(frozen=True, eq=False)
class Available:
    """The pairs that a solver may use: those whose lot is below `chance`, with some exceptions.

    Without a draw the chance is 1, and the conflicts are the exceptions.

    Attributes:
        exceptions: The pairs for which the reverse holds of what their lot says.
        chance: How likely any other pair is to be available.
        key: What the lots follow from.
    """

    exceptions: Pairs
    chance: float = 1.0
    key: Key = NO_KEY

    def lots(self, rows: NumberOrArray, columns: NumberOrArray) -> Floats:
        """Return the lots of the given pairs."""
        with np.errstate(over="ignore"):
            return lot_of(self.key, rows, columns)

    def contains(self, rows: NumberOrArray, columns: NumberOrArray) -> Flags:
        """Say for each given pair whether it is available."""
        has_low_lot = self.lots(rows, columns) < self.chance
        return has_low_lot != self.exceptions.contains(rows, columns)

    def row(self, index: int) -> Flags:
        """Say for each column whether it is available in this row. The array is a new one."""
        width = self.exceptions.width
        if self.chance < 1:
            is_available = self.lots(index, np.arange(width)) < self.chance
        else:
            is_available = np.ones(width, np.bool_)
        exceptions = self.exceptions.row(index)
        is_available[exceptions] = ~is_available[exceptions]
        return is_available

    def settled(self, pairs: Pairs, *, is_available: Flags | bool) -> "Available":
        """Return a copy in which these pairs are available or not as given, whatever their lots."""
        has_low_lot = self.lots(pairs.rows, pairs.columns) < self.chance
        against_their_lots = pairs.only(has_low_lot != is_available)
        exceptions = self.exceptions.without(pairs).union(against_their_lots)
        return replace(self, exceptions=exceptions)

    @cached_property
    def transposed(self) -> "Available":
        """The same pairs with rows and columns exchanged. Each keeps its lot."""
        row_factor, column_factor, offset = self.key
        key = (column_factor, row_factor, offset)
        return Available(self.exceptions.transposed, self.chance, key)


@dataclass(frozen=True, eq=False)
class Draw:
    """One random choice of available pairs, in which each pair's chance is exactly its limit.

    Attributes:
        seed: What repeats the draw.
        available: The pairs that were drawn.
        sample: An assignment among them, which is valid apart from rules that no flow can hold.
        marginals: Each pair's chance of being in the sample.
        expected: The sample's total score, on average over all draws.
        optimum: The best total with no limits, or None if no assignment is complete.
        shortage: Why no assignment is complete, or "" if one is.
        notices: The warnings about the draw.
        fees: A fee for each reviewer, at which the sample is about the best among the available
            pairs; or None if no such fees are known.
        omits_rules: Whether the sample and those totals leave some rules aside.
        is_perturbed: Whether the chances were spread over more pairs than the best total needs.
        is_for_revision: Whether earlier pairs were exempt from the limits.
    """

    seed: int
    available: Available
    sample: Pairs
    marginals: Edges
    expected: float
    optimum: float | None
    shortage: str = ""
    notices: tuple[Notice, ...] = ()
    fees: Floats | None = None
    omits_rules: bool = False
    is_perturbed: bool = False
    is_for_revision: bool = False
