"""Chooses which papers go without, where a required group cannot serve them all.

A short paper must still have its required members, or else nobody but members. So a senior's review
opens all the other seats of its paper, and a flow, which values each seat by itself, cannot see
that. Here a flow over the group's members alone serves the papers on which they open the most
seats, then save the most earlier pairs, and then promise the best reviews. The other papers are
*closed* to all but members.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...kernels.best_reviewers import ceilings
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.pairs import Pairs
from ...problem.rules import Group
from ...problem.variants import with_bounds
from ..optimum.arcs import one_by_one
from ..optimum.nesting import no_nesting
from ..run import Run
from .fullest import OpenSeats, fullest_flow

# Where papers need several members each, the flows in which those that got only some go to the
# back. More may serve a few more papers, in more time.
MOST_ROUNDS = 4

# The classes into which the papers are put by their ceilings. More choose better among papers that
# are otherwise equal, but each may cost the flow a round.
LEVELS_OF_PROMISE = 16


class Achieved(NamedTuple):
    """How well an assignment grants the wishes, loads aside.

    Attributes:
        shortfalls: How many papers are short by 0 reviews, by 1, and so on.
        kept: The number of earlier pairs that it has.
    """

    shortfalls: list[int]
    kept: int


def achieved(demands: Ints, sizes: Ints, kept: int) -> Achieved:
    """Return the record of an assignment that gives the papers these numbers of reviewers."""
    return Achieved(np.bincount(demands - sizes).tolist(), kept)


class Sharing(NamedTuple):
    """How one group's reviews are shared out.

    Attributes:
        is_served: Per paper, whether it gets all the members that it needs.
        at_best: What no assignment betters, given only this group's shortage; None if not known.
    """

    is_served: Flags
    at_best: Achieved | None


def has_forced_outsider(problem: Problem, group: Group) -> Flags:
    """Say for each paper whether someone outside the group is forced on it, so it cannot close."""
    return problem.forced.per_row() > group.count_in(problem.forced)


def share_out(problem: Problem, group: Group, earlier: Pairs, run: Run) -> Sharing:
    """Choose the papers that get their members, first of all those that cannot close."""
    claims = _Claims(problem, group, earlier)
    if claims.needs.max() <= 1:
        return claims.one_each(run)
    return claims.several_each(run)


class _Claims:
    """What each paper needs of one group, and what it gains by that.

    Attributes:
        needs: Per paper, the members that it lacks.
    """

    def __init__(self, problem: Problem, group: Group, earlier: Pairs) -> None:
        is_member = np.isin(np.arange(problem.shape[1]), group.members)
        forced_members = group.count_in(problem.forced)
        self._problem = problem
        self._seats = problem.demands - problem.forced.per_row()
        self._cannot_close = has_forced_outsider(problem, group)
        self.needs = np.maximum(np.minimum(problem.demands, group.least) - forced_members, 0)
        self._members_alone = with_bounds(
            problem,
            min_papers=np.zeros_like(problem.min_papers),
            max_papers=np.where(is_member, problem.max_papers, problem.forced.per_column()),
        )
        earlier = earlier.only(problem.has_room[earlier.columns])
        self._earlier_members = earlier.only(is_member[earlier.columns])
        earlier_others = earlier.per_row() - self._earlier_members.per_row()
        self._pairs_saved = np.clip(self._seats - self.needs, 0, earlier_others)

    @cached_property
    def _promise(self) -> Ints:
        """Each paper's class by its ceiling. Where all else is equal, the higher is served."""
        places = np.argsort(np.argsort(ceilings(self._problem), kind="stable"))
        return places * LEVELS_OF_PROMISE // len(places)

    def one_each(self, run: Run) -> Sharing:
        """Share out single members. One flow does that exactly."""
        ranks = self._seats + self._cannot_close * self._seats.max()
        has_earlier = len(self._earlier_members) or self._pairs_saved.any()
        chosen = self._flow(ranks, self._pairs_saved if has_earlier else self._promise, run)
        is_served = chosen.per_row() >= self.needs
        demands = self._problem.demands
        kept = len(chosen.intersection(self._earlier_members)) + self._pairs_saved[is_served].sum()
        return Sharing(is_served, achieved(demands, demands - self._seats * ~is_served, int(kept)))

    def several_each(self, run: Run) -> Sharing:
        """Share out several members each, by a strict order, so that few papers get only some."""
        opened_per_member = self._seats / np.maximum(self.needs, 1)
        keepable = self._pairs_saved + np.minimum(self._earlier_members.per_row(), self.needs)
        rounds_at_back = np.zeros_like(self.needs)
        best = np.zeros_like(self._cannot_close)
        for _ in range(MOST_ROUNDS):
            last_first = np.lexsort(
                (self._promise, keepable, opened_per_member, -rounds_at_back, self._cannot_close)
            )
            chosen = self._flow(np.argsort(last_first) + 1, np.zeros_like(self.needs), run)
            given = np.minimum(chosen.per_row(), self.needs)
            is_served = given == self.needs
            if self._seats[is_served].sum() >= self._seats[best].sum():
                best = is_served
            is_half_served = (given > 0) & ~is_served
            if is_half_served.sum() <= 1:
                break
            rounds_at_back += is_half_served
        return Sharing(best, self._at_best_among_alike(int(given.sum()), keepable))

    def _at_best_among_alike(self, members: int, keepable: Ints) -> Achieved | None:
        """Return the most that so many members' reviews could do, if all papers need the same."""
        demands = self._problem.demands
        papers = np.flatnonzero(self._seats)
        need, seats = self.needs[papers], self._seats[papers]
        if np.ptp(need) or np.ptp(seats) or need[0] >= seats[0] or keepable.any():
            return None
        served, left_over = divmod(members, int(need[0]))
        closed = papers[served:]
        sizes = demands.copy()
        sizes[closed] -= seats[0]
        np.add.at(sizes, np.resize(closed, left_over), 1)
        return achieved(demands, sizes, kept=0)

    def _flow(self, ranks: Ints, pairs_saved: Ints, run: Run) -> Pairs:
        """Return the members whom a flow gives the papers, by these values of each paper's need."""
        problem = self._members_alone
        papers, seats_before = one_by_one(self._seats)
        is_needed = seats_before < self.needs[papers]
        seats = OpenSeats(
            nesting=no_nesting(problem),
            branches=papers,
            ranks=ranks[papers] * is_needed,
            pairs_saved=pairs_saved[papers] * is_needed,
        )
        earlier = self._earlier_members
        chosen = fullest_flow(problem, seats, earlier, run, start=earlier, even_loads=False)
        return chosen.without(problem.forced)
