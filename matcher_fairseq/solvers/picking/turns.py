"""Whose turn it is to pick.

A *round* holds the papers that are tied for the lowest share of their demand. Each of them *waits*
until it has picked once. They go in a given order, or else the best *offer* goes first: a paper's
offer is its score for its *candidate*, the best reviewer that it could take.

When another paper objects to a candidate, the picker skips that candidate and is *parked* on the
objector. Once the objector has gained a reviewer, the picker may try again.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles
from ...kernels.chunked_lists import ChunkedLists, append, chunk_span, new_chunked_lists
from ...kernels.jit import compiled, inlined, wide
from ...kernels.shortlists import Shortlists, restore_skipped
from ...kernels.tournament import Tournament, new_tournament, replay_all, set_key
from ...problem.arrays import Flags, Floats, Ints

# The places in `Turns.tally`. A kernel can change a number only if it is in an array.
WAITING = 0  # how many papers have yet to pick in this round
INDEXED = 1  # for how many papers the pairs placed before picking are in the index of watchers
BLOCKED = 2  # how many picks some paper has objected to, in all rounds
TALLY_SIZE = 3

# Chunks in the first pool of parked papers. More take memory, and spare a pause to grow the pool.
FIRST_PARKING_CHUNKS = 64

# Keys in the queue.
OFFER_UNKNOWN = np.inf  # brings the paper to the top, where its offer is worked out
OUT_OF_QUEUE = -np.inf


class Turns(NamedTuple):
    """The state of the current round.

    Attributes:
        queue: The waiting papers. A key is the paper's precedence, or else a bound on its offer.
        waiting: Per paper, whether it has yet to pick in this round.
        parked: Per objector, the papers whose candidates it has blocked.
        precedence: Per paper; the highest goes first. Empty where the best offer does.
        head_starts: Per paper, what is added to its offers.
        tally: The counts at WAITING, INDEXED and BLOCKED.
    """

    queue: Tournament
    waiting: Flags
    parked: ChunkedLists
    precedence: Floats
    head_starts: Floats
    tally: Ints


def new_turns(papers: int, precedence: Floats) -> Turns:
    """Return the state before the first round, in which no paper waits yet."""
    return Turns(
        queue=new_tournament(papers),
        waiting=np.zeros(papers, np.bool_),
        parked=new_chunked_lists(papers, FIRST_PARKING_CHUNKS),
        precedence=precedence,
        head_starts=np.zeros(papers),
        tally=np.zeros(TALLY_SIZE, np.int64),
    )


@inlined
def follows_an_order(turns: Turns) -> bool:
    """Say whether the papers of a round go in a given order, rather than by the best offer."""
    return len(turns.precedence) > 0


@compiled
def _neediest_paper(bundles: Bundles) -> int:
    """Return a paper with the lowest share of its demand, or -1 if all are served."""
    neediest = -1
    for paper in range(len(bundles.sizes)):
        size = bundles.sizes[paper]
        demand = bundles.demands[paper]
        if size >= demand:
            continue
        # Shares are compared by cross-multiplying, which is exact.
        if neediest < 0 or size * bundles.demands[neediest] < bundles.sizes[neediest] * demand:
            neediest = paper
    return neediest


@compiled
def start_round(bundles: Bundles, lists: Shortlists, turns: Turns) -> bool:
    """Queue the papers with the lowest share of their demand. Return False if all are served."""
    neediest = _neediest_paper(bundles)
    if neediest < 0:
        return False
    turns.parked.used[0] = 0  # nobody stays parked from the last round
    for paper in range(len(bundles.sizes)):
        turns.parked.newest[paper] = -1
        size = bundles.sizes[paper]
        demand = bundles.demands[paper]
        is_tied = size * bundles.demands[neediest] == bundles.sizes[neediest] * demand
        if size < demand and is_tied:
            restore_skipped(lists, paper)
            turns.waiting[paper] = True
            turns.tally[WAITING] += 1
            key = turns.precedence[paper] if follows_an_order(turns) else OFFER_UNKNOWN
            turns.queue.keys[paper] = key
    replay_all(turns.queue)
    return True


@inlined
def end_turn(turns: Turns, paper: int) -> None:
    """Take a paper that has gained a reviewer out of the round."""
    turns.waiting[paper] = False
    turns.tally[WAITING] -= 1
    set_key(turns.queue, paper, OUT_OF_QUEUE)


def abandon_round(turns: Turns) -> None:
    """End the round though papers still wait, so that the next picks start a new one."""
    turns.waiting[:] = False
    turns.queue.keys[:] = OUT_OF_QUEUE
    turns.tally[WAITING] = 0


@inlined
def park(turns: Turns, objector: int, paper: int) -> None:
    """Note that the paper may try again once the objector has picked. Needs one spare chunk."""
    if not turns.waiting[objector]:
        return  # it will gain nobody in this round
    chunk = turns.parked.newest[objector]
    if chunk >= 0:
        _, end = chunk_span(turns.parked, chunk)
        last_parked = turns.parked.papers[end - 1]
        if last_parked == paper:
            return
    append(turns.parked, objector, paper, 0.0)  # the score is not used here


@compiled
def release_parked(lists: Shortlists, turns: Turns, objector: int) -> None:
    """Let the papers that are parked on an objector try their skipped candidates again."""
    chunk = turns.parked.newest[objector]
    while chunk >= 0:
        first, end = chunk_span(turns.parked, chunk)
        for place in range(first, end):
            paper = wide(turns.parked.papers[place])
            if turns.waiting[paper]:
                restore_skipped(lists, paper)
                set_key(turns.queue, paper, OFFER_UNKNOWN)
        chunk = turns.parked.older[chunk]
