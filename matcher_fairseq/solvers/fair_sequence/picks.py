"""The picking loop: papers with the lowest share of their demand take turns, best offer first."""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles, Loads, add_review, reserve_for_minimums, seat_reviewer
from ...kernels.chunked_lists import (
    ChunkedLists,
    append,
    chunk_span,
    new_chunked_lists,
    spare_chunks,
)
from ...kernels.jit import inlined, kernel, step, wide
from ...kernels.permission import count_spare, note_pick
from ...kernels.rows import Rows
from ...kernels.shortlists import Shortlists, best_candidate, restore_skipped, skip_candidate
from ...kernels.tournament import Tournament, leader, new_tournament, replay_all, set_key
from ...kernels.watchers import EXCUSE_FORCED, WARY, Watch
from ...problem.arrays import Flags, Floats, Ints
from .objections import Standards, find_objector, objects_to_score, watch_passed_over

FINISHED, PAUSED, DEAD_END = range(3)
WAITING, WATCHING, BLOCKED = range(3)
STEPS_PER_CALL = 10_000  # Python gets control back this often, for progress and Ctrl-C


class Turns(NamedTuple):
    """A round: the papers that are tied for the lowest share of their demand."""

    queue: Tournament  # keyed on a bound on the paper's best candidate, or on its place in order
    waiting: Flags
    parked: ChunkedLists  # per objector, the papers whose candidates it blocks
    precedence: Floats  # higher goes first; empty when the best offer does
    head_starts: Floats  # added to a paper's offers
    tally: Ints


class Draft(NamedTuple):
    """Everything that picking changes."""

    bundles: Bundles
    loads: Loads
    lists: Shortlists
    turns: Turns


def new_turns(papers: int, precedence: Floats) -> Turns:
    waiting, parked = np.zeros(papers, np.bool_), new_chunked_lists(papers, 64)
    return Turns(
        new_tournament(papers), waiting, parked, precedence, np.zeros(papers), np.zeros(3, np.int64)
    )


@step
def _neediest(bundles: Bundles) -> int:
    found = -1
    for paper in range(len(bundles.sizes)):
        size, demand = bundles.sizes[paper], bundles.demands[paper]
        if size < demand and (
            found < 0 or size * bundles.demands[found] < bundles.sizes[found] * demand
        ):
            found = paper
    return found


@step
def _start_round(bundles: Bundles, lists: Shortlists, turns: Turns) -> bool:
    neediest = _neediest(bundles)
    if neediest < 0:
        return False
    turns.parked.used[0] = 0
    for paper in range(len(bundles.sizes)):
        turns.parked.newest[paper] = -1
        size, demand = bundles.sizes[paper], bundles.demands[paper]
        if size < demand and size * bundles.demands[neediest] == bundles.sizes[neediest] * demand:
            restore_skipped(lists, paper)
            turns.waiting[paper] = True
            turns.tally[WAITING] += 1
            turns.queue.keys[paper] = turns.precedence[paper] if len(turns.precedence) else np.inf
    replay_all(turns.queue)
    return True


@inlined
def end_turn(turns: Turns, paper: int) -> None:
    turns.waiting[paper] = False
    turns.tally[WAITING] -= 1
    set_key(turns.queue, paper, -np.inf)


@step
def _release_parked(lists: Shortlists, turns: Turns, objector: int) -> None:
    """The objector has gained a reviewer, so what it blocked may now pass."""
    chunk = turns.parked.newest[objector]
    while chunk >= 0:
        first, end = chunk_span(turns.parked, chunk)
        for place in range(first, end):
            paper = wide(turns.parked.papers[place])
            if turns.waiting[paper]:
                restore_skipped(lists, paper)
                set_key(turns.queue, paper, np.inf)
        chunk = turns.parked.older[chunk]


@inlined
def _park(turns: Turns, objector: int, paper: int) -> None:
    chunk = turns.parked.newest[objector]
    repeated = chunk >= 0 and turns.parked.papers[chunk_span(turns.parked, chunk)[1] - 1] == paper
    if turns.waiting[objector] and not repeated and len(turns.precedence) == 0:
        append(turns.parked, objector, paper, 0.0)


@inlined
def _is_blocked(
    rows: Rows, standards: Standards, draft: Draft, watch: Watch, paper: int, reviewer: int
) -> bool:
    """Set the candidate aside if some paper objects; or the picker, if it objects to everyone."""
    judge = find_objector(
        rows, draft.bundles, standards, watch, draft.turns.queue.keys, (paper, reviewer)
    )
    if judge < 0:
        return False
    watch.last_objector[paper] = judge
    draft.turns.tally[BLOCKED] += 1
    skip_candidate(draft.lists, paper)
    _park(draft.turns, judge, paper)
    excuse, worst = watch.tally[EXCUSE_FORCED] > 0, standards.lowest[judge]
    if len(draft.turns.precedence) == 0 and objects_to_score(
        rows, draft.bundles, standards.tolerances[judge], excuse, (judge, paper), worst
    ):
        set_key(draft.turns.queue, paper, -np.inf)
    return True


@step
def _watch_first_bundles(rows: Rows, standards: Standards, draft: Draft, watch: Watch) -> bool:
    """Index the pairs that were placed before picking began; False if the pool must grow first."""
    bundles, turns = draft.bundles, draft.turns
    while turns.tally[WATCHING] < len(bundles.sizes):
        if spare_chunks(watch.watchers) < rows.width:
            return False
        paper = turns.tally[WATCHING]
        if bundles.demands[paper]:
            watch_passed_over(rows, bundles, standards, draft.loads.room, watch, paper)
        turns.tally[WATCHING] += 1
    return True


@inlined
def _give(bundles: Bundles, loads: Loads, paper: int, reviewer: int, score: float) -> None:
    note_pick(bundles.rules, bundles, paper, reviewer)
    seat_reviewer(bundles, paper, reviewer, score)
    add_review(loads, reviewer)
    if reserve_for_minimums(loads):
        count_spare(bundles.rules, bundles, loads)


@kernel
def pick(rows: Rows, standards: Standards, draft: Draft, watch: Watch, checked: bool) -> int:
    """Pick until all are served, no waiting paper can pick, or a pause is due."""
    bundles, loads, lists, turns = draft
    in_order = len(turns.precedence) > 0
    if checked and not _watch_first_bundles(rows, standards, draft, watch):
        return PAUSED
    reserve_for_minimums(loads)
    count_spare(bundles.rules, bundles, loads)
    steps = 0
    while steps < STEPS_PER_CALL:
        steps += 1 + watch.tally[WARY] // 32
        if spare_chunks(watch.watchers) < rows.width or spare_chunks(turns.parked) < 1:
            break
        if turns.tally[WAITING] == 0 and not _start_round(bundles, lists, turns):
            return FINISHED
        paper = leader(turns.queue)
        if paper < 0:
            return DEAD_END
        reviewer, score = best_candidate(rows, bundles, loads, lists, paper)
        if in_order and reviewer < 0:
            return DEAD_END
        if not in_order and score + turns.head_starts[paper] < turns.queue.keys[paper]:
            set_key(turns.queue, paper, score + turns.head_starts[paper])
        elif not (checked and _is_blocked(rows, standards, draft, watch, paper, reviewer)):
            _give(bundles, loads, paper, reviewer, score)
            end_turn(turns, paper)
            if checked:
                watch_passed_over(rows, bundles, standards, loads.room, watch, paper)
                _release_parked(lists, turns, paper)
    return PAUSED


def restart_round(turns: Turns) -> None:
    turns.waiting[:] = False
    turns.queue.keys[:] = -np.inf
    turns.tally[WAITING] = 0
