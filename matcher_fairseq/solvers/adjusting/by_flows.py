"""Demands, loads and kept pairs for a problem without rules. Each is provably the best."""

import numpy as np

from ...errors import NoSolutionError
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_forced
from ..fair_sequence.picks_and_paths import fullest_assignment
from ..fair_sequence.unchecked import any_assignment
from ..feasibility.proofs import check_seats, reason_of, totals_differ
from ..flows.fullest import fullest_flow, most_within_bounds
from .load_band import within_band_of
from .wishes import Adjusted, Wishes


def adjust_by_flows(problem: Problem, wishes: Wishes, earlier: Pairs) -> Adjusted:
    """Grant the wishes on a problem without rules: seats, then loads, then the `earlier` pairs.

    `earlier` has only those pairs of the previous assignment that a solver could choose today.
    """
    cause = ""
    start = problem.forced  # pairs for a flow to try first
    if wishes.partial:
        try:
            start = any_assignment(problem, progress=False)
        except NoSolutionError as error:
            cause = reason_of(error)
            start = _fill_most_seats(problem, wishes, earlier)
            problem = with_bounds(problem, demands=start.per_row())
    if wishes.even_loads:
        problem = _with_even_loads(problem, start)
    kept = _most_kept(problem, earlier) if len(earlier) else earlier
    return Adjusted(problem, kept, cause)


def _fill_most_seats(problem: Problem, wishes: Wishes, earlier: Pairs) -> Pairs:
    """Return an assignment that fills the most seats, and spreads the shortage evenly.

    Among those it serves the other wishes best, so its sizes can become the demands.
    """
    # A demand above the number of reviewers only leaves seats open. Too many forced pairs are
    # still "no solution".
    reviewers = problem.shape[1]
    check_seats(with_bounds(problem, demands=np.minimum(problem.demands, reviewers)))
    return fullest_flow(problem, problem.forced, earlier, even_loads=wishes.even_loads)


def _with_even_loads(problem: Problem, start: Pairs) -> Problem:
    """Return the problem with the narrowest band of loads that still has a solution."""
    start = start.union(any_assignment(problem, progress=False))
    most_even = fullest_flow(problem, start, problem.forced, even_loads=True)
    return within_band_of(problem, most_even.per_column())


def _most_kept(problem: Problem, earlier: Pairs) -> Pairs:
    """Return the most of the earlier pairs that any valid assignment has."""
    check_seats(problem)
    # As a rule the open seats can be filled around all the pairs that the bounds allow, and then
    # no flow could keep more.
    allowed = most_within_bounds(problem, earlier)
    around_allowed = with_forced(problem, problem.forced.union(allowed))
    start = allowed
    if totals_differ(around_allowed) is None:
        start = fullest_assignment(around_allowed, around_allowed.forced, progress=False).pairs
        if len(start) == problem.demands.sum():
            return allowed

    best = fullest_flow(problem, start, earlier, even_loads=False)
    leaves_seats_open = len(best) < problem.demands.sum()
    misses_a_minimum = (best.per_column() < problem.min_papers).any()
    if leaves_seats_open or misses_a_minimum:
        any_assignment(problem, progress=False)  # there is none, and this raises with the proof
    return earlier.intersection(best)
