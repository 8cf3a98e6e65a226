"""Each paper's next best reviewer, found a page at a time rather than by sorting."""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Ints
from .bundles import Bundles, Loads, first_open, holds
from .jit import IN_MACHINE_CODE, inlined, kernel, step, wide
from .permission import permits_pick
from .rows import (
    BLOCK,
    Rows,
    is_eligible,
    is_stored,
    may_hold,
    stored_column,
    stored_score,
    stored_span,
    unscored_are_eligible,
)

PAGE = 12
LANES = 32
NOTHING_SKIPPED, SKIPPED_ON_EARLIER_PAGE = -1, -2
UNREAD = -1


class Shortlists(NamedTuple):
    reviewers: Ints  # papers x page, best first; ties go to the lower index
    scores: Floats
    sizes: Ints
    cursors: Ints
    skipped: Ints  # the first candidate that was set aside but may come back
    lanes: Ints  # room for `_likely_bar`


def new_shortlists(papers: int, page: int = PAGE) -> Shortlists:
    return Shortlists(
        np.empty((papers, page), np.int32),
        np.empty((papers, page)),
        np.full(papers, UNREAD, np.int64),
        np.zeros(papers, np.int64),
        np.full(papers, NOTHING_SKIPPED, np.int64),
        np.empty(LANES, np.int64),
    )


def forget_pages(lists: Shortlists) -> None:
    lists.sizes[:], lists.cursors[:], lists.skipped[:] = UNREAD, 0, NOTHING_SKIPPED


@inlined
def ranks_above(score: float, reviewer: int, other_score: float, other: int) -> bool:
    return score > other_score or (score == other_score and reviewer < other)


@inlined
def insert(lists: Shortlists, paper: int, reviewer: int, score: float) -> bool:
    """Put a reviewer on the page, unless it is full of better ones."""
    reviewers, scores = lists.reviewers[paper], lists.scores[paper]
    place = lists.sizes[paper]
    if place < len(scores):
        lists.sizes[paper] += 1
    else:
        place -= 1
        if not ranks_above(score, reviewer, scores[place], reviewers[place]):
            return False
    while place > 0 and ranks_above(score, reviewer, scores[place - 1], reviewers[place - 1]):
        reviewers[place], scores[place] = reviewers[place - 1], scores[place - 1]
        place -= 1
    reviewers[place], scores[place] = reviewer, score
    return True


@inlined
def score_to_beat(lists: Shortlists, paper: int) -> float:
    page = lists.scores.shape[1]
    return lists.scores[paper, page - 1] if lists.sizes[paper] == page else -np.inf


@step
def _likely_bar(rows: Rows, room: Ints, lists: Shortlists, paper: int, ceiling: float) -> float:
    """A score that a page of open reviewers, and not many more, should beat.

    It is one of the best scores of several parts of the row. Positive floats are compared as
    integers, which have the same order and which the compiler can vectorize.
    """
    lanes, needed = lists.lanes, lists.scores.shape[1] + 2
    vectorized = IN_MACHINE_CODE and not rows.sparse and rows.stride == 1
    if not vectorized or needed > min(rows.width // BLOCK, LANES):
        return -np.inf
    for lane in range(len(lanes)):
        lanes[lane] = 0
    for block in range(0, rows.width, BLOCK):
        lane = block // BLOCK % LANES
        best, start = lanes[lane], rows.starts[paper]
        for reviewer in range(block, min(block + BLOCK, rows.width)):
            score = rows.values[np.uint64(start + reviewer)]
            is_open = (room[np.uint64(reviewer)] > 0) & (score <= ceiling)
            best = max(best, wide(np.float64(score).view(np.int64)) * is_open)
        lanes[lane] = best
    bar = 0
    for lane in range(len(lanes)):
        reached = 0
        for other in range(len(lanes)):
            reached += lanes[other] >= lanes[lane]
        bar = max(bar, lanes[lane] * (reached >= needed))
    return float(np.int64(bar - 1).view(np.float64)) if bar > 0 else -np.inf


@step
def _list_stored(
    rows: Rows,
    bundles: Bundles,
    room: Ints,
    lists: Shortlists,
    paper: int,
    after: tuple[float, int],
    bar: float,
) -> None:
    start, first, size = stored_span(rows, paper)
    for block in range(0, size, BLOCK):
        end = min(block + BLOCK, size)
        for index in range(
            block, end if may_hold(rows, start, block, end, bar, after[0]) else block
        ):
            score, reviewer = stored_score(rows, start, index), stored_column(rows, first, index)
            # One rare branch, where `and` would make several that the processor cannot predict.
            promising = (score > bar) & (room[np.uint64(reviewer)] > 0) & (score <= after[0])
            if (
                promising
                and ranks_above(after[0], after[1], score, reviewer)
                and is_eligible(rows, paper, reviewer, score)
                and permits_pick(bundles.rules, bundles, paper, reviewer)
            ):
                insert(lists, paper, reviewer, score)
                bar = max(bar, score_to_beat(lists, paper))


@step
def _list_unscored(
    rows: Rows,
    bundles: Bundles,
    loads: Loads,
    lists: Shortlists,
    paper: int,
    after: tuple[float, int],
) -> None:
    score = rows.default
    if not score_to_beat(lists, paper) <= score <= after[0]:
        return
    reviewer = first_open(loads, after[1] + 1 if score == after[0] else 0)
    while reviewer < rows.width:
        fits = not is_stored(rows, paper, reviewer) and is_eligible(rows, paper, reviewer, score)
        fits = fits and permits_pick(bundles.rules, bundles, paper, reviewer)
        if fits and not insert(lists, paper, reviewer, score):
            return
        reviewer = first_open(loads, reviewer + 1)


@step
def _turn_page(rows: Rows, bundles: Bundles, loads: Loads, lists: Shortlists, paper: int) -> None:
    last = lists.sizes[paper] - 1
    after = (np.inf, wide(-1))
    if last >= 0:
        after = (lists.scores[paper, last], wide(lists.reviewers[paper, last]))
    lists.sizes[paper] = lists.cursors[paper] = 0
    if lists.skipped[paper] != NOTHING_SKIPPED:
        lists.skipped[paper] = SKIPPED_ON_EARLIER_PAGE
    bar = _likely_bar(rows, loads.room, lists, paper, after[0])
    _list_stored(rows, bundles, loads.room, lists, paper, after, bar)
    if bar > -np.inf and lists.sizes[paper] < lists.scores.shape[1]:
        lists.sizes[paper] = 0
        _list_stored(rows, bundles, loads.room, lists, paper, after, -np.inf)
    if unscored_are_eligible(rows):
        _list_unscored(rows, bundles, loads, lists, paper, after)


@inlined
def best_candidate(
    rows: Rows, bundles: Bundles, loads: Loads, lists: Shortlists, paper: int
) -> tuple[int, float]:
    """The paper's best eligible reviewer with room and their score, or -1 and minus infinity."""
    while True:
        for cursor in range(lists.cursors[paper], lists.sizes[paper]):
            reviewer = wide(lists.reviewers[paper, cursor])
            free = loads.room[reviewer] > 0 and not holds(bundles, paper, reviewer)
            if free and permits_pick(bundles.rules, bundles, paper, reviewer):
                lists.cursors[paper] = cursor
                return reviewer, lists.scores[paper, cursor]
        if 0 <= lists.sizes[paper] < lists.scores.shape[1]:
            lists.cursors[paper] = lists.sizes[paper]
            return -1, -np.inf
        _turn_page(rows, bundles, loads, lists, paper)


@inlined
def skip_candidate(lists: Shortlists, paper: int) -> None:
    if lists.skipped[paper] == NOTHING_SKIPPED:
        lists.skipped[paper] = lists.cursors[paper]
    lists.cursors[paper] += 1


@inlined
def restore_skipped(lists: Shortlists, paper: int) -> None:
    if lists.skipped[paper] == SKIPPED_ON_EARLIER_PAGE:
        lists.sizes[paper], lists.cursors[paper] = UNREAD, 0
    elif lists.skipped[paper] != NOTHING_SKIPPED:
        lists.cursors[paper] = lists.skipped[paper]
    lists.skipped[paper] = NOTHING_SKIPPED


@kernel
def fill_first_pages(rows: Rows, bundles: Bundles, loads: Loads, lists: Shortlists) -> None:
    for paper in range(len(lists.sizes)):
        _turn_page(rows, bundles, loads, lists, paper)
