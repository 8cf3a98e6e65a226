"""The random match that the matcher makes when every score is 0."""

import secrets

import numpy as np

from ..problem import Problem
from ..problem.pairs import Pairs
from ..problem.scores import SparseScores
from ..problem.variants import with_scores

# Reviewers with a random score on each paper. This is enough for a well-mixed match; more would
# approach the memory of a papers x reviewers matrix.
SCORES_PER_PAPER = 64

SEED_BITS = 32  # short enough to type again; a draw under probability limits makes a longer one


def fresh_seed() -> int:
    """Return a seed from the operating system, for a run that was given none."""
    return secrets.randbits(SEED_BITS)


def random_scores(shape: tuple[int, int], seed: int) -> SparseScores:
    """Return scores in (0, 1] for some random reviewers of each paper, and 0 for the others."""
    papers, reviewers = shape
    rng = np.random.default_rng(seed)
    count = min(reviewers, SCORES_PER_PAPER)
    rows = np.repeat(np.arange(papers), count)
    columns = np.concatenate([rng.choice(reviewers, count, replace=False) for _ in range(papers)])
    stored = Pairs.of(rows, columns, shape)
    return SparseScores(stored, 1 - rng.random(len(stored)))


def with_random_scores(problem: Problem, seed: int) -> Problem:
    """Return the problem with random scores in place of its own."""
    return with_scores(problem, random_scores(problem.shape, seed))
