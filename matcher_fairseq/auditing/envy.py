"""Envy among papers and among reviewers. It shares only the reading of scores with the solvers."""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inlined, kernel, step
from ..kernels.rows import Rows, by_paper, by_reviewer, stored_column, stored_score, stored_span
from ..problem import Problem
from ..problem.arrays import Floats, Ints, interruptible
from ..problem.pairs import Pairs
from .statistics import describe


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


def _ledger(owners_by_item: Pairs) -> Ledger:
    count = owners_by_item.width
    return Ledger(
        owners_by_item.starts.copy(),
        owners_by_item.columns.copy(),
        owners_by_item.per_column(),
        np.zeros(count),
        np.zeros(count),
        np.zeros(count, np.int64),
        np.empty(count + 1, np.int64),
    )


def paper_envy(problem: Problem, pairs: Pairs, paper_scores: Floats) -> PaperEnvy:
    papers = problem.shape[0]
    found = PaperEnvy(
        envy=np.zeros(papers),
        weighted_envy=np.zeros(papers),
        violations=np.zeros(papers, np.int64),
        envied_by=np.zeros(papers, np.int64),
        worst=np.full(papers, -1, np.int64),
        worst_gap=np.zeros(papers),
    )
    rows, ledger = by_paper(problem), _ledger(pairs.transposed)
    terms = problem.demands, paper_scores, problem.scores.tolerances
    for judges in interruptible(papers):
        measure_paper_envy(rows, ledger, *terms, found, (judges.start, judges.stop))
    return found


def reviewer_side(problem: Problem, pairs: Pairs) -> dict[str, float | None]:
    """As in the paper's appendix: a review is a chore, worth its score less the venue's highest."""
    top, loads = float(problem.scores.highest.max()), pairs.per_column()
    chores = problem.scores.at(pairs.rows, pairs.columns) - top
    totals = np.bincount(pairs.columns, chores, len(loads)).astype(np.float64)
    worst = np.zeros(len(loads))
    np.minimum.at(worst, pairs.columns, chores)
    bars = np.where(loads > 0, totals - worst + problem.scores.tolerances.max() * loads, np.inf)
    violations = count_reviewer_envy(
        by_reviewer(problem), _ledger(pairs), bars, top, np.bincount(loads)
    )
    return {**describe(totals), "ef1_violations": violations}
