"""Meets overlapping lower bounds that have almost no spare capacity, by planning them first.

Reviewers in the same groups are of one kind. A small integer program decides how many papers get
each mix of kinds that meets all the bounds; papers then choose mixes, and are given reviewers one
kind at a time. Picking greedily would waste the reviewers who are in several groups.
"""

from dataclasses import replace
from itertools import combinations_with_replacement, islice

import numpy as np
from scipy.optimize import LinearConstraint, milp

from ...problem import Problem
from ...problem.arrays import Floats, Ints, blocks
from ...problem.breaches import member_counts
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_forced, with_rules
from .rule_proofs import Fill

MOST_MIXES = 50_000


def planned_start(problem: Problem, fill: Fill, seconds: float) -> Pairs | None:
    """Pairs, the forced ones among them, that meet the lower bounds; None without a plan."""
    groups = [group for group in problem.rules.groups if group.least]
    is_member = np.array([np.isin(np.arange(problem.shape[1]), group.members) for group in groups])
    kinds, kind_of = np.unique(is_member.T, axis=0, return_inverse=True)
    have = np.column_stack([member_counts(problem.forced, group.members) for group in groups])
    least = np.minimum([group.least for group in groups], problem.demands[:, None]) - have
    most = np.minimum([group.most for group in groups], problem.demands[:, None]) - have
    seats = problem.demands - problem.forced.per_row()
    needs, need_of = np.unique(np.column_stack([seats, least, most]), axis=0, return_inverse=True)
    mixes = [_mixes(kinds.astype(np.int64), need[0], *np.split(need[1:], 2)) for need in needs]
    room = np.bincount(kind_of, problem.max_papers - problem.forced.per_column())
    counts = _papers_per_mix(mixes, np.bincount(need_of), room, seconds)
    if counts is None:
        return None
    plan = np.zeros((problem.shape[0], len(kinds)), np.int64)
    best = _best_by_kind(problem, kind_of, len(kinds))
    for number, (mix, count) in enumerate(zip(mixes, counts, strict=True)):
        papers, mix = need_of == number, mix[count > 0]
        plan[papers] = mix[fill(Problem(best[papers] @ mix.T, 1, count[count > 0])).columns]
    return _seated(problem, plan, kind_of, fill)


def _mixes(kinds: Ints, seats: int, least: Ints, most: Ints) -> Ints:
    """Each way to meet the bounds with no reviewer to spare, as a count per kind."""
    sizes = range(min(seats, np.maximum(least, 0).sum()) + 1)
    choices = (c for size in sizes for c in combinations_with_replacement(range(len(kinds)), size))
    mixes = np.array(
        [np.bincount(np.array(c, int), minlength=len(kinds)) for c in islice(choices, MOST_MIXES)]
    )
    members = mixes @ kinds
    fits = ((least <= members) & (members <= most)).all(axis=1)
    is_spare = [
        (mixes[:, k] > 0) & (members - kind >= least).all(axis=1) for k, kind in enumerate(kinds)
    ]
    return mixes[fits & ~np.any(is_spare, axis=0)]


def _papers_per_mix(
    mixes: list[Ints], papers: Ints, room: Ints, seconds: float
) -> list[Ints] | None:
    """Leaves each kind as large a share of its room as it can."""
    sizes, usage = [len(mix) for mix in mixes], np.vstack(mixes).T
    owners = np.repeat(np.arange(len(mixes)), sizes) == np.arange(len(mixes))[:, None]
    limits = [
        LinearConstraint(np.column_stack([owners, np.zeros(len(mixes))]), papers, papers),
        LinearConstraint(np.column_stack([usage, room]), 0, room),
    ]
    is_count = np.append(np.ones(sum(sizes)), 0)
    options = {"time_limit": seconds, "mip_rel_gap": 0.1}
    found = milp(is_count - 1, constraints=limits, integrality=is_count, options=options)
    if found.x is None:
        return None
    return np.split(np.rint(found.x[:-1]).astype(np.int64), np.cumsum(sizes)[:-1])


def _best_by_kind(problem: Problem, kind_of: Ints, kinds: int) -> Floats:
    best = np.empty((problem.shape[0], kinds))
    for rows in blocks(*problem.shape):
        scores = problem.scores.block(rows).copy()
        scores[problem.conflicts.cells(rows)] = problem.scores.lowest.min()
        for kind in range(kinds):
            best[rows, kind] = scores[:, kind_of == kind].max(axis=1)
    return best


def _seated(problem: Problem, plan: Ints, kind_of: Ints, fill: Fill) -> Pairs | None:
    """The other rules hold all along."""
    caps = [g._replace(least=0) for g in problem.rules.groups if g.most < problem.demands.max()]
    rules, placed = replace(problem.rules, groups=caps), problem.forced
    for kind in np.flatnonzero(plan.any(axis=0)):
        part = with_bounds(
            with_forced(with_rules(problem, rules), placed),
            demands=placed.per_row() + plan[:, kind],
            max_papers=np.where(kind_of == kind, problem.max_papers, placed.per_column()),
            min_papers=np.zeros_like(problem.min_papers),
        )
        placed = fill(part)
    owed = np.maximum(problem.min_papers - placed.per_column(), 0).sum()
    return placed if owed <= problem.demands.sum() - len(placed) else None
