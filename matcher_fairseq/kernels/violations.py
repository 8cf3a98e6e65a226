"""Checks WEF1 on a complete assignment, trusting nothing that the solver believed."""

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


class Holders(NamedTuple):
    """Each reviewer's papers, and room to count in."""

    starts: Ints
    papers: Ints
    hits: Ints
    sums: Floats
    bests: Floats
    suspects: Ints
    headroom: float


def headroom_of(demands: Ints) -> float:
    """How far above a served paper's mean two reviewers must be for their bundle to be envied.

    Without its best, a bundle is a seat short, and its other reviewers must make up for that.
    """
    most = max(int(demands.max()), 2)
    return most / (most - 1)


class Envy(NamedTuple):
    violations: int  # ordered pairs of papers
    forced: int  # how many of them are due to forced pairs
    bars: Floats  # per paper, the total at which its envy would end; minus infinity without any


def measure_envy(problem: Problem, pairs: Pairs, threads: int | None = None) -> Envy:
    flipped, papers, headroom = pairs.transposed, problem.shape[0], headroom_of(problem.demands)
    state = by_paper(problem), bundles_of(problem, pairs), problem.scores.tolerances
    bars = np.full(papers, -np.inf)

    def count(judges: slice) -> tuple[int, int]:
        (hits, suspects), (sums, bests) = np.zeros((2, papers + 1), np.int64), np.zeros((2, papers))
        holders = Holders(flipped.starts, flipped.columns, hits, sums, bests, suspects, headroom)
        return _count(*state, holders, bars, (judges.start, judges.stop))

    counts = on_threads(count, blocks(papers, papers, 1 << 24), threads)
    return Envy(sum(count for count, _ in counts), sum(forced for _, forced in counts), bars)


@step
def _list_suspects(rows: Rows, holders: Holders, judge: int, level: float) -> int:
    """The papers with reviewers whom the judge scores above the level, and the sums of those."""
    start, first, size = stored_span(rows, judge)
    count = 0
    for index in range(size):
        score = stored_score(rows, start, index)
        if score > level:
            reviewer = stored_column(rows, first, index)
            for place in range(holders.starts[reviewer], holders.starts[reviewer + 1]):
                paper = np.uint64(holders.papers[np.uint64(place)])
                holders.suspects[np.uint64(count)] = paper
                count += holders.hits[paper] == 0
                holders.hits[paper] += 1
                holders.sums[paper] += score
                holders.bests[paper] = max(holders.bests[paper], score)
    return count


@inlined
def _most_without_best(holders: Holders, paper: int, size: int, others: float) -> float:
    """A bound, if no reviewer who was not summed scores more than `others`. Clears the entry."""
    unseen = size - holders.hits[paper]
    best = max(holders.bests[paper], others if unseen else 0.0)
    bound = holders.sums[paper] + unseen * others - best
    holders.hits[paper], holders.sums[paper], holders.bests[paper] = 0, 0.0, 0.0
    return bound


@kernel
def _count(
    rows: Rows,
    bundles: Bundles,
    tolerances: Floats,
    holders: Holders,
    bars: Floats,
    judges: tuple[int, int],
) -> tuple[int, int]:
    violations = forced = 0
    for judge in range(*judges):
        if bundles.demands[judge] == 0:
            continue
        # Unless its mean is very low, the judge can envy only reviewers well above that.
        mean = mean_score(bundles, judge)
        level = others = mean * holders.headroom
        if may_envy_anyone(rows, min(mean, level)):
            level, others = -np.inf, rows.default
        count = _list_suspects(rows, holders, judge, level)
        anyone = rows.sparse and mean < rows.default
        for index in range(len(bundles.sizes) if anyone else count):
            paper = index if anyone else holders.suspects[index]
            is_enough = holders.hits[paper] > 1 or level == -np.inf
            bound = _most_without_best(holders, paper, bundles.sizes[paper], others)
            if (
                not is_enough
                or paper == judge
                or bundles.demands[paper] == 0
                or not envies(bundles, -tolerances[judge], judge, paper, bound)
            ):
                continue
            worth = appraise(rows, bundles, judge, paper, bundles.sizes[paper])
            if envies(bundles, tolerances[judge], judge, paper, worth[0] - worth[1]):
                violations += 1
                bar = (worth[0] - worth[1]) * bundles.demands[judge] / bundles.demands[paper]
                bars[judge] = max(bars[judge], bar)
                forced += due_to_forced(rows, bundles, tolerances[judge], judge, paper, worth)
    return violations, forced
