"""A flow that is nearly the cheapest, in a fraction of the time that the cheapest takes.

OR-Tools spends most of its time on the last millionth of the cost, and cannot be stopped sooner.
This is Bertsekas's ε-relaxation, an auction on any graph, which stops at a given coarseness.
At a very fine one, the flow is the cheapest but for rounding.

A node that has received too much passes it on along its cheapest arc, and lowers its height until
that arc leads uphill by the *increment* more than it costs. Then the nodes that have too little
draw flow in likewise. One node, the *hub*, keeps its height, and gives and takes whatever is
needed.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, long_kernel, wide
from ...problem.arrays import Ints, starts_of
from .arcs import OUT_OF_REACH, Arcs

# The first round's increment is at most this share of the largest cost, and each round's is this
# many times the next one's. Lowering the first or raising the second makes fewer, longer rounds.
COARSEST_INCREMENT = 0.01
REFINEMENT = 8

# The arcs that one round may read, as a multiple of their number. More finish harder graphs, and
# take longer to give up.
MOST_READINGS = 500

# The arcs that are read between two returns to Python. More delay Ctrl-C.
READINGS_PER_CALL = 50_000_000

# What a pass evens out, as the sign of a node's balance.
TOO_MUCH = 1
TOO_LITTLE = -1

# The places in `Balances.tally`.
NEXT = 0  # how many nodes have left the queue
END = 1  # how many have entered it
READINGS = 2  # of arcs, in this round


class Ways(NamedTuple):
    """Each arc from both of its ends: as it is from its tail, and reversed from its head.

    Attributes:
        starts: Per node, where its ways start; and last, where the last node's end.
        ends: Per way, the node to which it leads.
        costs: Per way, what a unit costs.
        capacities: Per way, that of its arc.
        spare: Per way, how much more it can carry. Going back along an arc undoes its flow.
        opposites: Per way, the other one of the same arc.
    """

    starts: Ints
    ends: Ints
    costs: Ints
    capacities: Ints
    spare: Ints
    opposites: Ints


class Balances(NamedTuple):
    """The state of the nodes.

    Attributes:
        surplus: Per node, how much more it has received than passed on.
        heights: Per node, its dual.
        hub: The node that needs no balance.
        queue: The nodes that are out of balance, in a ring.
        tally: The numbers at NEXT, END and READINGS.
    """

    surplus: Ints
    heights: Ints
    hub: int
    queue: Ints
    tally: Ints


def nearly_cheapest_flow(
    arcs: Arcs, supplies: Ints, *, hub: int, increment: int
) -> tuple[Ints, Ints] | None:
    """Return each arc's amount and each node's height; or None if the work ran out.

    No arc that could carry more, or less, is off by more than the increment at those heights. A
    flow with these `supplies`, one for each node, must exist.
    """
    ways, forward = _ways_of(arcs, len(supplies))
    heights = np.zeros(len(supplies), np.int64)
    _start_above_costs(arcs, heights, hub)
    queue = np.zeros(len(supplies) + 1, np.int64)
    state = Balances(supplies.astype(np.int64), heights, hub, queue, np.zeros(3, np.int64))
    for this_increment in _increments(arcs, increment):
        state.tally[READINGS] = 0
        _fill_cheap_ways(ways, state, this_increment)
        for sign in (TOO_MUCH, TOO_LITTLE):
            if not _even_out(ways, state, sign, this_increment):
                return None
    return arcs.capacities - ways.spare[forward], heights


def _increments(arcs: Arcs, last: int) -> list[int]:
    """Return the increment of each round, from coarse to fine."""
    coarsest = COARSEST_INCREMENT * np.abs(arcs.costs).max(initial=0)
    increments = [last]
    while increments[0] * REFINEMENT <= coarsest:
        increments.insert(0, increments[0] * REFINEMENT)
    return increments


def _ways_of(arcs: Arcs, nodes: int) -> tuple[Ways, Ints]:
    """Return the ways of a graph that carries nothing, and the way along each arc."""
    count = len(arcs.tails)
    origins = np.concatenate([arcs.tails, arcs.heads])
    starts = starts_of(np.bincount(origins, minlength=nodes))
    places = np.empty(2 * count, np.int64)
    _deal_out(origins, starts[:-1].copy(), places)
    forward, backward = places[:count], places[count:]

    def per_way(of_forward: Ints, of_backward: Ints | int) -> Ints:
        values = np.empty(2 * count, np.int64)
        values[forward], values[backward] = of_forward, of_backward
        return values

    ways = Ways(
        starts=starts,
        ends=per_way(arcs.heads, arcs.tails),
        costs=per_way(arcs.costs, -arcs.costs),
        capacities=per_way(arcs.capacities, arcs.capacities),
        spare=per_way(arcs.capacities, 0),
        opposites=per_way(backward, forward),
    )
    return ways, forward


@long_kernel
def _deal_out(owners: Ints, next_places: Ints, places: Ints) -> None:
    """Give each item the next place of its owner's."""
    for item in range(len(owners)):
        places[item] = next_places[owners[item]]
        next_places[owners[item]] += 1


def _start_above_costs(arcs: Arcs, heights: Ints, hub: int) -> None:
    """Raise every node but the hub and its neighbours so far that no arc from it gains anything."""
    heights[:] = -arcs.costs.min(initial=0)
    heights[arcs.tails[arcs.heads == hub]] = 0
    heights[hub] = 0


@long_kernel
def _fill_cheap_ways(ways: Ways, state: Balances, increment: int) -> None:
    """Fill each way that leads uphill by over the increment more than it costs."""
    for node in range(len(state.heights)):
        for way in range(ways.starts[node], ways.starts[node + 1]):
            gain = state.heights[ways.ends[way]] - state.heights[node] - ways.costs[way]
            if ways.spare[way] > 0 and gain > increment:
                _send(ways, state, node, way, ways.spare[way])


def _even_out(ways: Ways, state: Balances, sign: int, increment: int) -> bool:
    """End every imbalance of this sign, and say whether that was done within the work allowed."""
    is_off = sign * state.surplus > 0
    is_off[state.hub] = False
    count = int(is_off.sum())
    state.queue[:count] = np.flatnonzero(is_off)
    state.tally[[NEXT, END]] = 0, count
    while state.tally[NEXT] < state.tally[END]:
        if state.tally[READINGS] > MOST_READINGS * len(ways.ends):
            return False
        _serve_queue(ways, state, sign, increment, int(state.tally[READINGS]) + READINGS_PER_CALL)
    return True


@long_kernel
def _serve_queue(
    ways: Ways, state: Balances, sign: int, increment: int, most_readings: int
) -> None:
    """Balance the queued nodes in turn, and queue those that this puts out of balance."""
    tally = state.tally
    while tally[NEXT] < tally[END] and tally[READINGS] < most_readings:
        node = state.queue[tally[NEXT] % len(state.queue)]
        tally[NEXT] += 1
        while sign * state.surplus[node] > 0:
            tally[READINGS] += ways.starts[node + 1] - ways.starts[node]
            way, cost, next_cost = _cheapest_ways(ways, state.heights, node, sign)
            amount = min(_room(ways, way, sign), sign * state.surplus[node])
            end = ways.ends[way]
            # A way that stays open holds the node's height. The hub never sends anything back.
            if amount == _room(ways, way, sign) and next_cost < OUT_OF_REACH:
                state.heights[node] = -sign * (next_cost + increment)
            elif end != state.hub:
                state.heights[node] = -sign * (cost + increment)
            else:
                state.heights[node] = -sign * cost
            was_off = sign * state.surplus[end] > 0
            _send(ways, state, node, way, sign * amount)
            if not was_off and sign * state.surplus[end] > 0 and end != state.hub:
                state.queue[tally[END] % len(state.queue)] = end
                tally[END] += 1


@inlined
def _cheapest_ways(ways: Ways, heights: Ints, node: int, sign: int) -> tuple[int, int, int]:
    """Return the node's cheapest open way, its cost less its end's height, and the next one's."""
    cheapest = wide(-1)
    cost = next_cost = wide(OUT_OF_REACH)
    for way in range(ways.starts[node], ways.starts[node + 1]):
        place = np.uint64(way)
        its_cost = sign * (ways.costs[place] - heights[np.uint64(ways.ends[place])])
        if (its_cost < next_cost) & (_room(ways, way, sign) > 0):
            next_cost = max(its_cost, cost)
            if its_cost < cost:
                cheapest, cost = way, its_cost
    return cheapest, cost, next_cost


@inlined
def _room(ways: Ways, way: int, sign: int) -> int:
    """Return how much can be sent along a way, or with `TOO_LITTLE` be drawn in against it."""
    spare = ways.spare[np.uint64(way)]
    return spare if sign == TOO_MUCH else ways.capacities[np.uint64(way)] - spare


@inlined
def _send(ways: Ways, state: Balances, node: int, way: int, amount: int) -> None:
    ways.spare[way] -= amount
    ways.spare[ways.opposites[way]] += amount
    state.surplus[node] -= amount
    state.surplus[ways.ends[way]] += amount
