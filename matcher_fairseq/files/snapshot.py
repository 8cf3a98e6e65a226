"""All that a venue says about one assignment configuration, and the problem that it makes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..messages.logs import warn
from ..messages.wording import named
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.pairs import Pairs
from ..problem.scores import Scores
from .roster import Roster
from .systems.matcher import attribute_rules
from .tables.reader import Reader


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
    solver: str
    probability_limit: float
    perturbation: float
    bad_match_thresholds: list[float]

    def limit_fault(self) -> str:
        return (
            f"The form's randomized_probability_limits is {self.probability_limit:g}, and cannot "
            "be used: a limit must be in (0, 1]. Mend it, or give --probability_limits."
        ) * (not 0 < self.probability_limit <= 1)


def capped_loads(settings: Settings, custom: dict[str, int], reviewers: list[str]) -> Ints:
    """As in the matcher, a custom load only lowers the cap, unless the cap is 0."""
    cap = settings.max_papers
    loads = np.array([custom.get(reviewer, cap) for reviewer in reviewers])
    return np.minimum(loads, cap) if cap else loads


@dataclass(frozen=True)
class Snapshot:
    """Ids are sorted. `rules` is in the matcher's JSON form.

    `aliases` maps reviewers' other names to their ids. `deployed` are the [paper, reviewer] pairs
    to keep; either may be outside this match.
    """

    settings: Settings
    papers: list[str]
    reviewers: list[str]
    scores: Scores
    conflicts: Pairs
    forced: Pairs
    custom_demands: dict[str, int]
    custom_max_papers: dict[str, int]
    rules: dict[str, Any]
    aliases: dict[str, str]
    deployed: list[list[str]]

    def demands(self) -> Ints:
        usual = self.settings.user_demand
        return np.array([self.custom_demands.get(paper, usual) for paper in self.papers])

    def max_papers(self) -> Ints:
        return capped_loads(self.settings, self.custom_max_papers, self.reviewers)

    def roster(self, reader: Reader) -> Roster:
        return Roster(self.papers, self.reviewers, reader, aliases=self.aliases)

    def problem(
        self,
        demands: Ints | None = None,
        max_papers: Ints | None = None,
        min_papers: Ints | None = None,
        **rules: Any,
    ) -> Problem:
        """`rules` are more arguments for `Problem`; attribute rules add to the venue's."""
        own = attribute_rules(self.rules, self.roster(Reader()), "The venue's rules")
        rules["attribute_constraints"] = own + rules.get("attribute_constraints", [])
        demands = self.demands() if demands is None else demands
        maximums = self.max_papers() if max_papers is None else max_papers
        # A minimum follows a custom load down, and that is no cause for a warning.
        custom = maximums != self.settings.max_papers
        least = self.settings.min_papers if min_papers is None else min_papers
        minimums = np.where(custom, np.minimum(least, maximums), least)
        kept, served, busy = self._deployed(
            self.conflicts.union(rules.get("authors") or self.conflicts)
        )
        return Problem(
            self.scores,
            np.maximum(demands - served, kept.per_row()),
            np.maximum(maximums - busy, kept.per_column()),
            min_papers=np.maximum(minimums - busy, 0),
            conflicts=self.conflicts,
            forced=self.forced.union(kept),
            allow_zero_scores=self.settings.allow_zero_score_assignments,
            papers=self.papers,
            reviewers=self.reviewers,
            **rules,
        )

    def _deployed(self, conflicts: Pairs) -> tuple[Pairs, Ints, Ints]:
        """The pairs that can be forced; and per paper and per reviewer, those that only count."""
        places = self.roster(Reader())
        papers, reviewers = (
            np.array(
                [places.names(noun).exact.get(pair[side], -1) for pair in self.deployed], np.int64
            )
            for side, noun in enumerate(("paper", "reviewer"))
        )
        inside = (papers >= 0) & (reviewers >= 0)
        barred = inside & conflicts.contains(np.maximum(papers, 0), reviewers)
        if barred.any():
            # Not by reviewer: one of the papers may be the chair's own.
            where = named("paper", sorted({self.papers[paper] for paper in papers[barred]}))
            warn([f"A deployed reviewer is in conflict on {where}, and counts until removed."])
        kept = inside & ~barred
        served, busy = (
            np.bincount(side[~kept & (side >= 0)], minlength=count)
            for side, count in zip((papers, reviewers), places.shape, strict=True)
        )
        return places.known_pairs(papers[kept], reviewers[kept]), served, busy
