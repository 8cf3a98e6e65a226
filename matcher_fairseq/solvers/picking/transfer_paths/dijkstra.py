"""Finds a shortest transfer path by Dijkstra's search, outwards from the reviewers with room."""

from typing import NamedTuple

import numpy as np

from ....kernels.bundles import Bundles, Loads, holds
from ....kernels.jit import compiled, inlined, kernel, wide
from ....kernels.permission import bits_needed, may_meet_need, permits
from ....kernels.rows import list_eligible
from ....kernels.shortlists import Shortlists, best_candidate
from ....kernels.tournament import leader, replay_all, set_key
from ....problem.arrays import Ints
from .graph import (
    HAS_ROOM,
    PAIRS_LISTED,
    RULE_CHECKS,
    SEATS_TRIED,
    TAKES_OVER_LOAD,
    Opening,
    Paths,
    SwapCosts,
    SwapGraph,
    movable_seats,
    record_swap,
    swap_cost,
)


class SearchScope(NamedTuple):
    """What a search looks for, and how far.

    Attributes:
        wanted: Per reviewer; the search ends at the first for whom this is not 0.
        may_move_load: Whether a path may take one review from a reviewer above their minimum, and
            add one to another below their maximum. The published algorithm has no such step.
        most_visited: After how many reviewers the search gives up.
    """

    wanted: Ints
    may_move_load: bool
    most_visited: int


@kernel
def start_search(
    graph: SwapGraph, bundles: Bundles, loads: Loads, lists: Shortlists, paths: Paths
) -> None:
    """Forget all paths, and queue the reviewers whom the search is to visit first."""
    for reviewer in range(graph.rows.width):
        paths.distances[reviewer] = 0.0 if loads.room[reviewer] > 0 else np.inf
        paths.seats[reviewer] = HAS_ROOM
        paths.queue.keys[reviewer] = -np.inf

    if bundles.rules is None:
        # Of all the reviewers with room, a paper would only take its best. So the first swaps
        # can be recorded without visiting any of them.
        for paper in range(len(bundles.sizes)):
            if bundles.sizes[paper] <= bundles.forced[paper]:
                continue
            reviewer, score = best_candidate(graph.rows, bundles, loads, lists, paper)
            if reviewer >= 0:
                opening = Opening(paper, reviewer, score)
                _try_in_each_seat(bundles, paths, graph.costs, opening, keeps_queue_in_order=False)
    else:
        # Under rules the best depends on the seat, so they are visited like any others.
        for reviewer in range(graph.rows.width):
            paths.queue.keys[reviewer] = -paths.distances[reviewer]
    replay_all(paths.queue)


@kernel
def search(
    graph: SwapGraph, bundles: Bundles, loads: Loads, paths: Paths, scope: SearchScope
) -> tuple[int, int]:
    """Visit the queued reviewers, nearest first, and record the paths that lead on from them.

    Return the nearest wanted reviewer or -1, and how many others were visited.
    """
    if bundles.rules is not None:
        for seat in range(len(paths.seat_needs)):
            paper = paths.seat_papers[seat]
            paths.seat_needs[seat] = bits_needed(bundles.rules, bundles, paper, seat)
    may_move_load = scope.may_move_load
    visited = 0
    while leader(paths.queue) >= 0 and visited < scope.most_visited:
        reviewer = leader(paths.queue)
        if scope.wanted[reviewer]:
            return reviewer, visited
        visited += 1
        set_key(paths.queue, reviewer, -np.inf)

        paper_count = list_eligible(graph.columns, reviewer, paths.partners, paths.partner_scores)
        paths.tally[PAIRS_LISTED] += paper_count
        for index in range(paper_count):
            paper = wide(paths.partners[index])
            if not holds(bundles, paper, reviewer):
                opening = Opening(paper, reviewer, paths.partner_scores[index])
                _try_in_each_seat(bundles, paths, graph.costs, opening, keeps_queue_in_order=True)

        if may_move_load and loads.taken[reviewer] > loads.least[reviewer]:
            _pass_load_on(loads, paths, reviewer)
            may_move_load = False  # a later reviewer is no nearer, so would shorten no path
    return -1, visited


@inlined
def _try_in_each_seat(
    bundles: Bundles,
    paths: Paths,
    costs: SwapCosts,
    opening: Opening,
    keeps_queue_in_order: bool,  # noqa: FBT001
) -> None:
    """Try a free reviewer in each of a paper's seats, and record the swaps that shorten a path.

    Without `keeps_queue_in_order` it is quicker, and the caller must `replay_all` afterwards.
    """
    paper, successor, score = opening
    first_seat, end = movable_seats(bundles, paper)
    paths.tally[SEATS_TRIED] += end - first_seat
    for seat in range(first_seat, end):
        holder = bundles.reviewers[seat]
        distance = paths.distances[successor] + swap_cost(costs, bundles.scores[seat], score)
        paths.seat_bounds[seat] = min(paths.seat_bounds[seat], distance)
        if distance >= paths.distances[holder]:
            continue
        paths.tally[RULE_CHECKS] += 1
        may_fit = may_meet_need(bundles.rules, successor, paths.seat_needs[seat])
        if may_fit and permits(bundles.rules, bundles, paper, successor, seat):
            paths.distances[holder] = distance
            record_swap(paths, freed=holder, seat=seat, successor=successor, score=score)
            if keeps_queue_in_order:
                set_key(paths.queue, holder, -distance)
            else:
                paths.queue.keys[holder] = -distance


@compiled
def _pass_load_on(loads: Loads, paths: Paths, reviewer: int) -> None:
    """Let a freed reviewer stay free, which frees anyone below their maximum at no further cost."""
    distance = paths.distances[reviewer]
    for other in range(len(loads.taken)):
        if loads.taken[other] < loads.most[other] and distance < paths.distances[other]:
            paths.distances[other] = distance
            record_swap(paths, freed=other, seat=TAKES_OVER_LOAD, successor=reviewer, score=0.0)
            set_key(paths.queue, other, -distance)
