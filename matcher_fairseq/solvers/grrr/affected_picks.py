"""Which later picks of a timeline one changed pick can change. Naming too many is harmless."""

from typing import NamedTuple

import numpy as np

from ...kernels.chunked_lists import chunk_span
from ...kernels.envy import may_envy_anyone, mean_score
from ...kernels.jit import inlined, step, wide
from ...kernels.rows import Rows, is_eligible, score_of
from ...kernels.shortlists import ranks_above
from ...kernels.tournament import Tournament, new_tournament, set_key
from ...kernels.watchers import WARY, Watch
from ...problem.arrays import Flags, Ints
from .repick import BLOCKERS, anyone, objects_at
from .timeline import NEVER, Schedule, Timeline, wind_to


class Agenda(NamedTuple):
    """Seats to pick again, and freed reviewers to offer again, earliest first."""

    queue: Tournament  # the seats, then the reviewers
    hits: Ints
    suspects: Ints


class Blocks(NamedTuple):
    """Who blocked a candidate of which seat."""

    blockers: Ints  # seats x BLOCKERS
    first: Ints  # per paper, a linked list of cells of `blockers`
    following: Ints


class Touched(NamedTuple):
    """A set that is quick to empty."""

    flags: Flags
    items: Ints
    used: Ints


def new_agenda(papers: int, reviewers: int, seats: int) -> Agenda:
    return Agenda(new_tournament(seats + reviewers), *np.zeros((2, papers), np.int64))


def new_blocks(papers: int, seats: int) -> Blocks:
    blockers = np.full((seats, BLOCKERS), -1, np.int64)
    return Blocks(blockers, np.full(papers + 1, -1, np.int64), np.empty(blockers.size, np.int64))


def new_touched(size: int) -> Touched:
    return Touched(np.zeros(size, np.bool_), np.empty(size, np.int64), np.zeros(1, np.int64))


@inlined
def touch(touched: Touched, item: int) -> bool:
    """Add an item; False if it was there."""
    if touched.flags[item]:
        return False
    touched.flags[item], touched.items[touched.used[0]] = True, item
    touched.used[0] += 1
    return True


@inlined
def _plan(agenda: Agenda, entry: int, time: float) -> None:
    if -time > agenda.queue.keys[entry]:
        set_key(agenda.queue, entry, -time)


@inlined
def plan_repick(line: Timeline, agenda: Agenda, seat: int) -> None:
    _plan(agenda, seat, float(line.times[seat]))


@inlined
def _first_wish(
    rows: Rows, line: Timeline, offer: tuple[int, int, float], after: int, found: int
) -> int:
    """The paper's first seat after a time that would rather have the offer, if before `found`."""
    bundles, (paper, reviewer, score) = line.bundles, offer
    for seat in range(bundles.starts[paper], bundles.starts[paper + 1]):
        held, time = bundles.reviewers[seat], line.times[seat]
        if held == reviewer or time >= (line.times[found] if found >= 0 else NEVER):
            break
        if time > after and (held < 0 or ranks_above(score, reviewer, bundles.scores[seat], held)):
            return seat if is_eligible(rows, paper, reviewer, score) else found
    return found


@step
def offer_again(
    rows: Rows, line: Timeline, watch: Watch, agenda: Agenda, reviewer: int, after: int
) -> None:
    """A reviewer now has room after this time: call the next seat that had to pass them over."""
    found, watchers = wide(-1), watch.watchers
    chunk = watchers.newest[reviewer]
    while chunk >= 0:
        first, end = chunk_span(watchers, chunk)
        for place in range(first, end):
            offer = (wide(watchers.papers[place]), reviewer, watchers.scores[place])
            found = _first_wish(rows, line, offer, after, found)
        chunk = watchers.older[chunk]
    for index in range(watch.tally[WARY]):
        paper = watch.wary[index]
        offer = (paper, reviewer, score_of(rows, paper, reviewer))
        found = _first_wish(rows, line, offer, after, found)
    if found >= 0:
        plan_repick(line, agenda, found)
        _plan(agenda, len(line.times) + reviewer, line.times[found] + 0.5)


@step
def recall_blocked(line: Timeline, blocks: Blocks, agenda: Agenda, paper: int, time: int) -> None:
    """The paper is better off from this time on, so what it blocked may now pass."""
    for blocker in (paper, anyone(line)):
        cell = blocks.first[blocker]
        while cell >= 0:
            if line.times[cell // BLOCKERS] > time:
                plan_repick(line, agenda, cell // BLOCKERS)
            cell = blocks.following[cell]


@step
def _list_enviable(
    rows: Rows, schedule: Schedule, line: Timeline, agenda: Agenda, judge: int
) -> int:
    level, count = mean_score(line.bundles, judge), 0
    if may_envy_anyone(rows, level):
        for paper in range(len(agenda.hits)):
            agenda.suspects[paper], agenda.hits[paper] = paper, 2
        return len(agenda.hits)
    for place in range(schedule.rank_starts[judge], schedule.rank_starts[judge + 1]):
        if schedule.ranked_scores[place] <= level:
            break
        seat = line.latest[schedule.ranked[place]]
        while seat >= 0:
            paper = schedule.seat_papers[seat]
            if agenda.hits[paper] == 0:
                agenda.suspects[count] = paper
                count += 1
            agenda.hits[paper] += 1
            seat = line.earlier[seat]
    return count


@step
def recall_envied(
    rows: Rows, schedule: Schedule, line: Timeline, agenda: Agenda, seat: int
) -> None:
    """This seat's paper is worse off until its next turn, and may object to picks made by then."""
    bundles, judge, start = line.bundles, schedule.seat_papers[seat], line.times[seat]
    end = line.times[seat + 1] if seat + 1 < bundles.starts[judge + 1] else NEVER
    wind_to(line, judge, start + 1)
    for index in range(_list_enviable(rows, schedule, line, agenda, judge)):
        paper = agenda.suspects[index]
        hits, agenda.hits[paper] = agenda.hits[paper], 0
        if hits + bundles.forced[paper] < 2:
            continue
        for other in range(bundles.starts[paper], bundles.starts[paper + 1]):
            reviewer = bundles.reviewers[other]
            in_window = start < line.times[other] < end and reviewer >= 0
            if in_window and objects_at(rows, schedule, line, judge, other, reviewer):
                plan_repick(line, agenda, other)
