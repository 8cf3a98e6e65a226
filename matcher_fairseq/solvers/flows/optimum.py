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
from ...problem.arrays import Floats, Ints
from ...problem.pairs import Pairs
from .arcs import in_units, unit_of
from .candidates import best_untried, promising_by_section, regret_of, within_reach
from .duals import lowest_prices
from .nesting import Nesting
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
        profits: Per section and paper, the score less the price of the worst piece that the paper
            could give up for a reviewer of that section.
        gap: About how much more a flow over all pairs could score.
    """

    pieces: Pieces
    amounts: Ints
    prices: Floats
    profits: Floats
    gap: float = math.inf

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
    problem: Problem,
    start: Pairs,
    *,
    nesting: Nesting | None = None,
    prices: Floats | None = None,
    even_loads: bool = False,
) -> Iterator[Flow]:
    """Return ever better assignments, without their forced pairs. The last has the largest total.

    Args:
        problem: The venue.
        start: Any assignment that is valid, but for the rules that are ignored.
        nesting: The rules to keep. All others are ignored.
        prices: Any at which the start is nearly the best. They save rounds.
        even_loads: Whether ties go to the more even loads.
    """
    network = network_after(problem, problem.forced, nesting)
    nesting = network.nesting
    if even_loads:
        network = network._replace(load_cost=TIE_BREAK)

    def candidates(tried: Pairs, flow: Flow) -> Pairs:
        promising = promising_by_section(problem, network.nesting, flow.prices, flow.profits)
        if len(network.nesting.minor_groups) == 0:
            return promising
        return promising.union(improving_untried(problem, network.nesting, tried, flow))

    held = _whole_pieces(problem, start.without(problem.forced))
    if prices is None:
        prices = np.zeros(problem.shape[1])
        profits = np.zeros(nesting.set_aside.shape)
    else:
        profits = likely_profits(problem, nesting, start, prices)
    favourites = promising_by_section(problem, nesting, prices, profits)
    regret = regret_of(problem, held.pairs.rows, held.scores)
    first = within_reach(problem, held.pairs.union(favourites), regret)
    return priced_flows(
        problem, network, first, as_pieces=partial(_whole_pieces, problem), candidates=candidates
    )


def likely_profits(problem: Problem, nesting: Nesting, assigned: Pairs, prices: Floats) -> Floats:
    """Return about the `Flow.profits` of an assignment that is nearly the best at these prices."""
    pairs = assigned.without(problem.forced)
    gains = problem.scores.at(pairs.rows, pairs.columns) - prices[pairs.columns]
    profits = np.full(nesting.set_aside.shape, np.inf)
    np.minimum.at(profits, (nesting.sections[pairs.columns], pairs.rows), gains)
    return np.where(profits < np.inf, profits, profits.min(axis=0))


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
        excess = _excess_of(problem, network.nesting, fresh, flow)
        unit = unit_of(flow.pieces.scores, network.least_unit)
        yield flow._replace(gap=_gap(network, fresh, excess, unit))

        pairs = within_reach(problem, pairs, regret)
        finest_unit = unit_of(as_pieces(pairs).scores, network.least_unit)
        was_fine_enough = unit <= MOST_COARSENESS * finest_unit
        can_improve = (excess > ROUNDING_EXCESS * unit).any()
        if was_fine_enough and not can_improve:
            return
        pairs = pairs.union(fresh)


def last_of(
    flows: Iterable[Flow], label: str, *, progress: bool, accepted_gap: float | None = None
) -> Flow:
    """Return the last of the flows, or the first whose gap is within a share of its total.

    A progress bar with this label is shown while they are solved.
    """
    with progress_bar(label, None, shown=progress) as bar:
        for flow in flows:
            last = flow
            bar.update()
            if accepted_gap is not None and flow.gap <= accepted_gap * abs(flow.total):
                break
    return last


def assigned_in(problem: Problem, flow: Flow) -> Pairs:
    """Return the assignment that a flow of whole pairs stands for, with the forced pairs."""
    return flow.held_pairs.union(problem.forced)


def improving_untried(problem: Problem, nesting: Nesting, tried: Pairs, flow: Flow) -> Pairs:
    """Return each paper's best few untried pairs, as far as they may improve the flow."""
    untried = best_untried(problem, nesting, tried, flow.prices)
    return untried.only(_excess_of(problem, nesting, untried, flow) > 0)


def _excess_of(problem: Problem, nesting: Nesting, pairs: Pairs, flow: Flow) -> Floats:
    """Return what each pair scores beyond its reviewer's price and its paper's profit."""
    scores = problem.scores.at(pairs.rows, pairs.columns)
    return scores - flow.prices[pairs.columns] - flow.profits.ravel()[nesting.places_of(pairs)]


def _whole_pieces(problem: Problem, pairs: Pairs) -> Pieces:
    """Return each pair as one piece, which is a whole review."""
    return Pieces(pairs, problem.scores.at(pairs.rows, pairs.columns))


def _gap(network: Network, fresh: Pairs, excess: Floats, unit: float) -> float:
    """Return what the total would gain if each paper had its best excess, and a unit, per seat."""
    best_excess = np.zeros(fresh.shape[0])
    np.maximum.at(best_excess, fresh.rows, excess)
    return float((best_excess + unit) @ network.needs)


def _best_flow_with_prices(network: Network, pieces: Pieces) -> Flow:
    """Solve the flow in cost units, and return it with its prices as scores."""
    gains = in_units(pieces.scores, network.least_unit)
    best = best_flow(network, pieces.pairs, gains, pieces.sizes)
    prices, profits = lowest_prices(network, pieces.pairs, best, gains=gains, sizes=pieces.sizes)
    unit = unit_of(pieces.scores, network.least_unit)
    return Flow(
        pieces=pieces,
        amounts=best.amounts,
        prices=np.asarray(prices * unit, np.float64),
        profits=np.asarray(profits * unit, np.float64),
    )
