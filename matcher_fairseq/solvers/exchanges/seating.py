"""A complete assignment as the compiled loops read it: from papers to reviewers, and back."""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import (
    Bundles,
    Labels,
    SeatLists,
    change_in_labels,
    link_seat,
    new_seat_lists,
)
from ...kernels.chunked_lists import spare_chunks, with_spare_chunks
from ...kernels.jit import inlined, kernel
from ...kernels.watchers import Watch, new_watch
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints


class Seating(NamedTuple):
    """A complete assignment with its indexes. The last three fields matter only for counting envy.

    Attributes:
        bundles: The reviewer and the score in each seat, and each paper's seats and total. A
            paper's reviewers are called its bundle, and the forced ones sit first.
        labels: What a reviewer's label adds to a paper.
        seat_papers: For each seat, its paper.
        reviewer_seats: For each reviewer, a linked list of their seats, which -1 ends.
        tolerances: For each paper, the difference in score that is only rounding.
        violation_counts: For each paper, the violations that it is part of.
        watch: For each reviewer, the papers that watch them: those that score them above their own
            mean, or once did. A paper can be envied only by watchers of its reviewers, and by the
            wary papers, whose means are so low that they may envy anyone.
        chunks_per_chain: The most memory that one chain can add to the lists of watchers.
    """

    bundles: Bundles
    labels: Labels
    seat_papers: Ints
    reviewer_seats: SeatLists
    tolerances: Floats
    violation_counts: Ints
    watch: Watch
    chunks_per_chain: int


class Aims(NamedTuple):
    """What one batch maximizes: the total and any rewards for diversity, less some penalties.

    All is in points of score here, not in spreads. Give floats, as an int makes Numba compile the
    loops a second time.

    Attributes:
        floors: For each paper, the total below which no exchange may take it.
        floor_penalty: Per point below the floor, for a paper that is there already.
        load_penalty: For moving a review to a busier reviewer, per review that they are busier.
            Evening the loads earns as much. Long chains ignore it.
        label_reward: For each distinct label that a paper gains.
        lost_label_penalty: For each that it loses.
        low_mean: A paper with a mean below this is low.
        low_penalty: Per square of what a paper's mean lacks of `low_mean`.
        very_low_mean: A paper with a mean below this is very low.
        very_low_penalty: Per point that a paper's mean lacks of `very_low_mean`.
        violation_penalty: Per violation. At 0 envy is not looked at, which is many times quicker.
        temperature: The loss that a random chain may make, on average.
        explores: Whether random chains also try reviewers who are no candidates.
    """

    floors: Floats
    floor_penalty: float = 0.0
    load_penalty: float = 0.0
    label_reward: float = 0.0
    lost_label_penalty: float = 0.0
    low_mean: float = 0.0
    low_penalty: float = 0.0
    very_low_mean: float = 0.0
    very_low_penalty: float = 0.0
    violation_penalty: float = 0.0
    temperature: float = 0.0
    explores: bool = False

    @property
    def counts_envy(self) -> bool:
        """Whether chains must count violations. Compiled code cannot read this property."""
        return self.violation_penalty > 0


def new_seating(
    problem: Problem, bundles: Bundles, labels: Labels, seat_papers: Ints, is_included: Flags
) -> Seating:
    """Return a seating that knows of no envy, and shares `bundles` with its caller.

    The reviewers' lists hold the seats of the included papers only, so no chain reaches another.
    """
    paper_count, reviewer_count = problem.shape
    seating = Seating(
        bundles=bundles,
        labels=labels,
        seat_papers=seat_papers,
        reviewer_seats=new_seat_lists(len(seat_papers), reviewer_count),
        tolerances=problem.scores.tolerances,
        violation_counts=np.zeros(paper_count, np.int64),
        watch=new_watch(paper_count, reviewer_count),
        chunks_per_chain=0,
    )
    _add_to_reviewer_lists(seating, np.flatnonzero(is_included[seat_papers]))
    return seating


@kernel
def _add_to_reviewer_lists(seating: Seating, seats: Ints) -> None:
    for seat in seats:
        link_seat(seating.reviewer_seats, seating.bundles.reviewers[seat], seat)


@inlined
def has_room_to_watch(seating: Seating) -> bool:
    """Say whether the lists of watchers have memory for one more chain.

    Compiled code cannot allocate. Without room it returns, and Python calls `with_room_to_watch`.
    """
    return spare_chunks(seating.watch.watchers) >= seating.chunks_per_chain


def with_room_to_watch(seating: Seating) -> Seating:
    """Return the seating, with more memory for watchers if one more chain might need that."""
    watchers = with_spare_chunks(seating.watch.watchers, seating.chunks_per_chain)
    return seating._replace(watch=seating.watch._replace(watchers=watchers))


@inlined
def exchange_gain(seating: Seating, aims: Aims, seat: int, reviewer: int, score: float) -> float:
    """Return what the seat's paper gains if this reviewer, of this score, takes it, envy aside.

    The gain is minus infinity if the paper would fall and end below its floor.
    """
    bundles = seating.bundles
    paper = seating.seat_papers[seat]
    demand = bundles.demands[paper]
    before = bundles.totals[paper]
    after = before + (score - bundles.scores[seat])
    if after < min(aims.floors[paper], before):
        return -np.inf
    gain = _worth(aims, paper, after, demand) - _worth(aims, paper, before, demand)
    labels_gained = change_in_labels(seating.labels, bundles, paper, reviewer, seat)
    if labels_gained > 0:
        return gain + aims.label_reward
    if labels_gained < 0:
        return gain - aims.lost_label_penalty
    return gain


@inlined
def _worth(aims: Aims, paper: int, total: float, demand: int) -> float:
    """Return a paper's total, less the penalties that it would pay at that total."""
    mean = total / demand
    below_low = max(aims.low_mean - mean, 0.0)
    below_very_low = max(aims.very_low_mean - mean, 0.0)
    below_floor = max(aims.floors[paper] - total, 0.0)
    for_low_mean = aims.low_penalty * below_low * below_low + aims.very_low_penalty * below_very_low
    return total - for_low_mean - aims.floor_penalty * below_floor
