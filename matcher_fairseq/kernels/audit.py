"""The audit's loops over all pairs. They share only the reading of scores with the solvers."""

from typing import NamedTuple

import numpy as np

from matcher_fairseq.problem.arrays import Floats, Ints

from .jit import inlined, kernel, step
from .rows import Rows, stored_column, stored_score, stored_span


class Ledger(NamedTuple):
    """One judge's view of everyone's bundle. The owners are papers, or reviewers."""

    owner_starts: Ints  # per item, who owns it
    owners: Ints
    sizes: Ints  # per owner
    sums: Floats  # of the stored scores in the bundle
    bests: Floats
    seen: Ints  # how many of those there are
    visited: Ints


class PaperEnvy(NamedTuple):
    """Per paper."""

    envy: Floats
    weighted_envy: Floats
    violations: Ints
    envied_by: Ints
    worst: Ints  # whom it envies most beyond one reviewer, or -1
    worst_gap: Floats


@step
def _read_row(rows: Rows, ledger: Ledger, judge: int, everyone: bool) -> int:
    """Add up the judge's stored scores by owner, and list the owners met, or else everyone."""
    start, first, size = stored_span(rows, judge)
    count = 0
    for index in range(size):
        item, score = stored_column(rows, first, index), stored_score(rows, start, index)
        for place in range(ledger.owner_starts[item], ledger.owner_starts[item + 1]):
            owner = np.uint64(ledger.owners[np.uint64(place)])
            ledger.visited[count] = owner
            count += ledger.seen[owner] == 0
            ledger.seen[owner] += 1
            ledger.sums[owner] += score
            ledger.bests[owner] = max(ledger.bests[owner], score)
    if everyone:
        count = len(ledger.sizes)
        for other in range(count):
            ledger.visited[other] = other
    return count


@inlined
def _close(rows: Rows, ledger: Ledger, owner: int) -> tuple[float, float]:
    """The owner's bundle's total, and its best score or 0 if that is more. Clears the entry."""
    unscored = ledger.sizes[owner] - ledger.seen[owner]
    total = ledger.sums[owner] + unscored * rows.default
    best = max(ledger.bests[owner], rows.default if unscored else 0.0)
    ledger.sums[owner], ledger.bests[owner], ledger.seen[owner] = 0.0, 0.0, 0
    return total, best


@kernel
def measure_paper_envy(
    rows: Rows,
    ledger: Ledger,
    demands: Ints,
    own: Floats,
    tolerances: Floats,
    found: PaperEnvy,
    judges: tuple[int, int],
) -> None:
    # An owner who is not met has only default scores, which are worth at most this.
    most = most_per_seat = 0.0
    for paper in range(len(demands)):
        most = max(most, ledger.sizes[paper] * rows.default)
        most_per_seat = max(
            most_per_seat, ledger.sizes[paper] * rows.default / max(demands[paper], 1)
        )
    for judge in range(*judges):
        if demands[judge] == 0:
            continue
        share = own[judge] / demands[judge]
        everyone = own[judge] < most or share < most_per_seat
        for index in range(_read_row(rows, ledger, judge, everyone)):
            paper = ledger.visited[index]
            total, best = _close(rows, ledger, paper)
            if paper == judge or demands[paper] == 0:
                continue
            scale = demands[judge] / demands[paper]
            found.envy[judge] += max(total - own[judge], 0.0)
            found.weighted_envy[judge] += max(total * scale - own[judge], 0.0)
            gap = (total - best) * scale - own[judge]
            if gap > tolerances[judge] * demands[judge]:
                found.violations[judge] += 1
                found.envied_by[paper] += 1
                if gap > found.worst_gap[judge]:
                    found.worst[judge], found.worst_gap[judge] = paper, gap


@kernel
def count_reviewer_envy(
    columns: Rows, ledger: Ledger, bars: Floats, top: float, load_counts: Ints
) -> int:
    """The pairs of reviewers where the other's papers, each worth score - `top`, beat the bar."""
    violations = 0
    for judge in range(len(bars)):
        if bars[judge] == np.inf:
            continue
        for load in range(len(load_counts)):  # as if nothing were stored; corrected below
            violations += load_counts[load] * (load * (columns.default - top) > bars[judge])
        violations -= ledger.sizes[judge] * (columns.default - top) > bars[judge]
        for index in range(_read_row(columns, ledger, judge, False)):
            other = ledger.visited[index]
            total, load = _close(columns, ledger, other)[0], ledger.sizes[other]
            if other != judge:
                violations += total - load * top > bars[judge]
                violations -= load * (columns.default - top) > bars[judge]
    return violations


@kernel
def keep_best_by_cluster(rows: Rows, clusters: Ints, best: Floats, stored: Ints) -> None:
    """Per cluster and reviewer: the highest stored scores, ascending, and how many are stored."""
    for paper in range(len(clusters)):
        start, first, size = stored_span(rows, paper)
        for index in range(size):
            reviewer, score = stored_column(rows, first, index), stored_score(rows, start, index)
            stored[clusters[paper], reviewer] += 1
            kept, place = best[clusters[paper], reviewer], 0
            if score > kept[0]:
                while place + 1 < len(kept) and score > kept[place + 1]:
                    kept[place] = kept[place + 1]
                    place += 1
                kept[place] = score
