"""The audit: validity, the statistics of Payan and Zick's tables, and what to act on."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ..assignment import Assignment
from ..assignment.price import price_in_words
from ..assignment.submission import as_submission
from ..messages.front_ends import LIBRARY
from ..problem import Problem
from ..problem.arrays import Floats, Ints
from ..problem.breaches import find_breaches
from ..problem.pairs import Pairs
from ..problem.variants import with_bounds
from . import reviewers, weak_spots
from .envy import paper_envy
from .explain import PaperExplanation, ReviewerExplanation, explain_paper, explain_reviewer
from .figures import Figures, LimitFigures, PlainDict, describe, gini
from .reviewers import coauthors_together, cycles_of_three, cycles_of_two, diversity
from .seats import Seats
from .sources import bid_figures, source_figures
from .verdict import Verdict, reasons_in, what_was_checked
from .yardsticks import Yardsticks


class Audit:
    """The judgement of one assignment: whether it is valid, how good it is, and how fair.

    `audit` makes one. `print` shows its tables, and `to_dict` gives every figure. Papers with
    demand 0 are in no statistic, and a figure that is undefined is None. An invalid assignment
    still gets figures, for those of its pairs whose ids are known. The optimum, the price of any
    probability limits, the topics and the reviewers' side are worked out when first asked for.

    Attributes:
        problem: The venue. In a partial audit, short papers have lower demands.
        valid: Whether the assignment breaks no requirement.
        breaches: Each requirement that it breaks, with a `kind` and a `message`.
        paper_scores: Each paper's score, which is the sum of its reviewers' scores.
        loads: Each reviewer's number of papers.
        welfare: The total score of all the assigned pairs.
        min_score: The lowest paper's score.
        lowest_decile_mean: The mean score of the lowest tenth of the papers.
        gini: How unequal the papers' scores are, from 0 for all equal to nearly 1. It is undefined
            if a score is negative, or all are 0.
        total_envy: By how much papers prefer others' reviewers to their own, over all pairs.
        wef1_violations: The ordered pairs of papers in which one envies the other's reviewers by
            more than one.

    The members `pair_set`, `unfilled`, `envy`, `figures`, `verdict`, `facts`, `limits_in_words`,
    `as_asked`, `seats`, `paper_topics`, `reviewer_means`, `paper_explanation` and
    `reviewer_explanation` serve the package itself, and may change.
    """

    def __init__(
        self, yardsticks: Yardsticks, assignment: object, demands: Ints | None = None
    ) -> None:
        """Judge an assignment, in any form that `audit` takes, against its venue's yardsticks.

        `demands` are the venue's own, if the yardsticks have lower ones for short papers.
        """
        problem = yardsticks.problem
        given = as_submission(problem, assignment)
        self._yardsticks = yardsticks
        self.problem = problem
        self.facts = yardsticks.facts
        self.pair_set = given.pairs
        self.unfilled = _unfilled(problem, assignment, demands)
        self.breaches = [*given.faults, *find_breaches(problem, given.pairs)]
        self.valid = not self.breaches
        self.loads = given.pairs.per_column()

        self.paper_scores = problem.scores.totals(given.pairs)
        self.welfare = float(self.paper_scores.sum())
        scores_with_demand = self.paper_scores[problem.demands > 0]
        self._statistics = describe(scores_with_demand)
        self.min_score = self._statistics.min_score
        self.lowest_decile_mean = self._statistics.lowest_decile_mean
        self.gini = gini(scores_with_demand)

        self.envy = paper_envy(problem, given.pairs, self.paper_scores)
        self.total_envy = float(self.envy.envy.sum())
        self.wef1_violations = int(self.envy.violations.sum())

    @property
    def share_of_optimum(self) -> float | None:
        """The welfare over the largest total under the rules that a flow can hold.

        It is None if the assignment is invalid, or the optimum was skipped or is not above 0.
        """
        optimum = self._yardsticks.optimum
        if optimum is None or optimum <= 0 or not self.valid:
            return None
        return min(self.welfare / optimum, 1.0)  # it can exceed that by rounding

    @property
    def min_score_bound(self) -> float | None:
        """A score that no valid assignment's lowest paper can exceed; None with no demand."""
        ceilings = self._yardsticks.ceilings
        if self.valid:  # the two are added up in different orders, so a ceiling can round lower
            ceilings = np.maximum(ceilings, self.paper_scores)
        ceilings = ceilings[self.problem.demands > 0]
        return float(ceilings.min()) if len(ceilings) else None

    @cached_property
    def diversity(self) -> float | None:
        """The distinct known labels per review, averaged over papers; None without labels."""
        return diversity(self.problem, self.pair_set)

    @cached_property
    def coauthors_together(self) -> int | None:
        """How often two co-authors review the same paper; None without `keep_apart` or `authors`.

        They are the couples of `keep_apart`, or if it has none, those who share a submission.
        """
        return coauthors_together(self.problem, self.pair_set)

    @cached_property
    def cycles_of_two(self) -> int | None:
        """How many couples review each other's papers, whoever bid; None without `authors`."""
        return cycles_of_two(self.problem, self.pair_set)

    @cached_property
    def cycles_of_three(self) -> int | None:
        """How many cycles there are of three people, each reviewing a paper by the next.

        Each direction counts once, whoever bid. It is None without `authors`.
        """
        return cycles_of_three(self.problem, self.pair_set)

    def to_dict(self) -> PlainDict:
        """Return every figure, in a new dictionary that `json.dumps` takes.

        Returns:
            The keys that docs/audit.md defines. Besides the statistics, `worst_papers`,
            `needs_recruiting`, `worst_envy` and `topics` say where to act. Under probability
            limits, `limits` gives their price.
        """
        plain = self.figures.to_dict() | self.verdict.to_dict()
        if self.problem.limits:
            plain["limits"] = self._limit_figures().to_dict()
        return plain

    @property
    def verdict(self) -> Verdict:
        """Whether it can be sent out, as far as the problem alone shows."""
        reasons = reasons_in(self.problem, self.breaches, self.unfilled, self.wef1_violations)
        return Verdict(reasons, what_was_checked(self.problem))

    def _limit_figures(self) -> LimitFigures:
        """Return the price of the limits. It is not among `figures`, as it takes another flow."""
        description = str(self.problem.limits)
        best = self._yardsticks.price_of_limits
        if best is None:
            return LimitFigures(description=description)
        return LimitFigures(
            description=description,
            optimum_within=best.within_limits,
            price=best.price,
            share_of_optimum_within=best.share_reached(self.welfare) if self.valid else None,
        )

    @property
    def limits_in_words(self) -> str | None:
        """The probability limits and their price, as a run's summary has them; None without any."""
        if not self.problem.limits:
            return None
        total = self.welfare if self.valid else None
        best = self._yardsticks.price_of_limits
        return price_in_words(self.problem, best, "this assignment", total)

    def explain(self, paper: str) -> PlainDict:
        """Say why a paper has its reviewers, and not each better one.

        This judges the assignment as it stands, not the history of the solver that made it.

        Args:
            paper: The paper's id.

        Returns:
            A dictionary with `paper`, `demand`, `score` and two lists, each with the best first.
            `reviewers` has the `reviewer`, `score`, `rank` and `forced` of each of its own.
            `better_reviewers` has those who score above its worst, or all others if it is short:
            each `reviewer` and `score`, the `reason` why not, and any `papers` in the way.

        Raises:
            InputError: If no paper has this id.
        """
        return self.paper_explanation(paper).to_dict()

    def explain_reviewer(self, reviewer: str) -> PlainDict:
        """Say why a reviewer has their papers, and not those that suit them better.

        Args:
            reviewer: The reviewer's id.

        Returns:
            A dictionary with `reviewer`, `load`, `min_papers`, `max_papers` and two lists, each
            with the best first. `papers` has the `paper`, `score`, `rank` and `forced` of each of
            their own. `better_papers` has up to twenty that score above their worst, or any others
            if they have room: each `paper` and `score`, the `reason` why not, and any `papers` in
            the way.

        Raises:
            InputError: If no reviewer has this id.
        """
        return self.reviewer_explanation(reviewer).to_dict()

    def __str__(self) -> str:
        from .summary.text import audit_as_text  # tabulate is slow to import

        return audit_as_text(self, self.verdict, LIBRARY)

    def paper_explanation(self, paper: str) -> PaperExplanation:
        """Return what `explain` says of the paper with this id, as a dataclass."""
        return explain_paper(self.seats, self.paper_scores, str(paper))

    def reviewer_explanation(self, reviewer: str) -> ReviewerExplanation:
        """Return what `explain_reviewer` says of the reviewer with this id, as a dataclass."""
        return explain_reviewer(self.seats, self.paper_scores, str(reviewer))

    @cached_property
    def seats(self) -> Seats:
        """The assignment in the form that explanations ask questions of. They never change it."""
        return Seats(self.as_asked, self.pair_set)

    @cached_property
    def as_asked(self) -> Problem:
        """The `problem` with the whole demands of its short papers."""
        if not self.unfilled:
            return self.problem
        demands = self.problem.demands.copy()
        demands[list(self.unfilled)] += list(self.unfilled.values())
        return with_bounds(self.problem, demands=demands)

    @property
    def paper_topics(self) -> Ints:
        """Each paper's topic, as an index into `figures.topics.clusters`."""
        return self._yardsticks.topics.clusters

    @cached_property
    def reviewer_means(self) -> Floats:
        """Each reviewer's mean score for their papers, or NaN if they have none."""
        return reviewers.mean_scores(self.problem, self.pair_set)

    @cached_property
    def figures(self) -> Figures:
        """What `to_dict` returns, as a dataclass."""
        problem = self.problem
        yardsticks = self._yardsticks
        scores = self.paper_scores
        return Figures(
            valid=self.valid,
            breaches=tuple(self.breaches),
            welfare=self.welfare,
            min_score_bound=self.min_score_bound,
            statistics=self._statistics,
            gini=self.gini,
            total_envy=self.total_envy,
            total_weighted_envy=float(self.envy.weighted_envy.sum()),
            wef1_violations=self.wef1_violations,
            envious_papers=int(np.count_nonzero(self.envy.violations)),
            envied_papers=int(np.count_nonzero(self.envy.envied_by)),
            loads=reviewers.reviewers_by_load(self.loads),
            reviewer_scores=reviewers.reviewer_scores(self.reviewer_means, self.loads),
            reviewer_side=reviewers.reviewer_side(problem, self.pair_set),
            worst_papers=weak_spots.worst_papers(self.as_asked, self.pair_set, scores),
            needs_recruiting=weak_spots.needs_recruiting(problem, scores, yardsticks.ceilings),
            worst_envy=weak_spots.worst_envy(problem, self.pair_set, self.envy),
            topics=weak_spots.topic_analysis(yardsticks, scores, self.envy, self.as_asked.demands),
            diversity=self.diversity,
            coauthors_together=self.coauthors_together,
            cycles_of_two=self.cycles_of_two,
            cycles_of_three=self.cycles_of_three,
            sources=source_figures(problem, self.pair_set, self.facts),
            bids=bid_figures(problem, self.pair_set, self.facts),
            optimum=yardsticks.optimum,  # last, as another thread may still be looking for it
            optimum_is_bound=yardsticks.optimum_is_bound,
            share_of_optimum=self.share_of_optimum,
        )


def audit(
    problem: Problem, assignment: object, *, optimum: bool = True, partial: bool = False
) -> Audit:
    """Judge an assignment, whoever made it.

    An assignment that breaks a requirement, or names an unknown id, raises no error: the result
    lists its `breaches`.

    Args:
        problem: The scores, conflicts, demands, loads and any rules.
        assignment: An `Assignment`, a DataFrame of `paper` and `reviewer`, a papers x reviewers
            array, a list of each paper's reviewer indices, or a mapping from paper id to
            reviewer ids.
        optimum: Whether to find the largest total score when a figure first needs it. Without it
            the audit is quicker, and `share_of_optimum` and the price of any limits are None.
        partial: Whether a paper may be short of reviewers. It is then no breach, and is judged by
            the reviews that it has.

    Returns:
        The `Audit`. Print it for its tables, or read its attributes.

    Raises:
        InputError: If the assignment is in none of these forms, or its shape is not the problem's.
    """
    given = as_submission(problem, assignment)
    served = as_served(problem, given.pairs) if partial else problem
    yardsticks = Yardsticks(served, with_optimum=optimum)
    return Audit(
        yardsticks, assignment if isinstance(assignment, Assignment) else given, problem.demands
    )


def _unfilled(problem: Problem, assignment: object, demands: Ints | None) -> Mapping[int, int]:
    """Return the reviews that short papers lack, by their indices, where that is accepted."""
    missing = np.zeros_like(problem.demands) if demands is None else demands - problem.demands
    if isinstance(assignment, Assignment) and not missing.any():
        is_as_solved = np.array_equal(assignment.problem.demands, problem.demands)
        return assignment.unfilled if is_as_solved else {}
    return {paper: int(missing[paper]) for paper in np.flatnonzero(missing).tolist()}


def as_served(problem: Problem, pairs: Pairs) -> Problem:
    """Return the problem with the demands of short papers lowered to the reviews that they got."""
    return with_bounds(problem, demands=np.minimum(problem.demands, pairs.per_row()))
