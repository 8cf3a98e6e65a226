"""The audit: validity, the statistics of the paper's tables, and what to act on."""

from functools import cached_property
from typing import Any

import numpy as np

from ..assignment.submission import as_submission
from ..problem import Problem
from ..problem.arrays import Floats
from ..problem.breaches import find_breaches
from ..problem.pairs import Pairs
from ..problem.variants import with_bounds
from .envy import paper_envy, reviewer_side
from .statistics import describe, gini
from .yardsticks import Yardsticks

EXAMPLES = 10


class Audit:
    """Papers with demand 0 are in no statistic. One that is undefined is None.

    The optimum, the topics and the reviewers' side are worked out when first asked for.
    """

    def __init__(self, yardsticks: Yardsticks, assignment: Any) -> None:
        self._yardsticks, self.problem = yardsticks, yardsticks.problem
        problem = self.problem
        self._pairs, faults, _ = as_submission(problem, assignment)
        self.breaches = [*faults, *find_breaches(problem, self._pairs)]
        self.valid = not self.breaches
        self.paper_scores = problem.scores.totals(self._pairs)
        self.loads = self._pairs.per_column()
        self._envy = paper_envy(problem, self._pairs, self.paper_scores)
        self._described = describe(self.paper_scores[problem.demands > 0])
        self.welfare = float(self.paper_scores.sum())
        self.min_score = self._described["min_score"]
        self.lowest_decile_mean = self._described["lowest_decile_mean"]
        self.gini = gini(self.paper_scores[problem.demands > 0])
        self.total_envy = float(self._envy.envy.sum())
        self.wef1_violations = int(self._envy.violations.sum())

    @property
    def share_of_optimum(self) -> float | None:
        optimum = self._yardsticks.optimum
        if optimum is None or optimum <= 0 or not self.valid:
            return None
        return min(self.welfare / optimum, 1.0)  # it can exceed that by rounding

    @property
    def min_score_bound(self) -> float | None:
        """No valid assignment's lowest paper scores more."""
        ceilings = self._yardsticks.ceilings[self.problem.demands > 0]
        return float(ceilings.min()) if len(ceilings) else None

    def to_dict(self) -> dict[str, Any]:
        """Everything, as `audit --json` prints it."""
        return {
            "valid": self.valid,
            "breaches": [breach._asdict() for breach in self.breaches],
            "welfare": self.welfare,
            "optimum": self._yardsticks.optimum,
            "optimum_is_bound": self._yardsticks.optimum_is_bound,
            "min_score_bound": self.min_score_bound,
            "share_of_optimum": self.share_of_optimum,
            **self._described,
            "gini": self.gini,
            "total_envy": self.total_envy,
            "total_weighted_envy": float(self._envy.weighted_envy.sum()),
            "wef1_violations": self.wef1_violations,
            "envious_papers": int(np.count_nonzero(self._envy.violations)),
            "envied_papers": int(np.count_nonzero(self._envy.envied_by)),
            "loads": {str(k): n for k, n in enumerate(np.bincount(self.loads).tolist()) if n},
            "reviewer_scores": self._reviewer_scores(),
            "reviewer_side": dict(self._reviewer_side),
            "worst_papers": self._worst_papers(),
            "needs_recruiting": self._needs_recruiting(),
            "worst_envy": self._worst_envy(),
            "topics": self._topics(),
        }

    def explain(self, paper: str) -> dict[str, Any]:
        """Why the paper with this id got its reviewers, and not each better one."""
        from .explain import explain_paper

        return explain_paper(self.problem, self._pairs, self.paper_scores, str(paper))

    def explain_reviewer(self, reviewer: str) -> dict[str, Any]:
        """Why the reviewer with this id got their papers, and not those that suit them better."""
        from .explain import explain_reviewer

        return explain_reviewer(self.problem, self._pairs, self.paper_scores, str(reviewer))

    def __str__(self) -> str:
        from .summary.text import audit_as_text

        return audit_as_text(self.to_dict())

    @cached_property
    def _reviewer_means(self) -> Floats:
        """Of their papers' scores; NaN without a paper."""
        pairs = self._pairs
        totals = np.bincount(
            pairs.columns, self.problem.scores.at(pairs.rows, pairs.columns), pairs.width
        )
        return np.where(self.loads, totals / np.maximum(self.loads, 1), np.nan)

    def _reviewer_scores(self) -> dict[str, float | None]:
        means = self._reviewer_means[self.loads > 0]
        return {"without_papers": int((self.loads == 0).sum()), **describe(means)}

    @cached_property
    def _reviewer_side(self) -> dict[str, float | None]:
        return reviewer_side(self.problem, self._pairs)

    def _bundle(self, judge: int, paper: int) -> list[dict[str, Any]]:
        reviewers = self._pairs.row(paper)
        scores = self.problem.scores.at(judge, reviewers).tolist()
        entries = sorted(zip(reviewers.tolist(), scores, strict=True), key=lambda pair: -pair[1])
        return [{"reviewer": self.problem.reviewers[r], "score": score} for r, score in entries]

    def _worst_papers(self) -> list[dict[str, Any]]:
        """Lowest by score per review demanded."""
        problem, papers = self.problem, np.flatnonzero(self.problem.demands)
        ranks = np.argsort(self.paper_scores[papers] / problem.demands[papers], kind="stable")
        return [
            {
                "paper": problem.papers[paper],
                "score": float(self.paper_scores[paper]),
                "reviewers": self._bundle(paper, paper),
            }
            for paper in papers[ranks[:EXAMPLES]]
        ]

    def _needs_recruiting(self) -> list[dict[str, Any]]:
        """Papers whose best possible reviewers score under half of what a typical paper's do."""
        papers, ceilings = np.flatnonzero(self.problem.demands), self._yardsticks.ceilings
        means = ceilings[papers] / self.problem.demands[papers]
        poor = np.count_nonzero(means < max(float(np.median(means)), 0.0) / 2) if len(papers) else 0
        return [
            {
                "paper": self.problem.papers[p],
                "score": float(self.paper_scores[p]),
                "best_possible": float(ceilings[p]),
            }
            for p in papers[np.argsort(means, kind="stable")[:poor]]
        ]

    def _worst_envy(self) -> list[dict[str, Any]]:
        """The worst violation of each of the most envious papers, in the envier's scores."""
        envy, papers = self._envy, self.problem.papers
        return [
            {
                "paper": papers[judge],
                "envies": papers[envy.worst[judge]],
                "beyond_one_reviewer": float(envy.worst_gap[judge]),
                "own_reviewers": self._bundle(judge, judge),
                "envied_reviewers": self._bundle(judge, envy.worst[judge]),
            }
            for judge in np.argsort(-envy.worst_gap, kind="stable")[:EXAMPLES]
            if envy.violations[judge]
        ]

    def _topics(self) -> dict[str, Any]:
        topics, clusters = self._yardsticks.topics, []
        for number, (typical, qualified) in enumerate(
            zip(topics.typical, topics.qualified, strict=True)
        ):
            members = topics.clusters == number
            scores = self.paper_scores[members & (self.problem.demands > 0)]
            served = np.flatnonzero(members & (self.problem.demands > 0))
            lowest = served[np.argsort(scores, kind="stable")[:3]]
            clusters.append(
                {
                    "typical_paper": self.problem.papers[typical],
                    "lowest_papers": [self.problem.papers[paper] for paper in lowest],
                    "papers": int(members.sum()),
                    "mean_score": float(scores.mean()) if len(scores) else None,
                    "envious_papers": int(np.count_nonzero(self._envy.violations[members])),
                    "qualified_reviewers": int(qualified),
                    "qualified_per_paper": float(qualified / members.sum()),
                }
            )
        return {"sampled": topics.sampled, "threshold": topics.threshold, "clusters": clusters}


def as_served(problem: Problem, pairs: Pairs) -> Problem:
    """With the demands of short papers lowered to what they got."""
    return with_bounds(problem, demands=np.minimum(problem.demands, pairs.per_row()))


def audit(
    problem: Problem, assignment: Any, *, optimum: bool = True, partial: bool = False
) -> Audit:
    """Judge an `Assignment`, a papers x reviewers array, each paper's list of reviewer indices,
    or a mapping from paper id to reviewer ids. `optimum=False` skips the welfare optimum.
    With `partial`, a short paper is no breach, and is judged by the reviews that it has.
    """
    given = as_submission(problem, assignment)
    return Audit(
        Yardsticks(as_served(problem, given.pairs) if partial else problem, optimum), given
    )
