"""Assignment as a flow problem, on OR-Tools."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from ortools.graph.python import max_flow, min_cost_flow

from ...errors import SolverFailedError
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints, owners_of, starts_of
from ...problem.pairs import Pairs

# Costs are whole numbers of these parts of the largest score: fine enough for the package's
# tolerance, and coarse enough that OR-Tools' products with the number of nodes fit 64 bits.
UNITS = 2.0**40


class Network(NamedTuple):
    """What is still to be assigned. `spare` is the reviews left over once minimums are met."""

    needs: Ints
    owed: Ints
    room: Ints
    spare: int
    taken: Ints
    load_cost: int = 0  # a review costs this for each that the reviewer already has


def network_after(problem: Problem, placed: Pairs) -> Network:
    needs, taken = problem.demands - placed.per_row(), placed.per_column()
    owed = np.maximum(problem.min_papers - taken, 0)
    return Network(needs, owed, problem.max_papers - taken, int(needs.sum() - owed.sum()), taken)


def unit_of(scores: Floats) -> float:
    return float(np.abs(scores).max(initial=1e-280)) / UNITS


def in_units(scores: Floats) -> Ints:
    return np.rint(scores / unit_of(scores)).astype(np.int64)


def _beyond_minimums(network: Network, pairs: Pairs) -> tuple[Ints, Any, Any]:
    """Reviewers, capacities and costs: one arc each, or one per review if loads have a cost."""
    spare = network.room - network.owed
    if not network.load_cost:
        return np.arange(pairs.width), spare, 0
    starts = starts_of(np.minimum(spare, pairs.per_column()))
    reviewers = owners_of(starts)
    loads = (network.taken + network.owed - starts[:-1])[reviewers] + np.arange(starts[-1])
    return reviewers, 1, loads * network.load_cost


def _arcs(network: Network, pairs: Pairs, sizes: Ints | int, gains: Ints | int = 0) -> list[Ints]:
    """Tails, heads, capacities and costs, the pairs first. The last nodes are source and sink."""
    n, m = pairs.shape
    spare, source, sink = range(n + m, n + m + 3)
    reviewers, *beyond = _beyond_minimums(network, pairs)
    groups: list[tuple[Any, ...]] = [
        (pairs.rows, n + pairs.columns, sizes, -gains),
        (source, np.arange(n), network.needs, 0),
        (n + np.arange(m), sink, network.owed, 0),
        (n + reviewers, spare, *beyond),
        ([spare], sink, network.spare, 0),
    ]
    return joined(*groups)


def joined(*groups: tuple[Any, ...]) -> list[Ints]:
    """Groups of arcs, in each of which one number may stand for all, as one list of each field."""
    fields = zip(*(np.broadcast_arrays(*group) for group in groups), strict=True)
    return [np.concatenate(field, dtype=np.int64) for field in fields]


def cheapest_flow(arcs: list[Ints], supplies: Iterable[tuple[int, int]] = ()) -> Ints:
    """The flow on each arc. `supplies` are (node, amount); without any, it is a circulation."""
    flow = min_cost_flow.SimpleMinCostFlow()
    numbers = flow.add_arcs_with_capacity_and_unit_cost(*arcs)
    for node, amount in supplies:
        flow.set_node_supply(node, amount)
    if (status := flow.solve()) != flow.OPTIMAL:
        raise SolverFailedError(f"OR-Tools' min-cost flow ended with {status}.")
    return flow.flows(numbers)


class Largest(NamedTuple):
    """A maximum flow, and who is on which side of its bottleneck."""

    amounts: Ints  # per pair
    shortfall: int
    before: Flags  # per paper and then per reviewer: more could still reach them
    behind: Flags  # they could still pass on more
    is_for_minimums: bool  # whether it is the reviewers' minimums that cannot be met


def largest_flow(network: Network, pairs: Pairs, sizes: Ints | int = 1) -> Largest:
    flow, spare = max_flow.SimpleMaxFlow(), sum(pairs.shape)
    numbers = flow.add_arcs_with_capacity(*_arcs(network, pairs, sizes)[:3])
    if (status := flow.solve(spare + 1, spare + 2)) != flow.OPTIMAL:
        raise SolverFailedError(f"OR-Tools' maximum flow ended with {status}.")
    before, behind = np.zeros((2, spare + 3), np.bool_)
    before[flow.get_source_side_min_cut()] = behind[flow.get_sink_side_min_cut()] = True
    shortfall, amounts = int(network.needs.sum() - flow.optimal_flow()), flow.flows(numbers)
    return Largest(amounts[: len(pairs)], shortfall, before[:spare], behind[:spare], before[spare])


def best_flow(network: Network, pairs: Pairs, gains: Ints, sizes: Ints | int = 1) -> Ints:
    """How much of each pair meets the needs with the largest total gain. They must be able to."""
    source, total = sum(pairs.shape) + 1, int(network.needs.sum())
    supplies = [(source, total), (source + 1, -total)]
    return cheapest_flow(_arcs(network, pairs, sizes, gains), supplies)[: len(pairs)]
