"""Picks out the papers and topics that a chair should look at."""

import numpy as np

from ..messages.wording import in_natural_order
from ..problem import Problem
from ..problem.arrays import Floats, Ints
from ..problem.pairs import Pairs
from .envy import PaperEnvy
from .figures import EnvyCase, LowPaper, ScoredReviewer, TopicAnalysis, TopicFigures, UnsuitedPaper
from .yardsticks import Yardsticks

# How many of the lowest papers, and of the most envious, are named.
MOST_EXAMPLES = 10
# How many of each topic's lowest papers are named.
EXAMPLES_PER_TOPIC = 3
# A paper needs recruiting if its best reviewers score under this share of what the median paper's
# do. Raising it names more papers. The footnote of their table says "half".
UNSUITED_SHARE = 0.5


def worst_papers(problem: Problem, pairs: Pairs, paper_scores: Floats) -> tuple[LowPaper, ...]:
    """Return the papers without a reviewer, and then those with the lowest score per review.

    In the problem, short papers must have their whole demands.
    """
    demands = problem.demands
    papers = np.flatnonzero(demands)
    has_reviewer = pairs.per_row()[papers] > 0
    per_review = np.where(has_reviewer, paper_scores[papers] / demands[papers], -np.inf)
    return tuple(
        LowPaper(
            paper=problem.papers[paper],
            score=float(paper_scores[paper]),
            reviewers=_as_scored_by(problem, paper, pairs.row(paper)),
        )
        for paper in _lowest(problem, papers, per_review, MOST_EXAMPLES)
    )


def needs_recruiting(
    problem: Problem, paper_scores: Floats, ceilings: Floats
) -> tuple[UnsuitedPaper, ...]:
    """Return the papers whose best possible reviewers score far below a typical paper's.

    `ceilings` has the total of each paper's best possible reviewers.
    """
    papers = np.flatnonzero(problem.demands)
    if len(papers) == 0:
        return ()
    per_review = ceilings[papers] / problem.demands[papers]
    typical = max(float(np.median(per_review)), 0.0)
    count = int(np.count_nonzero(per_review < typical * UNSUITED_SHARE))
    return tuple(
        UnsuitedPaper(
            paper=problem.papers[paper],
            score=float(paper_scores[paper]),
            best_possible=float(ceilings[paper]),
        )
        for paper in _lowest(problem, papers, per_review, count)
    )


def worst_envy(problem: Problem, pairs: Pairs, envy: PaperEnvy) -> tuple[EnvyCase, ...]:
    """Return the worst violation of each of the most envious papers, the worst first."""
    cases = []
    most_envious = np.argsort(-envy.worst_gap, kind="stable")[:MOST_EXAMPLES]
    for paper in most_envious.tolist():
        if envy.violations[paper] == 0:
            continue
        rival = envy.worst_rival[paper]
        case = EnvyCase(
            paper=problem.papers[paper],
            envies=problem.papers[rival],
            beyond_one_reviewer=float(envy.worst_gap[paper]),
            own_reviewers=_as_scored_by(problem, paper, pairs.row(paper)),
            envied_reviewers=_as_scored_by(problem, paper, pairs.row(rival)),
        )
        cases.append(case)
    return tuple(cases)


def topic_analysis(
    yardsticks: Yardsticks, paper_scores: Floats, envy: PaperEnvy, asked: Ints
) -> TopicAnalysis:
    """Return how each of the venue's topics fares, given the demands that were `asked`."""
    problem = yardsticks.problem
    missing = asked - problem.demands
    topics = yardsticks.topics
    clusters = []
    for topic, typical_paper in enumerate(topics.typical):
        is_member = topics.clusters == topic
        size = int(np.count_nonzero(is_member))
        with_demand = np.flatnonzero(is_member & (problem.demands > 0))
        scores = paper_scores[with_demand]
        in_need = np.flatnonzero(is_member & (asked > 0))
        lowest = _lowest(problem, in_need, paper_scores[in_need], EXAMPLES_PER_TOPIC)
        qualified = int(topics.qualified[topic])
        figures = TopicFigures(
            name=yardsticks.topic_names[topic],
            typical_paper=problem.papers[typical_paper],
            lowest_papers=tuple(problem.papers[paper] for paper in lowest),
            papers=size,
            mean_score=float(scores.mean()) if len(scores) else None,
            missing_reviews=int(missing[is_member].sum()),
            envious_papers=int(np.count_nonzero(envy.violations[is_member])),
            qualified_reviewers=qualified,
            qualified_per_paper=qualified / size,
        )
        clusters.append(figures)
    return TopicAnalysis(
        sampled=topics.sampled, threshold=topics.threshold, clusters=tuple(clusters)
    )


def _lowest(problem: Problem, papers: Ints, values: Floats, count: int) -> list[int]:
    """Return the `count` papers with the lowest values, the lowest first; ties go by id."""
    if not (count and len(papers)):
        return []
    is_low = values <= np.sort(values)[:count][-1]
    low = dict(zip(papers[is_low].tolist(), values[is_low].tolist(), strict=True))
    return sorted(low, key=lambda at: (low[at], in_natural_order(problem.papers[at])))[:count]


def _as_scored_by(problem: Problem, paper: int, reviewers: Ints) -> tuple[ScoredReviewer, ...]:
    """Return the reviewers with this paper's scores for them, the best first."""
    scores = problem.scores.at(paper, reviewers).tolist()
    scored = [
        ScoredReviewer(reviewer=problem.reviewers[reviewer], score=score)
        for reviewer, score in zip(reviewers.tolist(), scores, strict=True)
    ]
    return tuple(sorted(scored, key=lambda entry: -entry.score))
