"""Payan and Zick's topic analysis: clusters of papers, and the reviewers qualified for each.

A reviewer's fitness for a topic is their mean score for their best few papers in it. They are
qualified if it reaches the fitness of the median reviewer for their own best topic.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inlined, kernel
from ..kernels.rows import Rows, by_paper, stored_column, stored_score, stored_span
from ..problem import Problem
from ..problem.arrays import Floats, Ints
from .clustering import cluster_papers

# The papers that count toward a fitness. More would favour broad reviewers over specialists. The
# footnote of the table of topics spells this number out.
TOP_PAPERS = 4


class Topics(NamedTuple):
    """A venue's topics, numbered from the largest. They depend on no assignment."""

    clusters: Ints  # for each paper, its topic
    typical: Ints  # for each topic, the paper nearest its centre
    qualified: Ints  # for each topic, how many reviewers are qualified
    threshold: float  # the fitness that qualifies
    sampled: bool  # whether the topics were found on a sample of the papers


def find_topics(problem: Problem, largest_share: float = 1.0) -> Topics:
    """Return the venue's topics. One with more than `largest_share` of the papers is split."""
    clustering = cluster_papers(problem, largest_share)
    fitness = _fitness(problem, clustering.clusters)
    threshold = float(np.median(fitness.max(axis=0))) if fitness.size else 0.0
    return Topics(
        clusters=clustering.clusters,
        typical=clustering.typical,
        qualified=(fitness >= threshold).sum(axis=1),
        threshold=threshold,
        sampled=clustering.sampled,
    )


def _fitness(problem: Problem, clusters: Ints) -> Floats:
    """Return a topics x reviewers matrix of fitness, for the reviewers who may take a paper."""
    rows = by_paper(problem)
    sizes = np.bincount(clusters)
    shape = (len(sizes), problem.shape[1])
    best_stored = np.full((*shape, TOP_PAPERS), -np.inf)
    stored_counts = np.zeros(shape, np.int64)
    keep_best_by_cluster(rows, clusters, best_stored, stored_counts)

    # Papers without a stored score compete with the default. Minus infinity marks an empty place.
    unscored_counts = sizes[:, None] - stored_counts
    has_default = np.arange(TOP_PAPERS) < unscored_counts[..., None]
    defaults = np.where(has_default, rows.default, -np.inf)
    ascending = np.sort(np.concatenate([best_stored, defaults], axis=2), axis=2)
    best = ascending[:, problem.max_papers > 0, -TOP_PAPERS:]
    return best.mean(axis=2, where=np.isfinite(best))


@kernel
def keep_best_by_cluster(rows: Rows, clusters: Ints, best: Floats, counts: Ints) -> None:
    """For each cluster and reviewer, count the stored scores, and keep the highest in `best`."""
    for paper in range(len(clusters)):
        cluster = clusters[paper]
        start, first, size = stored_span(rows, paper)
        for index in range(size):
            reviewer = stored_column(rows, first, index)
            counts[cluster, reviewer] += 1
            _keep_if_high(best[cluster, reviewer], stored_score(rows, start, index))


@inlined
def _keep_if_high(kept: Floats, score: float) -> None:
    """Put a score in its place among the ascending `kept`, if it can push the lowest out."""
    if score > kept[0]:
        place = 0
        while place + 1 < len(kept) and score > kept[place + 1]:
            kept[place] = kept[place + 1]
            place += 1
        kept[place] = score
