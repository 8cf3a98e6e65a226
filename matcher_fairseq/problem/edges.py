"""Values on (paper, reviewer) pairs as OpenReview gives them, and what they add up to."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Floats, blocks
from .pairs import FEW_BESIDE_MANY, Pairs
from .scores import DenseScores, Scores, SparseScores

# The values of a constraint. Any other is a conflict too.
CONFLICT = -1
NO_CONSTRAINT = 0
FORCED = 1

BYTES_PER_DENSE_SCORE = 8
BYTES_PER_SPARSE_SCORE = 12  # it also has its column


class Edges(NamedTuple):
    """A value on each of some pairs. OpenReview calls such a pair an edge.

    Attributes:
        pairs: The pairs that have a value.
        values: Those values, by the pairs' positions.
    """

    pairs: Pairs
    values: Floats


class ScoreSource(NamedTuple):
    """One kind of score that goes into the aggregate, such as affinities or bids.

    Attributes:
        edges: The pairs that it scores, and their scores.
        weight: What its scores are multiplied by.
        default: Its score for the other pairs.
        normalize: Whether it is averaged with the other such sources, and not just added.
    """

    edges: Edges
    weight: float = 1.0
    default: float = 0.0
    normalize: bool = False


def are_conflicts(constraints: Floats) -> Flags:
    """Return which constraints forbid their pair: 1 forces, 0 does nothing, all else forbids."""
    return (constraints != NO_CONSTRAINT) & (constraints != FORCED)


def split_constraints(constraints: Edges) -> tuple[Pairs, Pairs]:
    """Return the conflicts and the forced pairs."""
    pairs, values = constraints
    conflicts = pairs.only(are_conflicts(values))
    forced = pairs.only(values == FORCED)
    return conflicts, forced


def aggregate(sources: Sequence[ScoreSource]) -> Scores:
    """Return the matcher's aggregate score, added up in its order so that results are identical.

    A pair gets the weighted sum of the plain sources, plus the weighted mean of those normalized
    sources that do not give it 0.
    """
    first = sources[0]
    if len(sources) == 1 and not first.normalize:
        weighted = first.edges.values * first.weight + 0.0  # which turns -0.0 into 0.0
        default = first.default * first.weight + 0.0
        return _in_smaller_form(SparseScores(first.edges.pairs, weighted, default))

    stored = first.edges.pairs
    for source in sources[1:]:
        stored = stored.union(source.edges.pairs)

    # One more cell than there are stored pairs: the last stands for every unscored pair.
    cells = len(stored) + 1
    totals = np.zeros(cells)
    normalized_totals = np.zeros(cells)
    normalized_weights = np.zeros(cells)
    for source in sources:
        values = _values_on(stored, source)
        if source.normalize:
            normalized_weights += (values != 0) * source.weight
            values *= source.weight
            normalized_totals += values
        else:
            values *= source.weight
            totals += values

    if any(source.normalize for source in sources):
        has_weight = normalized_weights != 0
        inverses = np.divide(1, normalized_weights, out=normalized_weights, where=has_weight)
        totals += inverses * normalized_totals
    return _in_smaller_form(SparseScores(stored, totals[:-1], default=totals[-1]))


def weighted_sum(weighted: Sequence[tuple[float, Scores]], shape: tuple[int, int]) -> Scores:
    """Return the sum of some scores, each times its weight, as `aggregate` would add them up."""
    if not weighted:
        return SparseScores(Pairs.empty(shape), np.zeros(0))
    if [weight for weight, _ in weighted] == [1]:
        return weighted[0][1]

    sparse = [
        ScoreSource(Edges(scores.stored, scores.values), weight, scores.default)
        for weight, scores in weighted
        if isinstance(scores, SparseScores)
    ]
    if len(sparse) == len(weighted):
        return aggregate(sparse)
    totals = np.zeros(shape)
    for block in blocks(*shape):
        for weight, scores in weighted:
            totals[block] += weight * scores.block(block)
    return DenseScores(totals)


def with_other_scores(scores: Scores, edges: Edges) -> Scores:
    """Return the scores with other values on some of their stored pairs."""
    rows, columns = edges.pairs.rows, edges.pairs.columns
    if not len(rows):
        return scores
    if isinstance(scores, SparseScores):
        places = scores.stored.find(rows, columns)
        values = scores.values.astype(np.float64)
        values[places[places >= 0]] = edges.values[places >= 0]
        return SparseScores(scores.stored, values, scores.default)
    whole = scores.block(slice(0, scores.shape[0])).astype(np.float64)
    whole[rows, columns] = edges.values
    return DenseScores(whole)


def _values_on(stored: Pairs, source: ScoreSource) -> Floats:
    """Return the source's score for each stored pair, followed by its default.

    The stored pairs must include all the source's own.
    """
    own_pairs, own_values = source.edges
    values = np.full(len(stored) + 1, float(source.default))
    if len(own_pairs) == len(stored):
        values[:-1] = own_values
    elif len(own_pairs) * FEW_BESIDE_MANY < len(stored):
        values[stored.find(own_pairs.rows, own_pairs.columns)] = own_values
    else:
        values[np.searchsorted(stored.keys, own_pairs.keys)] = own_values
    return values


def _in_smaller_form(scores: SparseScores) -> Scores:
    """Return the scores as a matrix if that takes no more memory, as it is quicker to read."""
    papers, reviewers = scores.shape
    sparse_bytes = BYTES_PER_SPARSE_SCORE * len(scores.values)
    dense_bytes = BYTES_PER_DENSE_SCORE * papers * reviewers
    if sparse_bytes < dense_bytes:
        return scores
    return DenseScores(scores.block(slice(0, papers)))
