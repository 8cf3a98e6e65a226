"""An assignment in the making: each paper's bundle of reviewers and each reviewer's load."""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Floats, Ints, owners_of, starts_of
from ..problem.pairs import Pairs
from .jit import inlined, step
from .rulebook import Rulebook


class Bundles(NamedTuple):
    """A paper has one seat per review that it needs. Forced reviewers take the first seats."""

    starts: Ints
    reviewers: Ints  # per seat; -1 while empty
    scores: Floats  # per seat
    demands: Ints  # 0 for a paper that takes no part
    sizes: Ints
    forced: Ints
    totals: Floats
    rules: Rulebook | None


SEATS_LEFT, OWED, ONLY_MINIMUMS = range(3)


class Loads(NamedTuple):
    taken: Ints
    least: Ints
    most: Ints
    room: Ints  # never grows, so a reviewer who is passed over as full stays so
    next_open: Ints  # skips runs of full reviewers
    tally: Ints


def bundles_of(problem: Problem, pairs: Pairs, rules: Rulebook | None = None) -> Bundles:
    """Seat `pairs`, which include the forced ones and exceed no demand."""
    starts, papers = starts_of(problem.demands), pairs.rows
    forced_first = np.lexsort((~problem.forced.contains(papers, pairs.columns), papers))
    seats = starts[papers] + np.arange(len(pairs)) - pairs.starts[papers]
    reviewers, scores = np.full(starts[-1], -1, np.int64), np.zeros(starts[-1])
    reviewers[seats] = pairs.columns[forced_first]
    scores[seats] = problem.scores.at(papers, reviewers[seats])
    totals = np.bincount(papers, scores[seats], problem.shape[0]).astype(np.float64)
    sizes, forced = pairs.per_row(), problem.forced.per_row()
    return Bundles(starts, reviewers, scores, problem.demands.copy(), sizes, forced, totals, rules)


def pairs_of(bundles: Bundles, shape: tuple[int, int]) -> Pairs:
    filled = bundles.reviewers >= 0
    return Pairs.of(owners_of(bundles.starts)[filled], bundles.reviewers[filled], shape)


def loads_of(taken: Ints, least: Ints, most: Ints, seats_left: int) -> Loads:
    tally = np.array([seats_left, np.maximum(least - taken, 0).sum(), 0], np.int64)
    next_open = np.arange(1, len(taken) + 1, dtype=np.int64)
    return Loads(taken.copy(), least.copy(), most.copy(), most - taken, next_open, tally)


@inlined
def holds(bundles: Bundles, paper: int, reviewer: int) -> bool:
    first = bundles.starts[paper]
    for seat in range(first, first + bundles.sizes[paper]):
        if bundles.reviewers[seat] == reviewer:
            return True
    return False


@inlined
def seat_reviewer(bundles: Bundles, paper: int, reviewer: int, score: float) -> None:
    seat = bundles.starts[paper] + bundles.sizes[paper]
    bundles.reviewers[seat], bundles.scores[seat] = reviewer, score
    bundles.sizes[paper] += 1
    bundles.totals[paper] += score


@inlined
def add_review(loads: Loads, reviewer: int) -> None:
    if loads.taken[reviewer] < loads.least[reviewer]:
        loads.tally[OWED] -= 1
    loads.taken[reviewer] += 1
    loads.room[reviewer] -= 1
    loads.tally[SEATS_LEFT] -= 1


@step
def reserve_for_minimums(loads: Loads) -> bool:
    """The paper's h: once every seat left is owed to a minimum, nobody else has room.

    True at the moment when that happens.
    """
    if loads.tally[ONLY_MINIMUMS] or loads.tally[OWED] < loads.tally[SEATS_LEFT]:
        return False
    loads.tally[ONLY_MINIMUMS] = 1
    for reviewer in range(len(loads.room)):
        loads.room[reviewer] = max(loads.least[reviewer] - loads.taken[reviewer], 0)
    return True


@inlined
def first_open(loads: Loads, start: int) -> int:
    """The first reviewer from `start` on who has room, or the number of reviewers."""
    found = start
    while found < len(loads.room) and loads.room[found] <= 0:
        found = loads.next_open[found]
    while start < found:
        following = loads.next_open[start]
        loads.next_open[start] = found
        start = following
    return found
