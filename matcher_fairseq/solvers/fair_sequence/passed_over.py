"""Keeps the index of the reviewers whom each paper passed over, which `objections` reads.

A paper has passed over every reviewer whom it scores above its worst pick. It *watches* those of
them who can still appear in a bundle that it might envy. Its *level* bounds its scores for all the
reviewers whom it does not watch.
"""

import numpy as np

from ...kernels.bundles import Bundles
from ...kernels.chunked_lists import append
from ...kernels.envy import may_envy_anyone, mean_score
from ...kernels.jit import inlined, step
from ...kernels.rows import BLOCK, Rows, may_hold, stored_column, stored_score, stored_span
from ...kernels.watchers import Watch, lower_level
from ...problem.arrays import Ints
from .objections import Standards


@step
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
