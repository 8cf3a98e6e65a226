"""Finds the violations that involve a few papers, without checking them against all the others.

A judge can envy a bundle only for reviewers whom it scores above its own mean. So a few suspects
are gathered by way of those reviewers, a quick bound clears most, and the rest are checked exactly.
The exception is a judge whose mean is below 0 or below the default score: it may envy anyone.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles, pairs_of
from ...kernels.chunked_lists import spare_chunks
from ...kernels.envy import appraise, may_envy_anyone, mean_score, measure_envy
from ...kernels.jit import compiled, inlined, kernel, wide
from ...kernels.rows import Rows, stored_column, stored_score, stored_span
from ...kernels.watchers import WARY, Watch, gather_watchers, lower_level, most_without_best
from ...problem import Problem
from ...problem.arrays import Ints
from .seating import Seating, with_room_to_watch

# The places in `ViolationList.tally`.
LISTED = 0
CHECKED = 1


class ViolationList(NamedTuple):
    """A list of violations, of fixed size. Numbers are in arrays, so kernels can change them.

    Attributes:
        judges: For each violation, the paper that envies.
        envied: For each violation, the paper that is envied.
        tally: The number of violations LISTED, and that of the pairs of papers CHECKED.
    """

    judges: Ints
    envied: Ints
    tally: Ints


def new_violation_list(room: int) -> ViolationList:
    """Return an empty list that can hold this many violations."""
    return ViolationList(
        judges=np.empty(room, np.int64),
        envied=np.empty(room, np.int64),
        tally=np.zeros(2, np.int64),
    )


@inlined
def clear(found: ViolationList) -> None:
    """Empty the list. The tally of checks goes on."""
    found.tally[LISTED] = 0


@inlined
def add_to_counts(violation_counts: Ints, found: ViolationList, change: int) -> None:
    """Add `change`, which is 1 or -1, to the counts of both papers of each listed violation."""
    for index in range(found.tally[LISTED]):
        violation_counts[found.judges[index]] += change
        violation_counts[found.envied[index]] += change


def with_envy_counted(
    seating: Seating, *, problem: Problem, rows: Rows, most_links: int, threads: int | None
) -> Seating:
    """Return the seating, with its violations counted and its watchers listed.

    It must come fresh from `new_seating`, and include all papers.
    """
    paper_count = problem.shape[0]
    envious = measure_envy(
        problem, pairs_of(seating.bundles, problem.shape), threads
    ).envious_papers
    _count_violations_by(rows, seating, new_violation_list(paper_count), envious)

    # At worst, each paper of a chain starts to watch every reviewer whom it has scored.
    longest_row = int(np.diff(rows.starts).max()) if rows.sparse else rows.width
    seating = seating._replace(chunks_per_chain=most_links * longest_row)
    next_paper = 0
    while next_paper < paper_count:
        seating = with_room_to_watch(seating)
        next_paper = _list_watchers(rows, seating.bundles, seating.watch, next_paper)
    return seating


@kernel
def _count_violations_by(rows: Rows, seating: Seating, found: ViolationList, judges: Ints) -> None:
    """Add all violations of these judges to the seating's counts. `found` is only scratch."""
    no_papers = judges[:0]
    for judge in judges:
        clear(found)
        _list_envy_by(rows, seating, found, judge, no_papers)
        add_to_counts(seating.violation_counts, found, 1)


@kernel
def _list_watchers(rows: Rows, bundles: Bundles, watch: Watch, first_paper: int) -> int:
    """Let each paper watch the reviewers above its mean, until memory runs out.

    Return the paper to go on from, which is the number of papers when all are done.
    """
    paper_count = len(bundles.sizes)
    for paper in range(first_paper, paper_count):
        _, _, scored_count = stored_span(rows, paper)
        if spare_chunks(watch.watchers) < scored_count:
            return paper
        lower_level(rows, watch, paper, mean_score(bundles, paper))
    return paper_count


@compiled
def list_violations_involving(  # noqa: PLR0917
    rows: Rows, seating: Seating, found: ViolationList, papers: Ints, content: int, most: float
) -> None:
    """Fill `found` with each violation that involves one of the papers, once.

    Two arguments save work. Bit i of `content` says that `papers[i]` is known to envy no paper
    outside `papers`. And once more than `most` violations are listed, the rest may be left out.
    """
    clear(found)
    for judge in papers:
        for paper in papers:
            _check_pair(rows, seating, found, judge, paper)
    for index in range(len(papers)):
        if found.tally[LISTED] <= most:
            _list_envy_of(rows, seating, found, papers[index], papers)
    for index in range(len(papers)):
        is_content = ((content >> index) & 1) == 1
        if found.tally[LISTED] <= most and not is_content:
            _list_envy_by(rows, seating, found, papers[index], papers)


@compiled
def _check_pair(rows: Rows, seating: Seating, found: ViolationList, judge: int, paper: int) -> None:
    """Add the pair to `found` if the judge envies the paper by more than one reviewer."""
    bundles = seating.bundles
    if judge == paper or bundles.demands[paper] == 0:
        return
    found.tally[CHECKED] += 1
    total, best = appraise(rows, bundles, judge, paper, bundles.sizes[paper])
    gap = (total - best) / bundles.demands[paper] - mean_score(bundles, judge)
    if gap > seating.tolerances[judge]:
        place = found.tally[LISTED]
        found.judges[place] = judge
        found.envied[place] = paper
        found.tally[LISTED] += 1


@compiled
def _list_envy_of(
    rows: Rows, seating: Seating, found: ViolationList, paper: int, skipped: Ints
) -> None:
    """Add the violations in which this paper is envied, by any judge but the skipped ones."""
    bundles = seating.bundles
    watch = seating.watch
    suspect_count = wide(0)
    for seat in range(bundles.starts[paper], bundles.starts[paper + 1]):
        suspect_count = gather_watchers(watch, bundles.reviewers[seat], suspect_count)

    for index in range(suspect_count):
        judge = watch.suspects[index]
        bound = most_without_best(watch, judge, bundles.sizes[paper] - 1)
        # Compare the bound, per seat of the paper, with the judge's mean, without dividing.
        may_envy = bound * bundles.sizes[judge] >= bundles.totals[judge] * bundles.sizes[paper]
        if not may_envy or may_envy_anyone(rows, watch.levels[judge]):
            continue
        if not _is_among(skipped, judge):
            _check_pair(rows, seating, found, judge, paper)

    # The wary judges, who may envy anyone, were left out above.
    for judge in watch.wary[: watch.tally[WARY]]:
        if not _is_among(skipped, judge):
            _check_pair(rows, seating, found, judge, paper)


@compiled
def _list_envy_by(
    rows: Rows, seating: Seating, found: ViolationList, judge: int, skipped: Ints
) -> None:
    """Add the violations in which this judge envies any paper but the skipped ones."""
    watch = seating.watch
    mean = mean_score(seating.bundles, judge)
    if may_envy_anyone(rows, mean):
        for paper in range(len(seating.violation_counts)):
            if not _is_among(skipped, paper):
                _check_pair(rows, seating, found, judge, paper)
        return

    suspect_count = _gather_holders(rows, seating, judge, mean)
    for index in range(suspect_count):
        paper = watch.suspects[index]
        # Without its best, the bundle is one seat short; the others' excess must make up for that.
        may_envy = watch.excess[paper] - watch.peak[paper] >= mean
        watch.excess[paper] = 0.0
        watch.peak[paper] = 0.0
        if may_envy and not _is_among(skipped, paper):
            _check_pair(rows, seating, found, judge, paper)


@compiled
def _gather_holders(rows: Rows, seating: Seating, judge: int, mean: float) -> int:
    """List the papers that hold a reviewer whom the judge scores above its mean, and count them.

    They go into `watch.suspects`. For each, `watch.excess` sums how far its reviewers are above the
    mean, and `watch.peak` is the largest such amount. The caller must set those two back to 0.
    """
    watch = seating.watch
    count = 0
    first_score, first_column, scored_count = stored_span(rows, judge)
    for index in range(scored_count):
        excess = stored_score(rows, first_score, index) - mean
        if excess <= 0:
            continue
        seat = seating.reviewer_seats.first[stored_column(rows, first_column, index)]
        while seat >= 0:
            # Unsigned indices skip the test for a negative one. And to write every paper, but count
            # only a new one, needs no jump.
            paper = np.uint64(seating.seat_papers[np.uint64(seat)])
            watch.suspects[np.uint64(count)] = paper
            if watch.peak[paper] == 0:
                count += 1
            watch.excess[paper] += excess
            watch.peak[paper] = max(watch.peak[paper], excess)
            seat = seating.reviewer_seats.following[np.uint64(seat)]
    return count


@inlined
def _is_among(papers: Ints, paper: int) -> bool:
    for other in papers:
        if other == paper:
            return True
    return False
