"""Makes scores from topics and text. No solver knows of it: it ends in ordinary scores.

    basis   what is known of each paper and reviewer, scores by their topics, and neutral scores
    texts   scores by the reviewer's closest publications, as `words` or `embeddings` finds them

This module weighs the two together, and chooses the pairs of a large venue.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..messages.progress import progress_bar
from ..problem.arrays import Flags, Steps, blocks
from ..problem.pairs import Pairs
from .basis import Basis

STEPS = 10_000  # of a score from 0 to 1, which so has four decimals
LOWEST = 1  # step. A score of 0 would bar its pair.

# A venue with more pairs keeps only the best of each paper and of each reviewer. Raising either
# number leaves a solver more room, and makes a larger file.
EVERY_PAIR_UP_TO = 1_000_000
BEST_KEPT = 400

PAIRS_AT_ONCE = 2**21  # more save calls, and take more memory
LOTS = 2**16  # that are drawn from to break a tie


class MadeScores(NamedTuple):
    """The pairs that are kept, and the score of each in `STEPS`."""

    pairs: Pairs
    steps: Steps


def weighted_scores(weighted: Sequence[tuple[float, Basis]], own_papers: Pairs) -> MadeScores:
    """Return the weighted scores, given weights that add up to 1. Authors get the lowest."""
    steps = _weighted_sum(weighted, own_papers.shape)
    steps[own_papers.columns, own_papers.rows] = LOWEST
    if steps.size <= EVERY_PAIR_UP_TO:
        pairs = Pairs.where_nonzero(steps.T)
    else:
        knows_paper = np.logical_or.reduce([each.knows_paper for _, each in weighted])
        knows_reviewer = np.logical_or.reduce([each.knows_reviewer for _, each in weighted])
        of_papers = best_of_rows(steps.T, knows_paper, "Choosing reviewers")
        of_reviewers = best_of_rows(steps, knows_reviewer, "Choosing papers")
        pairs = of_papers.union(of_reviewers.transposed)
    return MadeScores(pairs, steps[pairs.columns, pairs.rows])


def _weighted_sum(weighted: Sequence[tuple[float, Basis]], shape: tuple[int, int]) -> Steps:
    """Return reviewers x papers, in steps."""
    papers, reviewers = shape
    steps = np.empty((reviewers, papers), np.uint16)
    with progress_bar("Scoring", reviewers, shown=True) as bar:
        for block in blocks(reviewers, papers, cells=PAIRS_AT_ONCE):
            some = np.arange(block.start, block.stop)
            total = sum(
                weight * STEPS * each.with_neutral_scores(some) for weight, each in weighted
            )
            steps[block] = np.rint(total).clip(LOWEST, STEPS)
            bar.update(len(some))
    return steps


def best_of_rows(steps: Steps, is_known: Flags, label: str) -> Pairs:
    """Return the highest cells of each row; or for a row of neutral scores, as many at random.

    Ties are broken by lot, or all the papers of one topic would keep the same few reviewers.
    """
    height, width = steps.shape
    kept = min(BEST_KEPT, width)
    columns = np.empty((height, kept), np.int32)
    lots = np.random.default_rng(0)
    with progress_bar(label, height, shown=True) as bar:
        for block in blocks(height, width, cells=PAIRS_AT_ONCE):
            keys = steps[block].astype(np.uint32, order="C") * LOTS
            keys[~is_known[block]] = 0
            keys += lots.integers(LOTS, size=keys.shape, dtype=np.uint16)
            columns[block] = np.argpartition(keys, -kept, axis=1)[:, -kept:]
            bar.update(len(keys))
    columns.sort(axis=1)
    return Pairs.from_sorted(np.repeat(np.arange(height), kept), columns.ravel(), (height, width))
