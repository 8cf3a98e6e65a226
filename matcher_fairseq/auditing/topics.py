"""Payan and Zick's topic analysis: clusters of papers, their names, and who is qualified."""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ..conference.facts import Facts
from ..kernels.jit import inlined, kernel
from ..kernels.rows import Rows, by_paper, stored_column, stored_score, stored_span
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


# The terms in a name. More describe a mixed cluster better, and make a wider table.
TOPICS_IN_NAME = 2
WORDS_IN_NAME = 4

WORD = re.compile(r"[^\W_][\w-]*[^\W_]")
IDLE_IN_TITLES = frozenset(["based", "new", "towards", "using", "via"])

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


def name_topics(clusters: Ints, papers: Sequence[str], facts: Facts) -> list[str | None]:
    """Return a name for each cluster, or None for one whose papers have no topic and no title."""
    members: list[list[int]] = [[] for _ in range(int(clusters.max(initial=-1)) + 1)]
    for paper, cluster in enumerate(clusters.tolist()):
        members[cluster].append(paper)

    topics = [list(facts.papers[paper].topics) if facts.papers else [] for paper in papers]
    names = _names_by(topics, members, TOPICS_IN_NAME)
    if facts.has_titles and not all(names):
        by_words = _names_by(_title_words(papers, facts), members, WORDS_IN_NAME)
        names = [name or other for name, other in zip(names, by_words, strict=True)]
    return [name or None for name in names]


def _title_words(papers: Sequence[str], facts: Facts) -> list[set[str]]:
    """Return the words of each title that could tell what it is about."""
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS  # slow to import

    idle = ENGLISH_STOP_WORDS | IDLE_IN_TITLES
    words = []
    for paper in papers:
        found = WORD.findall(facts.title_of(paper).lower())
        words.append({word for word in found if word not in idle and not word.isdecimal()})
    return words


def _names_by(terms: Sequence[Collection[str]], members: list[list[int]], most: int) -> list[str]:
    """Return the most telling terms of each cluster, given each paper's terms."""
    in_venue = Counter(term for own in terms for term in own)
    names = []
    for papers in members:
        in_cluster = Counter(term for paper in papers for term in terms[paper])
        names.append(", ".join(_most_telling(in_cluster, len(papers), in_venue, len(terms))[:most]))
    return names


def _most_telling(
    in_cluster: Counter[str], cluster_size: int, in_venue: Counter[str], venue_size: int
) -> list[str]:
    """Return the terms that are commoner in the cluster than in the venue, the most telling first.

    A term tells more the more of the cluster's papers have it, and the fewer of the others.
    """
    weights = {}
    for term, count in in_cluster.items():
        lift = (count / cluster_size) / (in_venue[term] / venue_size)
        if lift > 1 or cluster_size == venue_size:
            weights[term] = count * math.log(lift)
    return sorted(weights, key=lambda term: (-weights[term], -in_cluster[term], term))
