"""A finished round robin as a timeline, so that any one pick can be made again in its moment.

A seat's time is its round, then its paper's place in the order. Unlike the real algorithm, a
timeline goes on past a seat that finds nobody; only the picks before that seat count.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles, bundles_of
from ...kernels.jit import compiled, inlined, kernel
from ...kernels.rows import Rows, by_paper
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints, owners_of, starts_of

FORCED = -1  # a time before every pick; also the round of a forced seat, which takes no turn
NEVER = 2**62  # a time after every pick


class Schedule(NamedTuple):
    """What no order changes. A paper's ranking is its stored scores, best first.

    Attributes:
        rows: The scores and eligible pairs, by paper.
        seat_papers: Per seat, its paper.
        rounds: Per seat, the round in which it is filled, or FORCED.
        capacities: Per reviewer, how many papers they may take beyond their forced ones.
        tolerances: Per paper, the envy that is only rounding.
        rank_starts: Per paper, where its ranking starts; and last, where the last one ends.
        ranked: The reviewers of each ranking, one ranking after another.
        ranked_scores: Their scores.
    """

    rows: Rows
    seat_papers: Ints
    rounds: Ints
    capacities: Ints
    tolerances: Floats
    rank_starts: Ints
    ranked: Ints
    ranked_scores: Floats


class Timeline(NamedTuple):
    """Every pick of a round robin, with its time.

    Each reviewer has a linked list of the seats that picked them, latest first. Forced seats are
    on no list, and no list is longer than its reviewer's capacity.

    Attributes:
        bundles: Every seat's pick, or -1. A paper's `sizes` and `totals` are those of the moment
            that `wind_to` was last given for it.
        times: Per seat, when it picks: FORCED if it does not, NEVER while its paper is not in the
            order. They ascend within a paper.
        listed: Per seat, whether it is on its reviewer's list. A seat that was pushed off by an
            earlier one still names that reviewer, until it picks again.
        earlier: Per seat, the next on that list, or -1.
        latest: Per reviewer, the head of their list, or -1.
        counts: Per reviewer, the length of their list.
        full_at: Per reviewer, the time of the pick that filled them: NEVER if none did, FORCED if
            they had no room to begin with.
    """

    bundles: Bundles
    times: Ints
    listed: Flags
    earlier: Ints
    latest: Ints
    counts: Ints
    full_at: Ints


# The blockers that are remembered per seat; a seat with more counts every paper as one. Raising
# this saves needless picks, but every candidate is first put to all the remembered blockers.
MOST_BLOCKERS = 3
CELLS_PER_SEAT = MOST_BLOCKERS + 1  # the last is for `anyone`


class Blocks(NamedTuple):
    """Each seat's blockers, and the way back from a blocker to its seats.

    Cells are numbered row by row, so a cell's seat is its number // CELLS_PER_SEAT.

    Attributes:
        blockers: Seats x CELLS_PER_SEAT: the seat's blockers, and then -1.
        first: Per paper, and last for `anyone`, the head of a linked list of the cells that name
            it. -1 ends a list.
        following: Per cell, the next on its list.
    """

    blockers: Ints
    first: Ints
    following: Ints


def new_schedule(problem: Problem) -> Schedule:
    """Return the problem's schedule. This sorts every paper's stored scores."""
    seat_papers = owners_of(starts_of(problem.demands)).astype(np.int64)
    rank_starts, ranked, ranked_scores = problem.scores.ranked()
    return Schedule(
        rows=by_paper(problem),
        seat_papers=seat_papers,
        rounds=_rounds_of_seats(problem, seat_papers),
        capacities=problem.max_papers - problem.forced.per_column(),
        tolerances=problem.scores.tolerances,
        rank_starts=rank_starts,
        ranked=ranked,
        ranked_scores=ranked_scores,
    )


def _rounds_of_seats(problem: Problem, seat_papers: Ints) -> Ints:
    """Return each seat's round. A round is all the picks made at one share of a paper's demand."""
    held_before = np.arange(len(seat_papers)) - starts_of(problem.demands)[seat_papers]
    demands = problem.demands[seat_papers]
    shares = [
        Fraction(held, demand)
        for held, demand in zip(held_before.tolist(), demands.tolist(), strict=True)
    ]
    round_of_share = {share: number for number, share in enumerate(sorted(set(shares)))}
    rounds = np.array([round_of_share[share] for share in shares], np.int64)
    is_forced = held_before < problem.forced.per_row()[seat_papers]
    rounds[is_forced] = FORCED
    return rounds


def new_timeline(problem: Problem, schedule: Schedule) -> Timeline:
    """Return the timeline of the empty order, in which only the forced seats are filled."""
    seats = len(schedule.rounds)
    reviewers = problem.shape[1]
    return Timeline(
        bundles=bundles_of(problem, problem.forced),
        times=np.where(schedule.rounds == FORCED, FORCED, NEVER).astype(np.int64),
        listed=np.zeros(seats, np.bool_),
        earlier=np.full(seats, -1, np.int64),
        latest=np.full(reviewers, -1, np.int64),
        counts=np.zeros(reviewers, np.int64),
        full_at=np.where(schedule.capacities > 0, NEVER, FORCED).astype(np.int64),
    )


def copy_timeline(*, source: Timeline, target: Timeline) -> None:
    """Give `target` the picks, times and lists of `source`, in its own arrays."""
    target.bundles.reviewers[:] = source.bundles.reviewers
    target.bundles.scores[:] = source.bundles.scores
    target.times[:] = source.times
    target.listed[:] = source.listed
    target.earlier[:] = source.earlier
    target.latest[:] = source.latest
    target.counts[:] = source.counts
    target.full_at[:] = source.full_at


@inlined
def wind_to(line: Timeline, paper: int, time: int) -> None:
    """Set the paper's size and total to what they were just before `time`."""
    bundles = line.bundles
    size = 0
    total = 0.0
    for seat in range(bundles.starts[paper], bundles.starts[paper + 1]):
        if line.times[seat] >= time:
            break
        size += 1
        total += bundles.scores[seat]
    bundles.sizes[paper] = size
    bundles.totals[paper] = total


@compiled
def leave_list(line: Timeline, seat: int) -> None:
    """Take a seat off its reviewer's list, which gives that reviewer room."""
    reviewer = line.bundles.reviewers[seat]
    later = line.latest[reviewer]
    if later == seat:
        line.latest[reviewer] = line.earlier[seat]
    else:
        while line.earlier[later] != seat:
            later = line.earlier[later]
        line.earlier[later] = line.earlier[seat]
    line.listed[seat] = False
    line.counts[reviewer] -= 1
    line.full_at[reviewer] = NEVER


@compiled
def join_list(line: Timeline, capacities: Ints, seat: int) -> int:
    """Put a seat on its reviewer's list. Return the later seat that this pushes off, or -1."""
    reviewer = line.bundles.reviewers[seat]
    ousted = -1
    if line.counts[reviewer] == capacities[reviewer]:
        ousted = line.latest[reviewer]
        leave_list(line, ousted)

    later = -1
    earlier = line.latest[reviewer]
    while earlier >= 0 and line.times[earlier] > line.times[seat]:
        later = earlier
        earlier = line.earlier[earlier]
    if later < 0:
        line.latest[reviewer] = seat
    else:
        line.earlier[later] = seat
    line.earlier[seat] = earlier
    line.listed[seat] = True

    line.counts[reviewer] += 1
    if line.counts[reviewer] == capacities[reviewer]:
        line.full_at[reviewer] = line.times[line.latest[reviewer]]
    return ousted


@compiled
def copy_list(source: Timeline, target: Timeline, reviewer: int) -> None:
    """Give the reviewer in `target` the list that they have in `source`."""
    target.latest[reviewer] = source.latest[reviewer]
    target.counts[reviewer] = source.counts[reviewer]
    target.full_at[reviewer] = source.full_at[reviewer]
    seat = source.latest[reviewer]
    while seat >= 0:
        target.earlier[seat] = source.earlier[seat]
        target.listed[seat] = True
        seat = source.earlier[seat]


@compiled
def welfare_until_failure(line: Timeline) -> float:
    """Return the total score of the picks before the first seat that found nobody, if any did."""
    failure = NEVER
    for seat in range(len(line.times)):
        if line.bundles.reviewers[seat] < 0:
            failure = min(failure, line.times[seat])
    total = 0.0
    for seat in range(len(line.times)):
        if FORCED < line.times[seat] < failure:
            total += line.bundles.scores[seat]
    return total


def new_blocks(papers: int, seats: int) -> Blocks:
    """Return a record in which no seat has a blocker."""
    return Blocks(
        blockers=np.full((seats, CELLS_PER_SEAT), -1, np.int64),
        first=np.full(papers + 1, -1, np.int64),
        following=np.empty(seats * CELLS_PER_SEAT, np.int64),
    )


@inlined
def anyone(line: Timeline) -> int:
    """Return the blocker that stands for every paper: the number after the last paper's."""
    return len(line.bundles.sizes)


@kernel
def index_blocks(blocks: Blocks) -> None:
    """Make the linked lists afresh from `blocks.blockers`."""
    for blocker in range(len(blocks.first)):
        blocks.first[blocker] = -1
    for cell in range(blocks.blockers.size):
        blocker = blocks.blockers[cell // CELLS_PER_SEAT, cell % CELLS_PER_SEAT]
        if blocker >= 0:
            blocks.following[cell] = blocks.first[blocker]
            blocks.first[blocker] = cell
