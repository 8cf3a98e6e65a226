"""Demands and loads as a graph through which reviews flow.

    source -> paper -> reviewer -> sink              the reviews that meet a reviewer's minimum
                       reviewer -> pool -> sink      those beyond it

The pool passes on only what is left over once all minimums are met. So a flow that meets every
paper's need meets every minimum too. Under rules, `branches` lie between a paper and its reviewers.
"""

from typing import NamedTuple

import numpy as np

from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.pairs import Pairs
from .arcs import Arcs, arcs_between, cheapest_flow, flow_failure, joined_arcs, one_by_one
from .nesting import Branches, Nesting, branches_for, no_nesting


class Network(NamedTuple):
    """What is still to be assigned once some pairs are placed.

    Attributes:
        needs: Per paper, the reviews that it still lacks.
        owed: Per reviewer, the reviews that they lack of their minimum.
        room: Per reviewer, the most reviews that they can still take, those owed included.
        spare: How many of all the needed reviews are left over once the minimums are met.
        taken: Per reviewer, the reviews that are already placed.
        nesting: The rules that the flow keeps.
        whole: The parts in one review. All the amounts above are in such parts.
        least_unit: The least score that a cost unit stands for. With one, a flow is only nearly
            the best, and far quicker.
        load_cost: A review beyond a minimum costs this many units for each one that its reviewer
            already has. Any cost above 0 makes even loads the cheaper ones.
    """

    needs: Ints
    owed: Ints
    room: Ints
    spare: int
    taken: Ints
    nesting: Nesting
    whole: int = 1
    least_unit: float = 0.0
    load_cost: int = 0

    def branches(self, pairs: Pairs, sizes: Ints | int) -> Branches:
        """Return the branches that these pairs need, if each carries up to its size."""
        return branches_for(self.nesting, pairs, needs=self.needs, sizes=sizes, whole=self.whole)


class LargestFlow(NamedTuple):
    """A maximum flow, and who is on which side of its bottleneck (its minimum cut).

    A node is before the bottleneck if more could still reach it from the source. It is behind if
    it could still pass more on to the sink.

    Attributes:
        amounts: Per pair, how much it carries.
        shortfall: By how much the flow misses the papers' needs.
        sections_before: Per section and paper, whether the paper is short of that section's
            reviewers, or competes for them with one that is.
        is_across: Per pair, whether it leads across the bottleneck, and so is full.
        reviewers_before: The reviewers for whom those papers compete.
        reviewers_behind: The reviewers who could pass more on, if only it reached them.
        is_for_minimums: Whether it is the reviewers' minimums that cannot be met.
    """

    amounts: Ints
    shortfall: int
    sections_before: Flags
    is_across: Flags
    reviewers_before: Flags
    reviewers_behind: Flags
    is_for_minimums: bool

    @property
    def papers_before(self) -> Flags:
        """The papers that are short, and those that compete with them."""
        return np.asarray(self.sections_before.any(axis=0))


class Graph(NamedTuple):
    """A network over some pairs, as a min-cost flow takes it.

    Attributes:
        nodes: Its nodes.
        arcs: Its arcs, the pairs' first.
        supplies: Per node, how much enters the graph there, or leaves it if negative.
    """

    nodes: "Nodes"
    arcs: Arcs
    supplies: Ints


class Nodes:
    """The numbers of a graph's nodes: the papers, the reviewers, three more, and inner branches.

    Attributes:
        papers: Each paper's node, which is its own index.
        reviewers: Each reviewer's node.
        pool: The node through which the reviews beyond the minimums pass.
        source: Where the flow starts.
        sink: Where it ends.
        branches: Each branch's node. The first are the papers'.
        count: How many nodes there are.
    """

    def __init__(self, shape: tuple[int, int], inner_branches: int = 0) -> None:
        papers, reviewers = shape
        self.papers = np.arange(papers)
        self.reviewers = papers + np.arange(reviewers)
        self.pool = papers + reviewers
        self.source = self.pool + 1
        self.sink = self.pool + 2
        self.count = self.sink + 1 + inner_branches
        self.branches = np.append(self.papers, np.arange(self.sink + 1, self.count))


def network_after(problem: Problem, placed: Pairs, nesting: Nesting | None = None) -> Network:
    """Return what is left of the problem's demands and loads once these pairs are assigned.

    It keeps no rule but those of a `nesting`, with which the placed pairs must be the forced ones.
    """
    needs = problem.demands - placed.per_row()
    taken = placed.per_column()
    owed = np.maximum(problem.min_papers - taken, 0)
    return Network(
        needs=needs,
        owed=owed,
        room=problem.max_papers - taken,
        spare=int(needs.sum() - owed.sum()),
        taken=taken,
        nesting=nesting or no_nesting(problem),
    )


def arcs_beyond_minimums(
    network: Network, nodes: Nodes, pairs: Pairs, *, base_cost: int = 0
) -> Arcs:
    """Return the arcs from the reviewers to the pool, for the reviews beyond their minimums.

    Each review costs `base_cost`, and the network's load cost on top. Without a load cost, one arc
    a reviewer is enough. With one, each review needs an arc of its own, so a reviewer gets no more
    of those than their `pairs` could fill, and one for the dual of a pair which is still missing.
    """
    extra_room = network.room - network.owed
    if not network.load_cost:
        return arcs_between(nodes.reviewers, nodes.pool, capacities=extra_room, costs=base_cost)
    reviewers, extras_before = one_by_one(np.minimum(extra_room, pairs.per_column() + 1))
    loads_before = (network.taken + network.owed)[reviewers] + extras_before
    costs = base_cost + loads_before * network.load_cost
    return arcs_between(nodes.reviewers[reviewers], nodes.pool, capacities=1, costs=costs)


def largest_flow(network: Network, pairs: Pairs, sizes: Ints | int = 1) -> LargestFlow:
    """Return the flow that meets the most of the needs, with each pair carrying up to its size."""
    from ortools.graph.python import max_flow  # slow to import, and few runs need it

    graph = graph_of(network, pairs, 0, sizes)
    nodes, arcs, _ = _with_source_and_sink(graph)
    solver = max_flow.SimpleMaxFlow()
    arc_numbers = solver.add_arcs_with_capacity(arcs.tails, arcs.heads, arcs.capacities)
    status = solver.solve(nodes.source, nodes.sink)
    if status != solver.OPTIMAL:
        raise flow_failure("maximum flow", status)

    is_before = np.zeros(nodes.count, np.bool_)
    is_before[solver.get_source_side_min_cut()] = True
    is_behind = np.zeros(nodes.count, np.bool_)
    is_behind[solver.get_sink_side_min_cut()] = True
    branches_before = is_before[nodes.branches]
    reviewers_before = is_before[nodes.reviewers]
    by_section = network.nesting.set_aside
    return LargestFlow(
        amounts=solver.flows(arc_numbers)[: len(pairs)],
        shortfall=int(network.needs.sum() - solver.optimal_flow()),
        sections_before=branches_before[: by_section.size].reshape(by_section.shape),
        is_across=is_before[arcs.tails[: len(pairs)]] & ~reviewers_before[pairs.columns],
        reviewers_before=reviewers_before,
        reviewers_behind=is_behind[nodes.reviewers],
        # More could reach the pool, so reviewers have room, but the rest is owed to others.
        is_for_minimums=bool(is_before[nodes.pool]),
    )


def best_flow_within(network: Network, pairs: Pairs, gains: Ints) -> Ints:
    """Return what each pair carries in the best flow for needs that may be only the first ones.

    It leaves enough of the others for the minimums.
    """
    _, arcs, supplies = _with_source_and_sink(graph_of(network, pairs, gains))
    return cheapest_flow(arcs, supplies)[: len(pairs)]


def _with_source_and_sink(graph: Graph) -> Graph:
    """Return the graph at the top of this module, in which the reviewers' side need not be full."""
    nodes, within, supplies = graph
    takers = np.append(nodes.reviewers, nodes.pool)
    arcs = joined_arcs(
        within,
        arcs_between(nodes.source, nodes.branches, capacities=supplies[nodes.branches]),
        arcs_between(takers, nodes.sink, capacities=-supplies[takers]),
    )
    at_ends = np.zeros_like(supplies)
    at_ends[nodes.source] = supplies[nodes.branches].sum()
    at_ends[nodes.sink] = -at_ends[nodes.source]
    return Graph(nodes, arcs, at_ends)


def graph_of(network: Network, pairs: Pairs, gains: Ints | int, sizes: Ints | int = 1) -> Graph:
    """Return the graph whose cheapest flow meets the needs with the largest total gain.

    The gains are in cost units, and each pair carries up to its size.
    """
    branches = network.branches(pairs, sizes)
    nodes = Nodes(pairs.shape, len(branches.outer))
    arcs = joined_arcs(
        arcs_to_reviewers(nodes, branches, pairs, sizes=sizes, gains=gains),
        arcs_beyond_minimums(network, nodes, pairs),
    )
    supplies = np.zeros(nodes.count, np.int64)
    supplies[nodes.branches] = branches.supplies
    supplies[nodes.reviewers] = -network.owed
    supplies[nodes.pool] = -network.spare
    return Graph(nodes, arcs, supplies)


def arcs_to_reviewers(
    nodes: Nodes, branches: Branches, pairs: Pairs, *, sizes: Ints | int, gains: Ints | int
) -> Arcs:
    """Return the arcs by which reviews flow from the papers: the pairs', and then the branches'."""
    givers = nodes.branches[branches.of_pairs]
    outer = nodes.branches[branches.outer]
    return joined_arcs(
        arcs_between(givers, nodes.reviewers[pairs.columns], capacities=sizes, costs=-gains),
        arcs_between(outer, nodes.branches[branches.inner], capacities=branches.leeway),
    )
