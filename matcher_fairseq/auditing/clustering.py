"""Groups papers whose rows of scores are alike, by Ward's method.

Ward's method merges, again and again, the two clusters whose union adds the least variance. SciPy
is imported inside the functions, as it is slow to import and many audits need no clusters.
"""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ..problem import Problem
from ..problem.arrays import Floats, Ints
from ..problem.scores import SparseScores

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Vectors: TypeAlias = "Floats | csr_array"  # a row for each paper

# More clusters are narrower, and make a longer table.
MOST_CLUSTERS = 10
# A small venue gets one cluster for this many papers.
PAPERS_PER_CLUSTER = 4
# Into how many parts a cluster that is too large is split.
PARTS_OF_SPLIT = 3
# Ward needs all distances, so a larger venue is clustered on this many papers. More would fit the
# venue better, at a cost in time and memory that grows with the square.
SAMPLE_PAPERS = 1000
SAMPLE_SEED = 0  # fixed, so that every audit of a venue has the same clusters


class Clustering(NamedTuple):
    """The papers of a venue in clusters, which are numbered from the largest."""

    clusters: Ints  # for each paper, its cluster
    typical: Ints  # for each cluster, the paper of the sample that is nearest its centre
    sampled: bool  # whether the sample left papers out


def cluster_papers(problem: Problem, largest_share: float) -> Clustering:
    """Cluster a sample of the papers, and let each of the others join the nearest centre.

    A cluster with more than `largest_share` of the sample is split, as `_ward_labels` describes.
    """
    papers = problem.shape[0]
    vectors = _score_vectors(problem)
    shuffled = np.random.default_rng(SAMPLE_SEED).permutation(papers)
    sample = np.sort(shuffled[:SAMPLE_PAPERS])
    labels = _ward_labels(vectors[sample], largest_share)

    centres = _centres(vectors[sample], labels)
    # Squared distances to the centres, less each paper's own squared length.
    distances = (centres**2).sum(axis=0) - 2 * (vectors @ centres)
    clusters = distances.argmin(axis=1)
    clusters[sample] = labels

    to_own_centre = distances[sample, labels] + _squared_lengths(vectors[sample])
    by_size = np.argsort(-np.bincount(clusters), kind="stable")
    nearest = [np.where(labels == label, to_own_centre, np.inf).argmin() for label in by_size]
    new_numbers = np.argsort(by_size)
    return Clustering(
        clusters=new_numbers[clusters], typical=sample[nearest], sampled=papers > SAMPLE_PAPERS
    )


def _score_vectors(problem: Problem) -> Vectors:
    """Return the papers' rows of scores, sparse if the scores are."""
    scores = problem.scores
    if not isinstance(scores, SparseScores):
        return scores.block(slice(0, problem.shape[0]))
    from scipy.sparse import csr_array

    # Moving every score by the default changes no distance.
    values = scores.values - scores.default if scores.default else scores.values
    return csr_array((values, scores.stored.columns, scores.stored.starts), problem.shape)


def _squared_lengths(vectors: Vectors) -> Floats:
    return np.asarray((vectors * vectors).sum(axis=1))


def _centres(vectors: Vectors, labels: Ints) -> Floats:
    """Return the mean vector of each cluster, as the columns of a matrix."""
    membership = np.eye(labels.max() + 1)[labels]
    return vectors.T @ (membership / membership.sum(axis=0))


def _ward_labels(vectors: Vectors, largest_share: float) -> Ints:
    """Return the cluster of each vector.

    If there are `MOST_CLUSTERS` and one has more than `largest_share` of the vectors, fewer are
    made, and the largest of those is split to make up the number.
    """
    papers = vectors.shape[0]
    if papers < 2:
        return np.zeros(1, np.int64)
    squared_lengths = _squared_lengths(vectors)
    tree = _ward_tree(vectors, squared_lengths)
    wanted = min(MOST_CLUSTERS, max(papers // PAPERS_PER_CLUSTER, 1))
    labels = _cut_tree(tree, wanted)
    sizes = np.bincount(labels)
    if len(sizes) < MOST_CLUSTERS or sizes.max() <= largest_share * papers:
        return labels
    fewer_labels = _cut_tree(tree, wanted - (PARTS_OF_SPLIT - 1))
    return _split_largest(fewer_labels, squared_lengths)


def _ward_tree(vectors: Vectors, squared_lengths: Floats) -> Floats:
    """Return the order in which Ward's method merges the vectors, as SciPy's linkage matrix."""
    from scipy.cluster.hierarchy import linkage
    from scipy.spatial.distance import squareform

    products = vectors @ vectors.T
    if not isinstance(products, np.ndarray):
        products = products.toarray()
    squared_distances = squared_lengths + squared_lengths[:, None] - 2 * products
    distances = np.sqrt(np.maximum(squared_distances, 0))
    return linkage(squareform(distances, checks=False), "ward")


def _cut_tree(tree: Floats, most_clusters: int) -> Ints:
    """Return each vector's cluster, numbered from 0, when the merging stops at so many."""
    from scipy.cluster.hierarchy import fcluster

    _, labels = np.unique(fcluster(tree, most_clusters, "maxclust"), return_inverse=True)
    return labels


def _split_largest(labels: Ints, squared_lengths: Floats) -> Ints:
    """Split the largest cluster by how high its papers' scores are: the lowest need recruiting."""
    members = np.flatnonzero(labels == np.bincount(labels).argmax())
    lowest_first = members[np.argsort(squared_lengths[members], kind="stable")]
    new_labels = labels.copy()
    for part in np.array_split(lowest_first, PARTS_OF_SPLIT)[1:]:
        new_labels[part] = new_labels.max() + 1
    return new_labels
