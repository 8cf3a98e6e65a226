"""Dependent rounding: an assignment in which each pair's chance is exactly its fraction.

The fractions are a circulation. Each step moves flow round a cycle of fractional arcs until one is
whole, one way or the other, at odds that keep every arc's mean. Two things steady the result and
leave those odds alone. A paper's pairs hang on a chain, so that its best k are together rounded by
less than one. And two cycles with like stakes, and no arc in common, take opposite lots.

until no arc is fractional                                    rounded
    from each node, walk along fractional arcs                _sweep, _walk_from
    where the walk meets itself, add that cycle to a batch    _add_cycle
    when the batch is full, move flow round all its cycles    _shift_cycles
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import compiled, inlined, kernel, wide
from ...problem.arrays import Flags, Floats, Ints
from .circulation import Circulation, new_circulation
from .fractional import FractionalAssignment

# The cycles in a full batch. With more, those that share a lot have closer stakes, but more walks
# end at an arc that the batch has taken. Changing it changes what every seed draws.
BATCH_SIZE = 128

NO_ARC = -1
NO_BATCH = -1
OFF_PATH = -1

# The places in a batch's `counters`.
BATCH_NUMBER = 0  # how many batches came before it
CYCLE_COUNT = 1  # how many cycles it has
LOTS_USED = 2  # where its lots start: the number of cycles in all earlier batches
COUNTERS = 3  # how many places that makes


class WalkedPath(NamedTuple):
    """The path of a depth-first walk, which goes along arcs in either direction.

    Attributes:
        nodes: The node at each depth.
        arcs: The arc by which the walk left the node at each depth.
        depths: Per node, its depth on the path, or `OFF_PATH`.
    """

    nodes: Ints
    arcs: Ints
    depths: Ints


class CycleBatch(NamedTuple):
    """Cycles with no arc in common, each directed so that going ahead does not lower the total.

    Attributes:
        arcs: The arcs of each cycle, one cycle after another.
        directions: For each of those, 1 if going ahead adds to the arc, and -1 if it takes from it.
        starts: Where each cycle's arcs start, and where the last one's end.
        ahead: Per cycle, how many parts it can go ahead until an arc is whole.
        back: Per cycle, how many it can go back.
        stakes: Per cycle, how far apart the totals of those two outcomes are.
        by_stakes: The cycles, by falling stakes.
        taken_by: Per arc of the circulation, the number of the last batch that it was in, or that
            found it to lead to a dead end.
        counters: See `BATCH_NUMBER`, `CYCLE_COUNT` and `LOTS_USED`.
    """

    arcs: Ints
    directions: Ints
    starts: Ints
    ahead: Ints
    back: Ints
    stakes: Floats
    by_stakes: Ints
    taken_by: Ints
    counters: Ints


def rounded(fractional: FractionalAssignment, scores: Floats, rng: np.random.Generator) -> Flags:
    """Sample an assignment, and say for each of the fractional pairs whether it is in it.

    The total of every paper, branch and reviewer is rounded to a whole number next to it. The
    pairs' `scores` only steady the total score, and change no pair's chance.
    """
    pairs = fractional.pairs
    best_first = np.lexsort((-scores, fractional.branches.of_pairs))
    flow = new_circulation(fractional, scores, best_first)
    path = _new_path(nodes=len(flow.ends))
    batch = _new_batch(arcs=len(flow.amounts))
    lots = rng.random(len(flow.amounts))  # enough, as each cycle makes an arc whole
    while _sweep(flow, path, batch, lots):
        pass
    is_chosen = np.empty(len(pairs), np.bool_)
    is_chosen[best_first] = flow.amounts[: len(pairs)] > 0
    return is_chosen


def _new_path(nodes: int) -> WalkedPath:
    return WalkedPath(
        nodes=np.empty(nodes, np.int64),
        arcs=np.empty(nodes, np.int64),
        depths=np.full(nodes, OFF_PATH, np.int64),
    )


def _new_batch(arcs: int) -> CycleBatch:
    return CycleBatch(
        arcs=np.empty(arcs, np.int64),
        directions=np.empty(arcs, np.int64),
        starts=np.zeros(BATCH_SIZE + 1, np.int64),
        ahead=np.empty(BATCH_SIZE, np.int64),
        back=np.empty(BATCH_SIZE, np.int64),
        stakes=np.empty(BATCH_SIZE),
        by_stakes=np.empty(BATCH_SIZE, np.int64),
        taken_by=np.full(arcs, NO_BATCH, np.int64),
        counters=np.zeros(COUNTERS, np.int64),
    )


@kernel
def _sweep(flow: Circulation, path: WalkedPath, batch: CycleBatch, lots: Floats) -> bool:
    """Walk from every node and shift the cycles that are found. Say whether there were any."""
    lots_before = batch.counters[LOTS_USED]
    for start in range(len(flow.ends)):
        _walk_from(flow, path, batch, lots, wide(start))
    _shift_cycles(flow, batch, lots)
    return batch.counters[LOTS_USED] > lots_before


@compiled
def _walk_from(
    flow: Circulation, path: WalkedPath, batch: CycleBatch, lots: Floats, start: int
) -> None:
    """Walk depth first from a node until it has no free arc, and collect the cycles on the way."""
    depth = wide(0)
    path.nodes[0] = start
    path.depths[start] = 0
    while depth >= 0:
        node = path.nodes[depth]
        entry = path.arcs[depth - 1] if depth > 0 else wide(NO_ARC)
        arc = _free_arc(flow, batch, node, besides=entry)
        if arc == NO_ARC:  # as flow is conserved, only the batch's own arcs can make a dead end
            if depth > 0:
                batch.taken_by[entry] = batch.counters[BATCH_NUMBER]
            path.depths[node] = OFF_PATH
            depth -= 1
            continue

        path.arcs[depth] = arc
        other_end = flow.tails[arc] + flow.heads[arc] - node
        if path.depths[other_end] == OFF_PATH:
            depth += 1
            path.nodes[depth] = other_end
            path.depths[other_end] = depth
            continue

        _add_cycle(flow, path, batch, first=path.depths[other_end], last=depth)
        while path.nodes[depth] != other_end:
            path.depths[path.nodes[depth]] = OFF_PATH
            depth -= 1
        if batch.counters[CYCLE_COUNT] == BATCH_SIZE:
            _shift_cycles(flow, batch, lots)


@inlined
def _free_arc(flow: Circulation, batch: CycleBatch, node: int, besides: int) -> int:
    """Return another fractional arc at the node that this batch has not taken, or `NO_ARC`.

    The whole arcs that it comes across are taken off the node's list for good.
    """
    place = flow.starts[node]
    while place < flow.ends[node]:
        arc = flow.arcs_at_nodes[place]
        if flow.amounts[arc] % flow.whole == 0:
            flow.ends[node] -= 1
            flow.arcs_at_nodes[place] = flow.arcs_at_nodes[flow.ends[node]]
        elif arc != besides and batch.taken_by[arc] != batch.counters[BATCH_NUMBER]:
            return arc
        else:
            place += 1
    return NO_ARC


@compiled
def _add_cycle(
    flow: Circulation, path: WalkedPath, batch: CycleBatch, first: int, last: int
) -> None:
    """Add to the batch the cycle of the path's arcs from depth `first` to depth `last`."""
    cycle = batch.counters[CYCLE_COUNT]
    place = batch.starts[cycle]
    gain = 0.0  # of moving one part in the direction of the walk
    for depth in range(first, last + 1):
        arc = path.arcs[depth]
        direction = 1 if flow.tails[arc] == path.nodes[depth] else -1
        batch.arcs[place] = arc
        batch.directions[place] = direction
        batch.taken_by[arc] = batch.counters[BATCH_NUMBER]
        gain += direction * flow.scores[arc]
        place += 1
    batch.starts[cycle + 1] = place
    _direct_and_measure(flow, batch, cycle, gain)
    _rank_by_stakes(batch, cycle)
    batch.counters[CYCLE_COUNT] += 1


@inlined
def _direct_and_measure(flow: Circulation, batch: CycleBatch, cycle: int, gain: float) -> None:
    """Turn a cycle round if its gain is negative, and note its `ahead`, `back` and `stakes`."""
    ahead = flow.whole
    back = flow.whole
    for place in range(batch.starts[cycle], batch.starts[cycle + 1]):
        if gain < 0:
            batch.directions[place] = -batch.directions[place]
        past_whole = (batch.directions[place] * flow.amounts[batch.arcs[place]]) % flow.whole
        ahead = min(ahead, flow.whole - past_whole)
        back = min(back, past_whole)
    batch.ahead[cycle] = ahead
    batch.back[cycle] = back
    batch.stakes[cycle] = abs(gain) * (ahead + back)


@inlined
def _rank_by_stakes(batch: CycleBatch, cycle: int) -> None:
    """Insert the newest cycle into `by_stakes`, after any of equal stakes."""
    rank = cycle
    while rank > 0 and batch.stakes[batch.by_stakes[rank - 1]] < batch.stakes[cycle]:
        batch.by_stakes[rank] = batch.by_stakes[rank - 1]
        rank -= 1
    batch.by_stakes[rank] = cycle


@compiled
def _shift_cycles(flow: Circulation, batch: CycleBatch, lots: Floats) -> None:
    """Move each cycle of the batch all the way ahead or back, by lot, and start the next batch.

    A cycle goes ahead with chance back / (ahead + back), so on average it stays where it is.
    Neighbours in stakes share a lot, and read it from opposite ends.
    """
    for rank in range(batch.counters[CYCLE_COUNT]):
        cycle = batch.by_stakes[rank]
        lot = lots[batch.counters[LOTS_USED] + rank // 2]
        if rank % 2 == 1:
            lot = 1 - lot
        ahead = batch.ahead[cycle]
        back = batch.back[cycle]
        change = ahead if lot * (ahead + back) < back else -back
        for place in range(batch.starts[cycle], batch.starts[cycle + 1]):
            flow.amounts[batch.arcs[place]] += batch.directions[place] * change
    batch.counters[LOTS_USED] += batch.counters[CYCLE_COUNT]
    batch.counters[CYCLE_COUNT] = 0
    batch.counters[BATCH_NUMBER] += 1
