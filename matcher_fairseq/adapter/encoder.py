"""Reads a problem from the matcher's encoder."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..problem import Problem
from ..problem.edges import Edges, split_constraints
from ..problem.pairs import Pairs
from ..problem.probability_limits import Limits, from_matrix
from ..problem.scores import Scores
from ..problem.validation import as_numbers, as_scores, check_shape
from ..solvers import COST_PER_SCORE


def read_encoder(
    encoder: Any,
    loads: tuple[ArrayLike, ArrayLike],
    demands: ArrayLike,
    allow_zero: bool,
    checks_limits: bool = False,
) -> Problem:
    scores = _scores(encoder)
    conflicts, forced = split_constraints(_constraints(encoder, scores.shape))
    return Problem(
        scores,
        demands,
        max_papers=loads[1],
        min_papers=loads[0],
        conflicts=conflicts,
        forced=forced,
        allow_zero_scores=allow_zero,
        papers=getattr(encoder, "papers", None),
        reviewers=getattr(encoder, "reviewers", None),
        attribute_constraints=getattr(encoder, "attribute_constraints", None),
        probability_limits=_probability_limits(encoder, scores.shape, checks_limits),
    )


def _scores(encoder: Any) -> Scores:
    if getattr(encoder, "aggregate_score_matrix", None) is not None:
        return as_scores(encoder.aggregate_score_matrix, 0)
    if getattr(encoder, "cost_matrix", None) is not None:
        return as_scores(as_numbers(encoder.cost_matrix, "cost_matrix") / COST_PER_SCORE, 0)
    raise InputError("The encoder has neither an aggregate_score_matrix nor a cost_matrix.")


def _matrix(encoder: Any, name: str, shape: tuple[int, int]) -> Any:
    if getattr(encoder, name, None) is None:
        return None
    matrix = as_numbers(getattr(encoder, name), name)
    check_shape(matrix, name, shape)
    return matrix


def _constraints(encoder: Any, shape: tuple[int, int]) -> Edges:
    matrix = _matrix(encoder, "constraint_matrix", shape)
    if matrix is None:
        return Edges(Pairs.of([], [], shape), np.zeros(0))
    pairs = Pairs.where_nonzero(matrix)
    return Edges(pairs, matrix[pairs.rows, pairs.columns])


def _probability_limits(encoder: Any, shape: tuple[int, int], is_strict: bool) -> Any:
    """The form takes any number, and a solver that does not use it has no cause to refuse."""
    matrix = _matrix(encoder, "prob_limit_matrix", shape)
    if matrix is None or is_strict:
        return matrix
    if matrix.min() >= 1:
        return None
    limits = from_matrix(matrix)
    return Limits(limits.stored, np.nan_to_num(limits.values, nan=1).clip(0, 1), limits.default)
