"""Scores a pair by how much of the paper's topics the reviewer's interests cover."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import csr_array

from ..problem.arrays import Ints, ShortFloats
from .basis import Basis
from .profiles import Profiles

# The score of a pair with no topic in common. Disinterest leads from there toward 0, and interest
# toward 1. Raising it makes disinterest count for more, and interest for less.
NOTHING_IN_COMMON = 0.1

# How much of each paper is taken to lie outside its topics, in topics of average rarity. Raising it
# takes more from a paper whose topics are few and common, and so say little.
UNLISTED_PART = 0.25


def by_topics(profiles: Profiles) -> Basis:
    """Return the scores by topics. The two sides must share at least one."""
    topics = profiles.shared_topics
    of_papers = _as_matrix(profiles.paper_topics, topics)
    interests = _as_matrix(profiles.reviewer_topics, topics)
    knows_paper = np.array([bool(own) for own in profiles.paper_topics])
    knows_reviewer = np.array([bool(own) for own in profiles.reviewer_topics])

    ticks = (of_papers > 0).sum(axis=0) + (interests > 0).sum(axis=0)
    rarities = np.log1p((knows_paper.sum() + knows_reviewer.sum()) / ticks)
    weights = of_papers * rarities
    wholes = weights.sum(axis=1) + UNLISTED_PART * rarities[of_papers.indices].mean()
    parts_by_topic = csr_array((weights / wholes[:, None]).T, dtype=np.float32)

    def scores_of(reviewers: Ints) -> ShortFloats:
        covered = (interests[reviewers] @ parts_by_topic).toarray()
        room = np.where(covered > 0, np.float32(1 - NOTHING_IN_COMMON), NOTHING_IN_COMMON)
        return NOTHING_IN_COMMON + room * covered

    return Basis(scores_of=scores_of, knows_paper=knows_paper, knows_reviewer=knows_reviewer)


def _as_matrix(owners: Sequence[Mapping[str, float]], topics: Sequence[str]) -> csr_array:
    """Return the owners' weights for these topics, with a row for each owner."""
    numbers = {topic: number for number, topic in enumerate(topics)}
    cells = [
        (row, numbers[topic], weight)
        for row, own in enumerate(owners)
        for topic, weight in own.items()
        if topic in numbers
    ]
    rows, columns, weights = zip(*cells, strict=True)
    return csr_array((weights, (rows, columns)), (len(owners), len(topics)), dtype=np.float32)
