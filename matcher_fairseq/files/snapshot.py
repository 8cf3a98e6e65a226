"""All that a venue says about one assignment configuration, and the problem that it makes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.pairs import Pairs
from ...problem.scores import Scores
from ..roster import Roster
from ..systems.matcher import attribute_rules
from ..tables.reader import Reader


@dataclass(frozen=True)
class Settings:
    """The configuration form's own values."""

    configuration: str
    title: str
    user_demand: int
    min_papers: int
    max_papers: int
    alternates: int
    allow_zero_score_assignments: bool


@dataclass(frozen=True)
class Snapshot:
    """Ids are sorted. `rules` is in the matcher's JSON form."""

    settings: Settings
    papers: list[str]
    reviewers: list[str]
    scores: Scores
    conflicts: Pairs
    forced: Pairs
    custom_demands: dict[str, int]
    custom_max_papers: dict[str, int]
    rules: dict[str, Any]

    def demands(self) -> Ints:
        usual = self.settings.user_demand
        return np.array([self.custom_demands.get(paper, usual) for paper in self.papers])

    def max_papers(self) -> Ints:
        """As in the matcher, a custom load only lowers the cap, unless the cap is 0."""
        cap = self.settings.max_papers
        loads = np.array([self.custom_max_papers.get(reviewer, cap) for reviewer in self.reviewers])
        return np.minimum(loads, cap) if cap else loads

    def problem(
        self, demands: Ints | None = None, max_papers: Ints | None = None, **rules: Any
    ) -> Problem:
        """`rules` are more arguments for `Problem`; attribute rules add to the venue's."""
        own = attribute_rules(
            self.rules, Roster(self.papers, self.reviewers, Reader()), "The venue's rules"
        )
        rules["attribute_constraints"] = own + rules.get("attribute_constraints", [])
        maximums = self.max_papers() if max_papers is None else max_papers
        # A minimum follows a custom load down, and that is no cause for a warning.
        custom = maximums != self.settings.max_papers
        least = self.settings.min_papers
        return Problem(
            self.scores,
            self.demands() if demands is None else demands,
            maximums,
            min_papers=np.where(custom, np.minimum(least, maximums), least),
            conflicts=self.conflicts,
            forced=self.forced,
            allow_zero_scores=self.settings.allow_zero_score_assignments,
            papers=self.papers,
            reviewers=self.reviewers,
            **rules,
        )
