"""Appends a paper to an order by replaying only the picks that this may change.

The new paper's seats go on an agenda, which is worked off in time order. A pick that comes out
differently puts on the agenda the later picks that it may change in turn.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import compiled, inlined, kernel
from ...kernels.tournament import leader, set_key
from ...kernels.watchers import add_wary
from ...problem.arrays import Floats, Ints
from .affected_picks import offer_again, plan_repick, recall_blocked, recall_envied
from .repick import repick
from .timeline import NEVER, Schedule, Timeline, join_list, leave_list, welfare_until_failure
from .trial import KeptOrder, Trial, put_back, touch


class TrialBatch(NamedTuple):
    """Papers to try, each by itself, at the end of the kept order.

    Attributes:
        papers: The papers.
        welfares: Where the welfare with each of them is written.
        place: The place in the order that they get, which is the kept order's length.
        kept_welfare: The kept order's welfare, or NaN if it stops short.
        keep: Whether the first paper is to stay. The trial is then left changed, and no welfare
            is written.
    """

    papers: Ints
    welfares: Floats
    place: int
    kept_welfare: float
    keep: bool


@kernel
def try_papers(schedule: Schedule, kept: KeptOrder, trial: Trial, batch: TrialBatch) -> None:
    """Write the welfare of the order with each paper of the batch appended; or keep one paper."""
    for index in range(len(batch.papers)):
        _add_turns(schedule, trial, batch.papers[index], batch.place)
        all_found_one = _replay(schedule, kept, trial, past_failure=batch.keep)
        if batch.keep:
            return
        # If neither order stops short, every pick counts, and only the changed ones need summing.
        if all_found_one and not np.isnan(batch.kept_welfare):
            batch.welfares[index] = batch.kept_welfare + put_back(kept.line, trial)
        else:
            batch.welfares[index] = welfare_until_failure(trial.line)
            put_back(kept.line, trial)


@inlined
def _add_turns(schedule: Schedule, trial: Trial, paper: int, place: int) -> None:
    """Give a new paper's seats their times, for this place in the order, and plan their picks."""
    line = trial.line
    bundles = line.bundles
    papers = len(bundles.sizes)
    touch(trial.papers, paper)
    for seat in range(bundles.starts[paper] + bundles.forced[paper], bundles.starts[paper + 1]):
        line.times[seat] = schedule.rounds[seat] * papers + place
        plan_repick(line, trial.agenda, seat)


@compiled
def _replay(schedule: Schedule, kept: KeptOrder, trial: Trial, past_failure: bool) -> bool:  # noqa: FBT001
    """Work off the agenda, and say whether every seat that picked again found a reviewer.

    Nothing after a seat that finds nobody counts, so the rest is dropped unless `past_failure`.
    """
    line = trial.line
    agenda = trial.agenda
    seats = len(line.times)
    all_found_one = True
    while leader(agenda.queue) >= 0:
        entrant = leader(agenda.queue)
        time = int(-agenda.queue.keys[entrant])
        set_key(agenda.queue, entrant, -np.inf)
        if not all_found_one and not past_failure:
            continue
        if entrant < seats:
            _take_turn(schedule, kept, trial, entrant)
            if line.bundles.reviewers[entrant] < 0:
                all_found_one = False
        else:
            reviewer = entrant - seats
            still_has_room = line.full_at[reviewer] > time
            if still_has_room:
                offer_again(schedule.rows, line, trial.watch, agenda, reviewer, after=time)
    return all_found_one


@compiled
def _take_turn(schedule: Schedule, kept: KeptOrder, trial: Trial, seat: int) -> None:
    """Make a seat's pick again. If its paper's picks have changed, plan what follows from that."""
    line = trial.line
    paper = schedule.seat_papers[seat]
    reviewer, score = repick(schedule, line, trial.watch, trial.blockers[seat], seat)
    must_join_list = reviewer >= 0 and not line.listed[seat]
    if reviewer != line.bundles.reviewers[seat] or must_join_list:
        touch(trial.papers, paper)
        _reseat(schedule, trial, seat, reviewer, score)
    if not trial.papers.flags[paper]:
        return

    # The index of watchers is shared, so a paper that sinks below what it covers becomes wary.
    is_below_index = reviewer < 0 or score < max(trial.watch.levels[paper], 0.0)
    if is_below_index and not kept.is_wary[paper] and not trial.wary.flags[paper]:
        touch(trial.wary, paper)
        add_wary(trial.watch, paper)

    has_next_turn = seat + 1 < line.bundles.starts[paper + 1]
    if has_next_turn:
        plan_repick(line, trial.agenda, seat + 1)

    is_new = kept.line.times[seat] == NEVER
    gain = 0.0 if is_new else _gain_so_far(kept.line, line, paper, seat)
    if gain > 0:
        recall_blocked(line, kept.blocks, trial.agenda, paper, line.times[seat])
    elif is_new or gain != 0:
        recall_envied(schedule, line, trial.agenda, seat)


@compiled
def _reseat(schedule: Schedule, trial: Trial, seat: int, reviewer: int, score: float) -> None:
    """Put a reviewer, or -1, in a seat. Offer on whom that frees, and recall whom it ousts."""
    line = trial.line
    former = line.bundles.reviewers[seat]
    was_full_at = NEVER
    if line.listed[seat]:
        was_full_at = line.full_at[former]
        touch(trial.reviewers, former)
        leave_list(line, seat)
    line.bundles.reviewers[seat] = reviewer
    line.bundles.scores[seat] = score

    if was_full_at != NEVER:
        offer_again(schedule.rows, line, trial.watch, trial.agenda, former, after=was_full_at)
    if reviewer >= 0:
        touch(trial.reviewers, reviewer)
        ousted = join_list(line, schedule.capacities, seat)
        if ousted >= 0:
            plan_repick(line, trial.agenda, ousted)


@inlined
def _gain_so_far(kept_line: Timeline, line: Timeline, paper: int, last_seat: int) -> float:
    """Return how much more the paper's seats up to this one score than in the kept order."""
    gain = 0.0
    for seat in range(line.bundles.starts[paper], last_seat + 1):
        gain += line.bundles.scores[seat] - kept_line.bundles.scores[seat]
    return gain
