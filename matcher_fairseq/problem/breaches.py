"""Whether an assignment is valid. Plain NumPy, sharing nothing with the solvers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..messages.wording import counted
from . import Problem
from .arrays import Flags, Ints
from .pairs import Pairs
from .rules import RECIPROCAL


class Breach(NamedTuple):
    kind: str
    message: str


class RuleBreach(NamedTuple):
    kind: str
    message: str
    papers: tuple[int, ...]


def find_breaches(problem: Problem, pairs: Pairs) -> list[Breach]:
    return [
        *_pair_breaches(problem, pairs),
        *_demand_breaches(problem, pairs),
        *_load_breaches(problem, pairs),
        *(Breach(breach.kind, breach.message) for breach in rule_breaches(problem, pairs)),
    ]


def _about_pairs(problem: Problem, kind: str, pairs: Pairs, bad: Flags, fault: str) -> list[Breach]:
    return [
        Breach(kind, f"Paper {problem.papers[p]} and reviewer {problem.reviewers[r]} {fault}.")
        for p, r in zip(pairs.rows[bad], pairs.columns[bad], strict=True)
    ]


def _pair_breaches(problem: Problem, pairs: Pairs) -> list[Breach]:
    cells, forced = (pairs.rows, pairs.columns), problem.forced
    conflicted = problem.conflicts.contains(*cells)
    missing = ~pairs.contains(forced.rows, forced.columns)
    found = _about_pairs(problem, "conflict", pairs, conflicted, "are in conflict")
    found += _about_pairs(problem, "forced pair", forced, missing, "are forced but not assigned")
    if problem.draw:
        stray = ~(problem.draw.available.contains(*cells) | forced.contains(*cells))
        found += _about_pairs(problem, "probability limit", pairs, stray, "were not drawn")
    if not problem.allow_zero_scores:
        zero = (problem.scores.at(*cells) == 0) & ~forced.contains(*cells)
        fault = "have score 0, and zero score assignments are not allowed"
        found += _about_pairs(problem, "zero score", pairs, zero, fault)
    return found


def _demand_breaches(problem: Problem, pairs: Pairs) -> list[Breach]:
    sizes = pairs.per_row()
    return [
        Breach(
            "demand",
            f"Paper {problem.papers[paper]} has {counted(sizes[paper], 'reviewer')}, "
            f"but its user demand is {problem.demands[paper]}.",
        )
        for paper in np.flatnonzero(sizes != problem.demands)
    ]


def _load_breaches(problem: Problem, pairs: Pairs) -> list[Breach]:
    loads = pairs.per_column()
    limits = (
        ("max papers", problem.max_papers, loads > problem.max_papers),
        ("min papers", problem.min_papers, loads < problem.min_papers),
    )
    return [
        Breach(
            "load",
            f"Reviewer {problem.reviewers[reviewer]} has {counted(loads[reviewer], 'paper')}, "
            f"but {setting} is {limit[reviewer]}.",
        )
        for setting, limit, bad in limits
        for reviewer in np.flatnonzero(bad)
    ]


def member_counts(pairs: Pairs, members: Ints) -> Ints:
    """Per paper, how many of its reviewers are among `members`."""
    return np.bincount(pairs.rows[np.isin(pairs.columns, members)], minlength=pairs.shape[0])


def rule_breaches(
    problem: Problem, pairs: Pairs, among: Sequence[int] | None = None
) -> list[RuleBreach]:
    """Lower bounds, which more pairs could mend, are checked for all papers or `among` some."""
    if not problem.rules:
        return []
    papers = np.arange(problem.shape[0]) if among is None else np.array(among, np.int64)
    counts = [*_too_many(problem, pairs), *_too_few(problem, pairs, papers)]
    found = []
    for paper, number, count in counts:
        group = problem.rules.groups[number]
        message = f"Paper {problem.papers[paper]} must have {group}, but has {count}."
        found.append(RuleBreach(group.kind, message, (paper,)))
    return found + list(_reciprocal(problem, pairs))


def _too_many(problem: Problem, pairs: Pairs) -> Iterator[tuple[int, int, int]]:
    memberships = problem.rules.memberships
    places, groups = memberships.expand(pairs.columns)
    keys, counts = np.unique(
        pairs.rows[places].astype(np.int64) * memberships.width + groups, return_counts=True
    )
    papers, groups = np.divmod(keys, memberships.width)
    for index in np.flatnonzero(counts > problem.rules.most[groups]):
        yield int(papers[index]), int(groups[index]), int(counts[index])


def _too_few(problem: Problem, pairs: Pairs, papers: Ints) -> Iterator[tuple[int, int, int]]:
    for number in np.flatnonzero(problem.rules.least).tolist():
        group = problem.rules.groups[number]
        counts = member_counts(pairs, group.members)
        for paper in papers[(counts < np.minimum(problem.demands, group.least))[papers]].tolist():
            yield paper, number, int(counts[paper])


def _reciprocal(problem: Problem, pairs: Pairs) -> Iterator[RuleBreach]:
    places, authors = problem.rules.authors_reviewed(pairs)
    people = zip(pairs.columns[places].tolist(), authors.tolist(), strict=True)
    reviewed = dict(zip(people, pairs.rows[places].tolist(), strict=True))
    for (one, other), paper in reviewed.items():
        if one < other and (back := reviewed.get((other, one))) is not None:
            message = (
                f"Reviewers {problem.reviewers[one]} and {problem.reviewers[other]} review each "
                f"other's papers, {problem.papers[paper]} and {problem.papers[back]}."
            )
            yield RuleBreach(RECIPROCAL, message, (paper, back))
