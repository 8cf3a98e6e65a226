"""Carries out a transfer path: a chain of swaps that frees a reviewer for a stuck paper."""

import numpy as np

from ....kernels.bundles import (
    Bundles,
    Loads,
    add_review,
    holds,
    reserve_for_minimums,
    seat_reviewer,
)
from ....kernels.jit import inlined, kernel, step, wide
from ....kernels.permission import NEW_SEAT, permits
from ....kernels.rows import Rows, list_eligible
from ....kernels.seat_lists import link_seat, unlink_seat
from ....kernels.tournament import set_key
from ..picks import WAITING, Draft, Turns, end_turn
from .graph import HAS_ROOM, TAKES_OVER_LOAD, Paths, Prices
from .walk import Walk, cheapest_swap, walk_back

GOES_ON, NEEDS_SEARCH, HAS_SHORTCUTS = range(3)
PATHS_PER_CALL = 200


@inlined
def _could_add(bundles: Bundles, paper: int, reviewer: int) -> bool:
    return not holds(bundles, paper, reviewer) and permits(
        bundles.rules, bundles, paper, reviewer, NEW_SEAT
    )


@step
def _count_wishes(
    rows: Rows, bundles: Bundles, paths: Paths, walk: Walk, paper: int, change: int
) -> None:
    for index in range(list_eligible(rows, paper, paths.partners, paths.partner_scores)):
        reviewer = wide(paths.partners[index])
        if _could_add(bundles, paper, reviewer):
            # Under rules a wish can come and go, so the count is only a guide.
            walk.wanted[reviewer] = max(walk.wanted[reviewer] + change, 0)
            if walk.wanted[reviewer] == 0:
                set_key(walk.goals, reviewer, -np.inf)


@kernel
def survey(rows: Rows, bundles: Bundles, turns: Turns, paths: Paths, walk: Walk) -> None:
    """Note who sits where, and whom the waiting papers could use."""
    for paper in range(len(bundles.sizes)):
        first = bundles.starts[paper]
        for seat in range(first + bundles.forced[paper], first + bundles.sizes[paper]):
            link_seat(walk.seats, bundles.reviewers[seat], seat)
        if turns.waiting[paper]:
            _count_wishes(rows, bundles, paths, walk, paper, wide(1))


@step
def keenest_taker(
    columns: Rows, bundles: Bundles, turns: Turns, paths: Paths, reviewer: int
) -> tuple[int, float]:
    taker, best = -1, -np.inf
    for index in range(list_eligible(columns, reviewer, paths.partners, paths.partner_scores)):
        paper, score = wide(paths.partners[index]), paths.partner_scores[index]
        if (turns.waiting[paper] & (score > best)) and _could_add(bundles, paper, reviewer):
            taker, best = paper, score
    return taker, best


@step
def _show_path(bundles: Bundles, paths: Paths, reviewer: int, swapped: bool) -> None:
    while paths.seats[reviewer] != HAS_ROOM:
        seat, successor = paths.seats[reviewer], paths.successors[reviewer]
        if seat != TAKES_OVER_LOAD:
            bundles.reviewers[seat] = successor if swapped else reviewer
        reviewer = successor


@step
def path_keeps_rules(bundles: Bundles, paths: Paths, taker: int, freed: int) -> bool:
    """Swaps that each keep the rules may break one together."""
    _show_path(bundles, paths, freed, True)
    kept, reviewer = permits(bundles.rules, bundles, taker, freed, NEW_SEAT), freed
    while paths.seats[reviewer] != HAS_ROOM:
        seat, reviewer = paths.seats[reviewer], paths.successors[reviewer]
        if seat != TAKES_OVER_LOAD:
            kept &= permits(bundles.rules, bundles, paths.seat_papers[seat], reviewer, seat)
    _show_path(bundles, paths, freed, False)
    return kept


@step
def _swap_along_path(
    bundles: Bundles, loads: Loads, paths: Paths, walk: Walk, reviewer: int
) -> None:
    while paths.seats[reviewer] != HAS_ROOM:
        seat, successor = paths.seats[reviewer], paths.successors[reviewer]
        if seat == TAKES_OVER_LOAD:
            loads.taken[reviewer] += 1
            loads.taken[successor] -= 1
        else:
            score = paths.successor_scores[reviewer]
            bundles.totals[paths.seat_papers[seat]] += score - bundles.scores[seat]
            bundles.reviewers[seat], bundles.scores[seat] = successor, score
            unlink_seat(walk.seats, reviewer, seat)
            link_seat(walk.seats, successor, seat)
        reviewer = successor
    add_review(loads, reviewer)
    reserve_for_minimums(loads)


@step
def transfer(
    rows: Rows,
    bundles: Bundles,
    loads: Loads,
    turns: Turns,
    paths: Paths,
    walk: Walk,
    pick: tuple[int, int, float],
) -> None:
    """Free the reviewer by the recorded path, and give them to the paper."""
    paper, reviewer, score = pick
    _count_wishes(rows, bundles, paths, walk, paper, wide(-1))
    _swap_along_path(bundles, loads, paths, walk, reviewer)
    link_seat(walk.seats, reviewer, bundles.starts[paper] + bundles.sizes[paper])
    seat_reviewer(bundles, paper, reviewer, score)
    end_turn(turns, paper)


@step
def note_shortcuts(
    rows: Rows, bundles: Bundles, paths: Paths, prices: Prices, walk: Walk, reviewer: int
) -> bool:
    """The papers on a path now offer new swaps. Lower and queue the bounds that these beat."""
    found = False
    while paths.seats[reviewer] != HAS_ROOM:
        if paths.seats[reviewer] != TAKES_OVER_LOAD:
            paper = paths.seat_papers[paths.seats[reviewer]]
            first = bundles.starts[paper]
            for seat in range(first + bundles.forced[paper], first + bundles.sizes[paper]):
                cost = cheapest_swap(rows, bundles, paths, prices, walk.bounds, seat)[0]
                paths.seat_bounds[seat] = cost
                if cost < walk.bounds[bundles.reviewers[seat]]:
                    walk.bounds[bundles.reviewers[seat]], found = cost, True
                    set_key(walk.lowered, bundles.reviewers[seat], -cost)
        reviewer = paths.successors[reviewer]
    return found


@kernel
def serve(
    sides: tuple[Rows, Rows],
    draft: Draft,
    paths: Paths,
    prices: Prices,
    walk: Walk,
    job: tuple[int, int],
) -> int:
    """Serve waiting papers by the walk's paths, and return why it stopped.

    The job is a reviewer whose path is known or -1, and the rows that a walk may read.
    """
    (rows, columns), (bundles, loads, _, turns), (reviewer, budget) = sides, draft, job
    for _ in range(PATHS_PER_CALL):
        if turns.tally[WAITING] == 0:
            break
        if reviewer < 0:
            reviewer = walk_back(rows, bundles, loads, paths, prices, walk, budget)
        if reviewer < 0:
            return NEEDS_SEARCH
        paper, score = keenest_taker(columns, bundles, turns, paths, reviewer)
        if paper < 0 or not path_keeps_rules(bundles, paths, paper, reviewer):
            walk.wanted[reviewer] = 0
            set_key(walk.goals, reviewer, -np.inf)
        else:
            transfer(rows, bundles, loads, turns, paths, walk, (paper, reviewer, score))
            if prices.steps_per_unit == 1 and note_shortcuts(
                rows, bundles, paths, prices, walk, reviewer
            ):
                return HAS_SHORTCUTS
        reviewer = -1
    return GOES_ON
