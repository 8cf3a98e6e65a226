"""Fits a match around what a venue on OpenReview has deployed, and whom it has invited.

A deployed pair that stands is forced. Where that cannot be, as for a conflict or an outsider, it is
only *counted*: it takes a seat and a part of a load, and is no part of the problem. So is a pending
invitation.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..messages.kinds import AboutVenue
from ..messages.logs import Notices
from ..messages.wording import named
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.breaches import rule_breaches
from ..problem.pairs import Pairs
from ..problem.rules import RECIPROCAL
from ..settings.venue import Policy
from .facts import Facts
from .reviews import IdPair

IN_CONFLICT = (
    "A deployed reviewer is in conflict on {papers}, and counts until removed in OpenReview."
)
AGAINST_RULE = (
    "A deployed reviewer breaks a rule on {papers}, and counts until removed in OpenReview."
)
VOID = "Someone who may not review {papers} is invited to; cancel that. The seat is filled anew."


class Bounds(NamedTuple):
    """How many reviews each paper and reviewer has, and which pairs are decided beforehand."""

    demands: Ints
    minimums: Ints
    maximums: Ints
    conflicts: Pairs
    forced: Pairs


def within_venue(
    bounds: Bounds,
    problem_within: Callable[[Bounds], Problem],
    policy: Policy,
    facts: Facts,
    notices: Notices,
) -> Problem:
    """Return the problem that leaves room for a venue's deployed pairs and invitations."""
    # A minimum follows a custom load down, and that is no cause for a warning.
    is_custom = bounds.maximums != policy.max_papers_default
    minimums = np.where(is_custom, np.minimum(bounds.minimums, bounds.maximums), bounds.minimums)
    bounds = bounds._replace(minimums=minimums)
    in_conflict = facts.pairs_of(facts.assignments.deployed).intersection(bounds.conflicts)
    _warn_of_papers(in_conflict, IN_CONFLICT, facts, notices)
    void = _void_invitations(bounds, facts)
    _warn_of_papers(void, VOID, facts, notices)

    problem = problem_within(_around_deployed(bounds, facts, void, Pairs.empty(facts.shape)))
    against_rules = _deployed_against_rules(problem, facts)
    _warn_of_papers(against_rules, AGAINST_RULE, facts, notices)
    seated = facts.pairs_of([*facts.assignments.deployed, *facts.assignments.invited])
    in_full_groups = _beside_counted(problem, seated.without(problem.forced).without(void), facts)
    if not (against_rules or in_full_groups):
        return problem
    around = _around_deployed(bounds, facts, void, against_rules)
    return problem_within(around._replace(conflicts=around.conflicts.union(in_full_groups)))


def _around_deployed(bounds: Bounds, facts: Facts, void: Pairs, against_rules: Pairs) -> Bounds:
    """Return the bounds with the deployed pairs forced, but for those that are only counted."""
    assignments = facts.assignments
    forced = facts.pairs_of(assignments.deployed).without(bounds.conflicts).without(against_rules)
    is_forced = set(facts.ids_of(forced))
    counted = [pair for pair in assignments.deployed if pair not in is_forced]
    of_papers, of_reviewers = _counts_of(counted, facts)
    demands = np.maximum(bounds.demands - of_papers, forced.per_row())
    maximums = np.maximum(bounds.maximums - of_reviewers, forced.per_column())

    # An invitation takes only a place that is open, and pushes no deployed pair out.
    held = forced.union(facts.pairs_of(assignments.movable or ()).without(bounds.conflicts))
    held = held.only(maximums[held.columns] > 0).union(bounds.forced)
    invited = facts.pairs_of(assignments.invited).without(held)
    takes_no_place = set(facts.ids_of(held.union(void)))
    pending = [pair for pair in assignments.invited if pair not in takes_no_place]
    to_papers, to_reviewers = _counts_of(pending, facts)
    demands -= np.clip(demands - held.per_row(), 0, to_papers)
    maximums -= np.clip(maximums - held.per_column(), 0, to_reviewers)
    return Bounds(
        demands=demands,
        minimums=np.maximum(bounds.minimums - of_reviewers - to_reviewers, 0),
        maximums=maximums,
        conflicts=bounds.conflicts.union(against_rules).union(invited),
        forced=bounds.forced.without(against_rules).union(forced),
    )


def _void_invitations(bounds: Bounds, facts: Facts) -> Pairs:
    """Return the pending invitations of those who are in conflict, or take no paper."""
    invited = facts.pairs_of(facts.assignments.invited)
    is_barred = bounds.conflicts.contains(invited.rows, invited.columns)
    return invited.only(is_barred | (bounds.maximums[invited.columns] == 0))


def _beside_counted(problem: Problem, counted: Pairs, facts: Facts) -> Pairs:
    """Return the new pairs that would pass a group's most, given some that are only counted."""
    rules = problem.rules
    by_paper: list[list[int]] = [[] for _ in range(facts.shape[0])]
    seated = counted.union(problem.forced)
    for paper in np.unique(counted.rows).tolist() if rules else ():
        _, groups = rules.groups_of(paper, seated.row(paper))
        numbers, counts = np.unique(groups, return_counts=True)
        for number in numbers[counts >= rules.most[numbers]].tolist():
            by_paper[paper] += rules.groups[number].members_for(paper).tolist()
    held = seated.union(facts.pairs_of(facts.assignments.movable or ()))
    return Pairs.from_lists(by_paper, facts.shape).without(held)


def _counts_of(pairs: Sequence[IdPair], facts: Facts) -> tuple[Ints, Ints]:
    """Return how many of these pairs each paper has, and each reviewer."""
    papers, reviewers = facts.indices_of(pairs)
    return (
        np.bincount(papers[papers >= 0], minlength=facts.shape[0]),
        np.bincount(reviewers[reviewers >= 0], minlength=facts.shape[1]),
    )


def _deployed_against_rules(problem: Problem, facts: Facts) -> Pairs:
    """Return deployed pairs without which the other forced ones leave every rule within reach."""
    deployed = facts.pairs_of(facts.assignments.deployed).intersection(problem.forced)
    if not deployed or not problem.rules:
        return Pairs.empty(facts.shape)
    found = [*_above_bounds(problem, deployed), *_in_needed_seats(problem, deployed)]
    return Pairs.of([row for row, _ in found], [column for _, column in found], facts.shape)


def _above_bounds(problem: Problem, deployed: Pairs) -> Iterator[tuple[int, int]]:
    """Yield those beyond the most of a group, and one of each two who review each other."""
    rules = problem.rules
    for breach in rule_breaches(problem, problem.forced, among=[]):
        paper = breach.papers[-1]
        if breach.kind == RECIPROCAL:
            assert rules.authors is not None
            authors = np.intersect1d(deployed.row(paper), rules.authors.row(breach.papers[0]))
            yield from ((paper, author) for author in authors.tolist())
            continue
        counts = np.zeros(len(rules.groups), np.int64)
        for reviewer in deployed.row(paper).tolist():
            _, groups = rules.groups_of(paper, np.array([reviewer]))
            if (counts[groups] < rules.most[groups]).all():
                counts[groups] += 1
            else:
                yield paper, reviewer


def _in_needed_seats(problem: Problem, deployed: Pairs) -> Iterator[tuple[int, int]]:
    """Yield those outside a required group, on the papers that have too few seats left for it."""
    open_seats = problem.demands - problem.forced.per_row()
    for number in np.flatnonzero(problem.rules.least).tolist():
        group = problem.rules.groups[number]
        lacking = np.minimum(problem.demands, group.least) - group.count_in(problem.forced)
        is_member = group.counts(deployed.rows, deployed.columns)
        is_in_the_way = (lacking > open_seats)[deployed.rows] & ~is_member
        yield from deployed.only(is_in_the_way).as_tuples()


def _warn_of_papers(pairs: Pairs, text: str, facts: Facts, notices: Notices) -> None:
    """Warn of some pairs, whose papers take the place of {papers}. It names no reviewer."""
    if pairs:
        where = named("paper", sorted({paper for paper, _ in facts.ids_of(pairs)}))
        notices.warn(AboutVenue.TO_UNDO, text.format(papers=where))
