"""Statistics of a list of scores. One that is undefined is None."""

import numpy as np

from ..problem.arrays import Floats
from .figures import ScoreStatistics


def describe(scores: Floats) -> ScoreStatistics:
    """Return the statistics of the scores. With no scores, all are undefined."""
    if len(scores) == 0:
        return ScoreStatistics()
    decile = _lowest_part(scores, parts=10)
    quartile = _lowest_part(scores, parts=4)
    return ScoreStatistics(
        mean_score=float(scores.mean()),
        min_score=float(scores.min()),
        lowest_decile_mean=float(decile.mean()),
        lowest_decile_std=float(decile.std()),
        lowest_quartile_mean=float(quartile.mean()),
        lowest_quartile_std=float(quartile.std()),
        nash_welfare=_geometric_mean(scores),
    )


def gini(scores: Floats) -> float | None:
    """Return the Gini coefficient, or None if a score is negative or none is above 0.

    It is half the mean difference between two scores, over the mean score.
    """
    if not scores.any() or scores.min() < 0:
        return None
    count = len(scores)
    # In the sum of all differences, a score is added for each one below it, and subtracted for
    # each one above it.
    weights = 2 * np.arange(1, count + 1) - count - 1
    differences = (weights * np.sort(scores)).sum()
    coefficient = float(differences / (count * scores.sum()))
    return max(coefficient, 0.0)  # rounding can take it below 0


def _lowest_part(scores: Floats, parts: int) -> Floats:
    """Return the lowest 1/`parts` of the scores, rounded down, but at least one."""
    size = max(len(scores) // parts, 1)
    return np.sort(scores)[:size]


def _geometric_mean(scores: Floats) -> float | None:
    if scores.min() < 0:
        return None
    if not scores.all():
        return 0.0
    return float(np.exp(np.log(scores).mean()))
