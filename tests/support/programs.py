"""Assignment as linear and integer programs over every pair, straight from the definitions."""

from fractions import Fraction

import numpy as np
from ruled import groups_on
from scipy.optimize import Bounds, LinearConstraint, milp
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


def own_limits(venue, allowed):
    """Return the fewest and the most papers that each reviewer could have, if all gave way."""
    forced_loads = venue.forced.sum(axis=0)
    has_open_seat = venue.demands > venue.forced.sum(axis=1)
    within_reach = (allowed & venue.eligible)[has_open_seat].sum(axis=0)
    least = np.maximum(venue.effective_minimums, forced_loads)
    return least, np.minimum(venue.maximums, forced_loads + within_reach)


class WishProgram:
    """The valid assignments of a venue with rules, as an integer program with one aim at a time.

    Each `hold_` method returns the best value of its aim, and later aims must keep that value.
    A sum is a dictionary from a variable's number to its factor.

    Args:
        ruled: The venue and its rules.
        partial: Whether papers may be short. A rule's lower bound then gives way to their size.
        allowed: The pairs that may be used, if not all eligible ones.
    """

    def __init__(self, ruled, *, partial, allowed=True):
        venue = self.venue = ruled.venue
        self.allowed = allowed
        self.cells = np.arange(venue.scores.size).reshape(venue.scores.shape)
        self.big = sum(venue.scores.shape) + int(venue.demands.max())  # more than any count
        least, most = bounds(venue, allowed)
        self.ranges = list(zip(least, most, strict=True))
        self.rows = []
        self.sizes = [dict.fromkeys(row, 1) for row in self.cells]
        self.loads = [dict.fromkeys(column, 1) for column in self.cells.T]
        for size, demand in zip(self.sizes, venue.demands, strict=True):
            self.rows.append((size, 0 if partial else demand, demand))
        self.rows += zip(self.loads, venue.effective_minimums, venue.maximums, strict=True)
        for cells, _, most in ruled.inequalities():
            self.rows.append(({self.cells[cell]: 1 for cell in cells}, 0, most))
        for rule in ruled.rules["attribute_constraints"]:
            if rule["comparator"] != "<=":
                self._add_lower_bound(rule)

    def is_feasible(self):
        return self._maximum({}) is not None

    def hold_most_seats(self):
        return self._hold(dict.fromkeys(self.cells.ravel(), 1))

    def hold_least_shortfall_beyond(self, level):
        """Minimize the sum of the reviews that each paper lacks beyond `level`."""
        excesses = []
        for size, demand in zip(self.sizes, self.venue.demands, strict=True):
            excesses.append(self._new_variable(self.big))
            self.rows.append((size | {excesses[-1]: 1}, demand - level, np.inf))
        return -self._hold(dict.fromkeys(excesses, -1))

    def hold_highest_load(self):
        """Minimize the highest load among those who could have less."""
        highest = self._new_variable(self.big)
        for load, least in zip(self.loads, own_limits(self.venue, self.allowed)[0], strict=True):
            counts = self._new_variable(1)
            self.rows.append((load | {counts: -self.big}, -np.inf, least))
            self.rows.append((load | {highest: -1, counts: self.big}, -np.inf, self.big))
        return -self._hold({highest: -1})

    def hold_lowest_load(self):
        """Maximize the lowest load among those who could have more; `big` if nobody could."""
        lowest = self._new_variable(self.big)
        for load, most in zip(self.loads, own_limits(self.venue, self.allowed)[1], strict=True):
            counts = self._new_variable(1)
            self.rows.append((load | {counts: self.big}, most, np.inf))
            self.rows.append((load | {lowest: -1, counts: -self.big}, -self.big, np.inf))
        return self._hold({lowest: 1})

    def hold_most_kept(self, earlier):
        return self._hold(dict.fromkeys(self.cells[earlier], 1))

    def _add_lower_bound(self, rule):
        """Give each paper as many of the members as the rule asks, or else nobody but members."""
        for paper, row in enumerate(self.cells):
            (members,) = groups_on(paper, rule)
            has_enough = self._new_variable(1)
            inside = dict.fromkeys(row[members], 1)
            outside = dict.fromkeys(np.delete(row, members), 1)
            self.rows.append((inside | {has_enough: -rule["bound"]}, 0, np.inf))
            self.rows.append((outside | {has_enough: -self.big}, -np.inf, 0))

    def _new_variable(self, most):
        self.ranges.append((0, most))
        return len(self.ranges) - 1

    def _hold(self, aim):
        best = self._maximum(aim)
        self.rows.append((aim, best, np.inf))
        return best

    def _maximum(self, aim):
        sums, least, most = zip(*self.rows, strict=True)
        found = milp(
            -self._as_factors(aim),
            constraints=LinearConstraint([self._as_factors(each) for each in sums], least, most),
            integrality=1,
            bounds=Bounds(*zip(*self.ranges, strict=True)),
        )
        return round(-found.fun) if found.success else None

    def _as_factors(self, total):
        factors = np.zeros(len(self.ranges))
        factors[list(total)] = list(total.values())
        return factors
