"""A complete assignment as the compiled loops read it: from papers to reviewers, and back."""

from typing import NamedTuple

import numpy as np

from ....kernels.bundles import Bundles
from ....kernels.chunked_lists import spare_chunks, with_spare_chunks
from ....kernels.jit import inlined, kernel
from ....kernels.labels import Labels
from ....kernels.seat_lists import SeatLists, link_seat, new_seat_lists
from ....kernels.watchers import Watch, new_watch
from ....problem import Problem
from ....problem.arrays import Flags, Floats, Ints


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
