"""Turns even loads into bounds: the band from the lowest load to the highest."""

from typing import NamedTuple

import numpy as np

from ...kernels.rows import by_reviewer, eligible
from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.variants import with_bounds


class OwnLimits(NamedTuple):
    """The loads that each reviewer could have, even if all the others gave way.

    Attributes:
        least: Their minimum, or their number of forced papers if that is more.
        most: Their maximum, or the number of papers within their reach if that is less.
    """

    least: Ints
    most: Ints


def own_limits(problem: Problem) -> OwnLimits:
    """Return the fewest and the most papers that each reviewer could have."""
    rows = by_reviewer(problem)
    forced_papers = problem.forced.transposed
    forced_loads = problem.forced.per_column()
    has_open_seat = problem.demands > problem.forced.per_row()

    could_join = []
    for reviewer in range(problem.shape[1]):
        papers, _ = eligible(rows, reviewer)
        unforced = np.setdiff1d(papers, forced_papers.row(reviewer), assume_unique=True)
        could_join.append(np.count_nonzero(has_open_seat[unforced]))
    return OwnLimits(
        least=np.maximum(problem.min_papers, forced_loads),
        most=np.minimum(problem.max_papers, forced_loads + could_join),
    )


def within_band_of(problem: Problem, loads: Ints) -> Problem:
    """Return the problem in which every load must be between the lowest and the highest of these.

    Whoever is at a limit of their own does not widen the band for the others, and may stay outside
    it: one who can take only a single paper does not let everyone else drop to one.
    """
    own = own_limits(problem)
    could_take_more = loads < own.most
    could_take_fewer = loads > own.least
    lowest = int(loads[could_take_more].min(initial=loads.max()))
    highest = int(loads[could_take_fewer].max(initial=0))

    maximums = np.minimum(problem.max_papers, np.maximum(own.least, highest))
    reachable = np.minimum(own.most, maximums)
    minimums = np.maximum(problem.min_papers, np.minimum(reachable, lowest))
    return with_bounds(problem, min_papers=minimums, max_papers=maximums)
