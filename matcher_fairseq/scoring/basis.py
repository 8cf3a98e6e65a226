"""What is known of each paper and reviewer, the scores by their topics, and neutral scores."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ..problem.arrays import Flags, Ints, ShortFloats
from ..problem.pairs import Pairs

# The reviewers over whom a neutral score is averaged. More take longer, and barely change it.
MOST_AVERAGED = 500


@dataclass(frozen=True, kw_only=True)
class Basis:
    """The scores that the topics give, or the texts.

    Attributes:
        scores_of: Returns a new float32 matrix of some reviewers x all papers, from 0 to 1.
        knows_paper: Which papers have anything to be scored by. Some do.
        knows_reviewer: Likewise the reviewers.
    """

    scores_of: Callable[[Ints], ShortFloats]
    knows_paper: Flags
    knows_reviewer: Flags

    def with_neutral_scores(self, reviewers: Ints) -> ShortFloats:
        """Return some reviewers' scores for all papers, with averages where a side is unknown.

        An unknown reviewer scores as a paper's average reviewer does. An unknown paper scores as
        the average pair, with everyone.
        """
        scores = self.scores_of(reviewers)
        scores[~self.knows_reviewer[reviewers]] = self._averages
        scores[:, ~self.knows_paper] = self._averages[self.knows_paper].mean()
        return scores

    @cached_property
    def _averages(self) -> ShortFloats:
        """Each paper's mean score over the known reviewers, or a sample of them."""
        known = np.flatnonzero(self.knows_reviewer)
        sample = np.random.default_rng(0).permutation(known)[:MOST_AVERAGED]
        return self.scores_of(sample).mean(axis=0)


@dataclass(frozen=True, kw_only=True)
class Profiles:
    """A venue's topics and texts, in the order of its ids. What is unknown is empty.

    Attributes:
        papers: The papers' ids.
        reviewers: The reviewers' ids.
        paper_topics: For each paper, the weight of each of its topics, up to 1.
        reviewer_topics: For each reviewer, their interest in each topic, from -1 to 1.
        paper_texts: Each paper's title and abstract.
        publications: For each reviewer, those of each publication and submission.
        own_papers: Each paper with the reviewers who wrote it.
    """

    papers: Sequence[str]
    reviewers: Sequence[str]
    paper_topics: Sequence[Mapping[str, float]]
    reviewer_topics: Sequence[Mapping[str, float]]
    paper_texts: Sequence[str]
    publications: Sequence[Sequence[str]]
    own_papers: Pairs

    @cached_property
    def shared_topics(self) -> list[str]:
        """The topics that some paper has, and on which some reviewer has a view."""
        of_papers = {topic for own in self.paper_topics for topic in own}
        return sorted(
            of_papers.intersection(topic for own in self.reviewer_topics for topic in own)
        )

    @property
    def has_texts(self) -> bool:
        """Whether both some paper and some reviewer have a text."""
        return any(self.paper_texts) and any(self.publications)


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
