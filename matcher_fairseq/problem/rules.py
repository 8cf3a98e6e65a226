"""Rules beyond conflicts and loads: bounds on groups of reviewers, and no reciprocal reviewing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Ints
from .pairs import Pairs

# The kinds of rule, as the `kind` of a breach gives them.
ATTRIBUTE = "attribute rule"
INSTITUTION = "institution"
KEEP_APART = "keep apart"
RECIPROCAL = "reciprocal"

NO_RECIPROCAL = "no reciprocal reviewing"  # that rule's name in messages


class Group(NamedTuple):
    """Some reviewers, and how many of them every paper must have.

    As text it reads like "at least 1 of Senior".

    Attributes:
        kind: `ATTRIBUTE`, `INSTITUTION`, or `KEEP_APART` for two who must not share a paper.
        name: What messages call the group.
        members: The reviewers' indices, in ascending order.
        least: The fewest members on a paper. It gives way to a paper's lower demand.
        most: The most members on a paper.
    """

    kind: str
    name: str
    members: Ints
    least: int
    most: int

    def __str__(self) -> str:
        if not self.least:
            return f"at most {self.most} of {self.name}"
        if self.least == self.most:
            return f"exactly {self.least} of {self.name}"
        return f"at least {self.least} of {self.name}"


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
        """The (reviewer, group) pairs, so that `row(reviewer)` gives that reviewer's groups."""
        if not self.groups:
            return Pairs.empty((self.reviewers, 1))  # a set of pairs needs at least one column
        sizes = [len(group.members) for group in self.groups]
        members = np.concatenate([group.members for group in self.groups])
        numbers = np.repeat(np.arange(len(self.groups)), sizes)
        return Pairs.of(members, numbers, (self.reviewers, len(self.groups)))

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
