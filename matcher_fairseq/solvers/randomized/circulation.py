"""A fractional assignment as a circulation: a flow in which every node passes on all that it gets.

    hub -> a paper's worst pair -> ... -> its second best -> its best
           each of those pairs -> its reviewer -> hub

Each pair has a node on its paper's chain. The arc into that node carries the pair's amount and
those of all the paper's better pairs. Rounding moves no arc past a whole number of reviews, so a
paper's best k pairs are together rounded by less than one, as are its total and each load.
"""

from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Ints, starts_of
from .fractional import FractionalAssignment


class Circulation(NamedTuple):
    """The graph, and the flow in it. Its first arcs are those from a pair to its reviewer.

    Attributes:
        tails: Per arc, the node that it leaves.
        heads: Per arc, the node that it enters.
        amounts: Per arc, the parts that it carries. It is *fractional* unless they make whole
            reviews.
        scores: Per arc, its pair's score, or 0 for the other arcs.
        whole: The parts in one review.
        arcs_at_nodes: Each node's list of the arcs that leave or enter it, one list after another.
        starts: Where each node's list starts.
        ends: Where each ends. An arc that is found to be whole is taken off the list.
    """

    tails: Ints
    heads: Ints
    amounts: Ints
    scores: Floats
    whole: int
    arcs_at_nodes: Ints
    starts: Ints
    ends: Ints


def new_circulation(fractional: FractionalAssignment, scores: Floats, order: Ints) -> Circulation:
    """Return the circulation whose first arcs are the pairs in this order: by paper, best first."""
    pairs = fractional.pairs
    papers = pairs.rows  # which the order leaves as they are
    reviewers = pairs.columns[order]
    amounts = fractional.amounts[order]

    pair_nodes = np.arange(len(pairs))
    reviewer_nodes = len(pairs) + np.arange(pairs.width)
    hub = len(pairs) + pairs.width
    is_worst = pair_nodes + 1 == pairs.starts[papers + 1]
    before_on_chain = np.where(is_worst, hub, pair_nodes + 1)
    running_sums = starts_of(amounts)
    with_better_pairs = running_sums[1:] - running_sums[pairs.starts[papers]]
    loads = np.zeros(pairs.width, np.int64)
    np.add.at(loads, reviewers, amounts)

    # The arcs from pairs to reviewers, then those along the chains, then those back to the hub.
    tails = np.concatenate([pair_nodes, before_on_chain, reviewer_nodes])
    heads = np.concatenate([reviewer_nodes[reviewers], pair_nodes, np.full(pairs.width, hub)])
    arcs_at_nodes, starts = _arcs_at_each_node(tails, heads, nodes=hub + 1)
    return Circulation(
        tails=tails,
        heads=heads,
        amounts=np.concatenate([amounts, with_better_pairs, loads]),
        scores=np.append(scores[order], np.zeros(len(tails) - len(pairs))),
        whole=fractional.whole,
        arcs_at_nodes=arcs_at_nodes,
        starts=starts,
        ends=starts[1:].copy(),
    )


def _arcs_at_each_node(tails: Ints, heads: Ints, *, nodes: int) -> tuple[Ints, Ints]:
    """Return the lists of the arcs that leave or enter each node, and where each list starts."""
    both_ends = np.concatenate([tails, heads])
    arcs = np.argsort(both_ends, kind="stable") % len(tails)
    return arcs, starts_of(np.bincount(both_ends, minlength=nodes))
