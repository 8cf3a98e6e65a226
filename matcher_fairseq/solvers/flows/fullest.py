"""One flow for three wishes, in this order: fill seats evenly, even out loads, keep earlier pairs.

Each seat gains more the shorter its paper is, and each review costs more the busier its reviewer.
On a flow, such rising prices give the lexicographically most even result (Frank and Murota).

Seats may stay open here, so there is no source or sink: reviews go round from the pool through a
paper and a reviewer back to the pool, wherever that gains something. As for the optimum, pairs are
added until the prices show that no other could help.
"""

import numpy as np

from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints
from ...problem.pairs import Pairs
from .arcs import Arcs, arcs_between, cheapest_flow, joined_arcs, one_by_one
from .candidates import promising_pairs
from .network import Network, Nodes, arcs_beyond_minimums, arcs_of_pairs, network_after


def fullest_flow(
    problem: Problem,
    start: Pairs,
    earlier: Pairs,
    *,
    even_loads: bool,
) -> Pairs:
    """Return the pairs, forced ones included, that best grant the three wishes.

    Minimums are met wherever they can be. Scores only guide which pairs are tried.

    Args:
        problem: Its rules are ignored.
        start: Any eligible pairs, to be tried first.
        earlier: The eligible pairs of which the most are to be kept.
        even_loads: Whether the second wish applies.
    """
    network = network_after(problem, problem.forced)
    nodes = Nodes(problem.shape)
    pairs = start.union(earlier).without(problem.forced)
    while True:
        arcs = _arcs_for_wishes(network, nodes, pairs, earlier, even_loads=even_loads)
        amounts = cheapest_flow(arcs)
        chosen = pairs.only(amounts[: len(pairs)] > 0)
        heights = _heights(arcs, amounts, nodes)
        is_full = chosen.per_column() >= network.room
        fresh = _uphill_pairs(problem, nodes, heights, is_full).without(pairs)
        if not len(fresh):
            return chosen.union(problem.forced)
        pairs = pairs.union(fresh)


def most_within_bounds(problem: Problem, pairs: Pairs) -> Pairs:
    """Return the most of these pairs that demands and maximums allow, preferring higher scores."""
    network = network_after(problem, problem.forced)
    paper_is_over = pairs.per_row() > network.needs
    reviewer_is_over = pairs.per_column() > network.room
    contested = pairs.only(paper_is_over[pairs.rows] | reviewer_is_over[pairs.columns])
    if not len(contested):
        return pairs

    scores = problem.scores.at(contested.rows, contested.columns)
    gain_per_pair = len(contested) ** 2  # more than all the ranks add up to
    nodes = Nodes(problem.shape)
    arcs = joined_arcs(
        arcs_of_pairs(contested, capacities=1, costs=-_ranks(scores) - gain_per_pair),
        arcs_between(nodes.pool, nodes.papers, capacities=network.needs),
        arcs_between(nodes.reviewers, nodes.pool, capacities=network.room),
    )
    is_dropped = cheapest_flow(arcs)[: len(contested)] == 0
    return pairs.without(contested.only(is_dropped))


def _arcs_for_wishes(
    network: Network, nodes: Nodes, pairs: Pairs, earlier: Pairs, *, even_loads: bool
) -> Arcs:
    """Return the graph whose cheapest circulation grants the wishes. The pairs' arcs come first.

    A cycle passes the pool once, so it changes at most two loads or seats. That lets each wish's
    weight exceed all that the later wishes can add up to on one cycle.
    """
    is_earlier = earlier.contains(pairs.rows, pairs.columns)
    gains_of_keeping = is_earlier.astype(np.int64)
    most_kept_on_a_cycle = min(int(is_earlier.sum()), sum(pairs.shape))
    load_weight = most_kept_on_a_cycle + 1

    load_cost = load_weight if even_loads else 0
    beyond_minimums = arcs_beyond_minimums(
        network._replace(load_cost=load_cost),
        nodes,
        most_reviews=pairs.per_column() + 1,  # one more, to price a pair that is still missing
        base_cost=load_cost,
    )
    seat_weight = int(beyond_minimums.costs.max(initial=0)) + load_weight

    papers, seats_before = one_by_one(network.needs)
    gains_of_seats = (seats_before + 1) * seat_weight
    owed = np.minimum(network.owed, network.room)
    return joined_arcs(
        arcs_of_pairs(pairs, capacities=1, costs=-gains_of_keeping),
        arcs_between(nodes.pool, papers, capacities=1, costs=-gains_of_seats),
        arcs_between(nodes.reviewers, nodes.pool, capacities=owed, costs=-seat_weight),
        beyond_minimums,
    )


def _heights(arcs: Arcs, amounts: Ints, nodes: Nodes) -> Ints:
    """Return each node's height: the cost of the cheapest way to it, from any node.

    A way may add to an arc that is not full, or go back along one that is in use. This is
    Bellman-Ford's algorithm. A pair that the graph lacks could help only if it leads uphill.
    """
    can_add = amounts < arcs.capacities
    can_undo = amounts > 0
    starts = np.concatenate([arcs.tails[can_add], arcs.heads[can_undo]])
    ends = np.concatenate([arcs.heads[can_add], arcs.tails[can_undo]])
    costs = np.concatenate([arcs.costs[can_add], -arcs.costs[can_undo]])
    heights = np.zeros(nodes.pool + 1, np.int64)
    while True:
        offers = heights[starts] + costs
        is_lower = offers < heights[ends]
        if not is_lower.any():
            return heights
        np.minimum.at(heights, ends[is_lower], offers[is_lower])


def _uphill_pairs(problem: Problem, nodes: Nodes, heights: Ints, is_full: Flags) -> Pairs:
    """Return a few pairs for each paper and reviewer that lead most steeply uphill.

    Among equally steep pairs, a reviewer with room goes first, and then the higher score.
    """
    score_range = float(problem.scores.highest.max() - problem.scores.lowest.min())
    # As prices, being full outweighs any score, and one step in height outweighs both.
    price_if_full = 2 * (score_range or 1)
    levels = 2 * price_if_full * _ranks(heights).astype(np.float64)
    prices = price_if_full * is_full - levels[nodes.reviewers]
    found = promising_pairs(problem, prices, profits=levels[nodes.papers])
    is_uphill = heights[found.rows] < heights[nodes.reviewers[found.columns]]
    return found.only(is_uphill)


def _ranks(values: Ints | Floats) -> Ints:
    """Return for each value how many distinct values are below it."""
    _, ranks = np.unique(values, return_inverse=True)
    return ranks
