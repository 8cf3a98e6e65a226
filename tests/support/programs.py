"""Assignment as linear and integer programs over every pair, straight from the definitions."""

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array


def constraints(venue):
    n, m = venue.scores.shape
    cells = np.arange(n * m)
    by_paper, by_reviewer = (
        csr_array((np.ones(n * m), (side, cells))) for side in divmod(cells, m)
    )
    return [
        LinearConstraint(by_paper, venue.demands, venue.demands),
        LinearConstraint(by_reviewer, venue.effective_minimums, venue.maximums),
    ]


def bounds(venue, limits=1.0):
    return venue.forced.ravel() * 1.0, (venue.forced + venue.eligible * limits).ravel()


def best_total(venue, limits=1.0):
    """Of a fractional assignment within the limits; None if there is none."""
    found = milp(
        -venue.scores.ravel(), constraints=constraints(venue), bounds=bounds(venue, limits)
    )
    return -found.fun if found.success else None
