"""Flows over ever more pairs: until the needs are met, and then until the total is the largest.

A min-cost flow is solved over a few promising pairs. Its fees on reviewers show which other
pairs could improve it; those are added, and when there are none it is optimal over all pairs.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...problem import Problem
from ...problem.arrays import Floats, Ints
from ...problem.pairs import Pairs
from ...problem.variants import with_more_conflicts
from ..run import Run
from .arcs import OUT_OF_REACH, cheapest_flow, heights_of, in_units, slack_of, unit_of
from .candidates import (
    Duals,
    excess_of,
    improving_untried,
    promising_pairs,
    regret_of,
    within_reach,
)
from .network import Graph, LargestFlow, Network, graph_of, largest_flow
from .relaxation import nearly_cheapest_flow

# While the needs are unmet, each round adds this many times the pairs of the last, until it adds
# `WIDEST_SPREAD` for each review. Raising either saves rounds, and adds more needless pairs.
SPREAD_GROWTH = 1.5
WIDEST_SPREAD = 32


# The excess, in cost units, up to which a pair may only seem to improve a flow: rounding a score
# moves it by half a unit. Raising it stops sooner, and further from the optimum.
ROUNDING_EXCESS = 0.75

# A flow is solved again if dropping its hopeless pairs makes the cost unit over this many times
# finer. Raising it saves such rounds, and accepts a coarser optimum.
MOST_COARSENESS = 16


# From this many arcs on, relaxation goes first even where the best is wanted. Lowering it compiles
# that for smaller venues, on which OR-Tools is quick enough.
MANY_ARCS = 200_000

# The increment at which a relaxation stops, and the excess that its rounding can add up to, in cost
# units. Raising them stops sooner, and further from the optimum.
LAST_INCREMENT = 16
RELAXED_EXCESS = 256


class Pieces(NamedTuple):
    """The pairs that a flow may use, each as one piece or as several that score less and less.

    Attributes:
        pairs: Each piece's pair. A pair is listed once for each of its pieces.
        scores: What each piece scores.
        sizes: The most that each piece can carry.
    """

    pairs: Pairs
    scores: Floats
    sizes: Ints | int = 1


class Flow(NamedTuple):
    """The best flow over some pieces, and the fees that prove it.

    Attributes:
        pieces: What it could use.
        amounts: How much of each piece it uses.
        duals: What proves that it is the best over those.
        gap: About how much more a flow over all pairs could score; 0 only if this is the best.
        rounding: The excess up to which a pair may only seem to improve it.
    """

    pieces: Pieces
    amounts: Ints
    duals: Duals
    gap: float
    rounding: float

    @property
    def total(self) -> float:
        """What all the pieces in use score."""
        return float(self.pieces.scores @ self.amounts)

    @property
    def held_pairs(self) -> Pairs:
        """The pair of each piece that is in use."""
        return self.pieces.pairs.only(self.amounts > 0)

    @property
    def held_scores(self) -> Floats:
        """The score of each piece that is in use."""
        return self.pieces.scores[self.amounts > 0]


def whole_flows(
    problem: Problem, network: Network, start: Pairs, duals: Duals, run: Run
) -> Iterator[Flow]:
    """Return ever better assignments, without their forced pairs. The last has the largest total.

    `start` is any assignment that keeps the network's rules, and `duals` are a guess at the last's.
    """
    nesting = network.nesting

    def candidates(tried: Pairs, duals: Duals) -> Pairs:
        promising = promising_pairs(problem, nesting, duals, run)
        if len(nesting.minor_groups) == 0:
            return promising
        return promising.union(improving_untried(problem, nesting, tried, duals, run))

    held = _whole_pieces(problem, start.without(problem.forced))
    favourites = promising_pairs(problem, nesting, duals, run)
    regret = regret_of(problem, held.pairs.rows, held.scores)
    first = within_reach(problem, held.pairs.union(favourites), regret)
    return growing_flows(
        problem, network, first, as_pieces=partial(_whole_pieces, problem), candidates=candidates
    )


def growing_flows(
    problem: Problem,
    network: Network,
    pairs: Pairs,
    *,
    as_pieces: Callable[[Pairs], Pieces],
    candidates: Callable[[Pairs, Duals], Pairs],
) -> Iterator[Flow]:
    """Yield ever better flows, over more and more pairs. The last is optimal over all pairs.

    Args:
        problem: It gives the scores.
        network: The needs and loads to meet.
        pairs: Those to start from. They must be able to meet the needs.
        as_pieces: Returns the pieces of some pairs.
        candidates: Given the pairs that were tried and their flow's duals, returns more to try.
    """
    while True:
        flow = _best_flow_with_fees(network, as_pieces(pairs))
        regret = regret_of(problem, flow.held_pairs.rows, flow.held_scores)
        fresh = within_reach(problem, candidates(pairs, flow.duals).without(pairs), regret)
        excess = excess_of(problem, network.nesting, fresh, flow.duals)
        unit = unit_of(flow.pieces.scores, network.least_unit)
        gap = flow.gap + _gap(network, fresh, excess, unit)

        pairs = within_reach(problem, pairs, regret)
        finest_unit = unit_of(as_pieces(pairs).scores, network.least_unit)
        was_fine_enough = unit <= MOST_COARSENESS * finest_unit
        can_improve = (excess > flow.rounding).any()
        if was_fine_enough and not can_improve:
            yield flow
            return
        yield flow._replace(gap=gap)
        pairs = pairs.union(fresh)


def last_of(flows: Iterable[Flow], label: str, run: Run, gap: float = 0.0) -> Flow:
    """Return the first flow that lacks at most a share `gap` of the best, or the last in time.

    A progress bar with this label is shown while they are solved.
    """
    with run.progress_bar(label) as bar:
        for flow in flows:
            bar.update()
            if flow.gap <= gap * abs(flow.total) or run.is_used_up:
                break
    return flow


def assigned_in(problem: Problem, flow: Flow) -> Pairs:
    """Return the assignment that a flow of whole pairs stands for, with the forced pairs."""
    return flow.held_pairs.union(problem.forced)


def _whole_pieces(problem: Problem, pairs: Pairs) -> Pieces:
    """Return each pair as one piece, which is a whole review."""
    return Pieces(pairs, problem.scores.at(pairs.rows, pairs.columns))


def _gap(network: Network, fresh: Pairs, excess: Floats, unit: float) -> float:
    """Return what the total would gain if each paper had its best excess, and a unit, per seat."""
    best_excess = np.zeros(fresh.shape[0])
    np.maximum.at(best_excess, fresh.rows, excess)
    return float((best_excess + unit) @ network.needs)


def _best_flow_with_fees(network: Network, pieces: Pieces) -> Flow:
    """Solve the flow in cost units, and return it with its duals and its own gap as scores."""
    gains = in_units(pieces.scores, network.least_unit)
    unit = unit_of(pieces.scores, network.least_unit)
    graph = graph_of(network, pieces.pairs, gains, pieces.sizes)
    nodes, arcs, supplies = graph
    solved = None
    if network.least_unit or (len(arcs.costs) >= MANY_ARCS and not network.load_cost):
        solved = nearly_cheapest_flow(arcs, supplies, hub=nodes.pool, increment=LAST_INCREMENT)
    amounts, heights = solved or _by_library(graph)
    gap = unit * slack_of(arcs, amounts, heights) if network.least_unit else 0.0
    is_fine_relaxation = solved is not None and not network.least_unit
    rounding = unit * (RELAXED_EXCESS if is_fine_relaxation else ROUNDING_EXCESS)

    as_scores = np.asarray(heights * unit, np.float64)
    by_section = network.nesting.set_aside
    profits = as_scores[nodes.branches[: by_section.size]].reshape(by_section.shape)
    duals = Duals(fees=-as_scores[nodes.reviewers], profits=profits)
    return Flow(pieces, amounts[: len(gains)], duals, gap, rounding)


def _by_library(graph: Graph) -> tuple[Ints, Ints]:
    """Return the cheapest flow, and heights at which the fees are as low as they can be."""
    nodes, arcs, supplies = graph
    amounts = cheapest_flow(arcs, supplies)
    at_first = np.full(nodes.count, OUT_OF_REACH)
    at_first[nodes.reviewers] = at_first[nodes.pool] = 0
    return amounts, heights_of(arcs, amounts, at_first)


def widened(
    problem: Problem,
    network: Network,
    pairs: Pairs,
    run: Run,
    *,
    sizes_of: Callable[[Pairs], Ints | int] = lambda _: 1,
    spread: float = 1,
) -> tuple[Pairs, LargestFlow]:
    """Return these pairs with more, and a flow over them that no other pair could enlarge.

    Args:
        problem: It says which pairs are eligible, and their scores say which are tried first.
        network: The needs and loads to meet.
        pairs: Those to start from.
        run: It gives the threads.
        sizes_of: Returns the most that each of some pairs may carry.
        spread: The number of pairs that it takes to make up one review.
    """
    widest_spread = max(spread, WIDEST_SPREAD)
    while True:
        flow = largest_flow(network, pairs, sizes_of(pairs))
        if not flow.shortfall:
            return pairs, flow
        fresh = _across_bottleneck(with_more_conflicts(problem, pairs), network, flow, run, spread)
        if not len(fresh):
            return pairs, flow
        pairs = pairs.union(fresh)
        spread = min(SPREAD_GROWTH * spread, widest_spread)


def _across_bottleneck(
    untried: Problem, network: Network, flow: LargestFlow, run: Run, spread: float
) -> Pairs:
    """Return the best-scoring few of the eligible pairs that may widen the bottleneck."""
    # An infinite fee or profit keeps those on the wrong side off the other side's lists.
    profits = np.where(flow.sections_before, 0.0, np.inf)
    fees = np.where(flow.reviewers_before, np.inf, 0.0)
    fresh = promising_pairs(untried, network.nesting, Duals(fees, profits), run, spread)
    starts_before = flow.sections_before.ravel()[network.nesting.places_of(fresh)]
    return fresh.only(starts_before & ~flow.reviewers_before[fresh.columns])
