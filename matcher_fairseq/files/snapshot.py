"""All that a venue says about one assignment configuration, and the problem that it makes."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..messages.logs import warn
from ..messages.wording import named
from ..problem import Problem
from ..problem.arrays import Flags, Ints
from ..problem.pairs import Pairs
from ..problem.probability_limits import Limits
from ..problem.scores import DenseScores, Scores, SparseScores
from .kinds import AboutFile, doubt
from .roster import Roster
from .rule_files import RuleArguments
from .systems.openreview import attribute_rules
from .tables.formats.json_files import JsonObject
from .tables.reader import Reader
from .tables.reviews import IdPair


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
        """Return why the form's probability limit cannot be used, or "" if it can."""
        if 0 < self.probability_limit <= 1:
            return ""
        return (
            f"The form's randomized_probability_limits is {self.probability_limit:g}, and cannot "
            "be used: a limit must be in (0, 1]. Mend it, or give --probability_limits."
        )


def capped_loads(settings: Settings, custom: dict[str, int], reviewers: list[str]) -> Ints:
    """Return the maximums. As in the matcher, a custom one only lowers a cap that is not 0."""
    cap = settings.max_papers
    loads = np.array([custom.get(reviewer, cap) for reviewer in reviewers])
    return np.minimum(loads, cap) if cap else loads


def _pairs_of(stays: Flags, pairs: Pairs) -> Pairs:
    """Return the pairs of the reviewers who stay, with those numbered afresh."""
    kept = pairs.only(stays[pairs.columns])
    new_index = np.cumsum(stays) - 1
    return Pairs.from_sorted(kept.rows, new_index[kept.columns], (pairs.shape[0], int(stays.sum())))


def _scores_of(stays: Flags, scores: Scores) -> Scores:
    """Return the scores of the reviewers who stay."""
    if isinstance(scores, SparseScores):
        values = scores.values[stays[scores.stored.columns]]
        return SparseScores(_pairs_of(stays, scores.stored), values, scores.default)
    return DenseScores(scores.block(slice(0, scores.shape[0])).compress(stays, axis=1))


class DeployedReviews(NamedTuple):
    """The deployed pairs, as a match can take them.

    Attributes:
        forced: Those that can be forced.
        per_paper: How many others each paper has. They only count towards its demand.
        per_reviewer: How many others each reviewer has. They only count towards their load.
    """

    forced: Pairs
    per_paper: Ints
    per_reviewer: Ints


@dataclass(frozen=True)
class Snapshot:
    """A venue as it was when it was downloaded.

    Attributes:
        settings: The form's values.
        papers: The papers' ids, sorted.
        reviewers: The reviewers' ids, sorted.
        scores: The weighted sum of its scores.
        conflicts: The pairs that may not be assigned.
        forced: The pairs that must be.
        custom_demands: The demands that differ from the form's, by id.
        custom_max_papers: Likewise, the loads.
        rules: The attribute rules, in the matcher's JSON form.
        aliases: From the reviewers' other names to their ids.
        deployed: The [paper, reviewer] pairs to keep. Either may be outside this match.
        titles: The papers' titles, by id.
        names: The reviewers' names, by id.
        left_out: The members of its committee whom the user has left out of this match.
    """

    settings: Settings
    papers: list[str]
    reviewers: list[str]
    scores: Scores
    conflicts: Pairs
    forced: Pairs
    custom_demands: dict[str, int]
    custom_max_papers: dict[str, int]
    rules: JsonObject
    aliases: dict[str, str]
    deployed: list[list[str]]
    titles: dict[str, str]
    names: dict[str, str]
    left_out: frozenset[str] = frozenset()

    def demands(self) -> Ints:
        """Return each paper's demand."""
        usual = self.settings.user_demand
        return np.array([self.custom_demands.get(paper, usual) for paper in self.papers])

    def max_papers(self) -> Ints:
        """Return each reviewer's maximum."""
        return capped_loads(self.settings, self.custom_max_papers, self.reviewers)

    def forced_ids(self) -> list[IdPair]:
        """Return the ids of the forced pairs."""
        return [
            (self.papers[row], self.reviewers[column]) for row, column in self.forced.as_tuples()
        ]

    def roster(self, reader: Reader) -> Roster:
        """Return the venue's ids, for looking up those in the user's files."""
        return Roster(
            self.papers,
            self.reviewers,
            reader,
            aliases=self.aliases,
            paper_aliases=self.aliases,
            reviewers_left_out=self.left_out,
        )

    def without(self, left_out: frozenset[str]) -> "Snapshot":
        """Return the venue without these reviewers' scores, conflicts and forced pairs."""
        if not left_out:
            return self
        stays = np.array([name not in left_out for name in self.reviewers])
        return replace(
            self,
            reviewers=[name for name in self.reviewers if name not in left_out],
            scores=_scores_of(stays, self.scores),
            conflicts=_pairs_of(stays, self.conflicts),
            forced=_pairs_of(stays, self.forced),
            left_out=self.left_out | left_out,
        )

    def problem(
        self,
        *,
        demands: Ints | None = None,
        max_papers: Ints | None = None,
        min_papers: Ints | None = None,
        limits: Limits | float = 1.0,
        rules: RuleArguments | None = None,
    ) -> Problem:
        """Return the venue's problem, with any bounds in place of its own, and any more rules."""
        given = rules or RuleArguments()
        own = attribute_rules(self.rules, self.roster(Reader()), "The venue's rules")
        all_rules: RuleArguments = {
            **given,
            "attribute_constraints": own + given.get("attribute_constraints", []),
        }
        demands = self.demands() if demands is None else demands
        maximums = self.max_papers() if max_papers is None else max_papers
        least = self.settings.min_papers if min_papers is None else min_papers
        # A minimum follows a custom load down, and that is no cause for a warning.
        is_custom = maximums != self.settings.max_papers
        minimums = np.where(is_custom, np.minimum(least, maximums), least)

        deployed = self._deployed(self.conflicts.union(given.get("authors", self.conflicts)))
        return Problem(
            self.scores,
            np.maximum(demands - deployed.per_paper, deployed.forced.per_row()),
            np.maximum(maximums - deployed.per_reviewer, deployed.forced.per_column()),
            min_papers=np.maximum(minimums - deployed.per_reviewer, 0),
            conflicts=self.conflicts,
            forced=self.forced.union(deployed.forced),
            allow_zero_scores=self.settings.allow_zero_score_assignments,
            papers=self.papers,
            reviewers=self.reviewers,
            probability_limits=limits,
            **all_rules,
        )

    def _deployed(self, conflicts: Pairs) -> DeployedReviews:
        roster = self.roster(Reader())
        papers = np.array([roster.index_of(pair[0], "paper") for pair in self.deployed], np.int64)
        reviewers = np.array(
            [roster.index_of(pair[1], "reviewer") for pair in self.deployed], np.int64
        )
        is_inside = (papers >= 0) & (reviewers >= 0)
        is_barred = is_inside & conflicts.contains(np.maximum(papers, 0), reviewers)
        if is_barred.any():
            # Not by reviewer: one of the papers may be the chair's own.
            where = named("paper", sorted({self.papers[paper] for paper in papers[is_barred]}))
            text = f"A deployed reviewer is in conflict on {where}, and counts until removed."
            warn([doubt(AboutFile.DEPLOYED_IN_CONFLICT, text)])

        is_forced = is_inside & ~is_barred
        return DeployedReviews(
            forced=roster.known_pairs(papers[is_forced], reviewers[is_forced]),
            per_paper=np.bincount(papers[~is_forced & (papers >= 0)], minlength=len(self.papers)),
            per_reviewer=np.bincount(
                reviewers[~is_forced & (reviewers >= 0)], minlength=len(self.reviewers)
            ),
        )
