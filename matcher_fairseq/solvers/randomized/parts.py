"""Divides a review into equal parts, as a flow can only carry whole numbers."""

import math
from fractions import Fraction

import numpy as np

from ...problem.arrays import Floats, Ints
from ...problem.probability_limits import Limits

# The parts of a review where the limits are not all simple fractions, and the most in any case. As
# 9009 is 7 x 9 x 11 x 13, many fractions and short decimals are still whole. With more parts, a
# limit is rounded down by less, and the flow's numbers come nearer to overflowing.
FINEST_PARTS = 9009 * 10**5

# The most distinct limits for which a common denominator is sought. More take longer to try.
MOST_LEVELS = 1000

# The largest denominator of a limit that counts as a simple fraction.
LARGEST_DENOMINATOR = 10**6

# The share of a float that its own rounding may have added or taken.
FLOAT_ERROR = 1e-15


class ReviewParts:
    """The fewest equal parts of a review in which the probability limits can be expressed.

    Attributes:
        whole: The parts in one review.
        is_exact: Whether each limit is a whole number of parts. If not, some are rounded down.
    """

    def __init__(self, limits: Limits) -> None:
        levels = np.append(limits.values, [limits.default, 1])
        self._denominator = _common_denominator(levels)
        numerators = levels * self._denominator
        self._common_factor = int(np.gcd.reduce(_rounded_down(numerators)))
        self.whole = self._denominator // self._common_factor
        self.is_exact = _are_whole(numerators)

    def within(self, limits: Floats) -> Ints:
        """Return how many parts fit within each of these limits."""
        return _rounded_down(limits * self._denominator) // self._common_factor


def _common_denominator(limits: Floats) -> int:
    """Return a number of parts in which each limit is whole, or else `FINEST_PARTS`."""
    levels = np.unique(limits)
    if len(levels) > MOST_LEVELS:
        return FINEST_PARTS
    fractions = [Fraction(q).limit_denominator(LARGEST_DENOMINATOR) for q in levels.tolist()]
    parts = math.lcm(*(fraction.denominator for fraction in fractions))
    if parts <= FINEST_PARTS and _are_whole(limits * parts):
        return parts
    return FINEST_PARTS


def _are_whole(numbers: Floats) -> bool:
    """Say whether all the numbers are whole, but for the rounding of floats."""
    return bool((np.abs(numbers - np.rint(numbers)) <= FLOAT_ERROR * numbers).all())


def _rounded_down(numbers: Floats) -> Ints:
    """Round down, except where only the rounding of a float left a number short of the next."""
    return np.floor(numbers * (1 + FLOAT_ERROR)).astype(np.int64)
