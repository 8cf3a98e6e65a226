"""The assignment with the largest total score.

A min-cost flow is solved over a few promising pairs. Its prices on reviewers show which other
pairs could improve it; those are added, and when there are none it is optimal over all pairs.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...messages.progress import progress_bar
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints
from ...problem.pairs import Pairs
from .arcs import in_units, unit_of
from .candidates import promising_pairs, regret_of, within_reach
from .network import Network, best_flow, network_after

# The load cost that breaks ties in favour of even loads, in cost units. It is more than rounding,
# and less than any real difference in score.
TIE_BREAK = 4

# The excess, in cost units, up to which a pair may only seem to improve a flow: rounding a score
# moves it by half a unit. Raising it stops sooner, and further from the optimum.
ROUNDING_EXCESS = 0.75

# A flow is solved again if dropping its hopeless pairs makes the cost unit over this many times
# finer. Raising it saves such rounds, and accepts a coarser optimum.
MOST_COARSENESS = 16

# The profit, in cost units, of a paper that holds nobody: so high that no pair improves on it.
PROFIT_OF_NO_SEAT = 2**62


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
    """The best flow over some pieces, and the prices that prove it.

    Attributes:
        pieces: What it could use.
        amounts: How much of each piece it uses.
        prices: Per reviewer, the lowest price, from 0 up, at which no change to the flow would pay.
        profits: Per paper, the score less the price of the worst piece that it holds.
        gap: About how much more a flow over all pairs could score.
    """

    pieces: Pieces
    amounts: Ints
    prices: Floats
    profits: Floats
    gap: float = math.inf

    @property
    def held_pairs(self) -> Pairs:
        """The pair of each piece that is in use."""
        return self.pieces.pairs.only(self.amounts > 0)

    @property
    def held_scores(self) -> Floats:
        """The score of each piece that is in use."""
        return self.pieces.scores[self.amounts > 0]


def whole_flows(problem: Problem, start: Pairs, *, even_loads: bool = False) -> Iterator[Flow]:
    """Return ever better assignments, without their forced pairs. The last has the largest total.

    `start` is any valid assignment. With `even_loads`, ties go to the more even loads. Rules are
    ignored.
    """
    network = network_after(problem, problem.forced)
    if even_loads:
        network = network._replace(load_cost=TIE_BREAK)

    def candidates(_tried: Pairs, flow: Flow) -> Pairs:
        return promising_pairs(problem, flow.prices, flow.profits)

    papers, reviewers = problem.shape
    held = _whole_pieces(problem, start.without(problem.forced))
    favourites = promising_pairs(problem, prices=np.zeros(reviewers), profits=np.zeros(papers))
    regret = regret_of(problem, held.pairs.rows, held.scores)
    first = within_reach(problem, held.pairs.union(favourites), regret)
    return priced_flows(
        problem, network, first, as_pieces=partial(_whole_pieces, problem), candidates=candidates
    )


def priced_flows(
    problem: Problem,
    network: Network,
    pairs: Pairs,
    *,
    as_pieces: Callable[[Pairs], Pieces],
    candidates: Callable[[Pairs, Flow], Pairs],
) -> Iterator[Flow]:
    """Yield ever better flows, over more and more pairs. The last is optimal over all pairs.

    Args:
        problem: It gives the scores.
        network: The needs and loads to meet.
        pairs: Those to start from. They must be able to meet the needs.
        as_pieces: Returns the pieces of some pairs.
        candidates: Given the pairs that were tried and their flow, returns more to try.
    """
    while True:
        flow = _best_flow_with_prices(network, as_pieces(pairs))
        regret = regret_of(problem, flow.held_pairs.rows, flow.held_scores)
        fresh = within_reach(problem, candidates(pairs, flow).without(pairs), regret)
        excess = excess_of(problem, fresh, flow)
        yield flow._replace(gap=_gap(network, fresh, excess))

        pairs = within_reach(problem, pairs, regret)
        unit = unit_of(flow.pieces.scores)
        was_fine_enough = unit <= MOST_COARSENESS * unit_of(as_pieces(pairs).scores)
        can_improve = (excess > ROUNDING_EXCESS * unit).any()
        if was_fine_enough and not can_improve:
            return
        pairs = pairs.union(fresh)


def last_of(flows: Iterable[Flow], label: str, *, progress: bool) -> Flow:
    """Return the last of the flows, with a progress bar of this label while they are solved."""
    with progress_bar(label, None, shown=progress) as bar:
        for flow in flows:
            last = flow
            bar.update()
    return last


def assigned_in(problem: Problem, flow: Flow) -> Pairs:
    """Return the assignment that a flow of whole pairs stands for, with the forced pairs."""
    return flow.held_pairs.union(problem.forced)


def excess_of(problem: Problem, pairs: Pairs, flow: Flow) -> Floats:
    """Return what each pair scores beyond its reviewer's price and its paper's profit."""
    papers, reviewers = pairs.rows, pairs.columns
    return problem.scores.at(papers, reviewers) - flow.prices[reviewers] - flow.profits[papers]


def _whole_pieces(problem: Problem, pairs: Pairs) -> Pieces:
    """Return each pair as one piece, which is a whole review."""
    return Pieces(pairs, problem.scores.at(pairs.rows, pairs.columns))


def _gap(network: Network, fresh: Pairs, excess: Floats) -> float:
    """Return what the total would gain if each paper had its best excess on every seat."""
    best_excess = np.zeros(fresh.shape[0])
    np.maximum.at(best_excess, fresh.rows, excess)
    return float(best_excess @ network.needs)


def _best_flow_with_prices(network: Network, pieces: Pieces) -> Flow:
    """Solve the flow in cost units, and return it with its prices as scores."""
    gains = in_units(pieces.scores)
    amounts = best_flow(network, pieces.pairs, gains, pieces.sizes)
    prices, profits = _lowest_prices(network, pieces, gains, amounts)
    unit = unit_of(pieces.scores)
    return Flow(
        pieces=pieces,
        amounts=amounts,
        prices=np.asarray(prices * unit, np.float64),
        profits=np.asarray(profits * unit, np.float64),
    )


class _PieceList(NamedTuple):
    """Some of a flow's pieces, in the form in which NumPy indexes fastest."""

    papers: Ints
    reviewers: Ints
    gains: Ints  # in cost units


def _list_pieces(pairs: Pairs, gains: Ints, is_listed: Flags) -> _PieceList:
    return _PieceList(
        papers=pairs.rows[is_listed].astype(np.intp),
        reviewers=pairs.columns[is_listed].astype(np.intp),
        gains=gains[is_listed],
    )


def _lowest_prices(
    network: Network, pieces: Pieces, gains: Ints, amounts: Ints
) -> tuple[Ints, Ints]:
    """Return an optimal flow's dual in cost units: reviewers' prices and papers' profits.

    Prices start at 0, and rise until no change would pay. This is Bellman-Ford's algorithm.
    """
    papers, reviewers = pieces.pairs.shape
    held = _list_pieces(pieces.pairs, gains, amounts > 0)
    passed = _list_pieces(pieces.pairs, gains, amounts < pieces.sizes)
    loads = np.zeros(reviewers, np.int64)
    np.add.at(loads, pieces.pairs.columns, amounts)
    could_take = loads < network.room
    could_drop = loads > network.owed
    cost_of_next = (network.taken + loads) * network.load_cost
    cost_of_last = cost_of_next - network.load_cost

    prices = np.zeros(reviewers, np.int64)
    while True:
        earlier_prices = prices.copy()
        profits = np.full(papers, PROFIT_OF_NO_SEAT)
        np.minimum.at(profits, held.papers, held.gains - prices[held.reviewers])
        # No paper may prefer a piece that it passed over to the worst that it holds.
        np.maximum.at(prices, passed.reviewers, passed.gains - profits[passed.papers])
        # Nor may it pay to move a review from one who could drop it to one who could take it.
        going_rate = (prices - cost_of_next)[could_take].max(initial=0)
        np.maximum(prices, going_rate + cost_of_last, out=prices, where=could_drop)
        if (prices == earlier_prices).all():
            return prices, profits
