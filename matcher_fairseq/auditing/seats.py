"""An assignment that is changed one seat at a time, in plain Python.

A *seat* is one of the reviews that a paper demands. It is open while no reviewer holds it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.bundles import Bundles, bundles_of
from ..kernels.permission import (
    NEW_SEAT,
    NOT_FOUND,
    group_without_seat,
    overfilled_group,
    returned_favour,
)
from ..kernels.rulebook import new_rulebook
from ..problem import Problem
from ..problem.arrays import Flags, Ints
from ..problem.eligibility import available_pairs
from ..problem.pairs import Pairs
from ..problem.rules import Group
from ..problem.variants import with_bounds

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
        self._rulebook = new_rulebook(problem)
        self._bundles = self._new_bundles(pairs)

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
        self._update_bundle(paper)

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
        """Say whether a move breaks no rule. A short paper must keep them with whom it then has.

        `old` may be `NOBODY`, but `new` may not.
        """
        is_in_the_way = self.group_in_the_way(paper, old, new) is not None
        return not is_in_the_way and self.favour_returned(paper, new) is None

    def group_in_the_way(self, paper: int, old: int, new: int) -> Group | None:
        """Return a group that a move overfills, or else one for which it leaves too few seats.

        A paper that has too few seats for its groups already may stay as short of them.
        """
        book, bundles = self._rulebook, self._bundles
        if book is None:
            return None
        seat = NEW_SEAT if old == NOBODY else self._seat_of(paper, old)
        number = overfilled_group(book, bundles, paper, new, seat)
        if number == NOT_FOUND:
            more_seats = self._seats_short(paper, fills_a_seat=old == NOBODY)
            number = group_without_seat(book, bundles, paper, new, seat, more_seats)
        return None if number == NOT_FOUND else self.problem.rules.groups[number]

    def favour_returned(self, paper: int, reviewer: int) -> tuple[int, int] | None:
        """Return a favour that this review would return, or None if it would return none.

        The favour is a paper by the reviewer, and an author of `paper` who reviews it.
        """
        if self._rulebook is None:
            return None
        seat = returned_favour(self._rulebook, self._bundles, paper, reviewer)
        if seat == NOT_FOUND:
            return None
        own_paper = np.searchsorted(self._bundles.starts, seat, side="right") - 1
        return int(own_paper), int(self._bundles.reviewers[seat])

    def _seats_short(self, paper: int, *, fills_a_seat: bool) -> int:
        """Return how many more seats the paper's present reviewers would need for the rules.

        It is -1 if they can do without an open seat that the move does not fill.
        """
        book, bundles = self._rulebook, self._bundles
        assert book is not None
        if not self.reviewers[paper]:
            return 0
        first = self.reviewers[paper][0]
        seat = self._seat_of(paper, first)
        has_open_seat = len(self.reviewers[paper]) < self.problem.demands[paper]
        short = -1 if has_open_seat and not fills_a_seat else 0
        while group_without_seat(book, bundles, paper, first, seat, short) != NOT_FOUND:
            short += 1
        return short

    def _seat_of(self, paper: int, reviewer: int) -> int:
        first, end = self._bundles.starts[paper : paper + 2]
        return int(first + self._bundles.reviewers[first:end].tolist().index(reviewer))

    def _new_bundles(self, pairs: Pairs) -> Bundles:
        """Return the pairs as the rules read them."""
        seats = _seats_in_view(pairs.per_row(), self.problem.demands)
        return bundles_of(with_bounds(self.problem, demands=seats), pairs)

    def _update_bundle(self, paper: int) -> None:
        reviewers = self.reviewers[paper]
        first, end = self._bundles.starts[paper : paper + 2]
        if _seats_in_view(len(reviewers), self.problem.demands[paper]) != end - first:
            self._bundles = self._new_bundles(self.pairs)
            return
        self._bundles.reviewers[first : first + len(reviewers)] = reviewers
        self._bundles.sizes[paper] = len(reviewers)


def _seats_in_view(sizes: Ints | int, demands: Ints) -> Ints:
    """Return the seats that are taken, and the next open one. Nobody may ever take a later one."""
    return sizes + (sizes < demands)
