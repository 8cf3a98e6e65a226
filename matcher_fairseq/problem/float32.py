"""Recovers the simple fractions that were rounded to float32.

As a float32, 0.04 is 0.039999999. Twenty-five such limits would not add up to one review.
"""

from fractions import Fraction

import numpy as np

from .arrays import Floats, RealArray

# The most distinct numbers that are looked at, one at a time. More take longer.
MOST_LEVELS = 1000

# The largest denominator of a simple fraction. Raising it takes more numbers for one by accident.
LARGEST_DENOMINATOR = 1000


def as_meant(limits: RealArray) -> Floats:
    """Return the limits, with each float32 of a simple fraction or a short decimal set to that.

    That moves it by less than 10⁻⁷ of itself. The given array is not changed.
    """
    widened = np.asarray(limits, np.float64)
    positions = np.flatnonzero((widened > 0) & (widened < 1))
    fractions = widened[positions]
    positions = positions[fractions.astype(np.float32) == fractions]
    levels = np.unique(widened[positions])
    if not 0 < len(levels) <= MOST_LEVELS:
        return widened
    meant_levels = np.array([_simple_number_behind(level) for level in levels.tolist()])
    meant = widened.copy()
    meant[positions] = meant_levels[np.searchsorted(levels, widened[positions])]
    return meant


def _simple_number_behind(level: float) -> float:
    """Return a simple fraction or a six-digit decimal whose float32 this is, or else the same."""
    fraction = float(Fraction(level).limit_denominator(LARGEST_DENOMINATOR))
    decimal = float(f"{level:.6g}")
    for simple in (fraction, decimal):
        if float(np.float32(simple)) == level:
            return simple
    return level
