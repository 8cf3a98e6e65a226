"""One thread's copy of the kept order, which a trial changes and then puts back."""

from typing import NamedTuple

import numpy as np

from ...kernels.chunked_lists import append, spare_chunks
from ...kernels.jit import compiled, inlined, kernel, wide
from ...kernels.shortlists import ranks_above
from ...kernels.watchers import WARY, Watch, add_wary, new_watch
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from .affected_picks import Agenda, new_agenda
from .timeline import (
    CELLS_PER_SEAT,
    FORCED,
    NEVER,
    Blocks,
    Schedule,
    Timeline,
    copy_list,
    copy_timeline,
    new_blocks,
    new_timeline,
)


class Touched(NamedTuple):
    """A set of papers or reviewers that is quick to go through and to empty.

    Attributes:
        flags: Per paper or reviewer, whether it is in the set.
        items: The members, in the first `used[0]` places.
        used: One number: how many members there are.
    """

    flags: Flags
    items: Ints
    used: Ints


class Trial(NamedTuple):
    """What one thread works on. Between trials it equals the kept order, and its sets are empty.

    Attributes:
        line: The picks.
        watch: It shares `watchers` and `levels` with the kept order's, and only reads them. Its
            wary papers are the kept order's, followed by those of `wary`.
        agenda: What is still to be replayed.
        papers: The new paper, and those whose picks were changed.
        reviewers: The reviewers whose lists were changed.
        wary: Those of `papers` that became wary in this trial.
        blockers: Where picks note their blockers, as in `Blocks`. A mere trial's are thrown away.
    """

    line: Timeline
    watch: Watch
    agenda: Agenda
    papers: Touched
    reviewers: Touched
    wary: Touched
    blockers: Ints


class KeptOrder(NamedTuple):
    """The round robin of the order so far. During trials, threads share it and only read it.

    Attributes:
        line: Its picks.
        blocks: Who objected during them.
        watched_until: Per paper, the place in `Schedule.ranked` of the first reviewer whom it does
            not watch. It only moves down the ranking.
        is_wary: Per paper, whether watching cannot cover all whom it may have passed over.
    """

    line: Timeline
    blocks: Blocks
    watched_until: Ints
    is_wary: Flags


def new_trial(problem: Problem, schedule: Schedule, kept_watch: Watch) -> Trial:
    """Return a thread's copy of the empty order."""
    papers, reviewers = problem.shape
    seats = len(schedule.rounds)
    own_watch = new_watch(papers, reviewers)
    return Trial(
        line=new_timeline(problem, schedule),
        watch=own_watch._replace(levels=kept_watch.levels, watchers=kept_watch.watchers),
        agenda=new_agenda(papers, reviewers, seats),
        papers=_new_touched(papers),
        reviewers=_new_touched(reviewers),
        wary=_new_touched(papers),
        blockers=np.empty((seats, CELLS_PER_SEAT), np.int64),
    )


def _new_touched(size: int) -> Touched:
    return Touched(
        flags=np.zeros(size, np.bool_), items=np.empty(size, np.int64), used=np.zeros(1, np.int64)
    )


def caught_up(trial: Trial, kept_line: Timeline, kept_watch: Watch) -> Trial:
    """Return the trial, made equal to the kept order after that has grown. It reuses its arrays."""
    copy_timeline(source=kept_line, target=trial.line)
    for touched in (trial.papers, trial.reviewers, trial.wary):
        touched.flags[:] = False
        touched.used[0] = 0
    trial.watch.wary[:] = kept_watch.wary
    trial.watch.tally[:] = kept_watch.tally
    # The watchers may have moved to a larger pool.
    return trial._replace(watch=trial.watch._replace(watchers=kept_watch.watchers))


@inlined
def touch(touched: Touched, item: int) -> None:
    """Add an item to the set, unless it is there."""
    if touched.flags[item]:
        return
    touched.flags[item] = True
    touched.items[touched.used[0]] = item
    touched.used[0] += 1


@compiled
def put_back(kept_line: Timeline, trial: Trial) -> float:
    """Undo a trial, and return what it had added to the total score of all picks."""
    line = trial.line
    gain = 0.0
    for paper in trial.papers.items[: trial.papers.used[0]]:
        trial.papers.flags[paper] = False
        trial.wary.flags[paper] = False
        for seat in range(line.bundles.starts[paper], line.bundles.starts[paper + 1]):
            gain += line.bundles.scores[seat] - kept_line.bundles.scores[seat]
            line.bundles.reviewers[seat] = kept_line.bundles.reviewers[seat]
            line.bundles.scores[seat] = kept_line.bundles.scores[seat]
            line.times[seat] = kept_line.times[seat]
            line.listed[seat] = kept_line.listed[seat]
    for reviewer in trial.reviewers.items[: trial.reviewers.used[0]]:
        trial.reviewers.flags[reviewer] = False
        copy_list(source=kept_line, target=line, reviewer=reviewer)

    trial.watch.tally[WARY] -= trial.wary.used[0]
    trial.papers.used[0] = 0
    trial.reviewers.used[0] = 0
    trial.wary.used[0] = 0
    return gain


def new_kept_order(problem: Problem, schedule: Schedule) -> KeptOrder:
    """Return the round robin of the empty order."""
    papers = problem.shape[0]
    return KeptOrder(
        line=new_timeline(problem, schedule),
        blocks=new_blocks(papers, seats=len(schedule.rounds)),
        watched_until=schedule.rank_starts[:-1].copy(),
        is_wary=np.zeros(papers, np.bool_),
    )


def welfare_if_complete(kept: KeptOrder) -> float:
    """Return the total score of the picks, or NaN if some seat found nobody."""
    line = kept.line
    has_picked = (line.times > FORCED) & (line.times < NEVER)
    if (line.bundles.reviewers[has_picked] < 0).any():
        return np.nan
    return float(line.bundles.scores[has_picked].sum())


@kernel
def index_watchers(schedule: Schedule, kept: KeptOrder, watch: Watch, order: Ints) -> bool:
    """Make each paper of the order watch its ranking down to its worst pick, or else be wary.

    Return False if the pool of watchers ran out. Enlarge it then, and call this again.
    """
    rows = schedule.rows
    watch.tally[WARY] = 0
    for paper in order:
        worst_score, worst_reviewer = _worst_pick(kept.line, paper)
        reaches_unscored = rows.sparse and worst_score <= rows.default
        kept.is_wary[paper] = worst_score < 0 or reaches_unscored
        if kept.is_wary[paper]:
            add_wary(watch, paper)
            continue
        for place in range(kept.watched_until[paper], schedule.rank_starts[paper + 1]):
            reviewer = schedule.ranked[place]
            score = schedule.ranked_scores[place]
            if ranks_above(worst_score, worst_reviewer, score, reviewer):
                break
            if spare_chunks(watch.watchers) == 0:
                return False
            append(watch.watchers, reviewer, paper, score)
            kept.watched_until[paper] = place + 1
            watch.levels[paper] = np.nextafter(score, -np.inf)  # all it watches lie above this
    return True


@inlined
def _worst_pick(line: Timeline, paper: int) -> tuple[float, int]:
    """Return the score and reviewer that the paper ranks lowest of those in its seats.

    The score is minus infinity if a seat found nobody, and infinity if the paper has no seats.
    """
    bundles = line.bundles
    worst_score = np.inf
    worst_reviewer = wide(0)
    for seat in range(bundles.starts[paper], bundles.starts[paper + 1]):
        reviewer = bundles.reviewers[seat]
        if reviewer < 0:
            return -np.inf, reviewer
        if ranks_above(worst_score, worst_reviewer, bundles.scores[seat], reviewer):
            worst_score = bundles.scores[seat]
            worst_reviewer = reviewer
    return worst_score, worst_reviewer
