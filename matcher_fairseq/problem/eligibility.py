"""Which pairs a solver may choose."""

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
