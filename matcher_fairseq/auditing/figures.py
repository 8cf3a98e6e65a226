"""Everything that an audit finds, as data. docs/audit.md gives the formulas.

A paper's score is the sum of its reviewers' scores. Papers with demand 0 are in no statistic, and
a figure that is undefined is None.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

import numpy as np

from ..conference.facts import Facts
from ..messages.wording import counted
from ..problem.arrays import Floats
from ..problem.breaches import Breach

# Text, numbers, booleans and None, in lists and dictionaries: untyped, as parsed JSON is.
PlainDict: TypeAlias = dict[str, Any]

# The metadata of a field that holds a record, whose keys then stand in place of the field's own.
FLATTENED = {"flattened": True}


@dataclass(frozen=True)
class Record:
    """A dataclass that is also released as a dictionary.

    The names and the order of its fields are the keys of that dictionary, so they must stay.
    """

    def to_dict(self) -> PlainDict:
        """Return the fields as a new dictionary of plain values."""
        plain = {}
        for each in fields(self):
            value = getattr(self, each.name)
            if each.metadata == FLATTENED:
                plain.update(value.to_dict())
            else:
                plain[each.name] = _as_plain(value)
        return plain


@dataclass(frozen=True, kw_only=True)
class ScoreStatistics(Record):
    """A description of the scores of many papers, or of many reviewers.

    Attributes:
        mean_score: Their mean.
        min_score: The lowest.
        lowest_decile_mean: The mean of the lowest tenth, which has at least one member.
        lowest_decile_std: The population standard deviation of that tenth.
        lowest_quartile_mean: The mean of the lowest quarter.
        lowest_quartile_std: The population standard deviation of that quarter.
        nash_welfare: Their geometric mean, which is undefined with a negative score.
    """

    mean_score: float | None = None
    min_score: float | None = None
    lowest_decile_mean: float | None = None
    lowest_decile_std: float | None = None
    lowest_quartile_mean: float | None = None
    lowest_quartile_std: float | None = None
    nash_welfare: float | None = None


@dataclass(frozen=True, kw_only=True)
class ReviewerScores(Record):
    """How well the reviewers' papers suit them.

    Attributes:
        without_papers: How many reviewers have no paper.
        statistics: Over the others, of each one's mean score for their papers.
    """

    without_papers: int
    statistics: ScoreStatistics = field(metadata=FLATTENED)


@dataclass(frozen=True, kw_only=True)
class ReviewerSide(Record):
    """How the reviewers fare if a review is a chore, worth its score less the venue's highest.

    Attributes:
        statistics: Of each reviewer's total.
        ef1_violations: The ordered pairs of reviewers in which one would prefer the other's papers
            even after dropping their own worst.
    """

    statistics: ScoreStatistics = field(metadata=FLATTENED)
    ef1_violations: int


@dataclass(frozen=True, kw_only=True)
class ScoredReviewer(Record):
    """A reviewer's id, with their score for the paper in question."""

    reviewer: str
    score: float


@dataclass(frozen=True, kw_only=True)
class LowPaper(Record):
    """One of the papers with the lowest score per review."""

    paper: str
    score: float
    reviewers: tuple[ScoredReviewer, ...]  # the best first


@dataclass(frozen=True, kw_only=True)
class UnsuitedPaper(Record):
    """A paper that no reviewer of the committee suits well."""

    paper: str
    score: float
    best_possible: float  # the total of its best eligible reviewers


@dataclass(frozen=True, kw_only=True)
class EnvyCase(Record):
    """One paper's worst violation of WEF1. All the scores are that paper's.

    Attributes:
        paper: The envious paper.
        envies: The paper whose reviewers it would prefer.
        beyond_one_reviewer: The envy that is left once the best of those is removed.
        own_reviewers: The envious paper's reviewers, the best first.
        envied_reviewers: The other paper's reviewers, the best first.
    """

    paper: str
    envies: str
    beyond_one_reviewer: float
    own_reviewers: tuple[ScoredReviewer, ...]
    envied_reviewers: tuple[ScoredReviewer, ...]


@dataclass(frozen=True, kw_only=True)
class TopicFigures(Record):
    """How one topic fares. A topic is a cluster of papers with similar rows of scores.

    Attributes:
        name: Its papers' most telling topics or title words; None if they have neither.
        typical_paper: The paper nearest its centre.
        lowest_papers: Its few papers with the lowest scores.
        papers: How many papers it has.
        mean_score: Their mean score.
        missing_reviews: How many reviews they lack, in a partial assignment.
        envious_papers: How many of them envy another paper by more than one reviewer.
        qualified_reviewers: How many reviewers are qualified for it.
        qualified_per_paper: That number over the number of its papers.
    """

    name: str | None
    typical_paper: str
    lowest_papers: tuple[str, ...]
    papers: int
    mean_score: float | None
    missing_reviews: int
    envious_papers: int
    qualified_reviewers: int
    qualified_per_paper: float


@dataclass(frozen=True, kw_only=True)
class TopicAnalysis(Record):
    """How all the topics fare.

    Attributes:
        sampled: Whether the topics were found on a sample of the papers.
        threshold: The mean score for their best papers of a topic that qualifies a reviewer.
        clusters: The topics, the largest first.
    """

    sampled: bool
    threshold: float
    clusters: tuple[TopicFigures, ...]


@dataclass(frozen=True, kw_only=True)
class LimitFigures(Record):
    """What the probability limits cost. One assignment cannot show whether they were honoured.

    Attributes:
        description: The limits in words, such as "0.5 on every pair".
        optimum_within: The largest total that a random assignment within them has on average.
        price: The share of the optimum by which that is lower.
        share_of_optimum_within: The welfare over `optimum_within`. It may be above 1.
    """

    description: str
    optimum_within: float | None = None
    price: float | None = None
    share_of_optimum_within: float | None = None


@dataclass(frozen=True, kw_only=True)
class SourceFigures(Record):
    """The papers' scores per review in one source of scores, before it is weighed."""

    source: str
    mean_per_review: float | None
    lowest_decile_per_review: float | None


@dataclass(frozen=True, kw_only=True)
class BidFigures(Record):
    """How the bids were met.

    Attributes:
        pairs_by_bid: How many assigned pairs have each bid, the highest first. No bid counts as 0.
        wanted_pairs: How many have a positive one.
        bidders: The reviewers who made a positive bid, and may have a paper.
        bidders_without_a_wish: How many of them got no paper for which they made one.
    """

    pairs_by_bid: Mapping[str, int]
    wanted_pairs: int
    bidders: int
    bidders_without_a_wish: int

    def in_words(self) -> str:
        """Return the main figures as a phrase."""
        pairs = counted(sum(self.pairs_by_bid.values()), "pair")
        unwanted = sum(count for bid, count in self.pairs_by_bid.items() if float(bid) < 0)
        return (
            f"positive for {self.wanted_pairs:,} of {pairs}, negative for {unwanted:,}; "
            f"{self.bidders_without_a_wish:,} of {counted(self.bidders, 'bidder')} got nothing "
            "that they wanted"
        )


@dataclass(frozen=True, kw_only=True)
class Figures(Record):
    """All the figures of one assignment.

    Attributes:
        valid: Whether there is no breach.
        breaches: Each requirement that the assignment breaks.
        welfare: The total score.
        optimum: The largest total under the rules that a flow can hold; None if it is not known.
        optimum_is_bound: Whether another rule forbids the assignment that has that total.
        min_score_bound: A score that no valid assignment's lowest paper can exceed.
        share_of_optimum: The welfare over the optimum.
        statistics: Of the papers' scores.
        gini: How unequal those are, from 0 for all equal to nearly 1.
        total_envy: By how much papers prefer others' reviewers to their own, over all pairs.
        total_weighted_envy: The same, with the other's reviewers scaled to the paper's demand.
        wef1_violations: The ordered pairs of papers in which one envies the other's reviewers by
            more than one.
        envious_papers: How many papers envy in such a pair.
        envied_papers: How many are envied in one.
        loads: For each load that occurs, in rising order, how many reviewers have it.
        reviewer_scores: How well the reviewers' papers suit them.
        reviewer_side: How the reviewers fare if reviews are chores.
        worst_papers: The papers with the lowest score per review, the lowest first.
        needs_recruiting: The papers that nobody suits well, the worst first.
        worst_envy: The most envious papers, the worst first.
        topics: How each topic fares.
        diversity: The distinct known labels per review, averaged over papers.
        coauthors_together: How often two co-authors review the same paper.
        cycles_of_two: How many couples review each other's papers.
        cycles_of_three: How many cycles there are of three people, each reviewing the next.
        sources: The papers' scores in each source of scores by itself.
        bids: How the bids were met.
    """

    valid: bool
    breaches: tuple[Breach, ...]
    welfare: float
    optimum: float | None
    optimum_is_bound: bool
    min_score_bound: float | None
    share_of_optimum: float | None
    statistics: ScoreStatistics = field(metadata=FLATTENED)
    gini: float | None
    total_envy: float
    total_weighted_envy: float
    wef1_violations: int
    envious_papers: int
    envied_papers: int
    loads: Mapping[int, int]
    reviewer_scores: ReviewerScores
    reviewer_side: ReviewerSide
    worst_papers: tuple[LowPaper, ...]
    needs_recruiting: tuple[UnsuitedPaper, ...]
    worst_envy: tuple[EnvyCase, ...]
    topics: TopicAnalysis
    diversity: float | None
    coauthors_together: int | None
    cycles_of_two: int | None
    cycles_of_three: int | None
    sources: tuple[SourceFigures, ...]
    bids: BidFigures | None


def _as_plain(value: object) -> object:
    """Return a value as JSON has it: lists for tuples, and dictionaries with text as keys."""
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, Breach):
        return {"kind": value.kind, "message": value.message}
    if isinstance(value, tuple):
        return [_as_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): _as_plain(item) for key, item in value.items()}
    return value


def describe(scores: Floats) -> ScoreStatistics:
    """Return the statistics of the scores. With no scores, all are undefined."""
    if len(scores) == 0:
        return ScoreStatistics()
    decile = _lowest_part(scores, parts=10)
    quartile = _lowest_part(scores, parts=4)
    return ScoreStatistics(
        mean_score=float(scores.mean()),
        min_score=float(scores.min()),
        lowest_decile_mean=float(decile.mean()),
        lowest_decile_std=float(decile.std()),
        lowest_quartile_mean=float(quartile.mean()),
        lowest_quartile_std=float(quartile.std()),
        nash_welfare=_geometric_mean(scores),
    )


def gini(scores: Floats) -> float | None:
    """Return the Gini coefficient, or None if a score is negative or none is above 0.

    It is half the mean difference between two scores, over the mean score.
    """
    if not scores.any() or scores.min() < 0:
        return None
    count = len(scores)
    # In the sum of all differences, a score is added for each one below it, and subtracted for
    # each one above it.
    weights = 2 * np.arange(1, count + 1) - count - 1
    differences = (weights * np.sort(scores)).sum()
    coefficient = float(differences / (count * scores.sum()))
    return max(coefficient, 0.0)  # rounding can take it below 0


def _lowest_part(scores: Floats, parts: int) -> Floats:
    """Return the lowest 1/`parts` of the scores, rounded down, but at least one."""
    size = max(len(scores) // parts, 1)
    return np.sort(scores)[:size]


def _geometric_mean(scores: Floats) -> float | None:
    if scores.min() < 0:
        return None
    if not scores.all():
        return 0.0
    return float(np.exp(np.log(scores).mean()))


def with_titles_and_names(content: object, facts: Facts) -> object:
    """Return plain data with a `title` beside each `paper`, and a `name` beside each `reviewer`."""
    if isinstance(content, list):
        return [with_titles_and_names(item, facts) for item in content]
    if not isinstance(content, dict):
        return content
    captioned = {}
    for key, value in content.items():
        captioned[key] = with_titles_and_names(value, facts)
        if key == "paper" and isinstance(value, str) and facts.title_of(value):
            captioned["title"] = facts.title_of(value)
        if key == "reviewer" and isinstance(value, str) and facts.name_of(value):
            captioned["name"] = facts.name_of(value)
    return captioned
