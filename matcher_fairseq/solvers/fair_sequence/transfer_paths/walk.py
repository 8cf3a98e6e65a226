"""The shortest transfer path again, quickly, when many are needed one after another.

Each reviewer keeps a lower bound on their distance from path to path. The walk goes back from the
wanted reviewer with the lowest bound, along swaps that explain the bounds exactly, and raises a
bound that no swap explains. A walk that reaches a reviewer with room is a shortest path.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.bundles import Bundles, Loads, holds
from ....kernels.jit import inlined, kernel, step, wide
from ....kernels.permission import permits
from ....kernels.rows import (
    Rows,
    is_eligible,
    is_stored,
    stored_column,
    stored_score,
    stored_span,
    unscored_are_eligible,
)
from ....kernels.seat_lists import SeatLists, new_seat_lists
from ....kernels.shortlists import ranks_above
from ....kernels.tournament import Tournament, leader, new_tournament, replay_all, set_key
from ....problem.arrays import Floats, Ints
from .graph import ANY_SWAP, HAS_ROOM, Paths, Prices, record_swap, swap_cost


class Walk(NamedTuple):
    bounds: Floats
    wanted: Ints  # per reviewer, by how many waiting papers
    goals: Tournament  # the wanted reviewers, lowest bound first
    lowered: Tournament  # reviewers whose lower bound has yet to be passed on
    seats: SeatLists  # those that a reviewer could give up
    trail: Ints


def new_walk(seats: int, reviewers: int) -> Walk:
    return Walk(
        np.zeros(reviewers),
        np.zeros(reviewers, np.int64),
        new_tournament(reviewers),
        new_tournament(reviewers),
        new_seat_lists(seats, reviewers),
        np.empty(reviewers + 1, np.int64),
    )


@kernel
def rank_goals(walk: Walk) -> None:
    for reviewer in range(len(walk.bounds)):
        walk.goals.keys[reviewer] = -walk.bounds[reviewer] if walk.wanted[reviewer] else -np.inf
    replay_all(walk.goals)


@inlined
def _may_take(
    rows: Rows, bundles: Bundles, paper: int, seat: int, offer: tuple[int, float]
) -> bool:
    reviewer, score = offer
    return (
        is_eligible(rows, paper, reviewer, score)
        and not holds(bundles, paper, reviewer)
        and permits(bundles.rules, bundles, paper, reviewer, seat)
    )


@step
def cheapest_swap(
    rows: Rows, bundles: Bundles, paths: Paths, prices: Prices, bounds: Floats, seat: int
) -> tuple[float, int, float]:
    """By the bounds, the cost of emptying a seat, who would take it, and their score."""
    paper, old_score = paths.seat_papers[seat], bundles.scores[seat]
    best = (np.inf, wide(-1), 0.0)
    lowest = -np.inf  # a quick test that most scores fail, and a little laxer than beta's own
    if prices.beta != ANY_SWAP and prices.units_per_score > 0:
        lowest = min(old_score, prices.beta * old_score) - 4 / prices.units_per_score
    start, first, size = stored_span(rows, paper)
    for index in range(size):
        reviewer, score = stored_column(rows, first, index), stored_score(rows, start, index)
        if not (bounds[np.uint64(reviewer)] < best[0]) & (score >= lowest):
            continue
        cost = bounds[np.uint64(reviewer)] + swap_cost(prices, old_score, score)
        is_better = cost < best[0] or (
            prices.steps_per_unit < 1 and cost == best[0] < np.inf and score > best[2]
        )
        if is_better and _may_take(rows, bundles, paper, seat, (reviewer, score)):
            best = (cost, reviewer, score)
    least = swap_cost(prices, old_score, rows.default)
    if unscored_are_eligible(rows) and least < np.inf:
        for reviewer in range(rows.width):
            if not ranks_above(-least, reviewer, -best[0], best[1]):
                break
            cost = least + bounds[reviewer]
            if (
                ranks_above(-cost, reviewer, -best[0], best[1])
                and not is_stored(rows, paper, reviewer)
                and _may_take(rows, bundles, paper, seat, (reviewer, rows.default))
            ):
                best = (cost, reviewer, rows.default)
    return best


@inlined
def _likeliest_seat(paths: Paths, walk: Walk, reviewer: int) -> tuple[int, float]:
    best, seat = (wide(-1), np.inf), walk.seats.first[reviewer]
    while seat >= 0:
        if paths.seat_bounds[seat] < best[1]:
            best = (seat, paths.seat_bounds[seat])
        seat = walk.seats.following[seat]
    return best


@step
def walk_back(
    rows: Rows,
    bundles: Bundles,
    loads: Loads,
    paths: Paths,
    prices: Prices,
    walk: Walk,
    budget: int,
) -> int:
    """The nearest wanted reviewer, or -1 on reading `budget` rows."""
    depth = 0
    while budget > 0 and leader(walk.goals) >= 0:
        walk.trail[0] = leader(walk.goals)
        reviewer = walk.trail[depth]
        if loads.room[reviewer] > 0:
            paths.seats[reviewer] = HAS_ROOM
            return walk.trail[0]
        seat, bound = _likeliest_seat(paths, walk, reviewer)
        if bound > walk.bounds[reviewer]:
            walk.bounds[reviewer] = bound
            if depth == 0:
                set_key(walk.goals, reviewer, -bound)
            depth = max(depth - 1, 0)
            continue
        budget -= 1
        cost, successor, score = cheapest_swap(rows, bundles, paths, prices, walk.bounds, seat)
        paths.seat_bounds[seat] = cost
        if cost <= walk.bounds[reviewer]:
            record_swap(paths, reviewer, seat, successor, score)
            depth += 1
            walk.trail[depth] = successor
    return -1
