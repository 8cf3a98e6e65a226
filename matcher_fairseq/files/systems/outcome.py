"""What the writers of a run's files are given."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...assignment import Assignment
from ...assignment.changes import ADD
from ...auditing.captions import Captions
from ...problem import Problem
from ..tables.reviews import IdPair, KnownReviews


class Outcome(NamedTuple):
    """An assignment, the reviews that the system held before it, and any titles and names."""

    assignment: Assignment
    reviews: KnownReviews
    captions: Captions

    def pairs(self) -> list[IdPair]:
        """Return all the assigned pairs, paper by paper."""
        scored = scored_ids(self.assignment.problem, self.assignment.reviewers)
        return [(paper, reviewer) for paper, reviewer, _ in scored]

    def additions(self) -> list[IdPair]:
        """Return the pairs that a revision added."""
        changes = self.assignment.changes or ()
        return [(change.paper, change.reviewer) for change in changes if change.action == ADD]


def scored_ids(
    problem: Problem, reviewers: Sequence[Sequence[int]]
) -> Iterator[tuple[str, str, float]]:
    """Yield the two ids and the score of each pair, given each paper's reviewer indices."""
    rows = np.repeat(np.arange(len(reviewers)), [len(own) for own in reviewers]).tolist()
    columns = list(chain.from_iterable(reviewers))
    scores = problem.scores.at(rows, columns).tolist()
    for paper, reviewer, score in zip(rows, columns, scores, strict=True):
        yield problem.papers[paper], problem.reviewers[reviewer], score
