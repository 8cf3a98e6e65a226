"""Rules beyond conflicts and loads: bounds on groups of reviewers, and no reciprocal reviewing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Ints
from .pairs import Pairs

# The kinds of rule, as the `kind` of a breach gives them.
ATTRIBUTE = "attribute rule"
INSTITUTION = "institution"
KEEP_APART = "keep apart"
RECIPROCAL = "reciprocal"

NO_RECIPROCAL = "no reciprocal reviewing"  # that rule's name in messages

NOTHING_SHARED = -1
PAIRS_AT_ONCE = 2**14  # that are compared label by label. More save calls, and take more memory.


class Labels(NamedTuple):
    """What papers and reviewers may have in common, such as regions. Each label has a number.

    Attributes:
        of_papers: Each paper's labels.
        holders: Each label's reviewers.
    """

    of_papers: Pairs
    holders: Pairs

    def first_shared(self, papers: Ints, reviewers: Ints) -> Ints:
        """Return for each paper and reviewer the first label that both have, or NOTHING_SHARED."""
        shared = np.full(len(papers), NOTHING_SHARED)
        for start in range(0, len(papers), PAIRS_AT_ONCE):
            positions, labels = self.of_papers.expand(papers[start : start + PAIRS_AT_ONCE])
            positions = start + positions.astype(np.int64)
            is_shared = self.holders.contains(labels, reviewers[positions])
            tied, first = np.unique(positions[is_shared], return_index=True)
            shared[tied] = labels[is_shared][first]
        return shared


class Group(NamedTuple):
    """Some reviewers, and how many of them every paper must have.

    As text it reads like "at least 1 of Senior".

    Attributes:
        kind: `ATTRIBUTE`, `INSTITUTION`, or `KEEP_APART` for two who must not share a paper.
        name: What messages call the group.
        members: The reviewers' indices, in ascending order.
        least: The fewest members on a paper. It gives way to a paper's lower demand.
        most: The most members on a paper.
        family: If a rule makes a group for each value of a column, that column; and else "".
        labels: If given, a member counts only on the papers with which they share one of these.
    """

    kind: str
    name: str
    members: Ints
    least: int
    most: int
    family: str = ""
    labels: Labels | None = None

    def __str__(self) -> str:
        if not self.least:
            return f"at most {self.most} of {self.name}"
        if self.least == self.most:
            return f"exactly {self.least} of {self.name}"
        return f"at least {self.least} of {self.name}"

    def counts(self, papers: Ints, reviewers: Ints) -> Flags:
        """Say for each paper and reviewer whether that reviewer counts as a member there."""
        if self.labels is None:
            return np.isin(reviewers, self.members)
        return self.labels.first_shared(papers, reviewers) != NOTHING_SHARED

    def count_in(self, pairs: Pairs) -> Ints:
        """Return for each paper how many of its reviewers count as members."""
        counts = self.counts(pairs.rows, pairs.columns)
        return np.bincount(pairs.rows[counts], minlength=pairs.shape[0])

    def members_for(self, paper: int) -> Ints:
        """Return the members who count on this paper, in ascending order."""
        if self.labels is None:
            return self.members
        _, holders = self.labels.holders.expand(self.labels.of_papers.row(paper))
        return np.unique(holders).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Rules:
    """All the rules of a problem. They are false if there are none.

    Attributes:
        reviewers: The number of reviewers in the venue.
        groups: The groups whose numbers on each paper are bounded. They may overlap.
        authors: Each paper's authors among the reviewers, if reciprocal reviewing is forbidden:
            two people then never review each other's papers.
        bids: Each paper's bidders, if that is forbidden only where both people bid.
    """

    reviewers: int
    groups: Sequence[Group] = ()
    authors: Pairs | None = None
    bids: Pairs | None = None

    def __bool__(self) -> bool:
        return bool(self.groups) or self.authors is not None

    def names(self) -> list[str]:
        """Return each rule in words: the groups first, and then any ban on reciprocal reviewing."""
        names = [str(group) for group in self.groups]
        if self.authors is not None:
            names.append(NO_RECIPROCAL)
        return names

    def only(self, numbers: Sequence[int]) -> "Rules":
        """Return some of the rules, chosen by their indices in `names()`."""
        number_of_ban = len(self.groups)
        groups = [self.groups[number] for number in numbers if number < number_of_ban]
        authors = self.authors if number_of_ban in numbers else None
        return Rules(self.reviewers, groups, authors, self.bids)

    @cached_property
    def memberships(self) -> Pairs:
        """The (reviewer, group) pairs, even where they count only on some papers."""
        if not self.groups:
            return Pairs.empty((self.reviewers, 1))  # a set of pairs needs at least one column
        sizes = [len(group.members) for group in self.groups]
        members = np.concatenate([group.members for group in self.groups])
        numbers = np.repeat(np.arange(len(self.groups)), sizes)
        return Pairs.of(members, numbers, (self.reviewers, len(self.groups)))

    def groups_of(self, papers: Ints | int, reviewers: Ints) -> tuple[Ints, Ints]:
        """List the groups toward which some reviewers count, each on their paper or all on one.

        Returns:
            For each such membership, the index in `reviewers`; and the group.
        """
        indices, groups = self.memberships.expand(reviewers)
        papers = np.broadcast_to(papers, len(reviewers))
        counts = np.ones(len(groups), np.bool_)
        for number in self.by_labels:
            is_its = groups == number
            own = indices[is_its]
            counts[is_its] = self.groups[number].counts(papers[own], reviewers[own])
        return indices[counts], groups[counts]

    @cached_property
    def by_labels(self) -> list[int]:
        """The numbers of the groups that differ from one paper to the next."""
        return [number for number, group in enumerate(self.groups) if group.labels is not None]

    @cached_property
    def required_everywhere(self) -> list[Group]:
        """The groups that have a lower bound, and the same members for every paper."""
        return [group for group in self.groups if group.least and group.labels is None]

    @cached_property
    def least(self) -> Ints:
        """Each group's lower bound."""
        return np.array([group.least for group in self.groups], np.int64)

    @cached_property
    def most(self) -> Ints:
        """Each group's upper bound."""
        return np.array([group.most for group in self.groups], np.int64)

    def authors_reviewed(self, pairs: Pairs) -> tuple[Ints, Ints]:
        """List the favours that these pairs do, of which none may be returned.

        A review is a favour to each author of the paper. With `bids`, it is one only if the
        reviewer bid on the paper.

        Returns:
            For each favour, the position in `pairs` of the review; and the author.
        """
        if self.authors is None:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        positions, authors = self.authors.expand(pairs.rows)
        if self.bids is None:
            return positions, authors
        has_bid = self.bids.contains(pairs.rows, pairs.columns)[positions]
        return positions[has_bid], authors[has_bid]
