"""Finds a paper for which a pick would break WEF1, by asking only the few that could object.

The paper that picks is the *picker*, and one that is asked is a *judge*. A judge likes each of its
own picks at least as well as any reviewer who is picked later, unless it had to pass that reviewer
over. That alone gives WEF1, so only the papers that passed over one of the picker's reviewers are
asked. These are their *watchers*, and correspond to the "attempted" sets of Payan and Zick.
`passed_over` keeps the index of them.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles
from ...kernels.chunked_lists import append
from ...kernels.envy import appraise, due_to_forced, envies, may_envy_anyone, mean_score
from ...kernels.jit import compiled, inlined, wide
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


class Pick(NamedTuple):
    """A paper, and the reviewer whom it wants to take."""

    paper: int
    reviewer: int


class Standards(NamedTuple):
    """What envy is measured with. Picking never changes these.

    Attributes:
        tolerances: Per paper, how much envy is put down to rounding.
        lowest_scores: Per paper, its lowest score for any reviewer.
        placed_together: Per reviewer, whether some paper had them and others before picking
            began. Such pairs followed no order of turns, so any paper may have passed them over.
        has_equal_demands: Whether all papers that need reviews need the same number.
    """

    tolerances: Floats
    lowest_scores: Floats
    placed_together: Flags
    has_equal_demands: bool


def standards_of(problem: Problem, start: Pairs) -> Standards:
    """Return the standards for picks that go on from the pairs in `start`."""
    shares_a_paper = start.per_row()[start.rows] > 1
    placed_together = np.zeros(problem.shape[1], np.bool_)
    placed_together[start.columns[shares_a_paper]] = True
    distinct_demands = np.unique(problem.demands[problem.demands > 0])
    return Standards(
        tolerances=problem.scores.tolerances,
        lowest_scores=problem.scores.lowest,
        placed_together=placed_together,
        has_equal_demands=len(distinct_demands) == 1,
    )


@compiled
def find_objector(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, standards: Standards, watch: Watch, pick: Pick, offers: Floats
) -> int:
    """Return a paper for which the pick would break WEF1, or -1 if there is none.

    `offers` has each paper's key in the queue, and only decides among several objectors.
    """
    # Whoever objected to the picker's last candidate is likely to object again.
    judge = watch.last_objector[pick.paper]
    if judge >= 0 and _objects_to_pick(rows, bundles, standards, watch, pick, judge=judge):
        return judge
    # Wary papers could envy reviewers whom they do not watch, so they are always asked.
    for index in range(watch.tally[WARY]):
        judge = watch.wary[index]
        if _objects_to_pick(rows, bundles, standards, watch, pick, judge=judge):
            return judge
    if bundles.sizes[pick.paper] == 0:
        return -1  # a first reviewer is the one whom WEF1 leaves out
    return _objecting_watcher(rows, bundles, standards, watch, pick, offers=offers)


@compiled
def _objecting_watcher(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, standards: Standards, watch: Watch, pick: Pick, offers: Floats
) -> int:
    """Return an objector among the watchers of the picker's new bundle, or -1.

    Of several, it is the one with the lowest offer. That one is likely to pick last, and so to
    object for longest.
    """
    picker = pick.paper
    first_seat = bundles.starts[picker]
    size = bundles.sizes[picker]
    suspect_count = gather_watchers(watch, pick.reviewer, wide(0))
    for seat in range(first_seat, first_seat + size):
        suspect_count = gather_watchers(watch, bundles.reviewers[seat], suspect_count)

    objector = -1
    for index in range(suspect_count):
        judge = watch.suspects[index]
        # This also clears the judge's sums for the next pick, so no suspect may be left out.
        bound = most_without_best(watch, judge, size)
        # Only half the tolerance, so that rounding in the bound cannot hide an objector.
        may_object = envies(bundles, standards.tolerances[judge] / 2, judge, picker, bound)
        picks_later = objector < 0 or offers[judge] < offers[objector]
        if not (may_object and picks_later):
            continue
        if _objects_to_pick(rows, bundles, standards, watch, pick, judge=judge):
            objector = judge
    return objector


@inlined
def _objects_to_pick(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, standards: Standards, watch: Watch, pick: Pick, judge: int
) -> bool:
    """Say whether the pick would break WEF1 for the judge."""
    return _objects_to_score(
        rows,
        bundles,
        judge=judge,
        picker=pick.paper,
        score=score_of(rows, judge, pick.reviewer),
        tolerance=standards.tolerances[judge],
        excuse_forced=watch.tally[EXCUSE_FORCED] > 0,
    )


@inlined
def objects_to_any_reviewer(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, standards: Standards, watch: Watch, judge: int, picker: int
) -> bool:
    """Say whether the judge would object even if the picker took the one it scores lowest."""
    return _objects_to_score(
        rows,
        bundles,
        judge=judge,
        picker=picker,
        score=standards.lowest_scores[judge],
        tolerance=standards.tolerances[judge],
        excuse_forced=watch.tally[EXCUSE_FORCED] > 0,
    )


@compiled
def _objects_to_score(  # noqa: PLR0917
    rows: Rows,
    bundles: Bundles,
    judge: int,
    picker: int,
    score: float,
    tolerance: float,
    excuse_forced: bool,  # noqa: FBT001
) -> bool:
    """Say whether the judge objects if the picker gains a reviewer to whom it gives this score.

    With `excuse_forced`, envy that forced pairs account for is no reason to object.
    """
    if judge == picker:
        return False
    total, best = appraise(rows, bundles, judge, picker, bundles.sizes[picker])
    new_total = total + score
    new_best = max(best, score)
    if not envies(bundles, tolerance, judge, picker, new_total - new_best):
        return False
    if excuse_forced:
        return not due_to_forced(rows, bundles, tolerance, judge, picker, (new_total, new_best))
    return True


@compiled
def watch_passed_over(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, standards: Standards, watch: Watch, room: Ints, paper: int
) -> None:
    """Bring the index up to date for a paper that has gained reviewers.

    The index's pool must have one spare chunk per reviewer.
    """
    earlier_worst = watch.worst[paper]
    worst = _worst_score(bundles, paper)

    # With a pick below 0, or below the score of unscored pairs, passing over is not the only cause
    # of envy. Such a paper watches everyone above its mean score instead.
    if may_envy_anyone(rows, worst):
        if not may_envy_anyone(rows, earlier_worst):
            watch.levels[paper] = np.inf  # so that `lower_level` starts from the top
            watch.worst[paper] = worst
        lower_level(rows, watch, paper, mean_score(bundles, paper))
        return

    # With equal demands, a paper's last pick is compared with no other.
    has_made_last_pick = bundles.sizes[paper] == bundles.demands[paper] > bundles.forced[paper]
    if worst >= earlier_worst or (standards.has_equal_demands and has_made_last_pick):
        return

    level = _watch_between(rows, standards, watch, room, paper, low=worst, high=earlier_worst)
    # A level above this range is the score of a better reviewer who is still not watched.
    if earlier_worst == np.inf or watch.levels[paper] <= earlier_worst:
        watch.levels[paper] = level
    watch.worst[paper] = worst


@inlined
def _worst_score(bundles: Bundles, paper: int) -> float:
    """Return the paper's lowest score for a reviewer of its own, or infinity if it has none."""
    worst = np.inf
    first_seat = bundles.starts[paper]
    for seat in range(first_seat, first_seat + bundles.sizes[paper]):
        worst = min(worst, bundles.scores[seat])
    return worst


@inlined
def _watch_between(  # noqa: PLR0917
    rows: Rows, standards: Standards, watch: Watch, room: Ints, paper: int, low: float, high: float
) -> float:
    """Watch the reviewers with a score in (low, high] who have room or were placed together.

    Return the paper's best score for the others in that range, or `low` if there are none.
    """
    start, first, size = stored_span(rows, paper)
    best_unwatched = low
    for block_start in range(0, size, BLOCK):
        block_end = min(block_start + BLOCK, size)
        if not may_hold(rows, start, block_start, block_end, low, high):
            continue
        for index in range(block_start, block_end):
            score = stored_score(rows, start, index)
            reviewer = stored_column(rows, first, index)
            # For speed: an unsigned index skips the test for a negative one, and `&` makes one
            # rare branch where `and` would make several that the processor cannot predict.
            place = np.uint64(reviewer)
            is_in_range = (low < score) & (score <= high)
            may_be_envied = (room[place] > 0) | standards.placed_together[place]
            if is_in_range & may_be_envied:
                append(watch.watchers, reviewer, paper, score)
            else:
                best_unwatched = max(best_unwatched, score if is_in_range else low)
    return best_unwatched
