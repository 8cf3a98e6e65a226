"""Checks WEF1 on a complete assignment, trusting nothing that the solver believed.

Each paper in turn is the judge. One pass over its scores finds the suspects: the papers that hold
reviewers whom it scores well above its own mean. That pass also bounds what their bundles are
worth to it, and only those that the bound does not clear are valued exactly.
"""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Floats, Ints, blocks
from ..problem.pairs import Pairs
from .bundles import Bundles, bundles_of
from .envy import appraise, due_to_forced, envies, may_envy_anyone, mean_score
from .jit import inlined, kernel, step
from .rows import Rows, by_paper, stored_column, stored_score, stored_span
from .threads import on_threads

# Pairs of papers that one call of the kernel covers. More mean fewer calls, but a longer wait for
# Ctrl-C and a less even split among threads.
PAIRS_PER_CALL = 1 << 24


class Envy(NamedTuple):
    """The envy beyond one reviewer in an assignment.

    Attributes:
        violations: The number of ordered pairs of papers in which the first envies the second.
        forced: How many of them are due to forced pairs.
        bars: Per paper, the total at which its envy would end; minus infinity if it has none.
    """

    violations: int
    forced: int
    bars: Floats


class Holders(NamedTuple):
    """Each reviewer's papers, and one thread's room to sum in. The sums are 0 between judges.

    Attributes:
        starts: Per reviewer, where their papers start; and last, where the last one's end.
        papers: Each reviewer's papers, one reviewer after another.
        hits: Per paper, how many of its reviewers the judge scores above its level.
        sums: Per paper, the sum of those scores.
        bests: Per paper, the highest of them, or 0 if that is more.
        suspects: The papers with a hit, each once. It has one place to spare.
        headroom: The judge's level, as a multiple of its mean. See `headroom_of`.
    """

    starts: Ints
    papers: Ints
    hits: Ints
    sums: Floats
    bests: Floats
    suspects: Ints
    headroom: float


def measure_envy(problem: Problem, pairs: Pairs, threads: int | None = None) -> Envy:
    """Return the violations of WEF1 in a complete assignment. `threads` is one per core if None."""
    papers = problem.shape[0]
    papers_by_reviewer = pairs.transposed
    headroom = headroom_of(problem.demands)
    rows = by_paper(problem)
    bundles = bundles_of(problem, pairs)
    tolerances = problem.scores.tolerances
    bars = np.full(papers, -np.inf)

    def count_for(judges: slice) -> tuple[int, int]:
        holders = _new_holders(papers_by_reviewer, papers, headroom)
        span = (judges.start, judges.stop)
        return _count_violations(rows, bundles, tolerances, holders, bars, span)

    counts = on_threads(count_for, blocks(papers, papers, PAIRS_PER_CALL), threads)
    return Envy(
        violations=sum(violations for violations, _ in counts),
        forced=sum(forced for _, forced in counts),
        bars=bars,
    )


def headroom_of(demands: Ints) -> float:
    """Return the factor by which two reviewers must beat a served paper's mean for it to envy.

    Without its best, a bundle is a seat short, and its other reviewers must make up for that. The
    largest bundle has the least to make up per seat, so its factor holds for all.
    """
    most = max(int(demands.max()), 2)
    return most / (most - 1)


def _new_holders(papers_by_reviewer: Pairs, papers: int, headroom: float) -> Holders:
    return Holders(
        starts=papers_by_reviewer.starts,
        papers=papers_by_reviewer.columns,
        hits=np.zeros(papers, np.int64),
        sums=np.zeros(papers),
        bests=np.zeros(papers),
        suspects=np.zeros(papers + 1, np.int64),
        headroom=headroom,
    )


@kernel
def _count_violations(  # noqa: PLR0917
    rows: Rows,
    bundles: Bundles,
    tolerances: Floats,
    holders: Holders,
    bars: Floats,
    judges: tuple[int, int],
) -> tuple[int, int]:
    """Return the violations by a range of judges, and how many are forced. Raise their `bars`."""
    violations = 0
    forced = 0
    for judge in range(*judges):
        if bundles.demands[judge] == 0:
            continue
        tolerance = tolerances[judge]
        for index in range(_list_maybe_envied(rows, bundles, holders, judge, tolerance)):
            paper = holders.suspects[index]
            total, best = appraise(rows, bundles, judge, paper, bundles.sizes[paper])
            if not envies(bundles, tolerance, judge, paper, total - best):
                continue
            violations += 1
            bar = (total - best) * bundles.demands[judge] / bundles.demands[paper]
            bars[judge] = max(bars[judge], bar)
            if due_to_forced(rows, bundles, tolerance, judge, paper, worth=(total, best)):
                forced += 1
    return violations, forced


@step
def _list_maybe_envied(
    rows: Rows, bundles: Bundles, holders: Holders, judge: int, tolerance: float
) -> int:
    """Put first in `holders.suspects` the papers that no bound clears, and return how many."""
    # Unless its mean is very low, the judge can envy only reviewers well above that.
    mean = mean_score(bundles, judge)
    level = mean * holders.headroom
    most_unsummed = level
    if may_envy_anyone(rows, min(mean, level)):
        level = -np.inf
        most_unsummed = rows.default
    suspects = _list_suspects(rows, holders, judge, level)
    suspects_everyone = rows.sparse and mean < rows.default

    count = 0
    for index in range(len(bundles.sizes) if suspects_everyone else suspects):
        paper = index if suspects_everyone else holders.suspects[index]
        has_hits_enough = holders.hits[paper] > 1 or level == -np.inf
        bound = _most_without_best(holders, paper, bundles.sizes[paper], most_unsummed)
        if not has_hits_enough or paper == judge or bundles.demands[paper] == 0:
            continue
        # The tolerance counts against the paper here, so that rounding in the bound hides nothing.
        if envies(bundles, -tolerance, judge, paper, bound):
            holders.suspects[count] = paper
            count += 1
    return count


@step
def _list_suspects(rows: Rows, holders: Holders, judge: int, level: float) -> int:
    """Sum, per paper, the judge's stored scores above `level`. Return the number of suspects."""
    start, first, size = stored_span(rows, judge)
    count = 0
    for index in range(size):
        score = stored_score(rows, start, index)
        if score > level:
            reviewer = stored_column(rows, first, index)
            for place in range(holders.starts[reviewer], holders.starts[reviewer + 1]):
                paper = np.uint64(holders.papers[np.uint64(place)])
                # Always written, and kept only if new: that compiles without a branch.
                holders.suspects[np.uint64(count)] = paper
                if holders.hits[paper] == 0:
                    count += 1
                holders.hits[paper] += 1
                holders.sums[paper] += score
                holders.bests[paper] = max(holders.bests[paper], score)
    return count


@inlined
def _most_without_best(holders: Holders, paper: int, size: int, most_unsummed: float) -> float:
    """Return the most that the paper's `size` reviewers, less the best, can be worth to the judge.

    Those who were not summed score `most_unsummed` at most. The paper's sums are cleared.
    """
    unsummed = size - holders.hits[paper]
    best = max(holders.bests[paper], most_unsummed if unsummed else 0.0)
    bound = holders.sums[paper] + unsummed * most_unsummed - best
    holders.hits[paper] = 0
    holders.sums[paper] = 0.0
    holders.bests[paper] = 0.0
    return bound
