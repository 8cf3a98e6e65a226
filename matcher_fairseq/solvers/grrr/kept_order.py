"""The round robin of the order so far, and the indexes with which trials find what they change."""

from typing import NamedTuple

import numpy as np

from ...kernels.chunked_lists import append, spare_chunks
from ...kernels.jit import inlined, kernel, wide
from ...kernels.shortlists import ranks_above
from ...kernels.watchers import WARY, Watch, add_wary
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from .blockers import Blocks, new_blocks
from .timeline import FORCED, NEVER, Schedule, Timeline, new_timeline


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
