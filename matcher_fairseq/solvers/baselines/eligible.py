"""Every eligible pair with its score, for the baselines that need them all."""

import numpy as np

from ...errors import InputError
from ...kernels.rows import by_paper, eligible
from ...problem import Problem
from ...problem.arrays import Floats, Ints, read_only, starts_of
from ...problem.edges import Edges
from ...problem.pairs import Pairs

MOST_PAIRS = 50_000_000


def eligible_lists(
    problem: Problem, solver: str, best_first: bool = False
) -> tuple[Ints, Ints, Floats]:
    """Where each paper's list starts, the reviewers, and their scores. Ties go by index."""
    rows, columns, scores, count = by_paper(problem), [], [], 0
    for paper in range(problem.shape[0]):
        reviewers, values = eligible(rows, paper)
        order = np.argsort(-values, kind="stable") if best_first else np.arange(len(values))
        columns.append(reviewers[order])
        scores.append(values[order])
        count += len(reviewers)
        if count > MOST_PAIRS:
            raise InputError(
                f"{solver} lists every eligible pair, and takes at most {MOST_PAIRS:,}."
            )
    starts = read_only(starts_of(np.array([len(row) for row in columns])))
    return starts, np.concatenate(columns), np.concatenate(scores)


def eligible_edges(problem: Problem, solver: str) -> Edges:
    starts, reviewers, scores = eligible_lists(problem, solver)
    return Edges(Pairs(starts, reviewers, problem.shape[1]), scores)
