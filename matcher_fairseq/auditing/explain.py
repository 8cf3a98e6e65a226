"""Why one paper got its reviewers, or one reviewer their papers, and not each better one."""

from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..messages.wording import listed
from ..problem import Problem
from ..problem.arrays import Floats
from ..problem.breaches import rule_breaches
from ..problem.enviers import enviers, means_per_seat
from ..problem.pairs import Pairs

BETTER_PAPERS = 20


def index_of(problem: Problem, noun: str, name: str) -> int:
    ids = problem.papers if noun == "paper" else problem.reviewers
    if name not in ids:
        raise InputError(f"There is no {noun} {name}. The ids are {listed(ids)}.")
    return ids.index(name)


def explain_reviewer(problem: Problem, pairs: Pairs, totals: Floats, name: str) -> dict[str, Any]:
    reviewer = index_of(problem, "reviewer", name)
    scores, own = problem.scores.transposed.row(reviewer), pairs.transposed.row(reviewer).tolist()
    ranked = [
        p for p in np.argsort(-scores, kind="stable").tolist() if problem.demands[p] or p in own
    ]
    bar = scores[own].min() if len(own) >= max(problem.max_papers[reviewer], 1) else -np.inf

    def entry(paper: int) -> dict[str, Any]:
        return {"paper": problem.papers[paper], "score": float(scores[paper])}

    better = [paper for paper in ranked if scores[paper] > bar and paper not in own]
    return {
        "reviewer": name,
        "load": len(own),
        "min_papers": int(problem.min_papers[reviewer]),
        "max_papers": int(problem.max_papers[reviewer]),
        "papers": [
            {**entry(p), "rank": rank, "forced": reviewer in problem.forced.row(p)}
            for rank, p in enumerate(ranked, 1)
            if p in own
        ],
        "better_papers": [
            {**entry(p), **_Case(problem, pairs, totals, p).why_not_on_it(reviewer)}
            for p in better[:BETTER_PAPERS]
        ],
    }


def explain_paper(problem: Problem, pairs: Pairs, totals: Floats, name: str) -> dict[str, Any]:
    case = _Case(problem, pairs, totals, index_of(problem, "paper", name))
    ranked = np.argsort(-case.scores, kind="stable").tolist()
    served = len(case.own) >= max(problem.demands[case.paper], 1)
    bar = case.scores[case.own].min() if served else -np.inf
    better = [r for r in ranked if case.scores[r] > bar and r not in case.own]
    return {
        "paper": name,
        "demand": int(problem.demands[case.paper]),
        "score": float(totals[case.paper]),
        "reviewers": [
            {**case.entry(r), "rank": rank, "forced": r not in case.movable}
            for rank, r in enumerate(ranked, 1)
            if r in case.own
        ],
        "better_reviewers": [case.why_not(r) for r in better if problem.demands[case.paper]],
    }


class _Case:
    def __init__(self, problem: Problem, pairs: Pairs, totals: Floats, paper: int) -> None:
        self.problem, self.pairs, self.totals, self.paper = problem, pairs, totals, paper
        self.scores, self.loads = problem.scores.row(paper), pairs.per_column()
        self.own: list[int] = pairs.row(paper).tolist()
        self.movable = [r for r in self.own if r not in problem.forced.row(paper)]

    def entry(self, reviewer: int) -> dict[str, Any]:
        return {"reviewer": self.problem.reviewers[reviewer], "score": float(self.scores[reviewer])}

    def why_not(self, reviewer: int) -> dict[str, Any]:
        reason, papers = self._obstacle(reviewer) or self._obstacle_to_swap(reviewer)
        names = [self.problem.papers[paper] for paper in papers]
        return {**self.entry(reviewer), "reason": reason, "papers": names}

    def why_not_on_it(self, reviewer: int) -> dict[str, Any]:
        found = self.why_not(reviewer)
        is_served = len(self.own) >= self.problem.demands[self.paper]
        is_outdone = is_served and (self.scores[self.own] >= self.scores[reviewer]).all()
        if is_outdone and found["reason"] in ("full", "would replace a forced pair"):
            return {"reason": "its reviewers all score at least as much", "papers": []}
        return {"reason": found["reason"], "papers": found["papers"]}

    def _obstacle(self, reviewer: int) -> tuple[str, list[int]] | None:
        problem = self.problem
        if reviewer in problem.conflicts.row(self.paper):
            return "conflict", []
        if problem.max_papers[reviewer] == 0:
            return "max papers is 0", []
        if self.scores[reviewer] == 0 and not problem.allow_zero_scores:
            return "zero scores are not allowed", []
        if self.loads[reviewer] >= problem.max_papers[reviewer]:
            return "full", self.pairs.transposed.row(reviewer).tolist()
        return None

    def _obstacle_to_swap(self, reviewer: int) -> tuple[str, list[int]]:
        worse = [r for r in self.movable if self.scores[r] < self.scores[reviewer]]
        spare = [r for r in worse if self.loads[r] > self.problem.min_papers[r]]
        if len(self.own) < self.problem.demands[self.paper]:
            return "has room, and the paper is short of reviewers", []
        if not worse:
            return "would replace a forced pair", []
        if not spare:
            return "would take a reviewer below min papers", []
        broken = {r: self._broken_rules(r, reviewer) for r in spare}
        if all(broken.values()):
            return f"would break a rule: {broken[spare[0]][0]}", []
        spare = [r for r in spare if not broken[r]]
        outcomes = [
            self._enviers([*set(self.own) - {r}, reviewer]) - self._enviers_now for r in spare
        ]
        if all(outcomes):
            fewest = min(outcomes, key=len)
            return "would cause envy beyond one reviewer in", sorted(fewest)
        by_lot = "; under probability limits, it may not have been drawn" * bool(
            self.problem.limits
        )
        return f"has room; no load, rule or envy forbids the swap{by_lot}", []

    def _broken_rules(self, old: int, new: int) -> list[str]:
        problem, pairs = self.problem, self.pairs
        if not problem.rules:
            return []
        authors = problem.rules.authors
        concerned = [self.paper, *(authors.transposed.row(new) if authors is not None else ())]
        before = pairs.only(np.isin(pairs.rows, concerned))
        replaced = (before.rows == self.paper) & (before.columns == old)
        after = Pairs.of(before.rows, np.where(replaced, new, before.columns), pairs.shape)
        known = rule_breaches(problem, before, among=[self.paper])
        return [
            b.message for b in rule_breaches(problem, after, among=[self.paper]) if b not in known
        ]

    @cached_property
    def _enviers_now(self) -> set[int]:
        return self._enviers(self.own)

    def _enviers(self, bundle: list[int]) -> set[int]:
        return enviers(self.problem, means_per_seat(self.problem, self.totals), self.paper, bundle)
