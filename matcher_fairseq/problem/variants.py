"""Problems that differ from a given one in one respect.

A variant shares all else with its original, so it costs next to nothing. It is not validated
again: the caller vouches for what it passes.
"""

import copy
from collections.abc import Sequence
from dataclasses import replace

from . import Problem
from .arrays import Ints, read_only
from .draw import Draw
from .pairs import Pairs
from .probability_limits import Limits
from .rules import Group, Rules
from .scores import Scores


def with_bounds(
    problem: Problem,
    *,
    demands: Ints | None = None,
    min_papers: Ints | None = None,
    max_papers: Ints | None = None,
) -> Problem:
    """Return the problem with other demands or loads. Those that are not given stay."""
    bounds = {"demands": demands, "min_papers": min_papers, "max_papers": max_papers}
    changes = {}
    for name, bound in bounds.items():
        if bound is not None:
            changes[name] = read_only(bound.astype(problem.demands.dtype))
    return _changed(problem, **changes)


def with_forced(problem: Problem, forced: Pairs) -> Problem:
    """Return the problem with these forced pairs in place of its own."""
    return _changed(problem, forced=forced)


def with_more_conflicts(problem: Problem, barred: Pairs) -> Problem:
    """Return the problem in which these pairs are conflicts too, and in no draw."""
    draw = problem.draw
    if draw is not None:
        draw = replace(draw, available=draw.available.settled(barred, is_available=False))
    return _changed(problem, conflicts=problem.conflicts.union(barred), draw=draw)


def with_scores(problem: Problem, scores: Scores) -> Problem:
    """Return the problem with other scores of the same shape."""
    return _changed(problem, scores=scores)


def with_rules(problem: Problem, rules: Rules) -> Problem:
    """Return the problem with these rules in place of its own."""
    return _changed(problem, rules=rules)


def with_only_groups(problem: Problem, groups: Sequence[Group]) -> Problem:
    """Return the problem with no rules but the bounds on these groups."""
    return with_rules(problem, Rules(problem.shape[1], groups))


def with_limits(problem: Problem, limits: Limits) -> Problem:
    """Return the problem with other probability limits. Its conflicts stay as they are."""
    return _changed(problem, limits=limits)


def with_draw(problem: Problem, draw: Draw | None) -> Problem:
    """Return the problem in which only a draw's pairs are available; with None, all are again."""
    return _changed(problem, draw=draw)


def _changed(problem: Problem, **attributes: object) -> Problem:
    variant = copy.copy(problem)
    vars(variant).update(attributes)  # a Problem refuses ordinary assignment
    return variant
