"""An assignment that is changed by hand, one seat at a time."""

from collections import Counter

import numpy as np

from ..problem import Problem
from ..problem.arrays import Flags, Ints
from ..problem.eligibility import available_pairs
from ..problem.pairs import Pairs

NOBODY = -1
Move = tuple[int, int, int]  # on a paper, one reviewer goes and another comes; either may be NOBODY


class Seats:
    def __init__(self, problem: Problem, pairs: Pairs) -> None:
        self.problem, self.loads = problem, pairs.per_column()
        self.reviewers, self.papers = pairs.as_lists(), pairs.transposed.as_lists()

    @property
    def pairs(self) -> Pairs:
        rows = np.repeat(np.arange(len(self.reviewers)), [*map(len, self.reviewers)])
        return Pairs.of(rows, [r for own in self.reviewers for r in own], self.problem.shape)

    def move(self, paper: int, old: int, new: int) -> None:
        if old != NOBODY:
            self.reviewers[paper].remove(old)
            self.papers[old].remove(paper)
            self.loads[old] -= 1
        if new != NOBODY:
            self.reviewers[paper].append(new)
            self.papers[new].append(paper)
            self.loads[new] += 1

    def has_room(self, reviewers: Ints | int) -> Flags:
        return self.loads[reviewers] < self.problem.max_papers[reviewers]

    def is_movable(self, paper: int, reviewer: int) -> bool:
        return reviewer not in self.problem.forced.row(paper)

    def is_open_to(self, paper: int) -> Flags:
        """Who may be on the paper and is not, with room or without."""
        problem, scores = self.problem, self.problem.scores.row(paper)
        is_open = (problem.max_papers > 0) & ((scores != 0) | problem.allow_zero_scores)
        is_open[self.reviewers[paper]] = False
        return is_open & available_pairs(problem).row(paper)

    def candidates(self, paper: int) -> Ints:
        """The best first."""
        found = np.flatnonzero(self.is_open_to(paper))
        return found[np.argsort(-self.problem.scores.row(paper)[found], kind="stable")]

    def keeps_rules(self, paper: int, old: int, new: int) -> bool:
        """Whether the move breaks no rule, and leaves seats for the groups still lacking."""
        rules, own = self.problem.rules, self.reviewers[paper]
        if not rules:
            return True
        after = [*(reviewer for reviewer in own if reviewer != old), new]
        counts = self._members(after)
        groups = rules.memberships.row(new).tolist()
        return (
            all(counts[group] <= rules.most[group] for group in groups)
            and self._seats_lacking(paper, after) <= self._seats_lacking(paper, own)
            and not self._is_reciprocal(paper, new)
        )

    def _members(self, reviewers: list[int]) -> Counter[int]:
        memberships = self.problem.rules.memberships
        return Counter(group for r in reviewers for group in memberships.row(r).tolist())

    def _seats_lacking(self, paper: int, reviewers: list[int]) -> int:
        least, demand = self.problem.rules.least, self.problem.demands[paper]
        counts, open_seats = self._members(reviewers), max(demand - len(reviewers), 0)
        needs = (
            min(least[group], demand) - counts[group] for group in np.flatnonzero(least).tolist()
        )
        return sum(max(need - open_seats, 0) for need in needs)

    def _is_reciprocal(self, paper: int, reviewer: int) -> bool:
        authors, bids = self.problem.rules.authors, self.problem.rules.bids
        if authors is None or (bids is not None and reviewer not in bids.row(paper)):
            return False
        return any(
            author in self.reviewers[own] and (bids is None or author in bids.row(own))
            for own in authors.transposed.row(reviewer).tolist()
            for author in authors.row(paper).tolist()
        )

    def try_moves(self, moves: list[Move]) -> bool:
        """Make them all if each keeps the rules, and otherwise none."""
        for done, move in enumerate(moves):
            if not self.keeps_rules(*move):
                self.undo(moves[:done])
                return False
            self.move(*move)
        return True

    def undo(self, moves: list[Move]) -> None:
        for paper, old, new in reversed(moves):
            self.move(paper, new, old)
