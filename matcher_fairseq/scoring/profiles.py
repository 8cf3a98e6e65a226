"""What is known of each paper and reviewer, before any is compared with another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..problem.pairs import Pairs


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
