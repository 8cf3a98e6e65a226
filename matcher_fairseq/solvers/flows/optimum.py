"""The assignment with the largest total score.

A min-cost flow is solved over a few promising pairs. Its prices on reviewers show which other
pairs could improve it; those are added, and when there are none it is optimal over all pairs.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...kernels.rows import by_reviewer
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints
from ...problem.pairs import Pairs
from .network import Network, best_flow, in_units, network_after, unit_of
from .pricing import best_at_prices, best_of_each_row

NEW_PER_PAPER, NEW_PER_REVIEWER = 6, 2
TIE_BREAK = 4  # cost units: more than rounding, and less than any real difference in score


class Stage(NamedTuple):
    """A valid assignment, and the prices at which it is the best among the pairs tried so far."""

    pairs: Pairs
    prices: Floats
    gap: float  # about how much more any assignment could score


def promising(problem: Problem, prices: Floats, profits: Floats) -> Pairs:
    """From both sides, or where papers agree they would all name the same few reviewers."""
    (papers, reviewers), wanted = problem.shape, best_at_prices(problem, prices, NEW_PER_PAPER)
    count = min(int(problem.max_papers.max()), -(-len(wanted) // reviewers)) + NEW_PER_REVIEWER
    owners, bidders = best_of_each_row(by_reviewer(problem), reviewers, profits, count)
    offered = Pairs.of(bidders, owners, (papers, reviewers)).without(problem.forced)
    return wanted.union(offered.only(problem.has_room[offered.columns]))


def _within_reach(problem: Problem, arcs: Pairs, held: Pairs) -> Pairs:
    """Leave out scores far too low for a better assignment: they would coarsen the cost unit."""

    def regrets(pairs: Pairs) -> Floats:
        return problem.scores.highest[pairs.rows] - problem.scores.at(pairs.rows, pairs.columns)

    return arcs.only(regrets(arcs) <= 100 * regrets(held).sum())


def _lowest_prices(network: Network, arcs: Pairs, gains: Ints, chosen: Flags) -> tuple[Ints, Ints]:
    """The flow's dual, by Bellman-Ford: reviewers' prices, and each paper's worst profit."""
    loads = np.bincount(arcs.columns[chosen], minlength=arcs.width)
    could_take, could_drop = loads < network.room, loads > network.owed
    next_cost = (network.taken + loads) * network.load_cost
    held, passed = (
        (arcs.rows[which].astype(np.intp), arcs.columns[which].astype(np.intp), gains[which])
        for which in (chosen, ~chosen)
    )
    prices = np.zeros(arcs.width, np.int64)
    while True:
        before, profits = prices.copy(), np.full(arcs.shape[0], 2**62)
        np.minimum.at(profits, held[0], held[2] - prices[held[1]])
        np.maximum.at(prices, passed[1], passed[2] - profits[passed[0]])
        going_rate = (prices - next_cost)[could_take].max(initial=0)
        np.maximum(prices, going_rate + next_cost - network.load_cost, out=prices, where=could_drop)
        if (prices == before).all():
            return prices, profits


def improving_flows(problem: Problem, start: Pairs, even_loads: bool = False) -> Iterator[Stage]:
    """Ever better assignments from a valid `start`. The last is optimal."""
    network = network_after(problem, problem.forced)._replace(load_cost=TIE_BREAK * even_loads)
    held, (papers, reviewers) = start.without(problem.forced), problem.shape
    arcs = _within_reach(
        problem, held.union(promising(problem, np.zeros(reviewers), np.zeros(papers))), held
    )
    while True:
        scores = problem.scores.at(arcs.rows, arcs.columns)
        gains, unit = in_units(scores), unit_of(scores)
        chosen = best_flow(network, arcs, gains)
        duals = _lowest_prices(network, arcs, gains, chosen)
        prices, profits = (np.asarray(dual * unit, np.float64) for dual in duals)
        held = arcs.only(chosen)
        fresh = promising(problem, prices, profits).without(arcs)
        fresh = _within_reach(problem, fresh, held)
        excess = (
            problem.scores.at(fresh.rows, fresh.columns)
            - prices[fresh.columns]
            - profits[fresh.rows]
        )
        best = np.zeros(papers)
        np.maximum.at(best, fresh.rows, excess)
        yield Stage(held.union(problem.forced), prices, float(best @ network.needs))
        arcs = _within_reach(problem, arcs, held)
        unit_was_fine = unit <= 16 * unit_of(problem.scores.at(arcs.rows, arcs.columns))
        if unit_was_fine and not (excess > 0.75 * unit).any():
            return
        arcs = arcs.union(fresh)
