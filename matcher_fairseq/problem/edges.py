"""Values on (paper, reviewer) pairs as OpenReview gives them, and what they add up to."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .pairs import Pairs
from .scores import DenseScores, Scores, SparseScores


class Edges(NamedTuple):
    pairs: Pairs
    values: Floats


class ScoreSource(NamedTuple):
    edges: Edges
    weight: float = 1.0
    default: float = 0.0
    normalize: bool = False


def split_constraints(constraints: Edges) -> tuple[Pairs, Pairs]:
    """Conflicts and forced pairs: 1 forces, 0 does nothing, and anything else forbids."""
    pairs, values = constraints
    return pairs.only((values != 0) & (values != 1)), pairs.only(values == 1)


def aggregate(sources: Sequence[ScoreSource]) -> Scores:
    """The matcher's aggregate score, added up in its order so that the results are identical."""
    stored = sources[0].edges.pairs
    for source in sources[1:]:
        stored = stored.union(source.edges.pairs)
    # One more cell than there are stored pairs: the last stands for every unscored pair.
    plain, normalized, weights = (np.zeros(len(stored) + 1) for _ in range(3))
    for source in sources:
        values = _spread(source, stored)
        if source.normalize:
            weights += (values != 0) * source.weight
        values *= source.weight
        total = normalized if source.normalize else plain
        total += values
    if any(source.normalize for source in sources):
        plain += np.divide(1, weights, out=weights, where=weights != 0) * normalized
    return _densest(SparseScores(stored, plain[:-1], plain[-1]))


def _spread(source: ScoreSource, stored: Pairs) -> Floats:
    pairs, given = source.edges
    values = np.full(len(stored) + 1, float(source.default))
    if len(pairs) == len(stored):
        values[:-1] = given
    else:
        values[np.searchsorted(stored.keys, pairs.keys)] = given
    return values


def _densest(scores: SparseScores) -> Scores:
    """With most pairs scored, a matrix takes no more memory and is quicker to read."""
    papers, reviewers = scores.shape
    if 3 * len(scores.values) < 2 * papers * reviewers:
        return scores
    return DenseScores(scores.block(slice(0, papers)))
