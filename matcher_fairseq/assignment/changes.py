"""What a revision removed and added, and why."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Flags
from ..problem.breaches import rule_breaches
from ..problem.pairs import Pairs

REMOVE = "remove"
ADD = "add"

# The reason for a removal that nothing about the pair itself explains.
MOVED = "moved, so that other seats, loads and rules can be met"


class Change(NamedTuple):
    """One pair that a revision removed from the previous assignment, or added to it.

    `solve(..., previous=...)` lists them as its result's `changes`, removals first.

    Attributes:
        action: "remove" or "add".
        paper: The paper's id.
        reviewer: The reviewer's id.
        reason: Why, as a phrase for people, such as "a conflict" or "a replacement". Where several
            reasons apply, it is the most specific.
    """

    action: str
    paper: str
    reviewer: str
    reason: str


class _Cause(NamedTuple):
    """A possible reason for a removal, and whether it applies to each of the removed pairs."""

    reason: str
    applies: Flags


def list_changes(
    asked: Problem,
    problem: Problem,
    *,
    earlier: Pairs,
    strays: Sequence[tuple[str, str]],
    fewest: Pairs,
    now: Pairs,
) -> tuple[Change, ...]:
    """Return a revision's removals, sorted by id, and then its additions, by index.

    Args:
        asked: Today's problem.
        problem: That problem, with any seats left open and any loads evened.
        earlier: The pairs of the previous assignment whose paper and reviewer are still there.
        strays: The ids of its other pairs, which are always removed.
        fewest: The revision before any extra change.
        now: The revision as it ended.
    """
    removals = _stray_removals(problem, strays) + _removals(asked, problem, earlier, fewest, now)
    removals.sort()
    papers_with_removals = {change.paper for change in removals}
    additions = _additions(problem, earlier, now, papers_with_removals)
    return (*removals, *additions)


def _stray_removals(problem: Problem, strays: Sequence[tuple[str, str]]) -> list[Change]:
    """Return the removals of the pairs whose paper or reviewer is no longer in the venue."""
    papers = set(problem.papers)
    removals = []
    for paper, reviewer in strays:
        reason = "the reviewer is gone" if paper in papers else "the paper is withdrawn"
        removals.append(Change(REMOVE, paper, reviewer, reason))
    return removals


def _removals(
    asked: Problem, problem: Problem, earlier: Pairs, fewest: Pairs, now: Pairs
) -> list[Change]:
    """Return the removals of the earlier pairs that the revision does not have."""
    removed = earlier.without(now)
    causes = _causes_of_removal(asked, problem, removed, earlier, fewest)
    removals = []
    for position, (paper, reviewer) in enumerate(removed.as_tuples()):
        reason = _first_reason(causes, position)
        removals.append(Change(REMOVE, problem.papers[paper], problem.reviewers[reviewer], reason))
    return removals


def _causes_of_removal(
    asked: Problem, problem: Problem, removed: Pairs, earlier: Pairs, fewest: Pairs
) -> list[_Cause]:
    """Return what could explain the removed pairs, with the most specific cause first."""
    papers, reviewers = removed.rows, removed.columns
    if problem.allow_zero_scores:
        has_barred_score = np.zeros(len(removed), np.bool_)
    else:
        has_barred_score = problem.scores.at(papers, reviewers) == 0

    # What would be wrong if nothing were removed.
    unchanged = earlier.union(problem.forced)
    loads = unchanged.per_column()[reviewers]
    seats = unchanged.per_row()[papers]
    breaks_a_rule = np.zeros(problem.shape[0], np.bool_)
    for breach in rule_breaches(problem, unchanged):
        breaks_a_rule[list(breach.papers)] = True

    return [
        _Cause("an extra change, for a fairer result", fewest.contains(papers, reviewers)),
        _Cause("a conflict", problem.conflicts.contains(papers, reviewers)),
        _Cause("the reviewer's max papers is 0", asked.max_papers[reviewers] == 0),
        _Cause("a score of 0", has_barred_score),
        _Cause("over the reviewer's max papers", loads > asked.max_papers[reviewers]),
        _Cause("over the paper's demand", seats > asked.demands[papers]),
        _Cause("to even the loads", loads > problem.max_papers[reviewers]),
        _Cause("to spread the shortage", seats > problem.demands[papers]),
        _Cause("a rule", breaks_a_rule[papers]),
    ]


def _first_reason(causes: list[_Cause], position: int) -> str:
    """Return the first reason that applies to the removed pair at this position."""
    for cause in causes:
        if cause.applies[position]:
            return cause.reason
    return MOVED


def _additions(
    problem: Problem, earlier: Pairs, now: Pairs, papers_with_removals: set[str]
) -> list[Change]:
    """Return the additions of the revision's pairs that are not among the earlier ones."""
    added = now.without(earlier)
    is_forced = problem.forced.contains(added.rows, added.columns)
    had_reviewers = earlier.per_row() > 0
    additions = []
    for position, (paper, reviewer) in enumerate(added.as_tuples()):
        if is_forced[position]:
            reason = "forced"
        elif problem.papers[paper] in papers_with_removals:
            reason = "a replacement"
        elif had_reviewers[paper]:
            reason = "an open seat"
        else:
            reason = "a new paper"
        additions.append(Change(ADD, problem.papers[paper], problem.reviewers[reviewer], reason))
    return additions
