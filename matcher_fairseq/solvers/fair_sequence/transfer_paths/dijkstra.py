"""The shortest transfer path by Dijkstra's search, from the reviewers with room."""

import numpy as np

from ....kernels.bundles import Bundles, Loads, holds
from ....kernels.jit import inlined, kernel, step, wide
from ....kernels.permission import permits
from ....kernels.rows import Rows, list_eligible
from ....kernels.shortlists import Shortlists, best_candidate
from ....kernels.tournament import leader, replay_all, set_key
from ....problem.arrays import Ints
from .graph import HAS_ROOM, TAKES_OVER_LOAD, Paths, Prices, record_swap, swap_cost


@inlined
def _offer(
    bundles: Bundles, paths: Paths, prices: Prices, offer: tuple[int, int, float], queued: bool
) -> None:
    """Try a free reviewer in each of a paper's seats."""
    paper, reviewer, score = offer
    first = bundles.starts[paper]
    for seat in range(first + bundles.forced[paper], first + bundles.sizes[paper]):
        old = bundles.reviewers[seat]
        distance = paths.distances[reviewer] + swap_cost(prices, bundles.scores[seat], score)
        paths.seat_bounds[seat] = min(paths.seat_bounds[seat], distance)
        if distance < paths.distances[old] and permits(
            bundles.rules, bundles, paper, reviewer, seat
        ):
            paths.distances[old] = distance
            record_swap(paths, old, seat, reviewer, score)
            if queued:
                set_key(paths.queue, old, -distance)
            else:
                paths.queue.keys[old] = -distance


@kernel
def start_search(
    rows: Rows, bundles: Bundles, loads: Loads, lists: Shortlists, paths: Paths, prices: Prices
) -> None:
    """Make the first swaps. Of all the reviewers with room, a paper would only take its best.

    Under rules that depends on the seat, so those reviewers are searched like any others.
    """
    for reviewer in range(rows.width):
        paths.distances[reviewer] = 0.0 if loads.room[reviewer] > 0 else np.inf
        paths.seats[reviewer] = HAS_ROOM
        paths.queue.keys[reviewer] = (
            -np.inf if bundles.rules is None else -paths.distances[reviewer]
        )
    for paper in range(len(bundles.sizes)):
        if bundles.rules is None and bundles.sizes[paper] > bundles.forced[paper]:
            reviewer, score = best_candidate(rows, bundles, loads, lists, paper)
            if reviewer >= 0:
                _offer(bundles, paths, prices, (paper, reviewer, score), False)
    replay_all(paths.queue)


@step
def _pass_load_on(loads: Loads, paths: Paths, reviewer: int) -> None:
    """A freed reviewer above their minimum may stay free, and anyone else review one more."""
    distance = paths.distances[reviewer]
    for other in range(len(loads.taken)):
        if loads.taken[other] < loads.most[other] and distance < paths.distances[other]:
            paths.distances[other] = distance
            record_swap(paths, other, TAKES_OVER_LOAD, reviewer, 0.0)
            set_key(paths.queue, other, -distance)


@kernel
def search(
    columns: Rows,
    bundles: Bundles,
    loads: Loads,
    paths: Paths,
    prices: Prices,
    wanted: Ints,
    scope: tuple[bool, int],
) -> tuple[int, int]:
    """The nearest wanted reviewer, or -1; and how many reviewers were searched on the way.

    The scope is whether a path may move load between reviewers, and how many may be searched.
    """
    (move_load, most), searched = scope, 0
    while leader(paths.queue) >= 0 and searched < most:
        reviewer = leader(paths.queue)
        if wanted[reviewer]:
            return reviewer, searched
        searched += 1
        set_key(paths.queue, reviewer, -np.inf)
        for index in range(list_eligible(columns, reviewer, paths.partners, paths.partner_scores)):
            paper = wide(paths.partners[index])
            if not holds(bundles, paper, reviewer):
                _offer(bundles, paths, prices, (paper, reviewer, paths.partner_scores[index]), True)
        if move_load and loads.taken[reviewer] > loads.least[reviewer]:
            _pass_load_on(loads, paths, reviewer)
            move_load = False
    return -1, searched
