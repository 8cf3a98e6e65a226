"""PeerReview4All, after Algorithm 1 of Stelmakh, Shah and Singh (JMLR 2021)."""

from bisect import bisect_left

import numpy as np

from ...messages.progress import progress_bar
from ...messages.wording import counted
from ...problem import Problem
from ...problem.arrays import Flags, Floats
from ...problem.edges import Edges
from ...problem.pairs import Pairs
from ..fair_sequence.unchecked import any_assignment
from ..flows.network import best_flow, in_units, largest_flow, network_after
from ..found import Found
from ..options import Options
from .eligible import eligible_edges


def _add_strongest(problem: Problem, edges: Edges, placed: Pairs, most: int) -> Pairs | None:
    """Up to `most` more reviewers a paper, making the weakest new pair as strong as it can be."""
    network = network_after(problem, placed)
    network = network._replace(needs=np.minimum(network.needs, most))
    if not network.needs.any():
        return placed
    free = network.needs[edges.pairs.rows] > 0
    free[[place for place in edges.pairs.find(placed.rows, placed.columns) if place >= 0]] = False
    pairs, scores = edges.pairs.only(free), edges.values[free]
    levels = np.unique(scores)[::-1]
    index = bisect_left(
        levels,
        True,
        key=lambda level: not largest_flow(network, pairs.only(scores >= level)).shortfall,
    )
    if index == len(levels):
        return None
    strong = pairs.only(scores >= levels[index])
    chosen = best_flow(network, strong, in_units(scores[scores >= levels[index]]))
    return placed.union(strong.only(chosen > 0))


def _candidates(problem: Problem, edges: Edges, fixed: Pairs) -> list[Pairs]:
    """One assignment for each number of reviewers that papers are given first."""
    most, found = int(problem.demands.max()), []
    for first in range(1, most + 1):
        pairs = _add_strongest(problem, edges, fixed, first)
        if pairs is not None:
            found.append(_add_strongest(problem, edges, pairs, most))
    return [pairs for pairs in found if pairs is not None]


def _means(problem: Problem, pairs: Pairs, open_papers: Flags) -> Floats:
    totals = problem.scores.totals(pairs)
    return np.where(open_papers, totals / np.maximum(problem.demands, 1), np.inf)


def pr4a(problem: Problem, options: Options) -> Found:
    """Each iteration makes the worst-off papers as well off as it can, and then fixes them."""
    best, fixed = any_assignment(problem, options.progress), problem.forced
    edges, open_papers = eligible_edges(problem, "PR4A"), problem.demands > fixed.per_row()
    limit, done = options.iterations or problem.shape[0], 0
    with progress_bar("PR4A", limit, shown=options.progress) as bar:
        while done < limit and open_papers.any():
            candidates = [best] * bool(done) + _candidates(problem, edges, fixed)
            best = max(candidates, key=lambda pairs: _means(problem, pairs, open_papers).min())
            means = _means(problem, best, open_papers)
            open_papers &= means > means.min()
            fixed = best.only(~open_papers[best.rows]).union(problem.forced)
            done += 1
            bar.update()
    return Found(best, f"PeerReview4All, {counted(done, 'iteration')}")
