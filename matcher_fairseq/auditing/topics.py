"""The paper's topic analysis: Ward clusters of papers, and the reviewers qualified for each."""

from typing import Any, NamedTuple

import numpy as np

from ..kernels.jit import kernel
from ..kernels.rows import Rows, by_paper, stored_column, stored_score, stored_span
from ..problem import Problem
from ..problem.arrays import Floats, Ints
from ..problem.scores import SparseScores

CLUSTERS = 10
LOPSIDED = 0.3  # a topic with more of the papers than this is too broad to recruit for
TOP_PAPERS = 4  # a reviewer's fitness for a cluster is their mean score for this many of its papers
SAMPLE = 1000  # Ward needs all distances, so a larger venue is clustered on this many papers


class Topics(NamedTuple):
    clusters: Ints  # per paper; the largest cluster is 0
    typical: Ints  # per cluster, the paper nearest its centre
    qualified: Ints  # per cluster
    threshold: float
    sampled: bool


def find_topics(problem: Problem, largest_share: float = 1.0) -> Topics:
    """If a cluster would hold more than that share of the papers, it is split."""
    papers, vectors = problem.shape[0], _vectors(problem)
    sample = np.sort(np.random.default_rng(0).permutation(papers)[:SAMPLE])
    labels = _ward(vectors[sample], largest_share)
    members = np.eye(labels.max() + 1)[labels]
    centres = vectors[sample].T @ (members / members.sum(axis=0))
    # Squared distances to the centres, less each paper's own squared length.
    distances = (centres**2).sum(axis=0) - 2 * (vectors @ centres)
    clusters = distances.argmin(axis=1)
    clusters[sample] = labels
    own = distances[sample, labels] + _squared_lengths(vectors[sample])
    by_size = np.argsort(-np.bincount(clusters), kind="stable")
    typical = np.array([sample[np.where(labels == c, own, np.inf).argmin()] for c in by_size])
    clusters = np.argsort(by_size)[clusters]
    return Topics(clusters, typical, *_qualified(problem, clusters), papers > SAMPLE)


def _vectors(problem: Problem) -> Any:
    scores = problem.scores
    if not isinstance(scores, SparseScores):
        return scores.block(slice(0, problem.shape[0]))
    from scipy.sparse import csr_array

    # Moving every score by the default changes no distance.
    values = scores.values - scores.default if scores.default else scores.values
    return csr_array((values, scores.stored.columns, scores.stored.starts), problem.shape)


def _squared_lengths(vectors: Any) -> Floats:
    return np.asarray((vectors * vectors).sum(axis=1))


def _ward(vectors: Any, largest_share: float) -> Ints:
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import squareform

    if vectors.shape[0] < 2:
        return np.zeros(1, np.int64)
    products, lengths = vectors @ vectors.T, _squared_lengths(vectors)
    products = products.toarray() if hasattr(products, "toarray") else products
    distances = np.sqrt(np.maximum(lengths + lengths[:, None] - 2 * products, 0))
    tree = linkage(squareform(distances, checks=False), "ward")
    count = min(CLUSTERS, max(vectors.shape[0] // TOP_PAPERS, 1))
    labels = np.unique(fcluster(tree, count, "maxclust"), return_inverse=True)[1]
    is_lopsided = labels.max() + 1 == CLUSTERS and np.bincount(labels).max() > largest_share * len(
        labels
    )
    if not is_lopsided:
        return labels
    labels = np.unique(fcluster(tree, count - 2, "maxclust"), return_inverse=True)[1]
    return _in_three(labels, lengths)


def _in_three(labels: Ints, lengths: Floats) -> Ints:
    """Split the largest cluster by how high its papers' scores are: the lowest need recruiting."""
    members, labels = np.flatnonzero(labels == np.bincount(labels).argmax()), labels.copy()
    for part in np.array_split(members[np.argsort(lengths[members], kind="stable")], 3)[1:]:
        labels[part] = labels.max() + 1
    return labels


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


def _qualified(problem: Problem, clusters: Ints) -> tuple[Ints, float]:
    """The threshold is the fitness of the median reviewer for their own best cluster."""
    rows, sizes = by_paper(problem), np.bincount(clusters)
    best = np.full((len(sizes), problem.shape[1], TOP_PAPERS), -np.inf)
    stored = np.zeros(best.shape[:2], np.int64)
    keep_best_by_cluster(rows, clusters, best, stored)
    unscored = np.arange(TOP_PAPERS) < (sizes[:, None] - stored)[..., None]
    both = np.concatenate([best, np.where(unscored, rows.default, -np.inf)], axis=2)
    top = np.sort(both, axis=2)[:, problem.max_papers > 0, -TOP_PAPERS:]
    fitness = top.mean(axis=2, where=np.isfinite(top))
    threshold = float(np.median(fitness.max(axis=0))) if fitness.size else 0.0
    return (fitness >= threshold).sum(axis=1), threshold
