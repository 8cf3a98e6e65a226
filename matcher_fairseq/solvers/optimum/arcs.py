"""Directed graphs as OR-Tools takes them: lists of arcs, with costs in whole numbers."""

from typing import NamedTuple

import numpy as np

from ...errors import SolverFailedError
from ...kernels.jit import kernel
from ...messages.notices import Notice
from ...problem.arrays import Floats, Ints, owners_of, starts_of
from ..kinds import GaveUp

# The cost units in the largest score. They are fine enough for the package's tolerance; with more,
# OR-Tools' products of a cost and the number of nodes would not fit 64 bits.
UNITS_IN_LARGEST_SCORE = 2.0**40

# Stands in for the largest score where all are 0, so that a unit is never 0.
TINY_SCORE = 1e-280

# The height of a node to which no way leads.
OUT_OF_REACH = 2**62


class Arcs(NamedTuple):
    """The arcs of a graph whose nodes are numbers. Each array has one entry per arc.

    Attributes:
        tails: The node that it leaves.
        heads: The node that it enters.
        capacities: The most that it can carry.
        costs: What each unit that it carries costs. A gain is a negative cost.
    """

    tails: Ints
    heads: Ints
    capacities: Ints
    costs: Ints


def arcs_between(
    tails: Ints | int, heads: Ints | int, *, capacities: Ints | int, costs: Ints | int = 0
) -> Arcs:
    """Return a group of arcs. An argument that is one number holds for all of them."""
    return Arcs(*np.broadcast_arrays(np.atleast_1d(tails), heads, capacities, costs))


def joined_arcs(*groups: Arcs) -> Arcs:
    """Return several groups of arcs as one, in the order given."""
    return Arcs(
        tails=np.concatenate([group.tails for group in groups], dtype=np.int64),
        heads=np.concatenate([group.heads for group in groups], dtype=np.int64),
        capacities=np.concatenate([group.capacities for group in groups], dtype=np.int64),
        costs=np.concatenate([group.costs for group in groups], dtype=np.int64),
    )


def one_by_one(counts: Ints) -> tuple[Ints, Ints]:
    """Return an entry for each counted thing: whose it is, and how many of theirs come before it.

    The counts [2, 0, 3] give the owners [0, 0, 2, 2, 2] and the numbers [0, 1, 0, 1, 2]. With an
    arc for each entry, the things that one owner has can each cost something else.
    """
    starts = starts_of(counts)
    owners = owners_of(starts)
    return owners, np.arange(starts[-1]) - starts[owners]


def unit_of(scores: Floats, least: float = 0.0) -> float:
    """Return the score that one cost unit stands for in a flow over these scores."""
    return max(float(np.abs(scores).max(initial=TINY_SCORE)) / UNITS_IN_LARGEST_SCORE, least)


def in_units(scores: Floats, least_unit: float = 0.0) -> Ints:
    """Return the scores as whole numbers of cost units."""
    return np.rint(scores / unit_of(scores, least_unit)).astype(np.int64)


def cheapest_flow(arcs: Arcs, supplies: Ints | None = None) -> Ints:
    """Return the amount on each arc in the flow of least cost.

    `supplies` says how much enters the graph at each node, or leaves it if negative. Without any,
    the flow is a circulation: it only goes round the cycles that have a negative cost.
    """
    from ortools.graph.python import min_cost_flow  # slow to import, and few runs need it

    solver = min_cost_flow.SimpleMinCostFlow()
    arc_numbers = solver.add_arcs_with_capacity_and_unit_cost(
        arcs.tails, arcs.heads, arcs.capacities, arcs.costs
    )
    if supplies is not None:
        solver.set_nodes_supplies(np.arange(len(supplies)), supplies)
    status = solver.solve()
    if status != solver.OPTIMAL:
        raise flow_failure("min-cost flow", status)
    return solver.flows(arc_numbers)


def heights_of(arcs: Arcs, amounts: Ints, heights: Ints) -> Ints:
    """Return the dual of a cheapest flow: per node, the cost of the cheapest way to it.

    A way may start at any node whose given height is below `OUT_OF_REACH`, at that cost. It may add
    to an arc that is not full, or go back along one that is in use. An arc that the graph lacks
    could improve the flow only if it leads further uphill than it costs.
    """
    heights = heights.astype(np.int64)
    while _lower_heights(arcs, amounts, heights):
        pass
    return heights


def slack_of(arcs: Arcs, amounts: Ints, heights: Ints) -> float:
    """Return how much cheaper, at most, another flow on these arcs can be. Any heights will do."""
    net_costs = (arcs.costs + heights[arcs.tails] - heights[arcs.heads]).astype(np.float64)
    return float(net_costs @ np.where(net_costs > 0, amounts, amounts - arcs.capacities))


@kernel
def _lower_heights(arcs: Arcs, amounts: Ints, heights: Ints) -> bool:
    """Make one pass of Bellman and Ford's algorithm, and say whether it lowered any height."""
    has_lowered = False
    for arc in range(len(amounts)):
        tail, head, cost = arcs.tails[arc], arcs.heads[arc], arcs.costs[arc]
        can_add = amounts[arc] < arcs.capacities[arc] and heights[tail] < OUT_OF_REACH
        if can_add and heights[tail] + cost < heights[head]:
            heights[head] = heights[tail] + cost
            has_lowered = True
        can_undo = amounts[arc] > 0 and heights[head] < OUT_OF_REACH
        if can_undo and heights[head] - cost < heights[tail]:
            heights[tail] = heights[head] - cost
            has_lowered = True
    return has_lowered


def flow_failure(algorithm: str, status: object) -> SolverFailedError:
    """Return the error for one of OR-Tools' algorithms that did not reach an optimum."""
    text = f"OR-Tools' {algorithm} ended with {status}."
    facts = {"algorithm": algorithm, "status": str(status)}
    return SolverFailedError(Notice(GaveUp.WENT_WRONG, text, facts))
