"""An assignment in the making: the papers' bundles and labels, the reviewers' loads and seats."""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Floats, Ints, owners_of, read_only, starts_of
from ..problem.diversity import NO_LABEL
from ..problem.pairs import Pairs
from .jit import compiled, inlined, wide
from .rulebook import Rulebook


class Bundles(NamedTuple):
    """The reviewers of each paper.

    A paper has one seat per review that it needs, and seats are numbered through all the papers.
    A paper's seats fill from its first, and its forced reviewers take the first ones.

    Attributes:
        starts: Per paper, its first seat; and last, the number of seats.
        reviewers: Per seat, who has it, or -1 while it is empty.
        scores: Per seat, the paper's score for that reviewer, or 0 while it is empty.
        demands: Per paper, its number of seats. A solver sets this to 0 for a paper that is to
            take no part, whose seats stay.
        sizes: Per paper, how many of its seats are filled.
        forced: Per paper, how many of its reviewers are forced.
        totals: Per paper, the sum of the scores in its filled seats.
        rules: The rules that the bundles must keep, if any.
    """

    starts: Ints
    reviewers: Ints
    scores: Floats
    demands: Ints
    sizes: Ints
    forced: Ints
    totals: Floats
    rules: Rulebook | None


# The places in `Loads.tally`.
SEATS_LEFT = 0  # the seats that are still to be filled
OWED = 1  # the reviews that reviewers lack of their minimums, in sum
ONLY_MINIMUMS = 2  # 1 once every seat left is kept for those reviews, else 0


class Loads(NamedTuple):
    """How many papers each reviewer has, and may still take.

    Attributes:
        taken: Per reviewer, their papers so far.
        least: Per reviewer, their minimum.
        most: Per reviewer, their maximum.
        room: Per reviewer, how many more they may take: up to their maximum, or after
            `reserve_for_minimums` up to their minimum. It never grows, so a reviewer who is passed
            over as full stays so. A reviewer with room is called open.
        next_open: Per full reviewer, a later one such that all in between are full too.
        tally: The numbers at SEATS_LEFT, OWED and ONLY_MINIMUMS.
    """

    taken: Ints
    least: Ints
    most: Ints
    room: Ints
    next_open: Ints
    tally: Ints


class SeatLists(NamedTuple):
    """One list per reviewer. A seat is on one list at most, and -1 ends a list.

    Attributes:
        first: Per reviewer, the seat at the head of their list.
        following: Per seat, the next on its list. It means nothing for a seat that is on none.
    """

    first: Ints
    following: Ints


class Labels(NamedTuple):
    """The reviewers' labels, and the points that each distinct one on a paper earns."""

    of_reviewer: Ints
    reward: float


def bundles_of(problem: Problem, pairs: Pairs, rules: Rulebook | None = None) -> Bundles:
    """Return bundles that seat `pairs`, which must include the forced ones and exceed no demand."""
    starts = starts_of(problem.demands)
    papers = pairs.rows
    place_in_bundle = np.arange(len(pairs)) - pairs.starts[papers]
    seats = starts[papers] + place_in_bundle
    is_forced = problem.forced.contains(papers, pairs.columns)
    forced_first = np.lexsort((~is_forced, papers))

    reviewers = np.full(starts[-1], -1, np.int64)
    reviewers[seats] = pairs.columns[forced_first]
    scores = np.zeros(starts[-1])
    scores[seats] = problem.scores.at(papers, reviewers[seats])
    totals = np.bincount(papers, weights=scores[seats], minlength=problem.shape[0])
    return Bundles(
        starts=starts,
        reviewers=reviewers,
        scores=scores,
        demands=problem.demands.copy(),
        sizes=pairs.per_row(),
        forced=problem.forced.per_row(),
        totals=totals.astype(np.float64),
        rules=rules,
    )


def pairs_of(bundles: Bundles, shape: tuple[int, int]) -> Pairs:
    """Return the pairs in the filled seats. `shape` is the problem's."""
    is_filled = bundles.reviewers >= 0
    papers = owners_of(bundles.starts)
    return Pairs.of(papers[is_filled], bundles.reviewers[is_filled], shape)


def loads_of(taken: Ints, least: Ints, most: Ints, seats_left: int) -> Loads:
    """Return the loads at the start of picking. They share no array with the arguments."""
    tally = np.zeros(3, np.int64)
    tally[SEATS_LEFT] = seats_left
    tally[OWED] = np.maximum(least - taken, 0).sum()
    return Loads(
        taken=taken.copy(),
        least=least.copy(),
        most=most.copy(),
        room=most - taken,
        next_open=np.arange(1, len(taken) + 1, dtype=np.int64),
        tally=tally,
    )


@inlined
def holds(bundles: Bundles, paper: int, reviewer: int) -> bool:
    """Say whether the reviewer is in one of the paper's filled seats."""
    first = bundles.starts[paper]
    for seat in range(first, first + bundles.sizes[paper]):
        if bundles.reviewers[seat] == reviewer:
            return True
    return False


@inlined
def seat_reviewer(bundles: Bundles, paper: int, reviewer: int, score: float) -> None:
    """Put a reviewer in the paper's next empty seat. Their load is left to `add_review`."""
    seat = bundles.starts[paper] + bundles.sizes[paper]
    bundles.reviewers[seat] = reviewer
    bundles.scores[seat] = score
    bundles.sizes[paper] += 1
    bundles.totals[paper] += score


@inlined
def add_review(loads: Loads, reviewer: int) -> None:
    """Count one more paper for the reviewer, and one seat fewer to fill."""
    if loads.taken[reviewer] < loads.least[reviewer]:
        loads.tally[OWED] -= 1
    loads.taken[reviewer] += 1
    loads.room[reviewer] -= 1
    loads.tally[SEATS_LEFT] -= 1


@compiled
def reserve_for_minimums(loads: Loads) -> bool:
    """Once every seat left is owed to a minimum, leave room only to reviewers who are below theirs.

    Return True from the one call in which that happens. This is Payan and Zick's function h.
    """
    if loads.tally[ONLY_MINIMUMS] or loads.tally[OWED] < loads.tally[SEATS_LEFT]:
        return False
    loads.tally[ONLY_MINIMUMS] = 1
    for reviewer in range(len(loads.room)):
        loads.room[reviewer] = max(loads.least[reviewer] - loads.taken[reviewer], 0)
    return True


@inlined
def first_open(loads: Loads, start: int) -> int:
    """Return the first reviewer from `start` on who has room, or else the number of reviewers."""
    found = start
    while found < len(loads.room) and loads.room[found] <= 0:
        found = loads.next_open[found]

    # Let later searches jump over these full reviewers in one go.
    passed = start
    while passed < found:
        following = loads.next_open[passed]
        loads.next_open[passed] = found
        passed = following
    return found


def new_seat_lists(seats: int, reviewers: int) -> SeatLists:
    """Return an empty list for each reviewer."""
    return SeatLists(first=np.full(reviewers, -1, np.int64), following=np.empty(seats, np.int64))


@inlined
def link_seat(lists: SeatLists, reviewer: int, seat: int) -> None:
    """Put a seat, which must be on no list, at the head of the reviewer's."""
    lists.following[seat] = lists.first[reviewer]
    lists.first[reviewer] = seat


@inlined
def unlink_seat(lists: SeatLists, reviewer: int, seat: int) -> None:
    """Take a seat off the reviewer's list. It must be on that list."""
    before = lists.first[reviewer]
    if before == seat:
        lists.first[reviewer] = lists.following[seat]
        return
    while lists.following[before] != seat:
        before = lists.following[before]
    lists.following[before] = lists.following[seat]


def labels_of(problem: Problem, reward: float) -> Labels:
    """Return the problem's labels at this reward. Without any, nobody has one."""
    if problem.diversity is None:
        return Labels(read_only(np.full(problem.shape[1], NO_LABEL, np.int64)), 0.0)
    return Labels(problem.diversity.labels, float(reward))


@inlined
def reward_for(labels: Labels, bundles: Bundles, paper: int, reviewer: int, seat: int) -> float:
    """Return the reward if the reviewer has a label that the paper lacks outside this seat."""
    return labels.reward * _new_labels(labels, bundles, paper, reviewer, seat)


@inlined
def change_in_labels(labels: Labels, bundles: Bundles, paper: int, reviewer: int, seat: int) -> int:
    """Return by how many the paper's labels grow if the reviewer takes over this seat."""
    if labels.reward == 0:
        return wide(0)
    gained = _new_labels(labels, bundles, paper, reviewer, seat)
    return gained - _new_labels(labels, bundles, paper, bundles.reviewers[seat], seat)


@inlined
def _new_labels(labels: Labels, bundles: Bundles, paper: int, reviewer: int, seat: int) -> int:
    """Return 1 if the reviewer has a rewarded label that the paper lacks outside the seat, or 0."""
    if labels.reward == 0 or labels.of_reviewer[reviewer] == NO_LABEL:
        return wide(0)
    first = bundles.starts[paper]
    for other in range(first, first + bundles.sizes[paper]):
        has_same = labels.of_reviewer[bundles.reviewers[other]] == labels.of_reviewer[reviewer]
        if has_same and other != seat:
            return wide(0)
    return wide(1)
