"""Demands, loads and kept pairs for a problem without rules. Each is provably the best."""

import numpy as np

from ...errors import NoSolutionError
from ...kernels.rows import by_reviewer, eligible
from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_forced
from ..fair_sequence.unchecked import any_assignment, fullest_assignment
from ..feasibility.proofs import check_seats, reason_of, totals_differ
from ..flows.fullest import fullest_flow, most_within_bounds
from .wishes import Adjusted, Wishes


def adjust_by_flows(problem: Problem, wishes: Wishes, earlier: Pairs) -> Adjusted:
    cause, start = "", problem.forced
    if wishes.partial:
        try:
            start = any_assignment(problem, progress=False)
        except NoSolutionError as error:
            check_seats(with_bounds(problem, demands=np.minimum(problem.demands, problem.shape[1])))
            cause, start = (
                reason_of(error),
                fullest_flow(problem, start, earlier, wishes.even_loads),
            )
            problem = with_bounds(problem, demands=start.per_row())
    if wishes.even_loads:
        start = start.union(any_assignment(problem, progress=False))
        loads = fullest_flow(problem, start, problem.forced, even_loads=True).per_column()
        problem = within_band_of(problem, loads)
    return Adjusted(problem, _most_kept(problem, earlier) if len(earlier) else earlier, cause)


def own_limits(problem: Problem) -> tuple[Ints, Ints]:
    """The fewest and the most papers that each reviewer could have, if the others gave way."""
    forced, rows = problem.forced, by_reviewer(problem)
    is_open, taken = problem.demands > forced.per_row(), forced.per_column()
    within_reach = [
        np.count_nonzero(
            is_open[np.setdiff1d(eligible(rows, r)[0], forced.transposed.row(r), True)]
        )
        for r in range(problem.shape[1])
    ]
    return np.maximum(problem.min_papers, taken), np.minimum(
        problem.max_papers, taken + within_reach
    )


def within_band_of(problem: Problem, loads: Ints) -> Problem:
    """Whoever is at a limit of their own does not hold back the others."""
    least, most = own_limits(problem)
    lowest = int(loads[loads < most].min(initial=loads.max()))
    highest = int(loads[loads > least].max(initial=0))
    maximums = np.minimum(problem.max_papers, np.maximum(least, highest))
    minimums = np.maximum(problem.min_papers, np.minimum(np.minimum(most, maximums), lowest))
    return with_bounds(problem, min_papers=minimums, max_papers=maximums)


def _most_kept(problem: Problem, earlier: Pairs) -> Pairs:
    check_seats(problem)
    kept = most_within_bounds(problem, earlier)
    # As a rule the open seats can be filled around them, and then no flow could keep more.
    rest, start = with_forced(problem, problem.forced.union(kept)), kept
    if not totals_differ(rest):
        start = fullest_assignment(rest, rest.forced, progress=False).pairs
        if len(start) == problem.demands.sum():
            return kept
    best = fullest_flow(problem, start, earlier, even_loads=False)
    if len(best) < problem.demands.sum() or (best.per_column() < problem.min_papers).any():
        any_assignment(problem, progress=False)  # raises with the proof
    return earlier.only(best.contains(earlier.rows, earlier.columns))
