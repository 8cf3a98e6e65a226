"""The prices that prove a flow to be the best over its pairs. All amounts are in cost units."""

from typing import NamedTuple

import numpy as np

from ...problem.arrays import Flags, Ints
from ...problem.pairs import Pairs
from .network import BestFlow, Network

# The profit of a branch that holds nobody: so high that no pair improves on it.
PROFIT_OF_NO_SEAT = 2**62


class _PairList(NamedTuple):
    """Some of a flow's pairs, in the form in which NumPy indexes fastest."""

    branches: Ints
    reviewers: Ints
    gains: Ints


def lowest_prices(
    network: Network, pairs: Pairs, flow: BestFlow, *, gains: Ints, sizes: Ints | int
) -> tuple[Ints, Ints]:
    """Return an optimal flow's dual: the reviewers' prices, and a profit per section and paper.

    Prices start at 0, and rise until no change would pay. This is Bellman-Ford's algorithm.
    """
    held = _list_pairs(pairs, flow, gains, flow.amounts > 0)
    passed = _list_pairs(pairs, flow, gains, flow.amounts < sizes)
    givers, takers = _moves_between_branches(flow)
    loads = np.zeros(pairs.width, np.int64)
    np.add.at(loads, pairs.columns, flow.amounts)
    could_take = loads < network.room
    could_drop = loads > network.owed
    cost_of_next = (network.taken + loads) * network.load_cost
    cost_of_last = cost_of_next - network.load_cost

    prices = np.zeros(pairs.width, np.int64)
    profits = np.full(len(flow.branches.supplies), PROFIT_OF_NO_SEAT)
    while True:
        earlier_prices = prices.copy()
        np.minimum.at(profits, held.branches, held.gains - prices[held.reviewers])
        while (profits[givers] < profits[takers]).any():
            np.minimum.at(profits, takers, profits[givers])
        # No paper may prefer a pair that it passed over to the worst that it could give up for it.
        np.maximum.at(prices, passed.reviewers, passed.gains - profits[passed.branches])
        # Nor may it pay to move a review from one who could drop it to one who could take it.
        going_rate = (prices - cost_of_next)[could_take].max(initial=0)
        np.maximum(prices, going_rate + cost_of_last, out=prices, where=could_drop)
        if (prices == earlier_prices).all():
            by_section = network.nesting.set_aside
            return prices, profits[: by_section.size].reshape(by_section.shape)


def _list_pairs(pairs: Pairs, flow: BestFlow, gains: Ints, is_listed: Flags) -> _PairList:
    return _PairList(
        branches=flow.branches.of_pairs[is_listed].astype(np.intp),
        reviewers=pairs.columns[is_listed].astype(np.intp),
        gains=gains[is_listed],
    )


def _moves_between_branches(flow: BestFlow) -> tuple[Ints, Ints]:
    """Return the branches that could hand a seat to a neighbour, and those neighbours."""
    inner, outer = flow.branches.inner, flow.branches.outer
    could_shrink = flow.into_branches > 0
    could_grow = flow.into_branches < flow.branches.leeway
    givers = np.concatenate([inner[could_shrink], outer[could_grow]])
    takers = np.concatenate([outer[could_shrink], inner[could_grow]])
    return givers, takers
