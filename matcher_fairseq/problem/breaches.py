"""Whether an assignment is valid. This is plain NumPy, and shares nothing with the solvers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..messages.wording import counted
from . import Problem
from .arrays import Flags, Ints
from .pairs import Pairs
from .rules import KEEP_APART, RECIPROCAL, Group


class Breach(NamedTuple):
    """One way in which an assignment is not valid. An audit lists them as its `breaches`.

    Attributes:
        kind: What is breached, as one of these texts.
            "conflict": an assigned pair is a conflict.
            "forced pair": a forced pair is not assigned.
            "zero score": an assigned pair scores 0, and the problem does not allow that.
            "demand": a paper has more or fewer reviewers than its demand.
            "load": a reviewer has more papers than their maximum, or fewer than their minimum.
            "attribute rule": a paper has too many or too few of a group.
            "institution": a paper has too many reviewers from one institution.
            "keep apart": two people who must not share a paper do.
            "reciprocal": two people review each other's papers.
            "duplicate": a pair is listed more than once.
            "unknown id": a paper or a reviewer is not in the venue.
            "probability limit": a randomized solver used a pair that it had not drawn. Only the
                check of a solver's own answer can find this.
        message: A sentence for people, which names the papers and reviewers by their ids.
    """

    kind: str
    message: str


class RuleBreach(NamedTuple):
    """A breach of a rule, and where it is.

    Attributes:
        kind: As in `Breach`.
        message: As in `Breach`.
        papers: The indices of the papers involved: one for a group, two for reciprocal reviewing.
    """

    kind: str
    message: str
    papers: tuple[int, ...]


def first_of_each_kind(breaches: Sequence[Breach], most: int) -> list[list[Breach]]:
    """Return up to `most` breaches of each kind, so that a common kind cannot hide the others."""
    by_kind: dict[str, list[Breach]] = {}
    for breach in breaches:
        by_kind.setdefault(breach.kind, []).append(breach)
    return [own[:most] for own in by_kind.values()]


def find_breaches(problem: Problem, pairs: Pairs) -> list[Breach]:
    """Return every way in which these pairs are not a valid assignment; nothing if they are one."""
    breaches = _pair_breaches(problem, pairs)
    breaches += _demand_breaches(problem, pairs)
    breaches += _load_breaches(problem, pairs)
    for breach in rule_breaches(problem, pairs):
        breaches.append(Breach(breach.kind, breach.message))
    return breaches


def _pair_breaches(problem: Problem, pairs: Pairs) -> list[Breach]:
    """Return a breach for each pair that is assigned and must not be, or the reverse."""
    papers, reviewers = pairs.rows, pairs.columns
    forced = problem.forced

    is_conflict = problem.conflicts.contains(papers, reviewers)
    breaches = _about_pairs(problem, "conflict", pairs, is_conflict, "are in conflict")

    is_missing = ~pairs.contains(forced.rows, forced.columns)
    fault = "are forced but not assigned"
    breaches += _about_pairs(problem, "forced pair", forced, is_missing, fault)

    if problem.draw:
        is_drawn = problem.draw.available.contains(papers, reviewers)
        is_barred = ~is_drawn & ~forced.contains(papers, reviewers)
        breaches += _about_pairs(problem, "probability limit", pairs, is_barred, "were not drawn")

    if not problem.allow_zero_scores:
        is_zero = problem.scores.at(papers, reviewers) == 0
        is_barred = is_zero & ~forced.contains(papers, reviewers)
        fault = "have score 0, and zero score assignments are not allowed"
        breaches += _about_pairs(problem, "zero score", pairs, is_barred, fault)
    return breaches


def _about_pairs(
    problem: Problem, kind: str, pairs: Pairs, is_at_fault: Flags, fault: str
) -> list[Breach]:
    """Return a breach for each pair that is at fault. `fault` ends the sentence about it."""
    breaches = []
    for paper, reviewer in zip(pairs.rows[is_at_fault], pairs.columns[is_at_fault], strict=True):
        pair = f"Paper {problem.papers[paper]} and reviewer {problem.reviewers[reviewer]}"
        breaches.append(Breach(kind, f"{pair} {fault}."))
    return breaches


def _demand_breaches(problem: Problem, pairs: Pairs) -> list[Breach]:
    """Return a breach for each paper that does not have exactly its demand."""
    sizes = pairs.per_row()
    breaches = []
    for paper in np.flatnonzero(sizes != problem.demands):
        message = (
            f"Paper {problem.papers[paper]} has {counted(sizes[paper], 'reviewer')}, "
            f"but its user demand is {problem.demands[paper]}."
        )
        breaches.append(Breach("demand", message))
    return breaches


def _load_breaches(problem: Problem, pairs: Pairs) -> list[Breach]:
    """Return a breach for each reviewer above their maximum, then each below their minimum."""
    loads = pairs.per_column()

    def breach_of(reviewer: int, setting: str, bounds: Ints) -> Breach:
        message = (
            f"Reviewer {problem.reviewers[reviewer]} has {counted(loads[reviewer], 'paper')}, "
            f"but {setting} is {bounds[reviewer]}."
        )
        return Breach("load", message)

    breaches = []
    for reviewer in np.flatnonzero(loads > problem.max_papers).tolist():
        breaches.append(breach_of(reviewer, "max papers", problem.max_papers))
    for reviewer in np.flatnonzero(loads < problem.min_papers).tolist():
        breaches.append(breach_of(reviewer, "min papers", problem.min_papers))
    return breaches


def rule_breaches(
    problem: Problem, pairs: Pairs, among: Sequence[int] | None = None
) -> list[RuleBreach]:
    """Return the breaches of the problem's rules: upper bounds, lower bounds, then reciprocity.

    More pairs could mend a lower bound, so for an unfinished assignment those can be checked only
    `among` some papers. The other rules are always checked for all.
    """
    if not problem.rules:
        return []
    papers = np.arange(problem.shape[0]) if among is None else np.array(among, np.int64)
    breaches = _upper_bound_breaches(problem, pairs)
    breaches += _lower_bound_breaches(problem, pairs, papers)
    breaches += _reciprocal_breaches(problem, pairs)
    return breaches


def _upper_bound_breaches(problem: Problem, pairs: Pairs) -> list[RuleBreach]:
    """Return a breach wherever a paper has too many of a group."""
    rules = problem.rules
    width = rules.memberships.width
    # There can be thousands of groups, so only each (paper, group) that occurs is counted.
    positions, groups = rules.groups_of(pairs.rows, pairs.columns)
    keys = pairs.rows[positions].astype(np.int64) * width + groups
    keys, counts = np.unique(keys, return_counts=True)
    papers, groups = np.divmod(keys, width)

    breaches = []
    for index in np.flatnonzero(counts > rules.most[groups]):
        group = rules.groups[groups[index]]
        breaches.append(_group_breach(problem, int(papers[index]), group, int(counts[index])))
    return breaches


def _lower_bound_breaches(problem: Problem, pairs: Pairs, papers: Ints) -> list[RuleBreach]:
    """Return a breach wherever one of these papers has too few of a group."""
    breaches = []
    for number in np.flatnonzero(problem.rules.least).tolist():
        group = problem.rules.groups[number]
        counts = group.count_in(pairs)
        is_short = counts < np.minimum(problem.demands, group.least)
        for paper in papers[is_short[papers]].tolist():
            breaches.append(_group_breach(problem, paper, group, int(counts[paper])))
    return breaches


def _group_breach(problem: Problem, paper: int, group: Group, count: int) -> RuleBreach:
    """Return the breach of a paper that has `count` of the group's members."""
    its_id = problem.papers[paper]
    if group.kind == KEEP_APART:
        message = f"Reviewers {group.name} must be kept apart, but both review paper {its_id}."
    else:
        message = f"Paper {its_id} must have {group}, but has {count}."
    return RuleBreach(group.kind, message, (paper,))


def _reciprocal_breaches(problem: Problem, pairs: Pairs) -> list[RuleBreach]:
    """Return one breach for each two people who review each other's papers."""
    positions, authors = problem.rules.authors_reviewed(pairs)
    reviewers, count = pairs.columns[positions].astype(np.int64), pairs.width
    is_returned = np.isin(reviewers * count + authors, authors.astype(np.int64) * count + reviewers)
    positions, authors = positions[is_returned], authors[is_returned]
    reviewer_and_author = zip(pairs.columns[positions].tolist(), authors.tolist(), strict=True)
    paper_between = dict(zip(reviewer_and_author, pairs.rows[positions].tolist(), strict=True))

    breaches = []
    for (one, other), paper in paper_between.items():
        if one < other:
            in_return = paper_between[other, one]
            message = (
                f"Reviewers {problem.reviewers[one]} and {problem.reviewers[other]} review each "
                f"other's papers, {problem.papers[paper]} and {problem.papers[in_return]}."
            )
            breaches.append(RuleBreach(RECIPROCAL, message, (paper, in_return)))
    return breaches
