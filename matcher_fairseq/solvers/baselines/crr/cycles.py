"""Forces a pick into the completion, if the target allows it.

Forcing a pair costs the cheapest cycle through it: the reviewer leaves a paper, which takes
another reviewer, and so on, until one leaves the paper that picks. That paper is the search's
*goal*. At the completion's fees no link of a cycle has a negative cost, rounding errors aside.
So Dijkstra's search finds the cycle, and can stop at the score that is left to spend.
"""

import numpy as np

from ....kernels.bundles import link_seat, unlink_seat
from ....kernels.jit import compiled, inlined, wide
from ....kernels.tournament import leader, set_key
from .completion import Completion, CompletionSeats, CycleSearch

NO_SEAT = -1
NO_LINK = -1  # a link to or from the pool involves neither a seat nor a list


@compiled
def try_to_force(completion: Completion, paper: int, place: int) -> bool:
    """Pick the reviewer at this place of the paper's list, if the target can still be reached.

    Say whether they were picked. If so, they have a seat of the paper that never moves again.
    """
    seats = completion.seats
    fees = completion.fees
    reviewer = wide(completion.lists.reviewers[place])
    goal = completion.first_paper + paper
    if _seat_of(seats, paper, reviewer) == NO_SEAT:
        # Even if rounding errors have used up the rest, a pick that costs nothing stays allowed.
        affordable = max(completion.to_spend[0], completion.margin / 2)
        least_cost = max(fees[reviewer] - fees[goal] - completion.lists.scores[place], 0.0)
        is_full_for_good = seats.room[reviewer] == 0 and seats.movable.first[reviewer] < 0
        if least_cost > affordable or is_full_for_good:
            return False
        _reach(completion.search, reviewer, least_cost, source=goal, link=place)
        # The search gives up a little above what is affordable, so that giving up is a refusal.
        cost = _search_until(completion, goal, most=affordable + completion.margin)
        _raise_fees_and_clear(completion, cost)
        if cost > affordable:
            return False
        _reseat_along_cycle(completion, goal)
    unlink_seat(seats.movable, reviewer, _seat_of(seats, paper, reviewer))
    return True


@inlined
def _seat_of(seats: CompletionSeats, paper: int, reviewer: int) -> int:
    """Return the seat that the reviewer has on the paper, or `NO_SEAT`."""
    for seat in range(seats.starts[paper], seats.starts[paper + 1]):
        if seats.reviewers[seat] == reviewer:
            return seat
    return NO_SEAT


@compiled
def _search_until(completion: Completion, goal: int, most: float) -> float:
    """Return the cost of the cheapest way to the goal, or `most` if no way costs less."""
    search = completion.search
    while leader(search.queue) >= 0:
        node = leader(search.queue)
        cost = search.costs[node]
        most = min(most, search.costs[goal])
        if cost >= most:
            break
        set_key(search.queue, node, -np.inf)
        if node < completion.pool:
            _leave_reviewer(completion, node, cost)
        elif node == completion.pool:
            _leave_pool(completion, cost, most)
        else:
            _leave_paper(completion, node, cost, most)
    return min(most, search.costs[goal])


@compiled
def _reach(search: CycleSearch, node: int, cost: float, source: int, link: int) -> None:
    """Note a way to a node, and queue the node, unless a way that is no dearer is known."""
    if cost < search.costs[node]:
        if search.costs[node] == np.inf:
            search.reached[search.reached_count[0]] = node
            search.reached_count[0] += 1
        search.costs[node] = cost
        search.sources[node] = source
        search.links[node] = link
        set_key(search.queue, node, -cost)


@compiled
def _leave_reviewer(completion: Completion, reviewer: int, cost: float) -> None:
    """Go on from a reviewer who has gained a review: they give up a paper, or have room for it."""
    seats = completion.seats
    fees = completion.fees
    search = completion.search
    seat = seats.movable.first[reviewer]
    while seat >= 0:
        node = completion.first_paper + seats.papers[seat]
        loss = seats.scores[seat] - fees[reviewer] + fees[node]
        _reach(search, node, cost + max(loss, 0.0), source=reviewer, link=seat)
        seat = seats.movable.following[seat]
    if seats.room[reviewer] > 0:
        loss = fees[completion.pool] - fees[reviewer]
        _reach(search, completion.pool, cost + max(loss, 0.0), source=reviewer, link=wide(NO_LINK))


@compiled
def _leave_pool(completion: Completion, cost: float, most: float) -> None:
    """Go on from a load that has risen: someone above their minimum does one review fewer."""
    fees = completion.fees
    pool = completion.pool
    for reviewer in range(pool):
        further = cost + max(fees[reviewer] - fees[pool], 0.0)
        if further < most and completion.seats.above_minimum[reviewer] > 0:
            _reach(completion.search, reviewer, further, source=pool, link=wide(NO_LINK))


@compiled
def _leave_paper(completion: Completion, node: int, cost: float, most: float) -> None:
    """Go on from a paper that has lost a reviewer: it takes another from its list."""
    lists = completion.lists
    fees = completion.fees
    search = completion.search
    paper = node - completion.first_paper
    paper_fee = fees[node]
    for place in range(lists.untried[paper], lists.ends[paper]):
        # Unsigned, so that this hottest loop skips the tests for a negative index.
        reviewer = np.uint64(lists.reviewers[np.uint64(place)])
        loss = fees[reviewer] - paper_fee - lists.scores[np.uint64(place)]
        further = cost + max(loss, 0.0)
        is_cheaper = further < min(most, search.costs[reviewer])
        if is_cheaper and _seat_of(completion.seats, paper, wide(reviewer)) == NO_SEAT:
            _reach(search, wide(reviewer), further, source=node, link=place)


@compiled
def _raise_fees_and_clear(completion: Completion, final_cost: float) -> None:
    """Raise the fees of the nodes that the search reached, and clear it for the next one.

    A fee rises by as much as the node's cost is below the final one, which keeps every link's
    cost at 0 or more. This is done after a search that failed too, as the new fees then rule out
    similar picks at once. The sources and links stay, so the cycle can still be followed.
    """
    search = completion.search
    for node in search.reached[: search.reached_count[0]]:
        completion.fees[node] += max(final_cost - search.costs[node], 0.0)
        search.costs[node] = np.inf
        if search.queue.keys[node] > -np.inf:
            set_key(search.queue, node, -np.inf)
    search.reached_count[0] = 0


@compiled
def _reseat_along_cycle(completion: Completion, goal: int) -> None:
    """Go backwards round the cycle that was found, and give each paper on it its new reviewer."""
    search = completion.search
    node = search.sources[goal]
    while True:
        source = search.sources[node]
        if source >= completion.first_paper:
            _reseat(completion, seat=search.links[source], place=search.links[node])
        if source == goal:
            return
        node = source


@compiled
def _reseat(completion: Completion, seat: int, place: int) -> None:
    """Give a seat to the reviewer at this place of its paper's list, and pay for the change."""
    seats = completion.seats
    leaver = seats.reviewers[seat]
    unlink_seat(seats.movable, leaver, seat)
    seats.room[leaver] += 1
    seats.above_minimum[leaver] -= 1

    newcomer = wide(completion.lists.reviewers[place])
    link_seat(seats.movable, newcomer, seat)
    seats.room[newcomer] -= 1
    seats.above_minimum[newcomer] += 1

    score = completion.lists.scores[place]
    completion.to_spend[0] -= seats.scores[seat] - score
    seats.reviewers[seat] = newcomer
    seats.scores[seat] = score
