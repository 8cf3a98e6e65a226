"""Finds a paper for which a pick would break WEF1, by asking only the watchers."""

from ...kernels.bundles import Bundles
from ...kernels.envy import Standards, appraise, due_to_forced, envies
from ...kernels.jit import inlined, step, wide
from ...kernels.rows import Rows, score_of
from ...kernels.watchers import EXCUSE_FORCED, WARY, Watch, gather_watchers, most_without_best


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
    rows: Rows, bundles: Bundles, standards: Standards, watch: Watch, pick: tuple[int, int]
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
        if possible and found < 0 and _objects(rows, bundles, standards, watch, judge, pick):
            found = judge
    return found


@step
def find_objector(
    rows: Rows, bundles: Bundles, standards: Standards, watch: Watch, pick: tuple[int, int]
) -> int:
    """A paper for which this (picker, reviewer) would break WEF1, or -1."""
    judge = watch.last_objector[pick[0]]
    if judge >= 0 and _objects(rows, bundles, standards, watch, judge, pick):
        return judge
    for index in range(watch.tally[WARY]):
        if _objects(rows, bundles, standards, watch, watch.wary[index], pick):
            return watch.wary[index]
    if bundles.sizes[pick[0]] == 0:
        return -1
    return _objecting_watcher(rows, bundles, standards, watch, pick)
