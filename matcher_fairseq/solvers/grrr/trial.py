"""One thread's copy of the kept order, which a trial changes and then puts back."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, step
from ...kernels.watchers import WARY, Watch, new_watch
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from .affected_picks import Agenda, new_agenda
from .blockers import CELLS_PER_SEAT
from .timeline import Schedule, Timeline, copy_list, copy_timeline, new_timeline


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


@step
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
