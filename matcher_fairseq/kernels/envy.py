"""WEF1: weighted envy-freeness up to one reviewer.

One paper, the judge, values another's bundle by its own scores, and drops the best reviewer from
it. If the rest, divided by that paper's demand, still beats the judge's own total divided by its
own demand, the judge envies the paper, and WEF1 is violated.

`measure_envy` checks a complete assignment, and trusts nothing that the solver believed. One pass
over a judge's scores finds the suspects: the papers that hold reviewers whom it scores well above
its own mean. That pass also bounds their worth, and only those that it does not clear are valued.
"""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Flags, Floats, Ints, blocks
from ..problem.pairs import Pairs
from .bundles import Bundles, bundles_of
from .jit import compiled, inlined, kernel
from .rows import Rows, by_paper, score_of, stored_column, stored_score, stored_span
from .threads import on_threads

# A bundle's (total, best) in a judge's eyes. The best is what dropping one reviewer can take off
# the total, so it is never less than 0.
Worth = tuple[float, float]

# Pairs of papers that one call of the kernel covers. More mean fewer calls, but a longer wait for
# Ctrl-C and a less even split among threads.
PAIRS_PER_CALL = 1 << 24


class Envy(NamedTuple):
    """The envy beyond one reviewer in an assignment.

    Attributes:
        violations: The number of ordered pairs of papers in which the first envies the second.
        forced: How many of them are due to forced pairs.
        envious_papers: The papers that are the judge in any of them.
    """

    violations: int
    forced: int
    envious_papers: Ints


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


@inlined
def appraise(rows: Rows, bundles: Bundles, judge: int, paper: int, size: int) -> Worth:
    """Return the worth to the judge of the paper's first `size` reviewers."""
    total = 0.0
    best = 0.0
    first = bundles.starts[paper]
    for seat in range(first, first + size):
        score = score_of(rows, judge, bundles.reviewers[seat])
        total += score
        best = max(best, score)
    return total, best


@inlined
def envies(bundles: Bundles, tolerance: float, judge: int, paper: int, rest: float) -> bool:
    """Say whether the judge envies the paper by more than `tolerance` per seat.

    `rest` is what the paper's bundle is worth to the judge without its best reviewer.
    """
    own = bundles.totals[judge] / bundles.demands[judge]
    return rest / bundles.demands[paper] > own + tolerance


@compiled
def due_to_forced(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, tolerance: float, judge: int, paper: int, worth: Worth
) -> bool:
    """Say whether forced pairs account for the judge's envy of a bundle of this worth.

    They do if it envies the paper's forced reviewers by themselves, or would be content were its
    own forced reviewers as good as the best of that bundle.
    """
    if bundles.forced[paper]:
        forced_total, forced_best = appraise(rows, bundles, judge, paper, bundles.forced[paper])
        if envies(bundles, tolerance, judge, paper, forced_total - forced_best):
            return True

    total, best = worth
    lost_to_forced = 0.0
    first = bundles.starts[judge]
    for seat in range(first, first + bundles.forced[judge]):
        lost_to_forced += max(best - bundles.scores[seat], 0.0)
    allowance = tolerance + lost_to_forced / bundles.demands[judge]
    return not envies(bundles, allowance, judge, paper, total - best)


@inlined
def may_envy_anyone(rows: Rows, level: float) -> bool:
    """Say whether a paper with this mean score can envy a bundle with no stored score above it.

    Below 0 it can, as dropping a reviewer then raises a bundle's mean. Below the default it can
    envy unscored reviewers. Looking at its best stored scores does not find all its envy then.
    """
    return level < 0 or (rows.sparse and level < rows.default)


@inlined
def mean_score(bundles: Bundles, paper: int) -> float:
    """Return the mean score of the paper's reviewers, or infinity while it has none."""
    size = bundles.sizes[paper]
    return bundles.totals[paper] / size if size else np.inf


def measure_envy(problem: Problem, pairs: Pairs, threads: int | None = None) -> Envy:
    """Return the violations of WEF1 in a complete assignment. `threads` is one per core if None."""
    papers = problem.shape[0]
    papers_by_reviewer = pairs.transposed
    headroom = headroom_of(problem.demands)
    rows = by_paper(problem)
    bundles = bundles_of(problem, pairs)
    tolerances = problem.scores.tolerances
    is_envious = np.zeros(papers, np.bool_)

    def count_for(judges: slice) -> tuple[int, int]:
        holders = _new_holders(papers_by_reviewer, papers, headroom)
        span = (judges.start, judges.stop)
        return _count_violations(rows, bundles, tolerances, holders, is_envious, span)

    counts = on_threads(count_for, blocks(papers, papers, PAIRS_PER_CALL), threads)
    return Envy(
        violations=sum(violations for violations, _ in counts),
        forced=sum(forced for _, forced in counts),
        envious_papers=np.flatnonzero(is_envious),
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
    is_envious: Flags,
    judges: tuple[int, int],
) -> tuple[int, int]:
    """Return the violations by a range of judges, and how many are forced. Mark the envious."""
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
            is_envious[judge] = True
            if due_to_forced(rows, bundles, tolerance, judge, paper, worth=(total, best)):
                forced += 1
    return violations, forced


@compiled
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


@compiled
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
