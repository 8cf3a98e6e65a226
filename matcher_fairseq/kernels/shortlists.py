"""Each paper's next best reviewer, found a page at a time rather than by sorting.

A page lists a paper's few best reviewers who are eligible, have room and are allowed by the rules.
When they are all gone, one scan of the paper's row lists the next few. Room never grows, so nobody
who was left out needs a second look. A candidate who is only skipped, because another paper
objects for now, can be brought back.

Solvers that rank by something else use the pages alone, through `insert` and `score_to_beat`.
"""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Ints
from .bundles import Bundles, Loads, first_open, holds
from .jit import inlined, kernel, step, wide
from .likely_bar import LANES, likely_bar
from .permission import bits_needed, may_meet_need, permits_pick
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

# Reviewers per page. With more, a row is scanned less often, but each scan takes longer.
PAGE = 12

UNREAD = -1  # in `Shortlists.sizes`: the paper's first page is still to be made

# In `Shortlists.skipped`, in place of a place on the page.
NOTHING_SKIPPED = -1
SKIPPED_ON_EARLIER_PAGE = -2

# A (score, reviewer) that marks a place in a paper's ranking.
Rank = tuple[float, int]


class Shortlists(NamedTuple):
    """Each paper's current page.

    Attributes:
        reviewers: Papers x page. The best is first, and ties go to the lower index.
        scores: Papers x page: those reviewers' scores.
        sizes: Per paper, how many are on its page, or UNREAD. A page that is not full is the last.
        cursors: Per paper, the place on its page before which all are gone or skipped.
        skipped: Per paper, the place of the first candidate who was skipped and may come back; or
            NOTHING_SKIPPED, or SKIPPED_ON_EARLIER_PAGE.
        lanes: Room for `likely_bar` to work in.
    """

    reviewers: Ints
    scores: Floats
    sizes: Ints
    cursors: Ints
    skipped: Ints
    lanes: Ints


def new_shortlists(papers: int, page: int = PAGE) -> Shortlists:
    """Return unread shortlists, whose pages hold `page` reviewers."""
    return Shortlists(
        reviewers=np.empty((papers, page), np.int32),
        scores=np.empty((papers, page)),
        sizes=np.full(papers, UNREAD, np.int64),
        cursors=np.zeros(papers, np.int64),
        skipped=np.full(papers, NOTHING_SKIPPED, np.int64),
        lanes=np.empty(LANES, np.int64),
    )


def forget_pages(lists: Shortlists) -> None:
    """Make every paper start again from its best reviewer."""
    lists.sizes[:] = UNREAD
    lists.cursors[:] = 0
    lists.skipped[:] = NOTHING_SKIPPED


@inlined
def best_candidate(
    rows: Rows, bundles: Bundles, loads: Loads, lists: Shortlists, paper: int
) -> tuple[int, float]:
    """Return the best reviewer whom the paper may pick and has not skipped, and their score.

    If there is none, return -1 and minus infinity.
    """
    page = lists.scores.shape[1]
    while True:
        for cursor in range(lists.cursors[paper], lists.sizes[paper]):
            reviewer = wide(lists.reviewers[paper, cursor])
            is_free = loads.room[reviewer] > 0 and not holds(bundles, paper, reviewer)
            if is_free and permits_pick(bundles.rules, bundles, paper, reviewer):
                lists.cursors[paper] = cursor
                return reviewer, lists.scores[paper, cursor]
        was_last_page = 0 <= lists.sizes[paper] < page
        if was_last_page:
            lists.cursors[paper] = lists.sizes[paper]
            return -1, -np.inf
        _turn_page(rows, bundles, loads, lists, paper)


@inlined
def skip_candidate(lists: Shortlists, paper: int) -> None:
    """Set aside the reviewer whom `best_candidate` has just returned, until `restore_skipped`."""
    if lists.skipped[paper] == NOTHING_SKIPPED:
        lists.skipped[paper] = lists.cursors[paper]
    lists.cursors[paper] += 1


@inlined
def restore_skipped(lists: Shortlists, paper: int) -> None:
    """Bring back all the candidates that the paper has skipped."""
    if lists.skipped[paper] == SKIPPED_ON_EARLIER_PAGE:
        lists.sizes[paper] = UNREAD
        lists.cursors[paper] = 0
    elif lists.skipped[paper] != NOTHING_SKIPPED:
        lists.cursors[paper] = lists.skipped[paper]
    lists.skipped[paper] = NOTHING_SKIPPED


@kernel
def fill_first_pages(rows: Rows, bundles: Bundles, loads: Loads, lists: Shortlists) -> None:
    """Make every paper's first page in unread lists. It may list reviewers whom the paper holds."""
    for paper in range(len(lists.sizes)):
        _turn_page(rows, bundles, loads, lists, paper)


@inlined
def ranks_above(score: float, reviewer: int, other_score: float, other: int) -> bool:
    """Say whether a paper prefers one reviewer to another: by score, then by the lower index."""
    return score > other_score or (score == other_score and reviewer < other)


@inlined
def insert(lists: Shortlists, paper: int, reviewer: int, score: float) -> bool:
    """Put a reviewer in their place on the page, and say whether they got one.

    If the page is full, its last reviewer drops off; unless all are better than the newcomer.
    """
    reviewers = lists.reviewers[paper]
    scores = lists.scores[paper]
    place = lists.sizes[paper]
    if place < len(scores):
        lists.sizes[paper] += 1
    else:
        place -= 1
        if not ranks_above(score, reviewer, scores[place], reviewers[place]):
            return False
    while place > 0 and ranks_above(score, reviewer, scores[place - 1], reviewers[place - 1]):
        reviewers[place] = reviewers[place - 1]
        scores[place] = scores[place - 1]
        place -= 1
    reviewers[place] = reviewer
    scores[place] = score
    return True


@inlined
def score_to_beat(lists: Shortlists, paper: int) -> float:
    """Return the last score on the paper's page if that is full, and otherwise minus infinity."""
    page = lists.scores.shape[1]
    return lists.scores[paper, page - 1] if lists.sizes[paper] == page else -np.inf


@step
def _turn_page(rows: Rows, bundles: Bundles, loads: Loads, lists: Shortlists, paper: int) -> None:
    """Replace the paper's page with the best candidates who rank below it, or make its first."""
    last_score = np.inf
    last_reviewer = wide(-1)
    if lists.sizes[paper] > 0:
        last_score = lists.scores[paper, lists.sizes[paper] - 1]
        last_reviewer = wide(lists.reviewers[paper, lists.sizes[paper] - 1])
    after = (last_score, last_reviewer)

    lists.sizes[paper] = 0
    lists.cursors[paper] = 0
    if lists.skipped[paper] != NOTHING_SKIPPED:
        lists.skipped[paper] = SKIPPED_ON_EARLIER_PAGE

    page = lists.scores.shape[1]
    bar = likely_bar(rows, loads.room, lists.lanes, paper, page=page, ceiling=last_score)
    _list_stored(rows, bundles, loads.room, lists, paper, after=after, bar=bar)
    bar_was_too_high = bar > -np.inf and lists.sizes[paper] < page
    if bar_was_too_high:
        lists.sizes[paper] = 0
        _list_stored(rows, bundles, loads.room, lists, paper, after=after, bar=-np.inf)
    if unscored_are_eligible(rows):
        _list_unscored(rows, bundles, loads, lists, paper, after=after)


@step
def _list_stored(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, room: Ints, lists: Shortlists, paper: int, after: Rank, bar: float
) -> None:
    """List the best candidates who rank below `after` and have a stored score above `bar`."""
    last_score, last_reviewer = after
    start, first, size = stored_span(rows, paper)
    bits = bits_needed(bundles.rules, bundles, paper)
    for block in range(0, size, BLOCK):
        end = min(block + BLOCK, size)
        if not may_hold(rows, start, first=block, end=end, low=bar, high=last_score):
            continue
        for index in range(block, end):
            score = stored_score(rows, start, index)
            reviewer = stored_column(rows, first, index)
            # One rare branch, where `and` would make several that the processor cannot predict.
            is_promising = (score > bar) & (room[np.uint64(reviewer)] > 0) & (score <= last_score)
            if (
                is_promising
                and may_meet_need(bundles.rules, reviewer, bits)
                and ranks_above(last_score, last_reviewer, score, reviewer)
                and is_eligible(rows, paper, reviewer, score)
                and permits_pick(bundles.rules, bundles, paper, reviewer)
            ):
                insert(lists, paper, reviewer, score)
                bar = max(bar, score_to_beat(lists, paper))


@step
def _list_unscored(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, loads: Loads, lists: Shortlists, paper: int, after: Rank
) -> None:
    """Add to the page the best unscored candidates who rank below `after`.

    They all tie, so they are tried by index, until one finds no place on the page.
    """
    last_score, last_reviewer = after
    score = rows.default
    if not score_to_beat(lists, paper) <= score <= last_score:
        return
    first_unlisted = last_reviewer + 1 if score == last_score else 0
    reviewer = first_open(loads, first_unlisted)
    while reviewer < rows.width:
        if (
            not is_stored(rows, paper, reviewer)
            and is_eligible(rows, paper, reviewer, score)
            and permits_pick(bundles.rules, bundles, paper, reviewer)
        ):
            got_a_place = insert(lists, paper, reviewer, score)
            if not got_a_place:
                return
        reviewer = first_open(loads, reviewer + 1)
