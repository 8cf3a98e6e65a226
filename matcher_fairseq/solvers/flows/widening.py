"""Adds pairs to a flow until it meets the needs, or no pair could make it larger."""

from collections.abc import Callable

import numpy as np

from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.pairs import Pairs
from ...problem.variants import with_more_conflicts
from .candidates import promising_by_section
from .network import LargestFlow, Network, largest_flow

# While the needs are unmet, each round adds this many times the pairs of the last, until it adds
# `WIDEST_SPREAD` for each review. Raising either saves rounds, and adds more needless pairs.
SPREAD_GROWTH = 1.5
WIDEST_SPREAD = 32


def widened(
    problem: Problem,
    network: Network,
    pairs: Pairs,
    *,
    sizes_of: Callable[[Pairs], Ints | int] = lambda _: 1,
    spread: float = 1,
) -> tuple[Pairs, LargestFlow]:
    """Return these pairs with more, and a flow over them that no other pair could enlarge.

    Args:
        problem: It says which pairs are eligible, and their scores say which are tried first.
        network: The needs and loads to meet.
        pairs: Those to start from.
        sizes_of: Returns the most that each of some pairs may carry.
        spread: The number of pairs that it takes to make up one review.
    """
    widest_spread = max(spread, WIDEST_SPREAD)
    while True:
        flow = largest_flow(network, pairs, sizes_of(pairs))
        if not flow.shortfall:
            return pairs, flow
        fresh = _across_bottleneck(with_more_conflicts(problem, pairs), network, flow, spread)
        if not len(fresh):
            return pairs, flow
        pairs = pairs.union(fresh)
        spread = min(SPREAD_GROWTH * spread, widest_spread)


def _across_bottleneck(
    untried: Problem, network: Network, flow: LargestFlow, spread: float
) -> Pairs:
    """Return the best-scoring few of the eligible pairs that may widen the bottleneck."""
    # An infinite price or profit keeps those on the wrong side off the other side's lists.
    profits = np.where(flow.sections_before, 0.0, np.inf)
    prices = np.where(flow.reviewers_before, np.inf, 0.0)
    fresh = promising_by_section(untried, network.nesting, prices, profits, spread)
    starts_before = flow.sections_before.ravel()[network.nesting.places_of(fresh)]
    return fresh.only(starts_before & ~flow.reviewers_before[fresh.columns])
