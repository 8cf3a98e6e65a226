"""A fractional assignment as a circulation: a flow in which every node passes on all that it gets.

    hub -> a paper's worst pair -> ... -> its second best -> its best
           each of those pairs -> its reviewer -> hub

Each pair has a node on its paper's chain. The arc into that node carries the pair's amount and
those of all the paper's better pairs. Rounding moves no arc past a whole number of reviews, so a
paper's best k pairs are together rounded by less than one, as are its total and each load.

Under rules, each branch of a paper has a chain of its own, and a node at which it starts:

    hub -> paper -> its chain of those who are not senior
           paper -> its seniors -> their chain

So the paper's number of seniors is rounded by less than one too, and stays within its bounds.
"""

from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Ints, starts_of
from ..optimum.nesting import Branches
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
    """Return the circulation whose first arcs are the pairs in order: by branch, best first."""
    pairs = fractional.pairs
    branches = fractional.branches.of_pairs[order]
    reviewers = pairs.columns[order]
    amounts = fractional.amounts[order]
    chain_starts = np.searchsorted(branches, np.arange(len(fractional.branches.supplies) + 1))

    pair_nodes = np.arange(len(pairs))
    reviewer_nodes = len(pairs) + np.arange(pairs.width)
    hub = len(pairs) + pairs.width
    running_sums = starts_of(amounts)
    tree = _tree_of(fractional.branches, np.diff(running_sums[chain_starts]), hub)
    is_worst = pair_nodes + 1 == chain_starts[branches + 1]
    before_on_chain = np.where(is_worst, tree.entries[branches], pair_nodes + 1)
    with_better_pairs = running_sums[1:] - running_sums[chain_starts[branches]]
    loads = np.zeros(pairs.width, np.int64)
    np.add.at(loads, reviewers, amounts)

    # The arcs from pairs to reviewers, along the chains, back to the hub, and into the branches.
    tails = np.concatenate([pair_nodes, before_on_chain, reviewer_nodes, tree.tails])
    to_hub = np.full(pairs.width, hub)
    heads = np.concatenate([reviewer_nodes[reviewers], pair_nodes, to_hub, tree.heads])
    arcs_at_nodes, starts = _arcs_at_each_node(tails, heads, nodes=hub + 1 + len(tree.heads))
    return Circulation(
        tails=tails,
        heads=heads,
        amounts=np.concatenate([amounts, with_better_pairs, loads, tree.amounts]),
        scores=np.append(scores[order], np.zeros(len(tails) - len(pairs))),
        whole=fractional.whole,
        arcs_at_nodes=arcs_at_nodes,
        starts=starts,
        ends=starts[1:].copy(),
    )


class _Tree(NamedTuple):
    """Per branch, the node at which its chain starts; and the arcs into those nodes."""

    entries: Ints
    tails: Ints
    heads: Ints
    amounts: Ints


def _tree_of(branches: Branches, on_chains: Ints, hub: int) -> _Tree:
    """Return the branches as nodes after the hub, given what each one's own chain carries."""
    count = len(on_chains)
    if len(branches.outer) == 0:  # each paper has one chain, which can start at the hub
        no_arcs = np.zeros(0, np.int64)
        return _Tree(np.full(count, hub), tails=no_arcs, heads=no_arcs, amounts=no_arcs)

    inner = branches.inner
    amounts = on_chains.copy()
    passed_up = on_chains
    while passed_up[inner].any():
        from_inside = np.zeros(count, np.int64)
        np.add.at(from_inside, branches.outer, passed_up[inner])
        amounts += from_inside
        passed_up = from_inside
    nodes = hub + 1 + np.arange(count)
    tails = np.full(count, hub)
    tails[inner] = nodes[branches.outer]
    return _Tree(entries=nodes, tails=tails, heads=nodes, amounts=amounts)


def _arcs_at_each_node(tails: Ints, heads: Ints, *, nodes: int) -> tuple[Ints, Ints]:
    """Return the lists of the arcs that leave or enter each node, and where each list starts."""
    both_ends = np.concatenate([tails, heads])
    arcs = np.argsort(both_ends, kind="stable") % len(tails)
    return arcs, starts_of(np.bincount(both_ends, minlength=nodes))
