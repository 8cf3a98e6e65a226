"""Checks WEF1 on a complete assignment, trusting nothing that the solver believed."""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Floats, Ints, interruptible
from ..problem.pairs import Pairs
from .bundles import Bundles, bundles_of
from .envy import appraise, due_to_forced, envies, headroom_of, may_envy_anyone, mean_score
from .jit import kernel, step
from .rows import Rows, by_paper, stored_score, stored_span


class Holders(NamedTuple):
    """Each reviewer's papers, and room to count in."""

    starts: Ints
    papers: Ints
    hits: Ints
    suspects: Ints
    headroom: float


def count_violations(problem: Problem, pairs: Pairs) -> tuple[int, int]:
    """The ordered pairs of papers that break WEF1, and how many are due to forced pairs."""
    flipped, papers = pairs.transposed, problem.shape[0]
    hits, suspects = np.zeros((2, papers), np.int64)
    holders = Holders(flipped.starts, flipped.columns, hits, suspects, headroom_of(problem.demands))
    state = by_paper(problem), bundles_of(problem, pairs), problem.scores.tolerances, holders
    counts = [_count(*state, judges.start, judges.stop) for judges in interruptible(papers)]
    return sum(count for count, _ in counts), sum(forced for _, forced in counts)


@step
def _list_suspects(rows: Rows, bundles: Bundles, holders: Holders, judge: int) -> int:
    """The judge can envy only a paper with two reviewers well above its own mean."""
    mean = mean_score(bundles, judge)
    level = max(mean, mean * holders.headroom)
    if may_envy_anyone(rows, level):
        for paper in range(len(bundles.sizes)):
            holders.suspects[paper], holders.hits[paper] = paper, 2
        return len(bundles.sizes)
    start, first, size = stored_span(rows, judge)
    count = 0
    for index in range(size):
        if stored_score(rows, start, index) > level:
            reviewer = rows.columns[first + index]
            for place in range(holders.starts[reviewer], holders.starts[reviewer + 1]):
                paper = holders.papers[place]
                if holders.hits[paper] == 0:
                    holders.suspects[count] = paper
                    count += 1
                holders.hits[paper] += 1
    return count


@kernel
def _count(
    rows: Rows, bundles: Bundles, tolerances: Floats, holders: Holders, first: int, end: int
) -> tuple[int, int]:
    violations = forced = 0
    for judge in range(first, end):
        if bundles.demands[judge] == 0:
            continue
        for index in range(_list_suspects(rows, bundles, holders, judge)):
            paper = holders.suspects[index]
            hits, holders.hits[paper] = holders.hits[paper], 0
            if hits < 2 or paper == judge or bundles.demands[paper] == 0:
                continue
            worth = appraise(rows, bundles, judge, paper, bundles.sizes[paper])
            if envies(bundles, tolerances[judge], judge, paper, worth[0] - worth[1]):
                violations += 1
                forced += due_to_forced(rows, bundles, tolerances[judge], judge, paper, worth)
    return violations, forced
