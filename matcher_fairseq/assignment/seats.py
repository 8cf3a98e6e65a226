"""An assignment that is changed one seat at a time, in plain Python.

A *seat* is one of the reviews that a paper demands. It is open while no reviewer holds it.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Flags, Ints
from ..problem.eligibility import available_pairs
from ..problem.pairs import Pairs
from ..problem.rules import Group

NOBODY = -1  # in place of a reviewer, for an open seat


class SeatChange(NamedTuple):
    """On one paper, one reviewer goes and another comes.

    Attributes:
        paper: The paper.
        old: The reviewer who goes, or `NOBODY` if an open seat is filled.
        new: The reviewer who comes, or `NOBODY` if the seat is left open.
    """

    paper: int
    old: int
    new: int


class Seats:
    """Who sits on which paper, with the tests of whether a change is allowed.

    Attributes:
        problem: The bounds, conflicts and rules.
        reviewers: Each paper's reviewers. One who comes, or comes back, goes to the end.
        papers: Each reviewer's papers, likewise.
        loads: Each reviewer's number of papers.
    """

    def __init__(self, problem: Problem, pairs: Pairs) -> None:
        self.problem = problem
        self.reviewers = pairs.as_lists()
        self.papers = pairs.transposed.as_lists()
        self.loads = pairs.per_column()
        # Found once, as there may be a group for each of thousands of couples.
        self._required_groups: list[int] = np.flatnonzero(problem.rules.least).tolist()

    @property
    def pairs(self) -> Pairs:
        """The assignment as it now stands."""
        return Pairs.from_lists(self.reviewers, self.problem.shape)

    def move(self, paper: int, old: int, new: int) -> None:
        """Replace `old` by `new` on the paper, without any check. Either may be `NOBODY`."""
        if old != NOBODY:
            self.reviewers[paper].remove(old)
            self.papers[old].remove(paper)
            self.loads[old] -= 1
        if new != NOBODY:
            self.reviewers[paper].append(new)
            self.papers[new].append(paper)
            self.loads[new] += 1

    def try_moves(self, moves: Sequence[SeatChange]) -> bool:
        """Make all the moves if each in turn keeps the rules, or else none, and say which it was.

        Loads and conflicts are not checked.
        """
        for done, (paper, old, new) in enumerate(moves):
            if not self.keeps_rules(paper, old, new):
                self.undo(moves[:done])
                return False
            self.move(paper, old, new)
        return True

    def undo(self, moves: Sequence[SeatChange]) -> None:
        """Take back these moves, which must be the last that were made."""
        for paper, old, new in reversed(moves):
            self.move(paper, old=new, new=old)

    def has_room(self, reviewers: Ints | int) -> Flags:
        """Say for each of the reviewers whether they are below their maximum."""
        return self.loads[reviewers] < self.problem.max_papers[reviewers]

    def is_movable(self, paper: int, reviewer: int) -> bool:
        """Say whether the reviewer may leave the paper, as all may who are not forced on it."""
        return reviewer not in self.problem.forced.row(paper)

    def is_open_to(self, paper: int) -> Flags:
        """Say for each reviewer whether they could join the paper, were it not for loads and rules.

        Nobody can who is on it already, or whose maximum is 0.
        """
        problem = self.problem
        is_open = (problem.max_papers > 0) & available_pairs(problem).row(paper)
        if not problem.allow_zero_scores:
            is_open &= problem.scores.row(paper) != 0
        is_open[self.reviewers[paper]] = False
        return is_open

    def candidates(self, paper: int) -> Ints:
        """Return the reviewers to whom the paper is open, with room or without, best first."""
        reviewers = np.flatnonzero(self.is_open_to(paper))
        scores = self.problem.scores.row(paper)[reviewers]
        return reviewers[np.argsort(-scores, kind="stable")]

    def keeps_rules(self, paper: int, old: int, new: int) -> bool:
        """Say whether a move breaks no rule, and leaves seats for the groups that the paper lacks.

        `old` may be `NOBODY`, but `new` may not.
        """
        if not self.problem.rules:
            return True
        after = self._reviewers_after(paper, old, new)
        if self._overfilled_groups(new, after):
            return False
        lacking_before = self._members_without_a_seat(paper, self.reviewers[paper])
        lacking_after = self._members_without_a_seat(paper, after)
        if lacking_after.total() > lacking_before.total():
            return False
        return self.favour_returned(paper, new) is None

    def groups_in_the_way(self, paper: int, old: int, new: int) -> list[Group]:
        """Return the groups that a move overfills, then those for which it leaves too few seats."""
        after = self._reviewers_after(paper, old, new)
        lacking_before = self._members_without_a_seat(paper, self.reviewers[paper])
        newly_lacking = self._members_without_a_seat(paper, after) - lacking_before
        numbers = [*self._overfilled_groups(new, after), *newly_lacking]
        return [self.problem.rules.groups[number] for number in numbers]

    def favour_returned(self, paper: int, reviewer: int) -> tuple[int, int] | None:
        """Return a favour that this review would return, or None if it would return none.

        The favour is a paper by the reviewer, and an author of `paper` who reviews it.
        """
        authors = self.problem.rules.authors
        if authors is None or not self._counts_as_favour(paper, reviewer):
            return None
        for own_paper in authors.transposed.row(reviewer).tolist():
            for author in authors.row(paper).tolist():
                is_reviewing = author in self.reviewers[own_paper]
                if is_reviewing and self._counts_as_favour(own_paper, author):
                    return own_paper, author
        return None

    def _reviewers_after(self, paper: int, old: int, new: int) -> list[int]:
        staying = [reviewer for reviewer in self.reviewers[paper] if reviewer != old]
        return [*staying, new]

    def _members_per_group(self, reviewers: list[int]) -> Counter[int]:
        """Return how many of these reviewers are in each group, by the group's number."""
        counts: Counter[int] = Counter()
        for reviewer in reviewers:
            counts.update(self.problem.rules.memberships.row(reviewer).tolist())
        return counts

    def _overfilled_groups(self, newcomer: int, reviewers: list[int]) -> list[int]:
        """Return the groups of which these reviewers, the newcomer among them, have too many.

        Only the newcomer's groups count: a breach that was there before is not the move's fault.
        """
        rules = self.problem.rules
        counts = self._members_per_group(reviewers)
        groups = rules.memberships.row(newcomer).tolist()
        return [group for group in groups if counts[group] > rules.most[group]]

    def _members_without_a_seat(self, paper: int, reviewers: list[int]) -> Counter[int]:
        """Return how many required members the paper's open seats could not hold, by group.

        The paper is taken to have these `reviewers`.
        """
        least = self.problem.rules.least
        demand = self.problem.demands[paper]
        counts = self._members_per_group(reviewers)
        open_seats = max(demand - len(reviewers), 0)
        without_a_seat: Counter[int] = Counter()
        for group in self._required_groups:
            lacking = min(least[group], demand) - counts[group]
            without_a_seat[group] = max(lacking - open_seats, 0)
        return without_a_seat

    def _counts_as_favour(self, paper: int, reviewer: int) -> bool:
        """Say whether the reviewer bid on the paper, or the rule takes no notice of bids."""
        bids = self.problem.rules.bids
        return bids is None or reviewer in bids.row(paper)
