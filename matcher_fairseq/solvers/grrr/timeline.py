"""A finished round robin as a timeline, so that any one pick can be made again in its moment.

A seat's time is its round, then its paper's place in the order. Unlike the real algorithm, a
timeline goes on past a seat that finds nobody; only the picks before that seat count.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles, bundles_of
from ...kernels.jit import inlined, step
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints, owners_of, starts_of

NEVER = 2**62
FORCED = -1


class Schedule(NamedTuple):
    """What no order changes."""

    seat_papers: Ints
    rounds: Ints  # per seat; FORCED if it takes no turn
    capacities: Ints  # per reviewer, beyond their forced pairs
    tolerances: Floats
    rank_starts: Ints  # each paper's stored scores, best first
    ranked: Ints
    ranked_scores: Floats


class Timeline(NamedTuple):
    bundles: Bundles  # every seat's pick, or -1; `sizes` and `totals` are set by `wind_to`
    times: Ints  # per seat; NEVER while its paper is not in the order
    listed: Flags  # per seat, whether it is on its reviewer's list
    earlier: Ints  # per seat, the next on that list
    latest: Ints  # per reviewer, the head of the list
    counts: Ints
    full_at: Ints  # per reviewer, the time of the pick that filled them


def new_schedule(problem: Problem) -> Schedule:
    demands, forced = problem.demands, problem.forced
    starts = starts_of(demands)
    papers = owners_of(starts).astype(np.int64)
    held = np.arange(len(papers)) - starts[papers]
    shares = [Fraction(*pair) for pair in zip(held.tolist(), demands[papers].tolist(), strict=True)]
    numbers = {share: number for number, share in enumerate(sorted(set(shares)))}
    rounds = np.array([numbers[share] for share in shares], np.int64)
    rounds[held < forced.per_row()[papers]] = FORCED
    capacities = problem.max_papers - forced.per_column()
    return Schedule(papers, rounds, capacities, problem.scores.tolerances, *problem.scores.ranked())


def new_timeline(problem: Problem, schedule: Schedule) -> Timeline:
    seats, reviewers = len(schedule.rounds), problem.shape[1]
    return Timeline(
        bundles_of(problem, problem.forced),
        np.where(schedule.rounds == FORCED, FORCED, NEVER).astype(np.int64),
        np.zeros(seats, np.bool_),
        np.full(seats, -1, np.int64),
        np.full(reviewers, -1, np.int64),
        np.zeros(reviewers, np.int64),
        np.where(schedule.capacities > 0, NEVER, FORCED).astype(np.int64),
    )


def copy_timeline(source: Timeline, target: Timeline) -> None:
    target.bundles.reviewers[:] = source.bundles.reviewers
    target.bundles.scores[:] = source.bundles.scores
    for new, old in zip(source[1:], target[1:], strict=True):
        np.copyto(old, new)  # type: ignore[arg-type]


@inlined
def wind_to(line: Timeline, paper: int, time: int) -> None:
    """Set the paper's size and total to what they were just before `time`."""
    bundles = line.bundles
    size, total = 0, 0.0
    for seat in range(bundles.starts[paper], bundles.starts[paper + 1]):
        if line.times[seat] >= time:
            break
        size += 1
        total += bundles.scores[seat]
    bundles.sizes[paper], bundles.totals[paper] = size, total


@step
def leave(line: Timeline, seat: int) -> None:
    """Take a seat off its reviewer's list."""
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


@step
def join(schedule: Schedule, line: Timeline, seat: int) -> int:
    """Put a seat on its reviewer's list. Returns the later seat that this pushes off, or -1."""
    reviewer, ousted = line.bundles.reviewers[seat], -1
    if line.counts[reviewer] == schedule.capacities[reviewer]:
        ousted = line.latest[reviewer]
        leave(line, ousted)
    later, earlier = -1, line.latest[reviewer]
    while earlier >= 0 and line.times[earlier] > line.times[seat]:
        later, earlier = earlier, line.earlier[earlier]
    if later < 0:
        line.latest[reviewer] = seat
    else:
        line.earlier[later] = seat
    line.earlier[seat], line.listed[seat] = earlier, True
    line.counts[reviewer] += 1
    if line.counts[reviewer] == schedule.capacities[reviewer]:
        line.full_at[reviewer] = line.times[line.latest[reviewer]]
    return ousted


@step
def restore_list(base: Timeline, line: Timeline, reviewer: int) -> None:
    line.latest[reviewer], line.counts[reviewer] = base.latest[reviewer], base.counts[reviewer]
    line.full_at[reviewer] = base.full_at[reviewer]
    seat = base.latest[reviewer]
    while seat >= 0:
        line.earlier[seat], line.listed[seat] = base.earlier[seat], True
        seat = base.earlier[seat]


@step
def welfare_until_failure(line: Timeline) -> float:
    """The total of the picks before the first seat that found nobody."""
    end, total = NEVER, 0.0
    for seat in range(len(line.times)):
        if line.bundles.reviewers[seat] < 0:
            end = min(end, line.times[seat])
    for seat in range(len(line.times)):
        if FORCED < line.times[seat] < end:
            total += line.bundles.scores[seat]
    return total
