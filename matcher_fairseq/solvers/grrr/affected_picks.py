"""Which later picks of a timeline one changed pick can change. Naming too many is harmless.

A seat has to pick again if:
    its reviewer now fills up earlier, or its paper's earlier picks changed    plan_repick
    a reviewer whom it prefers now has room                                    offer_again
    a paper that objected to its candidate is better off                       recall_blocked
    a paper is new or worse off, and now objects to its pick                   recall_envied
"""

from typing import NamedTuple

import numpy as np

from ...kernels.chunked_lists import chunk_span
from ...kernels.envy import may_envy_anyone, mean_score
from ...kernels.jit import compiled, inlined, wide
from ...kernels.rows import Rows, is_eligible, score_of
from ...kernels.shortlists import ranks_above
from ...kernels.tournament import Tournament, new_tournament, set_key
from ...kernels.watchers import WARY, Watch
from ...problem.arrays import Ints
from .repick import objects_at
from .timeline import CELLS_PER_SEAT, NEVER, Blocks, Schedule, Timeline, anyone, wind_to

# Added to a pick's time, which is whole, it gives a moment between that pick and the next.
JUST_AFTER = 0.5

# How many reviewers of a bundle a paper must score above its mean to envy it: one is dropped.
HITS_TO_ENVY = 2


class Agenda(NamedTuple):
    """Seats to pick again, and freed reviewers to offer again, earliest first.

    Attributes:
        queue: Its entrants are the seats, and after them the reviewers. A key is minus the time at
            which the entrant is due.
        hits: Room for `recall_envied`: per paper, how many of its picks the judge scores above its
            own mean. All 0 between calls.
        suspects: Room for `recall_envied`: the papers with a hit.
    """

    queue: Tournament
    hits: Ints
    suspects: Ints


class FreedOffer(NamedTuple):
    """A freed reviewer, as one paper sees them."""

    paper: int  # that may have had to pass them over
    reviewer: int  # who now has room for longer
    score: float  # that the paper gives them


def new_agenda(papers: int, reviewers: int, seats: int) -> Agenda:
    """Return an agenda on which nothing is due."""
    return Agenda(
        queue=new_tournament(seats + reviewers),
        hits=np.zeros(papers, np.int64),
        suspects=np.zeros(papers, np.int64),
    )


@inlined
def plan_repick(line: Timeline, agenda: Agenda, seat: int) -> None:
    """Make a seat pick again when its time comes."""
    _plan(agenda, seat, float(line.times[seat]))


@inlined
def _plan(agenda: Agenda, entrant: int, time: float) -> None:
    """Make an entrant of the queue due at this time, unless it is due sooner."""
    if -time > agenda.queue.keys[entrant]:
        set_key(agenda.queue, entrant, -time)


@compiled
def offer_again(  # noqa: PLR0917
    rows: Rows, line: Timeline, watch: Watch, agenda: Agenda, reviewer: int, after: int
) -> None:
    """Recall the first seat after a time that would rather have a reviewer, who now has room then.

    That seat may not take them, so the reviewer is due again just after it. Only their watchers
    and the wary papers can have passed them over.
    """
    earliest = wide(-1)
    watchers = watch.watchers
    chunk = watchers.newest[reviewer]
    while chunk >= 0:
        first, end = chunk_span(watchers, chunk)
        for place in range(first, end):
            offer = FreedOffer(wide(watchers.papers[place]), reviewer, watchers.scores[place])
            earliest = _earliest_taker(rows, line, offer, after, earliest)
        chunk = watchers.older[chunk]
    for index in range(watch.tally[WARY]):
        paper = watch.wary[index]
        offer = FreedOffer(paper, reviewer, score_of(rows, paper, reviewer))
        earliest = _earliest_taker(rows, line, offer, after, earliest)

    if earliest >= 0:
        plan_repick(line, agenda, earliest)
        seats = len(line.times)
        _plan(agenda, seats + reviewer, line.times[earliest] + JUST_AFTER)


@inlined
def _earliest_taker(
    rows: Rows, line: Timeline, offer: FreedOffer, after: int, earliest: int
) -> int:
    """Return the paper's first seat after a time that prefers the offer, if it beats `earliest`.

    Otherwise return `earliest`, which is the first such seat found so far, or -1.
    """
    bundles = line.bundles
    paper, reviewer, score = offer
    for seat in range(bundles.starts[paper], bundles.starts[paper + 1]):
        held = bundles.reviewers[seat]
        time = line.times[seat]
        too_late = line.times[earliest] if earliest >= 0 else NEVER
        if held == reviewer or time >= too_late:
            break
        if time > after and (held < 0 or ranks_above(score, reviewer, bundles.scores[seat], held)):
            return seat if is_eligible(rows, paper, reviewer, score) else earliest
    return earliest


@compiled
def recall_blocked(line: Timeline, blocks: Blocks, agenda: Agenda, paper: int, time: int) -> None:
    """Recall the later seats that a paper blocked, as it is better off from this time on."""
    for blocker in (paper, anyone(line)):
        cell = blocks.first[blocker]
        while cell >= 0:
            seat = cell // CELLS_PER_SEAT
            if line.times[seat] > time:
                plan_repick(line, agenda, seat)
            cell = blocks.following[cell]


@compiled
def recall_envied(schedule: Schedule, line: Timeline, agenda: Agenda, seat: int) -> None:
    """Recall the picks to which this seat's paper now objects, from here to its next turn."""
    bundles = line.bundles
    judge = schedule.seat_papers[seat]
    this_turn = line.times[seat]
    has_next_turn = seat + 1 < bundles.starts[judge + 1]
    next_turn = line.times[seat + 1] if has_next_turn else NEVER
    wind_to(line, judge, this_turn + 1)

    for index in range(_list_enviable(schedule, line, agenda, judge)):
        paper = agenda.suspects[index]
        # Forced seats are on no reviewer's list, so any of them may be a hit that was not counted.
        most_hits = agenda.hits[paper] + bundles.forced[paper]
        agenda.hits[paper] = 0
        if most_hits < HITS_TO_ENVY:
            continue
        for other_seat in range(bundles.starts[paper], bundles.starts[paper + 1]):
            reviewer = bundles.reviewers[other_seat]
            picked_between = this_turn < line.times[other_seat] < next_turn and reviewer >= 0
            if picked_between and objects_at(schedule, line, judge, other_seat, reviewer):
                plan_repick(line, agenda, other_seat)


@compiled
def _list_enviable(schedule: Schedule, line: Timeline, agenda: Agenda, judge: int) -> int:
    """Fill the agenda's `suspects` and `hits` for this judge, and return how many suspects."""
    mean = mean_score(line.bundles, judge)
    if may_envy_anyone(schedule.rows, mean):
        papers = len(agenda.hits)
        for paper in range(papers):
            agenda.suspects[paper] = paper
            agenda.hits[paper] = HITS_TO_ENVY
        return papers

    count = 0
    for place in range(schedule.rank_starts[judge], schedule.rank_starts[judge + 1]):
        if schedule.ranked_scores[place] <= mean:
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
