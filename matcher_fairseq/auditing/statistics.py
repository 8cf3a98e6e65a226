"""Statistics of a list of scores. One that is undefined is None."""

import numpy as np

from ..problem.arrays import Floats


def lowest_share(scores: Floats, parts: int) -> tuple[float | None, float | None]:
    """Mean and standard deviation of the lowest 1/`parts`, rounded down to at least one."""
    if not len(scores):
        return None, None
    lowest = np.sort(scores)[: max(len(scores) // parts, 1)]
    return float(lowest.mean()), float(lowest.std())


def gini(scores: Floats) -> float | None:
    if not scores.any() or scores.min() < 0:
        return None
    count = len(scores)
    weights = 2 * np.arange(1, count + 1) - count - 1
    return max(float((weights * np.sort(scores)).sum() / (count * scores.sum())), 0.0)


def nash_welfare(scores: Floats) -> float | None:
    """The geometric mean."""
    if not len(scores) or scores.min() < 0:
        return None
    return float(np.exp(np.log(scores).mean())) if scores.all() else 0.0


def describe(scores: Floats) -> dict[str, float | None]:
    (decile, decile_std), (quartile, quartile_std) = (
        lowest_share(scores, 10),
        lowest_share(scores, 4),
    )
    return {
        "mean_score": float(scores.mean()) if len(scores) else None,
        "min_score": float(scores.min()) if len(scores) else None,
        "lowest_decile_mean": decile,
        "lowest_decile_std": decile_std,
        "lowest_quartile_mean": quartile,
        "lowest_quartile_std": quartile_std,
        "nash_welfare": nash_welfare(scores),
    }
