"""Every eligible pair with its score, for the baselines that need them all."""

from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...kernels.rows import by_paper, eligible
from ...messages.notices import Notice
from ...problem import Problem
from ...problem.arrays import Floats, Ints, read_only, starts_of
from ...problem.edges import Edges
from ...problem.pairs import Pairs
from ..kinds import Refused

# The most eligible pairs that are listed. Raising it admits larger venues, and takes more memory.
MOST_PAIRS = 50_000_000


class EligibleLists(NamedTuple):
    """Each paper's list of eligible reviewers, one list after another.

    Attributes:
        starts: Where each paper's list starts, and where the last one ends.
        reviewers: The reviewer at each place.
        scores: Their score for that paper.
    """

    starts: Ints
    reviewers: Ints
    scores: Floats


def eligible_lists(problem: Problem, solver: str, *, best_first: bool = False) -> EligibleLists:
    """Return each paper's eligible reviewers by index, or best first with ties by index.

    Raises:
        InputError: If there are too many pairs. Its message names the `solver`.
    """
    rows = by_paper(problem)
    reviewer_lists = []
    score_lists = []
    count = 0
    for paper in range(problem.shape[0]):
        reviewers, scores = eligible(rows, paper)
        order = np.argsort(-scores, kind="stable") if best_first else np.arange(len(scores))
        # Indexing copies, which frees the full-width arrays of which these are views.
        reviewer_lists.append(reviewers[order])
        score_lists.append(scores[order])
        count += len(reviewers)
        if count > MOST_PAIRS:
            raise _too_many_pairs(solver)
    lengths = np.array([len(reviewers) for reviewers in reviewer_lists])
    return EligibleLists(
        starts=read_only(starts_of(lengths)),
        reviewers=np.concatenate(reviewer_lists),
        scores=np.concatenate(score_lists),
    )


def eligible_edges(problem: Problem, solver: str) -> Edges:
    """Return all eligible pairs with their scores, or raise as `eligible_lists` does."""
    lists = eligible_lists(problem, solver)
    return Edges(Pairs(lists.starts, lists.reviewers, problem.shape[1]), lists.scores)


def _too_many_pairs(solver: str) -> InputError:
    text = f"{solver} lists every eligible pair, and takes at most {MOST_PAIRS:,}."
    return InputError(Notice(Refused.TOO_LARGE, text, {"solver": solver, "most": MOST_PAIRS}))
