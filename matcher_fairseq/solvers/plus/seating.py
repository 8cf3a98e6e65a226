"""The WEF1 violations that involve a few papers of a complete assignment."""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles
from ...kernels.chunked_lists import spare_chunks
from ...kernels.envy import appraise, may_envy_anyone, mean_score
from ...kernels.jit import inlined, kernel, step, wide
from ...kernels.rows import Rows, stored_column, stored_score, stored_span
from ...kernels.seat_lists import SeatLists, link_seat
from ...kernels.watchers import WARY, Watch, gather_watchers, lower_level, most_without_best
from ...problem.arrays import Floats, Ints

LISTED, ASKED = range(2)


class Seating(NamedTuple):
    """A complete assignment, indexed both ways."""

    bundles: Bundles
    seat_papers: Ints
    seats: SeatLists
    watch: Watch
    tolerances: Floats
    violation_counts: Ints  # per paper, the violations that it is part of
    spare: int  # chunks that the index of watchers may need for one chain


class Violations(NamedTuple):
    judges: Ints
    envied: Ints
    gap: Floats  # one number: the envy beyond one reviewer, per seat, summed
    tally: Ints


def new_violations(room: int) -> Violations:
    return Violations(
        np.empty(room, np.int64), np.empty(room, np.int64), np.zeros(1), np.zeros(2, np.int64)
    )


@step
def _ask(rows: Rows, seating: Seating, found: Violations, judge: int, paper: int) -> None:
    bundles = seating.bundles
    if judge == paper or bundles.demands[paper] == 0:
        return
    found.tally[ASKED] += 1
    total, best = appraise(rows, bundles, judge, paper, bundles.sizes[paper])
    gap = (total - best) / bundles.demands[paper] - mean_score(bundles, judge)
    if gap > seating.tolerances[judge]:
        found.judges[found.tally[LISTED]], found.envied[found.tally[LISTED]] = judge, paper
        found.tally[LISTED] += 1
        found.gap[0] += gap


@inlined
def _among(papers: Ints, paper: int) -> bool:
    for other in papers:
        if other == paper:
            return True
    return False


@step
def _gather_holders(rows: Rows, seating: Seating, judge: int, level: float) -> int:
    watch, count = seating.watch, 0
    start, first, size = stored_span(rows, judge)
    for index in range(size):
        excess = stored_score(rows, start, index) - level
        seat = seating.seats.first[stored_column(rows, first, index)] if excess > 0 else -1
        while seat >= 0:
            paper = np.uint64(seating.seat_papers[np.uint64(seat)])
            watch.suspects[np.uint64(count)] = paper
            count += watch.peak[paper] == 0
            watch.excess[paper] += excess
            watch.peak[paper] = max(watch.peak[paper], excess)
            seat = seating.seats.following[np.uint64(seat)]
    return count


@step
def list_envy_by(
    rows: Rows, seating: Seating, found: Violations, judge: int, besides: Ints
) -> None:
    watch, level = seating.watch, mean_score(seating.bundles, judge)
    anyone = may_envy_anyone(rows, level)
    for index in range(
        len(seating.violation_counts) if anyone else _gather_holders(rows, seating, judge, level)
    ):
        paper = index if anyone else watch.suspects[index]
        # Without its best, the bundle is one seat short; the others' excess must make up for that.
        possible = anyone or watch.excess[paper] - watch.peak[paper] >= level
        watch.excess[paper] = watch.peak[paper] = 0.0
        if possible and not _among(besides, paper):
            _ask(rows, seating, found, judge, paper)


@step
def _list_envy_of(
    rows: Rows, seating: Seating, found: Violations, paper: int, besides: Ints
) -> None:
    bundles, watch, count = seating.bundles, seating.watch, wide(0)
    for seat in range(bundles.starts[paper], bundles.starts[paper + 1]):
        count = gather_watchers(watch, bundles.reviewers[seat], count)
    for index in range(count):
        judge = watch.suspects[index]
        bound = most_without_best(watch, judge, bundles.sizes[paper] - 1)
        possible = bound * bundles.sizes[judge] >= bundles.totals[judge] * bundles.sizes[paper]
        if (
            possible
            and not may_envy_anyone(rows, watch.levels[judge])
            and not _among(besides, judge)
        ):
            _ask(rows, seating, found, judge, paper)
    for judge in watch.wary[: watch.tally[WARY]]:
        if not _among(besides, judge):
            _ask(rows, seating, found, judge, paper)


@inlined
def clear(found: Violations) -> None:
    found.tally[LISTED], found.gap[0] = 0, 0.0


@step
def violations_involving(
    rows: Rows, seating: Seating, found: Violations, papers: Ints, content: int, most: float
) -> None:
    """Each violation that involves the papers, once; or any number of them above `most`.

    Bit i of `content` says that paper i is known to envy none of the other papers.
    """
    clear(found)
    for judge in papers:
        for paper in papers:
            _ask(rows, seating, found, judge, paper)
    for index in range(len(papers)):
        if found.tally[LISTED] <= most:
            _list_envy_of(rows, seating, found, papers[index], papers)
    for index in range(len(papers)):
        if found.tally[LISTED] <= most and not content >> index & 1:
            list_envy_by(rows, seating, found, papers[index], papers)


@inlined
def add_to_counts(seating: Seating, found: Violations, sign: int) -> None:
    for index in range(found.tally[LISTED]):
        seating.violation_counts[found.judges[index]] += sign
        seating.violation_counts[found.envied[index]] += sign


@kernel
def link_seats(seating: Seating, seats: Ints) -> None:
    for seat in seats:
        link_seat(seating.seats, seating.bundles.reviewers[seat], seat)


@kernel
def count_envy_by(rows: Rows, seating: Seating, found: Violations, judges: Ints) -> None:
    for judge in judges:
        clear(found)
        list_envy_by(rows, seating, found, judge, judges[:0])
        add_to_counts(seating, found, 1)


@kernel
def watch_from(rows: Rows, bundles: Bundles, watch: Watch, start: int) -> int:
    """Index papers as watchers until the pool must grow. Returns the next paper."""
    for paper in range(start, len(bundles.sizes)):
        if spare_chunks(watch.watchers) < stored_span(rows, paper)[2]:
            return paper
        lower_level(rows, watch, paper, mean_score(bundles, paper))
    return len(bundles.sizes)
