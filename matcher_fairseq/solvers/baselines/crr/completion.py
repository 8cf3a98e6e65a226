"""The best complete assignment that has all the picks so far, and the prices that prove it.

Forcing a pair costs the cheapest cycle through it: the reviewer leaves a paper, which takes
another reviewer, and so on, until one leaves the paper that picks. At these prices no step of a
cycle has a negative cost, so Dijkstra's search finds it, and stops at the welfare left to spend.
Its nodes are the reviewers, a pool through which a review passes from one to another, and papers.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import inlined, step, wide
from ....kernels.seat_lists import SeatLists, link_seat, new_seat_lists, unlink_seat
from ....kernels.tournament import Tournament, leader, new_tournament, set_key
from ....problem import Problem
from ....problem.arrays import Floats, Ints
from ....problem.variants import with_more_conflicts
from ...flows.network import network_after
from ...flows.optimum import Flow
from ..eligible import eligible_lists

ROUNDING = 1e-10  # of the assigned scores' sum, by which the total may miss its target


class Lists(NamedTuple):
    """Each paper's reviewers, best first. Those before `untried` are picked or out of reach."""

    untried: Ints
    ends: Ints
    reviewers: Ints
    scores: Floats


class Seats(NamedTuple):
    """Without the forced pairs."""

    starts: Ints  # per paper
    papers: Ints
    reviewers: Ints
    scores: Floats
    movable: SeatLists  # each reviewer's seats that have not been picked
    room: Ints  # per reviewer, as is the next
    above_minimum: Ints


class Search(NamedTuple):
    queue: Tournament
    costs: Floats  # per node, of the cheapest way to it
    sources: Ints  # the node before it
    ways: Ints  # the seat by which a paper was reached, or the place in a list for a reviewer
    reached: Ints
    size: Ints  # of those, as one number


class Completion(NamedTuple):
    lists: Lists
    seats: Seats
    prices: Floats  # per node; a paper's is minus its profit
    to_spend: Floats  # one number
    margin: float
    search: Search


def new_completion(problem: Problem, optimum: Flow, welfare_share: float) -> Completion:
    """Forced pairs are left off the lists."""
    without_forced = with_more_conflicts(problem, problem.forced)
    starts, reviewers, scores = eligible_lists(without_forced, "CRR", best_first=True)
    lists, seats = (
        Lists(starts[:-1].copy(), starts[1:], reviewers, scores),
        _seats(problem, optimum),
    )
    going_rate = optimum.prices[seats.room > 0].max(initial=0)
    prices = np.r_[optimum.prices, going_rate, -optimum.profits]
    assigned = np.r_[seats.scores, problem.scores.totals(problem.forced)]
    margin = ROUNDING * float(np.abs(assigned).sum()) or float(problem.scores.tolerances.max())
    to_spend = np.array([(1 - welfare_share) * abs(assigned.sum()) + margin])
    numbers = np.zeros((3, len(prices)), np.int64)
    costs, count = np.full(len(prices), np.inf), np.zeros(1, np.int64)
    search = Search(new_tournament(len(prices)), costs, numbers[0], numbers[1], numbers[2], count)
    return Completion(lists, seats, prices, to_spend, margin, search)


def _seats(problem: Problem, optimum: Flow) -> Seats:
    network, is_held = network_after(problem, problem.forced), optimum.amounts > 0
    held, scores = optimum.arcs.pairs.only(is_held), optimum.arcs.scores[is_held]
    movable, loads = new_seat_lists(len(held), held.width), held.per_column()
    for seat, reviewer in enumerate(held.columns):
        link_seat(movable, reviewer, seat)
    cells = held.rows.astype(np.int64), held.columns.astype(np.int64)
    return Seats(held.starts, *cells, scores, movable, network.room - loads, loads - network.owed)


@inlined
def _seat_of(seats: Seats, paper: int, reviewer: int) -> int:
    for seat in range(seats.starts[paper], seats.starts[paper + 1]):
        if seats.reviewers[seat] == reviewer:
            return seat
    return -1


@step
def _reach(search: Search, node: int, cost: float, source: int, way: int) -> None:
    if cost < search.costs[node]:
        if search.costs[node] == np.inf:
            search.reached[search.size[0]] = node
            search.size[0] += 1
        search.costs[node], search.sources[node], search.ways[node] = cost, source, way
        set_key(search.queue, node, -cost)


@step
def _leave_reviewer(completion: Completion, reviewer: int, cost: float) -> None:
    """One review too many: they give up a paper, or have room for it."""
    seats, prices, pool = completion.seats, completion.prices, len(completion.seats.room)
    seat = seats.movable.first[reviewer]
    while seat >= 0:
        node = pool + 1 + seats.papers[seat]
        loss = seats.scores[seat] - prices[reviewer] + prices[node]
        _reach(completion.search, node, cost + max(loss, 0.0), reviewer, seat)
        seat = seats.movable.following[seat]
    if seats.room[reviewer] > 0:
        loss = prices[pool] - prices[reviewer]
        _reach(completion.search, pool, cost + max(loss, 0.0), reviewer, wide(-1))


@step
def _leave_pool(completion: Completion, cost: float, most: float) -> None:
    """Someone else does one review fewer."""
    seats, prices, pool = completion.seats, completion.prices, len(completion.seats.room)
    for reviewer in range(pool):
        further = cost + max(prices[reviewer] - prices[pool], 0.0)
        if further < most and seats.above_minimum[reviewer] > 0:
            _reach(completion.search, reviewer, further, pool, wide(-1))


@step
def _leave_paper(completion: Completion, node: int, cost: float, most: float) -> None:
    """It has lost a reviewer, and takes another."""
    lists, prices, search = completion.lists, completion.prices, completion.search
    paper, own = node - len(completion.seats.room) - 1, prices[node]
    for place in range(lists.untried[paper], lists.ends[paper]):
        reviewer = np.uint64(lists.reviewers[np.uint64(place)])
        further = cost + max(prices[reviewer] - own - lists.scores[np.uint64(place)], 0.0)
        is_cheaper = further < min(most, search.costs[reviewer])
        if is_cheaper and _seat_of(completion.seats, paper, wide(reviewer)) < 0:
            _reach(search, wide(reviewer), further, node, place)


@step
def _cheapest_way(completion: Completion, goal: int, most: float) -> float:
    """Its cost, or `most` if it is no less."""
    search, pool = completion.search, len(completion.seats.room)
    while leader(search.queue) >= 0:
        node = leader(search.queue)
        cost, most = search.costs[node], min(most, search.costs[goal])
        if cost >= most:
            break
        set_key(search.queue, node, -np.inf)
        if node < pool:
            _leave_reviewer(completion, node, cost)
        elif node == pool:
            _leave_pool(completion, cost, most)
        else:
            _leave_paper(completion, node, cost, most)
    return min(most, search.costs[goal])


@step
def _reprice(completion: Completion, distance: float) -> None:
    """After a search that failed too: the new prices then rule out its like at once."""
    search = completion.search
    for node in search.reached[: search.size[0]]:
        completion.prices[node] += max(distance - search.costs[node], 0.0)
        search.costs[node] = np.inf
        if search.queue.keys[node] > -np.inf:
            set_key(search.queue, node, -np.inf)
    search.size[0] = 0


@step
def _reseat(completion: Completion, seat: int, place: int) -> None:
    seats, before = completion.seats, completion.seats.reviewers[seat]
    reviewer, score = wide(completion.lists.reviewers[place]), completion.lists.scores[place]
    unlink_seat(seats.movable, before, seat)
    link_seat(seats.movable, reviewer, seat)
    seats.room[before] += 1
    seats.room[reviewer] -= 1
    seats.above_minimum[before] -= 1
    seats.above_minimum[reviewer] += 1
    completion.to_spend[0] -= seats.scores[seat] - score
    seats.reviewers[seat], seats.scores[seat] = reviewer, score


@step
def _go_round(completion: Completion, goal: int) -> None:
    """Backwards along the cycle, each paper on it takes its new reviewer."""
    search, node = completion.search, completion.search.sources[goal]
    while True:
        source = search.sources[node]
        if source > len(completion.seats.room):
            _reseat(completion, search.ways[source], search.ways[node])
        if source == goal:
            return
        node = source


@step
def try_to_force(completion: Completion, paper: int, place: int) -> bool:
    """Pick the reviewer at this place of the paper's list, if the target can still be reached."""
    seats, prices = completion.seats, completion.prices
    reviewer, goal = wide(completion.lists.reviewers[place]), len(seats.room) + 1 + paper
    if _seat_of(seats, paper, reviewer) < 0:
        cost = max(prices[reviewer] - prices[goal] - completion.lists.scores[place], 0.0)
        affordable = max(completion.to_spend[0], completion.margin / 2)
        is_full = seats.room[reviewer] == 0 and seats.movable.first[reviewer] < 0
        if cost > affordable or is_full:
            return False
        _reach(completion.search, reviewer, cost, goal, place)
        cost = _cheapest_way(completion, goal, affordable + completion.margin)
        _reprice(completion, cost)
        if cost > affordable:
            return False
        _go_round(completion, goal)
    unlink_seat(seats.movable, reviewer, _seat_of(seats, paper, reviewer))
    return True
