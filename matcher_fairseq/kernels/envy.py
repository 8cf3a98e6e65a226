"""WEF1 between two papers: weighted envy-freeness up to one reviewer."""

import numpy as np

from .bundles import Bundles
from .jit import inlined, step
from .rows import Rows, score_of

# A bundle's total, and what dropping one reviewer can take off it: never less than 0.
Worth = tuple[float, float]


@inlined
def appraise(rows: Rows, bundles: Bundles, judge: int, paper: int, size: int) -> Worth:
    """The worth to the judge of the paper's first `size` reviewers."""
    total = best = 0.0
    for seat in range(bundles.starts[paper], bundles.starts[paper] + size):
        score = score_of(rows, judge, bundles.reviewers[seat])
        total += score
        best = max(best, score)
    return total, best


@inlined
def envies(bundles: Bundles, tolerance: float, judge: int, paper: int, rest: float) -> bool:
    """Whether `rest`, the paper's bundle less its best reviewer, beats the judge's own per seat."""
    own = bundles.totals[judge] / bundles.demands[judge]
    return rest / bundles.demands[paper] > own + tolerance


@step
def due_to_forced(
    rows: Rows, bundles: Bundles, tolerance: float, judge: int, paper: int, worth: Worth
) -> bool:
    """Whether forced pairs account for the judge's envy of a bundle of this worth.

    They do if it envies the paper's forced reviewers by themselves, or would be content were its
    own forced reviewers as good as the best of that bundle.
    """
    if bundles.forced[paper]:
        total, best = appraise(rows, bundles, judge, paper, bundles.forced[paper])
        if envies(bundles, tolerance, judge, paper, total - best):
            return True
    lost = 0.0
    for seat in range(bundles.starts[judge], bundles.starts[judge] + bundles.forced[judge]):
        lost += max(worth[1] - bundles.scores[seat], 0.0)
    allowance = tolerance + lost / bundles.demands[judge]
    return not envies(bundles, allowance, judge, paper, worth[0] - worth[1])


@inlined
def may_envy_anyone(rows: Rows, level: float) -> bool:
    """Whether a paper with this mean score can envy reviewers that it never scored above it."""
    return level < 0 or (rows.sparse and level < rows.default)


@inlined
def mean_score(bundles: Bundles, paper: int) -> float:
    size = bundles.sizes[paper]
    return bundles.totals[paper] / size if size else np.inf
