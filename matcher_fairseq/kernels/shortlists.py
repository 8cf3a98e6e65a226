"""Each paper's next best reviewer, found a page at a time rather than by sorting.

A page lists a paper's few best reviewers who are eligible, have room and fit the bounds on groups.
When they are all gone, one scan of the paper's row lists the next few. Room never grows, so nobody
who was left out needs a second look. A candidate who is only skipped, because another paper
objects for now, can be brought back.

Solvers that rank by something else use the pages alone, through `insert` and `score_to_beat`.
"""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Ints
from ..problem.pairs import Pairs
from .bundles import Bundles, Loads, first_open, holds
from .jit import IN_MACHINE_CODE, compiled, inlined, kernel, wide
from .permission import NEW_SEAT, bits_needed, is_banned, may_meet_need, permits_pick
from .rows import (
    BLOCK,
    Rows,
    is_eligible,
    is_stored,
    may_hold,
    score_of,
    stored_column,
    stored_score,
    stored_span,
    unscored_are_eligible,
)

# The parts into which a row is dealt. More give a closer bar, but take longer to rank.
LANES = 32

# Reviewers beyond a page who must beat the bar, as some turn out to be ineligible or listed before.
# With more, a scan skips less, but has to be repeated less often.
SPARE_REVIEWERS = 2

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


def as_shortlists(rows: Rows, pairs: Pairs) -> Shortlists:
    """Return each paper's reviewers among these pairs as its page, by index, with their scores."""
    sizes = pairs.per_row()
    lists = new_shortlists(len(sizes), max(int(sizes.max()), 1))
    lists.sizes[:] = sizes
    lists.reviewers[np.arange(lists.reviewers.shape[1]) < sizes[:, None]] = pairs.columns
    _look_up_scores(rows, lists)
    return lists


@kernel
def _look_up_scores(rows: Rows, lists: Shortlists) -> None:
    for paper in range(len(lists.sizes)):
        for place in range(lists.sizes[paper]):
            lists.scores[paper, place] = score_of(rows, paper, wide(lists.reviewers[paper, place]))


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
            if (
                is_free
                and permits_pick(bundles.rules, bundles, paper, reviewer)
                and not is_banned(bundles.rules, bundles, paper, reviewer)
            ):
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


@compiled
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


@compiled
def _list_stored(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, room: Ints, lists: Shortlists, paper: int, after: Rank, bar: float
) -> None:
    """List the best candidates who rank below `after` and have a stored score above `bar`."""
    last_score, last_reviewer = after
    start, first, size = stored_span(rows, paper)
    bits = bits_needed(bundles.rules, bundles, paper, wide(NEW_SEAT))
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


@compiled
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


@compiled
def likely_bar(rows: Rows, room: Ints, lanes: Ints, paper: int, page: int, ceiling: float) -> float:  # noqa: PLR0917
    """Return a score that `page` open reviewers, who score at most `ceiling`, should beat.

    With such a bar, the scan that fills the page skips most of the row. The row's blocks are dealt
    out to lanes, and the bar lies just below the n-th highest of the lanes' best open reviewers.
    Scores are compared by their bits: for positive floats these have the same order, and the
    compiler can vectorize their maximum.

    It is minus infinity where a guess would not pay, or too few scores are positive. `lanes` is
    room to work in, of length LANES.
    """
    needed = page + SPARE_REVIEWERS
    is_vectorized = IN_MACHINE_CODE and not rows.sparse and rows.stride == 1
    if not is_vectorized or needed > min(rows.width // BLOCK, LANES):
        return -np.inf
    _find_best_of_lanes(rows, room, lanes, paper, ceiling)
    bits = _nth_highest(lanes, needed)
    if bits <= 0:
        return -np.inf
    return float(np.int64(bits - 1).view(np.float64))  # the next float below that score


@inlined
def _find_best_of_lanes(rows: Rows, room: Ints, lanes: Ints, paper: int, ceiling: float) -> None:
    """Set each lane to the bits of its best open score up to `ceiling`; 0 if none is positive."""
    for lane in range(len(lanes)):
        lanes[lane] = 0
    start = rows.starts[paper]
    for block in range(0, rows.width, BLOCK):
        lane = block // BLOCK % LANES
        best = lanes[lane]
        for reviewer in range(block, min(block + BLOCK, rows.width)):
            score = rows.values[np.uint64(start + reviewer)]
            bits = wide(np.float64(score).view(np.int64))
            is_candidate = (room[np.uint64(reviewer)] > 0) & (score <= ceiling)
            best = max(best, bits if is_candidate else 0)
        lanes[lane] = best


@inlined
def _nth_highest(lanes: Ints, rank: int) -> int:
    """Return the highest value that `rank` lanes reach. Counting is vectorized; sorting is not."""
    found = 0
    for lane in range(len(lanes)):
        as_high = 0
        for other in range(len(lanes)):
            if lanes[other] >= lanes[lane]:
                as_high += 1
        if as_high >= rank:
            found = max(found, lanes[lane])
    return found
