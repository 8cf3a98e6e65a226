"""The picking loop: papers with the lowest share of their demand take turns, best offer first.

Offers are worked out lazily. A paper's key in the queue is only a bound on its offer, so the paper
at the top either lowers its key to its real offer, or is known to have the best one and picks.
"""

from typing import NamedTuple

from ...kernels.bundles import Bundles, Loads, add_review, reserve_for_minimums, seat_reviewer
from ...kernels.chunked_lists import spare_chunks
from ...kernels.jit import compiled, inlined, kernel
from ...kernels.permission import count_spare, note_pick
from ...kernels.rows import Rows
from ...kernels.shortlists import Shortlists, best_candidate, skip_candidate
from ...kernels.tournament import leader, set_key
from ...kernels.watchers import WARY, Watch
from .objections import Pick, Standards, find_objector, objects_to_any_reviewer, watch_passed_over
from .turns import (
    BLOCKED,
    INDEXED,
    OUT_OF_QUEUE,
    WAITING,
    Turns,
    end_turn,
    follows_an_order,
    park,
    release_parked,
    start_round,
)

# Why `pick` returned.
FINISHED = 0  # all papers are served
PAUSED = 1  # call it again, after growing the pools of watchers and of parked papers
DEAD_END = 2  # no waiting paper can pick; or in a given order, the next one cannot

# Steps between pauses. More save calls, and make the progress bar and Ctrl-C slower to answer.
STEPS_PER_CALL = 10_000
# Wary papers are those that are asked about every pick. Asking this many counts as one more step.
WARY_PAPERS_PER_STEP = 32


class Draft(NamedTuple):
    """The assignment so far, and what picking needs to go on from it.

    Attributes:
        bundles: Each paper's reviewers.
        loads: Each reviewer's number of papers, and room for more.
        lists: Each paper's next candidates.
        turns: The current round.
    """

    bundles: Bundles
    loads: Loads
    lists: Shortlists
    turns: Turns


@kernel
def pick(
    rows: Rows,
    standards: Standards,
    draft: Draft,
    watch: Watch,
    keeps_wef1: bool,  # noqa: FBT001
) -> int:
    """Make picks, and return why they stopped: FINISHED, DEAD_END or PAUSED."""
    bundles, loads, lists, turns = draft
    if keeps_wef1 and not _index_first_bundles(rows, standards, draft, watch):
        return PAUSED
    reserve_for_minimums(loads)
    count_spare(bundles.rules, bundles, loads)

    steps = 0
    while steps < STEPS_PER_CALL and _pools_suffice(rows, watch, turns):
        steps += 1 + watch.tally[WARY] // WARY_PAPERS_PER_STEP
        if turns.tally[WAITING] == 0 and not start_round(bundles, lists, turns):
            return FINISHED
        paper = leader(turns.queue)
        if paper < 0:
            return DEAD_END

        # With no candidate the score is minus infinity, an offer that takes it out of the queue.
        reviewer, score = best_candidate(rows, bundles, loads, lists, paper)
        offer = score + turns.head_starts[paper]
        if follows_an_order(turns):
            if reviewer < 0:
                return DEAD_END
        elif offer < turns.queue.keys[paper]:
            set_key(turns.queue, paper, offer)
            continue

        if keeps_wef1 and _skip_if_blocked(rows, standards, draft, watch, Pick(paper, reviewer)):
            continue
        _give(bundles, loads, paper, reviewer, score)
        end_turn(turns, paper)
        if keeps_wef1:
            watch_passed_over(rows, bundles, standards, watch, room=loads.room, paper=paper)
            release_parked(lists, turns, objector=paper)
    return PAUSED


@compiled
def _index_first_bundles(rows: Rows, standards: Standards, draft: Draft, watch: Watch) -> bool:
    """Put the pairs that were placed before picking began into the index of watchers.

    Return False if the index's pool must grow first. The next call goes on from there.
    """
    bundles = draft.bundles
    tally = draft.turns.tally
    while tally[INDEXED] < len(bundles.sizes):
        if spare_chunks(watch.watchers) < rows.width:
            return False
        paper = tally[INDEXED]
        if bundles.demands[paper]:
            watch_passed_over(rows, bundles, standards, watch, room=draft.loads.room, paper=paper)
        tally[INDEXED] += 1
    return True


@inlined
def _pools_suffice(rows: Rows, watch: Watch, turns: Turns) -> bool:
    """Say whether one more step fits, even if it watches every reviewer or parks a paper."""
    return spare_chunks(watch.watchers) >= rows.width and spare_chunks(turns.parked) >= 1


@inlined
def _skip_if_blocked(
    rows: Rows, standards: Standards, draft: Draft, watch: Watch, proposed: Pick
) -> bool:
    """Say whether some paper objects to the pick, and if so, move the picker past that candidate.

    If the objector would object to any reviewer at all, the picker leaves the queue until it is
    released, which spares trying its other candidates one by one.
    """
    bundles, _, lists, turns = draft
    picker = proposed.paper
    objector = find_objector(rows, bundles, standards, watch, proposed, offers=turns.queue.keys)
    if objector < 0:
        return False
    watch.last_objector[picker] = objector
    turns.tally[BLOCKED] += 1
    skip_candidate(lists, picker)
    if not follows_an_order(turns):  # in a given order, the objector cannot pick in between
        park(turns, objector, picker)
        if objects_to_any_reviewer(rows, bundles, standards, watch, judge=objector, picker=picker):
            set_key(turns.queue, picker, OUT_OF_QUEUE)
    return True


@inlined
def _give(bundles: Bundles, loads: Loads, paper: int, reviewer: int, score: float) -> None:
    """Add the reviewer to the paper's bundle, and bring everyone's room up to date."""
    note_pick(bundles.rules, bundles, paper, reviewer)
    seat_reviewer(bundles, paper, reviewer, score)
    add_review(loads, reviewer)
    has_room_shrunk = reserve_for_minimums(loads)
    if has_room_shrunk:
        count_spare(bundles.rules, bundles, loads)
