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
from ...kernels.envy import appraise, due_to_forced, envies
from ...kernels.jit import inlined, step, wide
from ...kernels.rows import Rows, score_of
from ...kernels.watchers import EXCUSE_FORCED, WARY, Watch, gather_watchers, most_without_best
from ...problem import Problem
from ...problem.arrays import Flags, Floats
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


@step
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


@step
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


@step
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
