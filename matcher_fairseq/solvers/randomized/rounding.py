"""Dependent rounding: an assignment in which each pair's chance is exactly its fraction.

The fractions are a circulation. Each step moves flow round a cycle of fractional arcs until one is
whole, one way or the other, at odds that keep every arc's mean. Two things steady the result and
leave those odds alone. A paper's pairs hang on a chain, best first, so that its best k are together
rounded by less than one. And two cycles with like stakes, and no arc in common, take opposite lots.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, kernel, step, wide
from ...problem.arrays import Flags, Floats, Ints, starts_of
from ...problem.pairs import Pairs

BATCH = 128  # cycles
NUMBER, CYCLES, LOTS = range(3)


class Circulation(NamedTuple):
    tails: Ints
    heads: Ints
    amounts: Ints
    scores: Floats
    whole: int
    arcs: Ints  # per node, those that may still be fractional
    starts: Ints
    ends: Ints


class Path(NamedTuple):
    nodes: Ints
    arcs: Ints  # arc i leaves node i
    places: Ints  # of each node on the path, or -1


class Batch(NamedTuple):
    """Cycles with no arc in common, each directed so that going ahead raises the total."""

    arcs: Ints
    directions: Ints
    starts: Ints
    ahead: Ints  # how far each can go
    back: Ints
    stakes: Floats
    order: Ints  # by falling stakes
    taken: Ints  # per arc, the number of the last batch that it was in, or was of no use to
    tally: Ints


def rounded(
    pairs: Pairs, amounts: Ints, whole: int, scores: Floats, rng: np.random.Generator
) -> Flags:
    """Every paper's and reviewer's total is rounded to a whole number next to it."""
    order = np.lexsort((-scores, pairs.rows))
    flow = _circulation(pairs, order, amounts[order], scores[order], whole)
    nodes, arcs = len(flow.ends), len(flow.amounts)
    path = Path(np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.full(nodes, -1))
    (members, directions, taken), tally = np.full((3, arcs), -1), np.zeros(3, np.int64)
    starts, ahead, back, ranks = np.zeros((4, BATCH + 1), np.int64)
    batch = Batch(members, directions, starts, ahead, back, np.empty(BATCH), ranks, taken, tally)
    lots = rng.random(arcs)
    while _sweep(flow, path, batch, lots):
        pass
    is_chosen = np.empty(len(pairs), np.bool_)
    is_chosen[order] = flow.amounts[: len(pairs)] > 0
    return is_chosen


def _circulation(
    pairs: Pairs, order: Ints, amounts: Ints, scores: Floats, whole: int
) -> Circulation:
    """Hub, then a paper's pairs from worst to best, each of which leads to its reviewer; hub."""
    links, hub = np.arange(len(pairs)), len(pairs) + pairs.width
    before = np.where(links + 1 == pairs.starts[pairs.rows + 1], hub, links + 1)
    sums, loads = starts_of(amounts), np.zeros(pairs.width, np.int64)
    np.add.at(loads, pairs.columns[order], amounts)
    reviewers = len(pairs) + np.arange(pairs.width)
    tails = np.concatenate([links, before, reviewers])
    heads = np.concatenate([reviewers[pairs.columns[order]], links, np.full(pairs.width, hub)])
    flows = np.concatenate([amounts, sums[1:] - sums[pairs.starts[pairs.rows]], loads])
    nodes = np.concatenate([tails, heads])
    starts = starts_of(np.bincount(nodes, minlength=hub + 1))
    arcs = np.argsort(nodes, kind="stable") % len(tails)
    gains = np.append(scores, np.zeros(len(tails) - len(scores)))
    return Circulation(tails, heads, flows, gains, whole, arcs, starts, starts[1:].copy())


@inlined
def _free_arc(flow: Circulation, batch: Batch, node: int, besides: int) -> int:
    place = flow.starts[node]
    while place < flow.ends[node]:
        arc = flow.arcs[place]
        if flow.amounts[arc] % flow.whole == 0:
            flow.ends[node] -= 1
            flow.arcs[place] = flow.arcs[flow.ends[node]]
        elif arc != besides and batch.taken[arc] != batch.tally[NUMBER]:
            return arc
        else:
            place += 1
    return -1


@step
def _add_cycle(flow: Circulation, path: Path, batch: Batch, first: int, last: int) -> None:
    cycle, gain = batch.tally[CYCLES], 0.0
    start = end = batch.starts[cycle]
    for place in range(first, last + 1):
        arc = batch.arcs[end] = path.arcs[place]
        batch.directions[end] = 1 if flow.tails[arc] == path.nodes[place] else -1
        batch.taken[arc] = batch.tally[NUMBER]
        gain += batch.directions[end] * flow.scores[arc]
        end += 1
    ahead = back = flow.whole
    for place in range(start, end):
        batch.directions[place] *= -1 if gain < 0 else 1
        part = batch.directions[place] * flow.amounts[batch.arcs[place]] % flow.whole
        ahead, back = min(ahead, flow.whole - part), min(back, part)
    batch.starts[cycle + 1], batch.ahead[cycle], batch.back[cycle] = end, ahead, back
    batch.stakes[cycle], rank = abs(gain) * (ahead + back), cycle
    while rank and batch.stakes[batch.order[rank - 1]] < batch.stakes[cycle]:
        batch.order[rank] = batch.order[rank - 1]
        rank -= 1
    batch.order[rank], batch.tally[CYCLES] = cycle, cycle + 1


@step
def _shift_cycles(flow: Circulation, batch: Batch, lots: Floats) -> None:
    for rank in range(batch.tally[CYCLES]):
        cycle, lot = batch.order[rank], lots[batch.tally[LOTS] + rank // 2]
        ahead, back = batch.ahead[cycle], batch.back[cycle]
        change = ahead if (1 - lot if rank % 2 else lot) * (ahead + back) < back else -back
        for place in range(batch.starts[cycle], batch.starts[cycle + 1]):
            flow.amounts[batch.arcs[place]] += batch.directions[place] * change
    batch.tally[LOTS] += batch.tally[CYCLES]  # each made an arc whole, so the lots last
    batch.tally[NUMBER], batch.tally[CYCLES] = batch.tally[NUMBER] + 1, 0


@step
def _walk_from(flow: Circulation, path: Path, batch: Batch, lots: Floats, start: int) -> None:
    depth = wide(0)
    path.nodes[0], path.places[start] = start, 0
    while depth >= 0:
        node, entry = path.nodes[depth], path.arcs[depth - 1] if depth else wide(-1)
        arc = path.arcs[depth] = _free_arc(flow, batch, node, entry)
        other = flow.tails[arc] + flow.heads[arc] - node
        if arc < 0:  # as flow is conserved, only the batch's own arcs can make a dead end
            if depth:
                batch.taken[entry] = batch.tally[NUMBER]
            path.places[node], depth = -1, depth - 1
        elif path.places[other] < 0:
            depth += 1
            path.nodes[depth], path.places[other] = other, depth
        else:
            _add_cycle(flow, path, batch, path.places[other], depth)
            while path.nodes[depth] != other:
                path.places[path.nodes[depth]], depth = -1, depth - 1
            if batch.tally[CYCLES] == BATCH:
                _shift_cycles(flow, batch, lots)


@kernel
def _sweep(flow: Circulation, path: Path, batch: Batch, lots: Floats) -> bool:
    """Whether any arc was still fractional."""
    before = batch.tally[LOTS]
    for start in range(len(flow.ends)):
        _walk_from(flow, path, batch, lots, wide(start))
    _shift_cycles(flow, batch, lots)
    return batch.tally[LOTS] > before
