"""Reads a problem from the matcher's encoder."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..problem import Problem
from ..problem.edges import Edges, split_constraints
from ..problem.pairs import Pairs
from ..problem.probability_limits import Limits, from_matrix
from ..problem.scores import Scores
from ..problem.validation import as_numbers, as_scores, check_shape
from ..solvers.host import COST_PER_SCORE

Matrix = NDArray[Any]  # of whichever kind of number the encoder holds


def read_encoder(
    encoder: object,
    *,
    minimums: ArrayLike,
    maximums: ArrayLike,
    demands: ArrayLike,
    allow_zero_scores: bool,
    checks_limits: bool,
) -> Problem:
    """Return the problem that the matcher's encoder and counts describe.

    Only with `checks_limits` is a probability limit outside 0 to 1 refused. The form takes any
    number, and a solver that does not use it has no cause to refuse.
    """
    scores = _scores(encoder)
    conflicts, forced = split_constraints(_constraints(encoder, scores.shape))
    limits = _matrix(encoder, "prob_limit_matrix", scores.shape)
    return Problem(
        scores,
        demands,
        max_papers=maximums,
        min_papers=minimums,
        conflicts=conflicts,
        forced=forced,
        allow_zero_scores=allow_zero_scores,
        papers=getattr(encoder, "papers", None),
        reviewers=getattr(encoder, "reviewers", None),
        attribute_constraints=getattr(encoder, "attribute_constraints", None),
        probability_limits=limits if checks_limits else _clipped_limits(limits),
    )


def _scores(encoder: object) -> Scores:
    """Return the encoder's scores, or work them out from its costs."""
    scores = getattr(encoder, "aggregate_score_matrix", None)
    if scores is not None:
        return as_scores(scores, 0)
    costs = getattr(encoder, "cost_matrix", None)
    if costs is not None:
        return as_scores(as_numbers(costs, "cost_matrix") / COST_PER_SCORE, 0)
    raise InputError("The encoder has neither an aggregate_score_matrix nor a cost_matrix.")


def _matrix(encoder: object, name: str, shape: tuple[int, int]) -> Matrix | None:
    """Return one of the encoder's matrices, checked to be numbers of that shape, if it has it."""
    given = getattr(encoder, name, None)
    if given is None:
        return None
    matrix = as_numbers(given, name)
    check_shape(matrix, name, shape)
    return matrix


def _constraints(encoder: object, shape: tuple[int, int]) -> Edges:
    """Return the pairs that have a constraint, and its value."""
    matrix = _matrix(encoder, "constraint_matrix", shape)
    if matrix is None:
        return Edges(Pairs.empty(shape), np.zeros(0))
    pairs = Pairs.where_nonzero(matrix)
    return Edges(pairs, matrix[pairs.rows, pairs.columns])


def _clipped_limits(matrix: Matrix | None) -> Limits | None:
    """Return the probability limits with each brought into 0 to 1, or None if none is below 1."""
    if matrix is None or matrix.min() >= 1:
        return None
    limits = from_matrix(matrix)
    values = np.nan_to_num(limits.values, nan=1).clip(0, 1)
    return Limits(limits.stored, values, limits.default)
