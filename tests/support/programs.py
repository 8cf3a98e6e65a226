"""Assignment as linear and integer programs over every pair, straight from the definitions."""

from fractions import Fraction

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


def most_seats(venue, limits):
    """That a fractional assignment can fill while it meets the minimums; None if none does."""
    by_paper, by_reviewer = constraints(venue)
    rows = [LinearConstraint(by_paper.A, 0, venue.demands), by_reviewer]
    found = milp(-np.ones(venue.scores.size), constraints=rows, bounds=bounds(venue, limits))
    return -found.fun if found.success else None


def best_whole_total(venue, picks):
    """Of an assignment that has these pairs; minus infinity if there is none."""
    least, most = bounds(venue)
    found = milp(
        -venue.scores.ravel(),
        constraints=constraints(venue),
        bounds=(np.maximum(least, picks.ravel()), most),
        integrality=1,
        options={"mip_rel_gap": 0},
    )
    return -found.fun if found.success else -np.inf


def crr(venue, welfare_share):
    """Constrained Round Robin, with an integer program for each test."""
    picks, papers = venue.forced.copy(), range(len(venue.demands))
    optimum = best_whole_total(venue, picks)
    target = optimum - (1 - welfare_share) * abs(optimum)
    classes = [
        [np.flatnonzero(allowed & (row == s)) for s in np.unique(row[allowed])[::-1]]
        for row, allowed in zip(venue.scores, venue.eligible, strict=True)
    ]

    def can_take(paper, reviewer):
        trial = picks.copy()
        trial[paper, reviewer] = True
        return not picks[paper, reviewer] and best_whole_total(venue, trial) >= target - 1e-9

    while unfinished := [p for p in papers if picks[p].sum() < venue.demands[p]]:
        shares = {p: Fraction(int(picks[p].sum()), int(venue.demands[p])) for p in unfinished}
        neediest = [p for p in unfinished if shares[p] == min(shares.values())]
        pick = next(((p, r) for p in neediest for r in classes[p][0] if can_take(p, r)), None)
        if pick:
            picks[pick] = True
        else:
            for paper in neediest:
                del classes[paper][0]
    return picks


def _paper_totals(venue):
    n, m = venue.scores.shape
    totals = csr_array((venue.scores.ravel(), (np.arange(n * m) // m, np.arange(n * m))))
    return totals[np.flatnonzero(venue.demands)]


def best_total_at(venue, threshold):
    """Of a fractional assignment that gives each paper this much; None if there is none."""
    rows = [*constraints(venue), LinearConstraint(_paper_totals(venue), threshold)]
    found = milp(-venue.scores.ravel(), constraints=rows, bounds=bounds(venue))
    return -found.fun if found.success else None
