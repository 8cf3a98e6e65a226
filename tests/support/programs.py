"""Assignment as linear and integer programs over every pair, straight from the definitions."""

from fractions import Fraction

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array


def constraints(venue):
    """Return the bounds on each paper's reviews and on each reviewer's load."""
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
    """Return the least and the most that each pair may be assigned."""
    return venue.forced.ravel() * 1.0, (venue.forced + venue.eligible * limits).ravel()


def best_total(venue, limits=1.0):
    """Return the best total of a fractional assignment within the limits, or None without one."""
    found = milp(
        -venue.scores.ravel(), constraints=constraints(venue), bounds=bounds(venue, limits)
    )
    return -found.fun if found.success else None


def most_seats(venue, limits):
    """Return the most seats that a fractional assignment fills with its minimums met, or None."""
    by_paper, by_reviewer = constraints(venue)
    rows = [LinearConstraint(by_paper.A, 0, venue.demands), by_reviewer]
    found = milp(-np.ones(venue.scores.size), constraints=rows, bounds=bounds(venue, limits))
    return -found.fun if found.success else None


def best_whole_total(venue, rows, picks):
    """Return the best total of an assignment with these pairs; minus infinity if there is none.

    Every vertex of this linear program is whole, so it gives the integer program's answer, sooner.
    """
    least, most = bounds(venue)
    with_picks = (np.maximum(least, picks.ravel()), most)
    found = milp(-venue.scores.ravel(), constraints=rows, bounds=with_picks)
    if not found.success:
        return -np.inf
    assert np.abs(found.x - found.x.round()).max() < 1e-9
    return -found.fun


def crr(venue, welfare_share):
    """Return the picks of Constrained Round Robin, with a program of its own for each trial."""
    picks = venue.forced.copy()
    papers = range(len(venue.demands))
    rows = constraints(venue)
    optimum = best_whole_total(venue, rows, picks)
    target = optimum - (1 - welfare_share) * abs(optimum)
    classes = [
        [np.flatnonzero(allowed & (row == s)) for s in np.unique(row[allowed])[::-1]]
        for row, allowed in zip(venue.scores, venue.eligible, strict=True)
    ]

    def can_take(paper, reviewer):
        if picks[paper, reviewer]:
            return False
        trial = picks.copy()
        trial[paper, reviewer] = True
        return best_whole_total(venue, rows, trial) >= target - 1e-9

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
    """Return the best total of a fractional assignment that gives each paper this much, or None."""
    rows = [*constraints(venue), LinearConstraint(_paper_totals(venue), threshold)]
    found = milp(-venue.scores.ravel(), constraints=rows, bounds=bounds(venue))
    return -found.fun if found.success else None
