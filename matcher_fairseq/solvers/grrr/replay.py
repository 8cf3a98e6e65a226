"""Appends a paper to an order by replaying only the picks that this changes."""

from typing import NamedTuple

import numpy as np

from ...kernels.chunked_lists import append, spare_chunks
from ...kernels.jit import inlined, kernel, step
from ...kernels.rows import Rows
from ...kernels.shortlists import ranks_above
from ...kernels.tournament import leader, set_key
from ...kernels.watchers import WARY, Watch
from ...problem.arrays import Flags, Floats, Ints
from .affected_picks import (
    Agenda,
    Blocks,
    Touched,
    offer_again,
    plan_repick,
    recall_blocked,
    recall_envied,
    touch,
)
from .repick import BLOCKERS, repick
from .timeline import NEVER, Schedule, Timeline, join, leave, restore_list, welfare_until_failure


class Base(NamedTuple):
    """The order so far. Threads share it and only read it."""

    line: Timeline
    blocks: Blocks
    depths: Ints  # per paper, how far down its ranking it is indexed as a watcher
    is_wary: Flags


class Trial(NamedTuple):
    """One thread's copy, which is changed and then put back."""

    line: Timeline
    watch: Watch
    agenda: Agenda
    papers: Touched
    reviewers: Touched
    wary: Touched
    blockers: Ints  # seats x BLOCKERS


@step
def _reseat(
    rows: Rows, schedule: Schedule, trial: Trial, seat: int, pick: tuple[int, float]
) -> None:
    line, old = trial.line, trial.line.bundles.reviewers[seat]
    full_at = NEVER
    if line.listed[seat]:
        full_at = line.full_at[old]
        touch(trial.reviewers, old)
        leave(line, seat)
    line.bundles.reviewers[seat], line.bundles.scores[seat] = pick
    if full_at != NEVER:
        offer_again(rows, line, trial.watch, trial.agenda, old, full_at)
    if pick[0] >= 0:
        touch(trial.reviewers, pick[0])
        ousted = join(schedule, line, seat)
        if ousted >= 0:
            plan_repick(line, trial.agenda, ousted)


@inlined
def _gain_so_far(base: Timeline, line: Timeline, paper: int, last: int) -> float:
    if base.times[last] == NEVER:
        return np.nan
    gain = 0.0
    for seat in range(line.bundles.starts[paper], last + 1):
        gain += line.bundles.scores[seat] - base.bundles.scores[seat]
    return gain


@step
def _take_turn(rows: Rows, schedule: Schedule, base: Base, trial: Trial, seat: int) -> None:
    line, watch, paper = trial.line, trial.watch, schedule.seat_papers[seat]
    reviewer, score = repick(rows, schedule, line, watch, trial.blockers[seat], seat)
    if reviewer != line.bundles.reviewers[seat] or line.listed[seat] != (reviewer >= 0):
        touch(trial.papers, paper)
        _reseat(rows, schedule, trial, seat, (reviewer, score))
    if not trial.papers.flags[paper]:
        return
    beyond_index = reviewer < 0 or score < max(watch.levels[paper], 0.0)
    if beyond_index and not base.is_wary[paper] and touch(trial.wary, paper):
        watch.wary[watch.tally[WARY]] = paper
        watch.tally[WARY] += 1
    if seat + 1 < line.bundles.starts[paper + 1]:
        plan_repick(line, trial.agenda, seat + 1)
    gain = _gain_so_far(base.line, line, paper, seat)
    if gain > 0:
        recall_blocked(line, base.blocks, trial.agenda, paper, line.times[seat])
    elif gain != 0:  # worse off, or new
        recall_envied(rows, schedule, line, trial.agenda, seat)


@step
def _replay(
    rows: Rows, schedule: Schedule, base: Base, trial: Trial, turn: tuple[int, int], whole: bool
) -> bool:
    """Give the (paper, place) its turns. False if a seat finds nobody; that ends a mere trial."""
    line, queue, (paper, place) = trial.line, trial.agenda.queue, turn
    bundles, seats, served = line.bundles, len(line.times), True
    touch(trial.papers, paper)
    for seat in range(bundles.starts[paper] + bundles.forced[paper], bundles.starts[paper + 1]):
        line.times[seat] = schedule.rounds[seat] * len(bundles.sizes) + place
        plan_repick(line, trial.agenda, seat)
    while leader(queue) >= 0:
        entry = leader(queue)
        time = int(-queue.keys[entry])
        set_key(queue, entry, -np.inf)
        if not (served or whole):
            continue
        if entry < seats:
            _take_turn(rows, schedule, base, trial, entry)
            served &= bundles.reviewers[entry] >= 0
        elif line.full_at[entry - seats] > time:
            offer_again(rows, line, trial.watch, trial.agenda, entry - seats, time)
    return served


@step
def _put_back(base: Timeline, trial: Trial) -> float:
    """Undo a trial, and return the change in the total of all picks."""
    line, gain = trial.line, 0.0
    for paper in trial.papers.items[: trial.papers.used[0]]:
        trial.papers.flags[paper] = trial.wary.flags[paper] = False
        for seat in range(line.bundles.starts[paper], line.bundles.starts[paper + 1]):
            gain += line.bundles.scores[seat] - base.bundles.scores[seat]
            line.bundles.reviewers[seat] = base.bundles.reviewers[seat]
            line.bundles.scores[seat] = base.bundles.scores[seat]
            line.times[seat], line.listed[seat] = base.times[seat], base.listed[seat]
    for reviewer in trial.reviewers.items[: trial.reviewers.used[0]]:
        trial.reviewers.flags[reviewer] = False
        restore_list(base, line, reviewer)
    trial.watch.tally[WARY] -= trial.wary.used[0]
    trial.papers.used[0] = trial.reviewers.used[0] = trial.wary.used[0] = 0
    return gain


@kernel
def try_papers(
    rows: Rows,
    schedule: Schedule,
    base: Base,
    trial: Trial,
    task: tuple[Ints, Floats, int, float, bool],
) -> None:
    """For each paper, the welfare with it at this place.

    `before` is the base's welfare, or NaN if it stops short. With `keep`, the trial stays changed.
    """
    papers, welfares, place, before, keep = task
    for index in range(len(papers)):
        served = _replay(rows, schedule, base, trial, (papers[index], place), keep)
        if keep:
            return
        if served and not np.isnan(before):
            welfares[index] = before + _put_back(base.line, trial)
        else:
            welfares[index] = welfare_until_failure(trial.line)
            _put_back(base.line, trial)


@inlined
def _worst_pick(line: Timeline, paper: int) -> tuple[float, int]:
    worst = (np.inf, line.bundles.starts[0])
    for seat in range(line.bundles.starts[paper], line.bundles.starts[paper + 1]):
        reviewer, score = line.bundles.reviewers[seat], line.bundles.scores[seat]
        if reviewer < 0:
            return -np.inf, reviewer
        if ranks_above(worst[0], worst[1], score, reviewer):
            worst = (score, reviewer)
    return worst


@kernel
def index_watchers(rows: Rows, schedule: Schedule, base: Base, watch: Watch, order: Ints) -> bool:
    """Make each paper watch its ranking down to its worst pick; False if the pool must grow."""
    watch.tally[WARY] = 0
    for paper in order:
        score, reviewer = _worst_pick(base.line, paper)
        base.is_wary[paper] = score < 0 or (rows.sparse and score <= rows.default)
        if base.is_wary[paper]:
            watch.wary[watch.tally[WARY]] = paper
            watch.tally[WARY] += 1
            continue
        for place in range(base.depths[paper], schedule.rank_starts[paper + 1]):
            ranked, level = schedule.ranked[place], schedule.ranked_scores[place]
            if ranks_above(score, reviewer, level, ranked):
                break
            if spare_chunks(watch.watchers) == 0:
                return False
            append(watch.watchers, ranked, paper, level)
            base.depths[paper], watch.levels[paper] = place + 1, np.nextafter(level, -np.inf)
    return True


@kernel
def index_blocks(blocks: Blocks) -> None:
    for paper in range(len(blocks.first)):
        blocks.first[paper] = -1
    for cell in range(blocks.blockers.size):
        blocker = blocks.blockers[cell // BLOCKERS, cell % BLOCKERS]
        if blocker >= 0:
            blocks.following[cell], blocks.first[blocker] = blocks.first[blocker], cell
