"""The assignment with the largest total score.

A min-cost flow is solved over a few promising pairs. Its prices on reviewers show which other
pairs could improve it; those are added, and when there are none it is optimal over all pairs.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...kernels.rows import by_reviewer
from ...messages.progress import progress_bar
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints
from ...problem.pairs import Pairs
from .network import Network, best_flow, in_units, network_after, unit_of
from .pricing import best_at_prices, best_of_each_row

NEW_PER_PAPER, NEW_PER_REVIEWER = 6, 2
TIE_BREAK = 4  # cost units: more than rounding, and less than any real difference in score


class Arcs(NamedTuple):
    """A pair may be listed more than once, for parts of it that score less and less."""

    pairs: Pairs
    scores: Floats
    sizes: Ints | int = 1


class Flow(NamedTuple):
    arcs: Arcs
    amounts: Ints
    prices: Floats  # per reviewer
    profits: Floats  # per paper: score less price, of the worst that it holds
    gap: float = math.inf  # about how much more any flow could score


Candidates = Callable[[Pairs, Flow], Pairs]  # from the pairs tried and their flow, more to try


def promising(problem: Problem, prices: Floats, profits: Floats, spread: float = 1) -> Pairs:
    """From both sides, or where papers agree they would all name the same few reviewers.

    `spread` is the number of pairs that it takes to make up one review.
    """
    more = NEW_PER_PAPER + math.ceil((spread - 1) * problem.demands.max())
    (papers, reviewers), wanted = problem.shape, best_at_prices(problem, prices, more)
    most = math.ceil(spread * problem.max_papers.max())
    count = min(most, -(-len(wanted) // reviewers)) + NEW_PER_REVIEWER
    owners, bidders = best_of_each_row(by_reviewer(problem), reviewers, profits, count)
    offered = Pairs.of(bidders, owners, (papers, reviewers)).without(problem.forced)
    return wanted.union(offered.only(problem.has_room[offered.columns]))


def excess_of(problem: Problem, pairs: Pairs, flow: Flow) -> Floats:
    """What each pair scores beyond what the flow's prices ask of it."""
    rows, columns = pairs.rows, pairs.columns
    return problem.scores.at(rows, columns) - flow.prices[columns] - flow.profits[rows]


def _whole_arcs(problem: Problem, pairs: Pairs) -> Arcs:
    return Arcs(pairs, problem.scores.at(pairs.rows, pairs.columns))


def within_reach(problem: Problem, pairs: Pairs, arcs: Arcs, is_held: Flags | slice) -> Pairs:
    """Leave out scores far too low for a better assignment: they would coarsen the cost unit."""
    highest = problem.scores.highest
    regret = (highest[arcs.pairs.rows] - arcs.scores)[is_held].sum()
    return pairs.only(highest[pairs.rows] - _whole_arcs(problem, pairs).scores <= 100 * regret)


def _lowest_prices(network: Network, arcs: Arcs, gains: Ints, amounts: Ints) -> tuple[Ints, Ints]:
    """The flow's dual, by Bellman-Ford: reviewers' prices, and each paper's worst profit."""
    pairs, loads = arcs.pairs, np.zeros(arcs.pairs.width, np.int64)
    np.add.at(loads, pairs.columns, amounts)
    could_take, could_drop = loads < network.room, loads > network.owed
    next_cost = (network.taken + loads) * network.load_cost
    held, passed = (
        (pairs.rows[which].astype(np.intp), pairs.columns[which].astype(np.intp), gains[which])
        for which in (amounts > 0, amounts < arcs.sizes)
    )
    prices = np.zeros(pairs.width, np.int64)
    while True:
        before, profits = prices.copy(), np.full(pairs.shape[0], 2**62)
        np.minimum.at(profits, held[0], held[2] - prices[held[1]])
        np.maximum.at(prices, passed[1], passed[2] - profits[passed[0]])
        going_rate = (prices - next_cost)[could_take].max(initial=0)
        np.maximum(prices, going_rate + next_cost - network.load_cost, out=prices, where=could_drop)
        if (prices == before).all():
            return prices, profits


def priced_flows(
    problem: Problem,
    network: Network,
    pairs: Pairs,
    as_arcs: Callable[[Pairs], Arcs],
    candidates: Candidates,
) -> Iterator[Flow]:
    """Ever better flows, from `pairs` that can meet the needs. The last is optimal."""
    while True:
        arcs = as_arcs(pairs)
        gains, unit = in_units(arcs.scores), unit_of(arcs.scores)
        amounts = best_flow(network, arcs.pairs, gains, arcs.sizes)
        duals = _lowest_prices(network, arcs, gains, amounts)
        prices, profits = (np.asarray(dual * unit, np.float64) for dual in duals)
        flow = Flow(arcs, amounts, prices, profits)
        fresh = within_reach(problem, candidates(pairs, flow).without(pairs), arcs, amounts > 0)
        excess, best = excess_of(problem, fresh, flow), np.zeros(problem.shape[0])
        np.maximum.at(best, fresh.rows, excess)
        yield flow._replace(gap=float(best @ network.needs))
        pairs = within_reach(problem, pairs, arcs, amounts > 0)
        if unit <= 16 * unit_of(as_arcs(pairs).scores) and not (excess > 0.75 * unit).any():
            return
        pairs = pairs.union(fresh)


def whole_flows(problem: Problem, start: Pairs, even_loads: bool = False) -> Iterator[Flow]:
    """Ever better assignments from a valid `start`, without their forced pairs."""
    network = network_after(problem, problem.forced)._replace(load_cost=TIE_BREAK * even_loads)
    held, (papers, reviewers) = start.without(problem.forced), problem.shape
    first = held.union(promising(problem, np.zeros(reviewers), np.zeros(papers)))
    return priced_flows(
        problem,
        network,
        within_reach(problem, first, _whole_arcs(problem, held), slice(None)),
        partial(_whole_arcs, problem),
        lambda _, flow: promising(problem, flow.prices, flow.profits),
    )


def assigned_in(problem: Problem, flow: Flow) -> Pairs:
    return flow.arcs.pairs.only(flow.amounts > 0).union(problem.forced)


def last_of(flows: Iterable[Flow], label: str, progress: bool) -> Flow:
    with progress_bar(label, None, shown=progress) as bar:
        for flow in flows:  # noqa: B007
            bar.update()
    return flow
