"""One flow for three wishes, in this order: fill seats evenly, even out loads, keep earlier pairs.

Each seat gains more the shorter its paper is, and each review costs more the busier its reviewer.
On a flow, such rising prices give the lexicographically most even result (Frank and Murota).
As for the optimum, pairs are added until the prices show that no other could help.
"""

from typing import Any

import numpy as np

from ...problem import Problem
from ...problem.arrays import Flags, Ints, owners_of, starts_of
from ...problem.pairs import Pairs
from .network import Network, cheapest_flow, joined, network_after
from .optimum import promising

Arcs = list[Ints]  # tails, heads, capacities and costs; the pairs come first


def fullest_flow(problem: Problem, start: Pairs, earlier: Pairs, even_loads: bool) -> Pairs:
    """`start` are any eligible pairs to try first. Minimums are met wherever they can be."""
    network = network_after(problem, problem.forced)
    pairs = start.union(earlier).without(problem.forced)
    while True:
        arcs = _arcs(network, pairs, earlier.contains(pairs.rows, pairs.columns), even_loads)
        flows = cheapest_flow(arcs)
        heights = _potentials(arcs, flows, sum(problem.shape) + 1)
        chosen = pairs.only(flows[: len(pairs)] > 0)
        fresh = _uphill(problem, heights, chosen.per_column() >= network.room).without(pairs)
        if not len(fresh):
            return chosen.union(problem.forced)
        pairs = pairs.union(fresh)


def _uphill(problem: Problem, heights: Ints, is_full: Flags) -> Pairs:
    """Each paper's steepest pairs. Among equals, room goes first, and then the score."""
    papers, scores = problem.shape[0], problem.scores
    step = 2 * float((scores.highest.max() - scores.lowest.min()) or 1)
    ranks = 2 * step * np.asarray(np.unique(heights, return_inverse=True)[1], np.float64)
    found = promising(problem, step * is_full - ranks[papers:-1], ranks[:papers])
    return found.only(heights[found.rows] < heights[papers + found.columns])


def most_within_bounds(problem: Problem, pairs: Pairs) -> Pairs:
    """The most of these pairs that demands and maximums allow; and of those, the better ones."""
    network, (papers, reviewers) = network_after(problem, problem.forced), problem.shape
    is_over = (pairs.per_row() > network.needs)[pairs.rows]
    contested = pairs.only(is_over | (pairs.per_column() > network.room)[pairs.columns])
    if not len(contested):
        return pairs
    ranks = np.unique(problem.scores.at(contested.rows, contested.columns), return_inverse=True)[1]
    hub = papers + reviewers
    arcs = joined(
        (contested.rows, papers + contested.columns, 1, -ranks - len(ranks) ** 2),
        (hub, np.arange(papers), network.needs, 0),
        (papers + np.arange(reviewers), hub, network.room, 0),
    )
    return pairs.without(contested.only(cheapest_flow(arcs)[: len(contested)] == 0))


def _steps(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count, with the numbers 1, 2, ..."""
    starts = starts_of(counts)
    owners = owners_of(starts)
    return owners, np.arange(starts[-1]) - starts[owners] + 1


def _arcs(network: Network, pairs: Pairs, is_earlier: Any, even_loads: bool) -> Arcs:
    (papers, reviewers), hub = pairs.shape, sum(pairs.shape)
    # A cycle passes the hub once, so each wish outweighs all that the later ones can add up to.
    per_load = min(int(is_earlier.sum()), hub) + 1
    spare = network.room - network.owed
    beyond: tuple[Any, ...] = (papers + np.arange(reviewers), hub, spare, 0)
    if even_loads:
        owners, loads = _steps(np.minimum(spare, pairs.per_column() + 1))
        beyond = (
            papers + owners,
            hub,
            1,
            (loads + (network.taken + network.owed)[owners]) * per_load,
        )
    per_seat = int(np.max(beyond[3], initial=0)) + per_load
    short, shortfalls = _steps(network.needs)
    return joined(
        (pairs.rows, papers + pairs.columns, 1, -is_earlier.astype(np.int64)),
        (hub, short, 1, -shortfalls * per_seat),
        (papers + np.arange(reviewers), hub, np.minimum(network.owed, network.room), -per_seat),
        beyond,
    )


def _potentials(arcs: Arcs, flows: Ints, nodes: int) -> Ints:
    """Bellman-Ford on what is left. A pair that is missing helps only if it leads uphill."""
    (tails, heads, room, costs), heights = arcs, np.zeros(nodes, np.int64)
    ahead, back = flows < room, flows > 0
    starts, ends = np.r_[tails[ahead], heads[back]], np.r_[heads[ahead], tails[back]]
    lengths = np.r_[costs[ahead], -costs[back]]
    while (lower := heights[starts] + lengths < heights[ends]).any():
        np.minimum.at(heights, ends[lower], heights[starts[lower]] + lengths[lower])
    return heights
