"""Which pairs a solver may choose."""

import numpy as np

from . import Problem
from .draw import Available
from .pairs import Pairs


def available_pairs(problem: Problem) -> Available:
    """Return the pairs of the problem's draw, or without one, all but the conflicts."""
    if problem.draw:
        return problem.draw.available
    return Available(problem.conflicts)


def choosable(problem: Problem, pairs: Pairs) -> Pairs:
    """Return those of the pairs that are available, not forced, and not barred by a score of 0."""
    is_available = available_pairs(problem).contains(pairs.rows, pairs.columns)
    pairs = pairs.only(is_available).without(problem.forced)
    if problem.allow_zero_scores:
        return pairs
    return pairs.only(problem.scores.at(pairs.rows, pairs.columns) != 0)


def all_choosable(problem: Problem) -> Pairs:
    """Return every such pair. Only a small venue's fit into memory."""
    return choosable(problem, Pairs.where_nonzero(np.ones(problem.shape, np.bool_)))
