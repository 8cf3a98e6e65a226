"""Finds a paper for which a pick would break WEF1, by asking only the few that could object.

A paper likes each of its picks at least as well as any reviewer who is picked later, unless it had
to pass that reviewer over. That alone gives WEF1, so only papers that passed over one of the
picker's reviewers are asked: the paper's "attempted" sets.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles
from ...kernels.chunked_lists import append
from ...kernels.envy import appraise, due_to_forced, envies, may_envy_anyone, mean_score
from ...kernels.jit import inlined, step, wide
from ...kernels.rows import (
    BLOCK,
    Rows,
    may_hold,
    score_of,
    stored_column,
    stored_score,
    stored_span,
)
from ...kernels.watchers import (
    EXCUSE_FORCED,
    WARY,
    Watch,
    gather_watchers,
    lower_level,
    most_without_best,
)
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints
from ...problem.pairs import Pairs


class Standards(NamedTuple):
    """What each paper's envy is measured with."""

    tolerances: Floats
    lowest: Floats
    placed_together: Flags  # per reviewer; pairs placed before picking follow no order of turns
    is_uniform: bool  # with equal demands, a paper's last pick is compared with no other


def standards_of(problem: Problem, start: Pairs) -> Standards:
    together = np.zeros(problem.shape[1], np.bool_)
    together[start.columns[start.per_row()[start.rows] > 1]] = True
    is_uniform = len(np.unique(problem.demands[problem.demands > 0])) == 1
    return Standards(problem.scores.tolerances, problem.scores.lowest, together, is_uniform)


@step
def watch_passed_over(
    rows: Rows, bundles: Bundles, standards: Standards, room: Ints, watch: Watch, paper: int
) -> None:
    """Call when the paper has gained reviewers. Needs one spare chunk per reviewer."""
    size, before, worst = bundles.sizes[paper], watch.worst[paper], np.inf
    for seat in range(bundles.starts[paper], bundles.starts[paper] + size):
        worst = min(worst, bundles.scores[seat])
    if may_envy_anyone(rows, worst):  # the argument fails, so watch everyone above the mean
        if not may_envy_anyone(rows, before):
            watch.levels[paper], watch.worst[paper] = np.inf, worst
        lower_level(rows, watch, paper, mean_score(bundles, paper))
    elif worst < before and not (
        standards.is_uniform and size == bundles.demands[paper] > bundles.forced[paper]
    ):
        unlisted = _watch_between(rows, standards, room, watch, paper, (worst, before))
        if before == np.inf or watch.levels[paper] <= before:
            watch.levels[paper] = unlisted
        watch.worst[paper] = worst


@inlined
def _watch_between(
    rows: Rows,
    standards: Standards,
    room: Ints,
    watch: Watch,
    paper: int,
    span: tuple[float, float],
) -> float:
    """Watch those in (low, high] who may yet be picked. Returns a bound on the others' scores."""
    (low, high), (start, first, size) = span, stored_span(rows, paper)
    unlisted = low
    for block in range(0, size, BLOCK):
        end = min(block + BLOCK, size)
        for index in range(block, end if may_hold(rows, start, block, end, low, high) else block):
            score, reviewer = stored_score(rows, start, index), stored_column(rows, first, index)
            between, place = (low < score) & (score <= high), np.uint64(reviewer)
            if between & ((room[place] > 0) | standards.placed_together[place]):
                append(watch.watchers, reviewer, paper, score)
            else:
                unlisted = max(unlisted, score if between else low)
    return unlisted


@step
def objects_to_score(
    rows: Rows,
    bundles: Bundles,
    tolerance: float,
    excuse: bool,
    pair: tuple[int, int],
    score: float,
) -> bool:
    """Whether the judge objects to the picker's gaining a reviewer whom the judge scores so."""
    judge, picker = pair
    if judge == picker:
        return False
    total, best = appraise(rows, bundles, judge, picker, bundles.sizes[picker])
    worth = (total + score, max(best, score))
    return envies(bundles, tolerance, judge, picker, worth[0] - worth[1]) and not (
        excuse and due_to_forced(rows, bundles, tolerance, judge, picker, worth)
    )


@inlined
def _objects(
    rows: Rows, bundles: Bundles, rules: Standards, watch: Watch, judge: int, pick: tuple[int, int]
) -> bool:
    excuse, score = watch.tally[EXCUSE_FORCED] > 0, score_of(rows, judge, pick[1])
    return objects_to_score(rows, bundles, rules.tolerances[judge], excuse, (judge, pick[0]), score)


@step
def _objecting_watcher(
    rows: Rows,
    bundles: Bundles,
    standards: Standards,
    watch: Watch,
    offers: Floats,
    pick: tuple[int, int],
) -> int:
    picker, reviewer = pick
    first, size = bundles.starts[picker], bundles.sizes[picker]
    count = gather_watchers(watch, reviewer, wide(0))
    for seat in range(first, first + size):
        count = gather_watchers(watch, bundles.reviewers[seat], count)
    found = -1
    for index in range(count):
        judge = watch.suspects[index]
        bound = most_without_best(watch, judge, size)
        possible = envies(bundles, standards.tolerances[judge] / 2, judge, picker, bound)
        is_later = found < 0 or offers[judge] < offers[found]
        if possible and is_later and _objects(rows, bundles, standards, watch, judge, pick):
            found = judge
    return found


@step
def find_objector(
    rows: Rows,
    bundles: Bundles,
    standards: Standards,
    watch: Watch,
    offers: Floats,
    pick: tuple[int, int],
) -> int:
    """A paper for which this (picker, reviewer) would break WEF1, or -1.

    Of several, the one with the lowest offer is likely to pick last, and so to object for longest.
    """
    judge = watch.last_objector[pick[0]]
    if judge >= 0 and _objects(rows, bundles, standards, watch, judge, pick):
        return judge
    for index in range(watch.tally[WARY]):
        if _objects(rows, bundles, standards, watch, watch.wary[index], pick):
            return watch.wary[index]
    if bundles.sizes[pick[0]] == 0:
        return -1
    return _objecting_watcher(rows, bundles, standards, watch, offers, pick)
