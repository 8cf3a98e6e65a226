"""WEF1 between two papers: weighted envy-freeness up to one reviewer.

One paper, the judge, values another's bundle by its own scores, and drops the best reviewer from
it. If the rest, divided by that paper's demand, still beats the judge's own total divided by its
own demand, the judge envies the paper, and WEF1 is violated.
"""

import numpy as np

from .bundles import Bundles
from .jit import inlined, step
from .rows import Rows, score_of

# A bundle's (total, best) in a judge's eyes. The best is what dropping one reviewer can take off
# the total, so it is never less than 0.
Worth = tuple[float, float]


@inlined
def appraise(rows: Rows, bundles: Bundles, judge: int, paper: int, size: int) -> Worth:
    """Return the worth to the judge of the paper's first `size` reviewers."""
    total = 0.0
    best = 0.0
    first = bundles.starts[paper]
    for seat in range(first, first + size):
        score = score_of(rows, judge, bundles.reviewers[seat])
        total += score
        best = max(best, score)
    return total, best


@inlined
def envies(bundles: Bundles, tolerance: float, judge: int, paper: int, rest: float) -> bool:
    """Say whether the judge envies the paper by more than `tolerance` per seat.

    `rest` is what the paper's bundle is worth to the judge without its best reviewer.
    """
    own = bundles.totals[judge] / bundles.demands[judge]
    return rest / bundles.demands[paper] > own + tolerance


@step
def due_to_forced(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, tolerance: float, judge: int, paper: int, worth: Worth
) -> bool:
    """Say whether forced pairs account for the judge's envy of a bundle of this worth.

    They do if it envies the paper's forced reviewers by themselves, or would be content were its
    own forced reviewers as good as the best of that bundle.
    """
    if bundles.forced[paper]:
        forced_total, forced_best = appraise(rows, bundles, judge, paper, bundles.forced[paper])
        if envies(bundles, tolerance, judge, paper, forced_total - forced_best):
            return True

    total, best = worth
    lost_to_forced = 0.0
    first = bundles.starts[judge]
    for seat in range(first, first + bundles.forced[judge]):
        lost_to_forced += max(best - bundles.scores[seat], 0.0)
    allowance = tolerance + lost_to_forced / bundles.demands[judge]
    return not envies(bundles, allowance, judge, paper, total - best)


@inlined
def may_envy_anyone(rows: Rows, level: float) -> bool:
    """Say whether a paper with this mean score can envy a bundle with no stored score above it.

    Below 0 it can, as dropping a reviewer then raises a bundle's mean. Below the default it can
    envy unscored reviewers. Looking at its best stored scores does not find all its envy then.
    """
    return level < 0 or (rows.sparse and level < rows.default)


@inlined
def mean_score(bundles: Bundles, paper: int) -> float:
    """Return the mean score of the paper's reviewers, or infinity while it has none."""
    size = bundles.sizes[paper]
    return bundles.totals[paper] / size if size else np.inf
