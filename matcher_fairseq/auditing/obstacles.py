"""What keeps one reviewer off one paper, in an assignment as it stands."""

from collections.abc import Sequence
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Flags, Floats, Ints
from ..problem.rules import KEEP_APART, Group
from .seats import NOBODY, Seats


class Obstacle(Enum):
    """Why a reviewer is not on a paper. Each value is the reason as an explanation words it."""

    CONFLICT = "conflict"
    TAKES_NO_PAPERS = "max papers is 0"
    ZERO_SCORE = "zero scores are not allowed"
    FULL = "full"
    FORCED_PAIR = "would replace a forced pair"
    MINIMUM = "would take a reviewer below min papers"
    RULE = "would break a rule"
    ENVY = "would cause envy beyond one reviewer in"
    OUTDONE = "its reviewers all score at least as much"
    # In the rest, nothing in the assignment itself stands in the way.
    NONE_TO_JOINING = "has room, and the paper is short of reviewers"
    NONE_TO_SWAPPING = "has room; no load, rule or envy forbids the swap"
    PERHAPS_THE_DRAW = (
        "has room; no load, rule or envy forbids the swap; under probability limits, it may not "
        "have been drawn"
    )


# The obstacles that take no look at the paper's other reviewers, in the order in which they count.
PLAIN_OBSTACLES = (Obstacle.CONFLICT, Obstacle.TAKES_NO_PAPERS, Obstacle.ZERO_SCORE, Obstacle.FULL)
NOT_PLAIN = len(PLAIN_OBSTACLES)


def plain_obstacles(seats: Seats, reviewers: Ints, scores: Floats, is_conflict: Flags) -> Ints:
    """Return for some pairs the place of their first obstacle in PLAIN_OBSTACLES, or NOT_PLAIN."""
    problem = seats.problem
    applies = [
        is_conflict,
        problem.max_papers[reviewers] == 0,
        (scores == 0) & (not problem.allow_zero_scores),
        ~seats.has_room(reviewers),
    ]
    return np.select(applies, list(range(NOT_PLAIN)), NOT_PLAIN)


class WhyNot(NamedTuple):
    """An obstacle, with its particulars."""

    obstacle: Obstacle
    papers: Sequence[int] = ()  # those that fill the reviewer, or that would become envious
    broken_rule: str = ""  # a sentence on the rule that forbids the change

    @property
    def reason(self) -> str:
        """The obstacle in words, which the ids of any `papers` are to follow."""
        if self.broken_rule:
            return f"{self.obstacle.value}: {self.broken_rule}"
        return self.obstacle.value


class Panel:
    """One paper's reviewers, and what would happen if another reviewer joined or replaced one.

    Attributes:
        scores: The paper's score for every reviewer.
        members: The reviewers that it has.
        movable: Those of them who are not forced.
    """

    def __init__(self, seats: Seats, paper_scores: Floats, paper: int) -> None:
        problem = seats.problem
        self._problem = problem
        self._seats = seats
        self._paper_scores = paper_scores
        self._paper = paper
        self.scores = problem.scores.row(paper)
        self.members = seats.reviewers[paper]
        forced = problem.forced.row(paper)
        self.movable = [member for member in self.members if member not in forced]

    def why_not(self, reviewer: int) -> WhyNot:
        """Return the first obstacle to a reviewer whom the paper would like to have."""
        if self._plain_obstacles[reviewer] != NOT_PLAIN:
            obstacle = PLAIN_OBSTACLES[self._plain_obstacles[reviewer]]
            is_full = obstacle is Obstacle.FULL
            return WhyNot(obstacle, papers=self._seats.papers[reviewer] if is_full else ())
        if self._is_short:
            return self._why_not_joining(reviewer)
        return self._why_no_swap(reviewer)

    def why_not_given(self, reviewer: int) -> WhyNot:
        """Return the first obstacle to a reviewer who would like to have the paper.

        Unlike in `why_not`, they may be no better than its members, which is then the reason.
        """
        why_not = self.why_not(reviewer)
        if self._is_short or why_not.obstacle not in (Obstacle.FULL, Obstacle.FORCED_PAIR):
            return why_not
        if (self.scores[self.members] >= self.scores[reviewer]).all():
            return WhyNot(Obstacle.OUTDONE)
        return why_not

    @cached_property
    def _plain_obstacles(self) -> Ints:
        reviewers = np.arange(len(self.scores))
        is_conflict = np.zeros(len(reviewers), np.bool_)
        is_conflict[self._problem.conflicts.row(self._paper)] = True
        return plain_obstacles(self._seats, reviewers, self.scores, is_conflict)

    @property
    def _is_short(self) -> bool:
        return len(self.members) < self._problem.demands[self._paper]

    def _why_not_joining(self, newcomer: int) -> WhyNot:
        """Say whether a rule keeps a reviewer with room out of an open seat."""
        rule = broken_rule(self._seats, self._paper, NOBODY, newcomer)
        if rule:
            return WhyNot(Obstacle.RULE, broken_rule=rule)
        return WhyNot(Obstacle.NONE_TO_JOINING)

    def _why_no_swap(self, newcomer: int) -> WhyNot:
        """Narrow down whom a reviewer with room could replace, and say what rules the last out."""
        worse = [member for member in self.movable if self.scores[member] < self.scores[newcomer]]
        if not worse:
            return WhyNot(Obstacle.FORCED_PAIR)

        minimums = self._problem.min_papers
        spare = [member for member in worse if self._seats.loads[member] > minimums[member]]
        if not spare:
            return WhyNot(Obstacle.MINIMUM)

        broken_rules = {old: broken_rule(self._seats, self._paper, old, newcomer) for old in spare}
        replaceable = [member for member in spare if not broken_rules[member]]
        if not replaceable:
            return WhyNot(Obstacle.RULE, broken_rule=broken_rules[spare[0]])

        fewest_enviers = min((self._new_enviers(old, newcomer) for old in replaceable), key=len)
        if fewest_enviers:
            return WhyNot(Obstacle.ENVY, papers=sorted(fewest_enviers))
        if self._problem.limits:
            return WhyNot(Obstacle.PERHAPS_THE_DRAW)
        return WhyNot(Obstacle.NONE_TO_SWAPPING)

    def _new_enviers(self, old: int, new: int) -> set[int]:
        """Return the papers that putting `new` for `old` would make envious of this one."""
        staying = set(self.members) - {old}
        return self._enviers([*staying, new]) - self._present_enviers

    @cached_property
    def _present_enviers(self) -> set[int]:
        return self._enviers(self.members)

    def _enviers(self, reviewers: list[int]) -> set[int]:
        """Return the papers that would envy this one by more than one, if it had the reviewers."""
        means = means_per_seat(self._problem, self._paper_scores)
        return enviers(self._problem, means, self._paper, reviewers)


def broken_rule(seats: Seats, paper: int, old: int, new: int) -> str:
    """Return a sentence on the first rule that forbids putting `new` for `old`; "" if none does.

    `old` is `NOBODY` if the newcomer would take an open seat.
    """
    if seats.keeps_rules(paper, old, new):
        return ""
    group = seats.group_in_the_way(paper, old, new)
    if group is not None:
        return _about_group(seats, paper, group)
    return _about_favour(seats, paper, new)


def _about_group(seats: Seats, paper: int, group: Group) -> str:
    if group.kind == KEEP_APART:
        return f"Reviewers {group.name} must not share a paper."
    return f"Paper {seats.problem.papers[paper]} must have {group}."


def _about_favour(seats: Seats, paper: int, reviewer: int) -> str:
    favour = seats.favour_returned(paper, reviewer)
    assert favour is not None
    own_paper, author = favour
    papers, reviewers = seats.problem.papers, seats.problem.reviewers
    return (
        f"Reviewers {reviewers[reviewer]} and {reviewers[author]} would review each other's "
        f"papers, {papers[paper]} and {papers[own_paper]}."
    )


def means_per_seat(problem: Problem, totals: Floats) -> Floats:
    """Return each paper's total over its demand; infinity without one, so that it envies none."""
    return np.where(problem.demands, totals / np.maximum(problem.demands, 1), np.inf)


def enviers(problem: Problem, means: Floats, paper: int, bundle: Sequence[int]) -> set[int]:
    """Return the papers that would envy `paper` by more than one reviewer if it had `bundle`.

    `means` are the papers' own scores, as `means_per_seat` gives them.
    """
    by_reviewer = problem.scores.transposed
    values = np.array([by_reviewer.row(reviewer) for reviewer in bundle])
    without_best = values.sum(axis=0) - values.max(axis=0, initial=0)
    per_seat = without_best / max(problem.demands[paper], 1)
    is_envious = per_seat > means + problem.scores.tolerances
    return set(np.flatnonzero(is_envious).tolist()) - {paper}
