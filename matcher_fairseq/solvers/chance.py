"""The random match that the matcher makes when every score is 0."""

import secrets

import numpy as np

from ..problem import Problem
from ..problem.pairs import Pairs
from ..problem.scores import SparseScores
from ..problem.variants import with_scores

# Enough for a well-mixed match, without a papers x reviewers matrix.
SCORES_PER_PAPER = 64


def fresh_seed() -> int:
    return secrets.randbits(32)


def random_scores(shape: tuple[int, int], seed: int) -> SparseScores:
    rng, (papers, reviewers) = np.random.default_rng(seed), shape
    count = min(reviewers, SCORES_PER_PAPER)
    columns = np.concatenate([rng.choice(reviewers, count, replace=False) for _ in range(papers)])
    stored = Pairs.of(np.repeat(np.arange(papers), count), columns, shape)
    return SparseScores(stored, 1 - rng.random(len(stored)))


def with_random_scores(problem: Problem, seed: int) -> Problem:
    return with_scores(problem, random_scores(problem.shape, seed))
