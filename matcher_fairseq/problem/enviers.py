"""Who would envy a bundle of reviewers, for questions of the form "what if?".

This is plain NumPy, for one bundle at a time. Whole assignments are checked in `kernels` and
`auditing`, each with loops of its own.
"""

from collections.abc import Sequence

import numpy as np

from . import Problem
from .arrays import Floats


def means_per_seat(problem: Problem, totals: Floats) -> Floats:
    """Return each paper's total over its demand; infinity without one, so that it envies none."""
    return np.where(problem.demands, totals / np.maximum(problem.demands, 1), np.inf)


def enviers(problem: Problem, means: Floats, paper: int, bundle: Sequence[int]) -> set[int]:
    """Return the papers that would envy `paper` by more than one reviewer if it had `bundle`.

    `means` are the papers' own scores, as `means_per_seat` gives them.
    """
    by_reviewer = problem.scores.transposed
    values = np.array([by_reviewer.row(reviewer) for reviewer in bundle])
    without_best = values.sum(axis=0) - values.max(axis=0, initial=0)
    per_seat = without_best / max(problem.demands[paper], 1)
    is_envious = per_seat > means + problem.scores.tolerances
    return set(np.flatnonzero(is_envious).tolist()) - {paper}
