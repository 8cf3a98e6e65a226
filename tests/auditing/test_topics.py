"""The topic analysis, against SciPy's own clustering."""

import numpy as np
import pytest
import workloads
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.sparse import csr_array

from matcher_fairseq import Problem, audit
from matcher_fairseq.auditing.topics import find_topics

TOPICS = 10


@pytest.mark.parametrize("default", [None, 0.25], ids=["dense", "sparse"])
def test_topics_are_wards_clusters_with_their_qualified_reviewers(default):
    raw_scores, _ = workloads.dense(120, 40)
    scores = np.maximum(raw_scores, 0.25)
    stored = scores if default is None else csr_array(np.where(scores > default, scores, 0))
    topics = find_topics(Problem(stored, demands=1, max_papers=9, default_score=default or 0))

    wards_clusters = fcluster(linkage(scores, "ward"), TOPICS, "maxclust")
    matched_numbers = set(zip(topics.clusters, wards_clusters, strict=True))
    assert len(matched_numbers) == TOPICS, "the clusters differ by more than their numbering"

    fitness = np.empty((TOPICS, scores.shape[1]))
    for topic in range(TOPICS):
        best_four = np.sort(scores[topics.clusters == topic], axis=0)[-4:]
        fitness[topic] = best_four.mean(axis=0)
    assert topics.threshold == pytest.approx(np.median(fitness.max(axis=0)))
    assert topics.qualified.tolist() == (fitness >= topics.threshold).sum(axis=1).tolist()
    assert topics.clusters[topics.typical].tolist() == list(range(TOPICS))


def test_no_topic_of_the_audit_holds_most_papers():
    scores, _ = workloads.dense(600, 320)
    problem = Problem(scores, demands=3, max_papers=6)
    unsplit_sizes = np.bincount(find_topics(problem).clusters)
    assert unsplit_sizes.max() > 270, "this venue no longer needs a split"

    clusters = audit(problem, {}, optimum=False).to_dict()["topics"]["clusters"]
    largest = clusters[0]
    assert len(clusters) == TOPICS
    assert largest["papers"] < 180
    assert largest["lowest_papers"]
