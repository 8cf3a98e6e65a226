"""Names each cluster of papers by what sets its papers' topics, or else their titles, apart."""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence

from ..problem.arrays import Ints
from .captions import Captions

# The terms in a name. More describe a mixed cluster better, and make a wider table.
TOPICS_IN_NAME = 2
WORDS_IN_NAME = 4

WORD = re.compile(r"[^\W_][\w-]*[^\W_]")
IDLE_IN_TITLES = frozenset(["based", "new", "towards", "using", "via"])


def name_topics(clusters: Ints, papers: Sequence[str], captions: Captions) -> list[str | None]:
    """Return a name for each cluster, or None for one whose papers have no topic and no title."""
    members: list[list[int]] = [[] for _ in range(int(clusters.max(initial=-1)) + 1)]
    for paper, cluster in enumerate(clusters.tolist()):
        members[cluster].append(paper)

    topics = [captions.topics.get(paper, ()) for paper in papers]
    names = _names_by(topics, members, TOPICS_IN_NAME)
    if captions.titles and not all(names):
        by_words = _names_by(_title_words(papers, captions), members, WORDS_IN_NAME)
        names = [name or other for name, other in zip(names, by_words, strict=True)]
    return [name or None for name in names]


def _title_words(papers: Sequence[str], captions: Captions) -> list[set[str]]:
    """Return the words of each title that could tell what it is about."""
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS  # slow to import

    idle = ENGLISH_STOP_WORDS | IDLE_IN_TITLES
    words = []
    for paper in papers:
        found = WORD.findall(captions.title(paper).lower())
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
