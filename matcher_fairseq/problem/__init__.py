"""A reviewer-assignment problem, validated once."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..messages.front_ends import LIBRARY
from ..messages.notices import Notice
from ..messages.wording import named
from . import validation
from .arrays import Flags, Ints, blocks, read_only
from .draw import Draw
from .kinds import AboutProblem
from .pairs import Pairs
from .probability_limits import as_limits
from .rules import Rules, attribute_groups, institution_groups
from .scores import SparseScores


class Problem:
    """Who can review what, how well, and how much. Read-only.

    `scores`, `conflicts` and `forced` are papers x reviewers, as NumPy or SciPy sparse matrices.
    Pairs that sparse scores leave out have `default_score`. `demands`, `max_papers` and
    `min_papers` are one number for all, or one each. `papers` and `reviewers` are ids for
    messages. Float64 scores are read in place, so do not change them while the problem is in use.

    The rules are optional. `attribute_constraints` is the matcher's list of dicts. `institutions`
    has a name, a list of names or None for each reviewer. `authors` (papers x reviewers) forbids
    reciprocal reviewing; with `bids`, only where both people bid.

    `probability_limits` caps each pair's chance: one number, or a matrix. Pairs that a sparse one
    leaves out have no limit, and a limit of 0 is a conflict.
    """

    draw: Draw | None = None  # a randomized solver works on a copy that has one

    def __init__(
        self,
        scores: Any,
        demands: ArrayLike,
        max_papers: ArrayLike,
        *,
        min_papers: ArrayLike = 0,
        conflicts: Any = None,
        forced: Any = None,
        allow_zero_scores: bool = True,
        default_score: float = 0.0,
        papers: Iterable[object] | None = None,
        reviewers: Iterable[object] | None = None,
        attribute_constraints: Iterable[Mapping[str, Any]] | None = None,
        institutions: Sequence[Any] | None = None,
        max_per_institution: int = 1,
        authors: Any = None,
        bids: Any = None,
        probability_limits: Any = None,
    ) -> None:
        self.scores = validation.as_scores(scores, default_score)
        self.shape = self.scores.shape
        self.papers = validation.as_ids(papers, self.shape[0], "paper")
        self.reviewers = validation.as_ids(reviewers, self.shape[1], "reviewer")
        validation.check_finite(self.scores, self.papers, self.reviewers)
        self.demands = validation.as_counts(demands, "demands", "paper", self.papers)
        validation.check_demands(self.demands, self.papers)
        self.max_papers = validation.as_counts(max_papers, "max_papers", "reviewer", self.reviewers)
        groups = attribute_groups(attribute_constraints, self.shape[1])
        groups += institution_groups(institutions, max_per_institution, self.shape[1])
        self.rules = Rules(self.shape[1], groups, *self._authors_and_bids(authors, bids))
        self.limits = as_limits(probability_limits, self.papers, self.reviewers)
        conflicts = validation.as_pairs(conflicts, "conflicts", self.shape)
        self.conflicts = conflicts.union(self.limits.barred)
        if self.rules.authors is not None:
            self.conflicts = self.conflicts.union(self.rules.authors)
        self.forced = validation.as_pairs(forced, "forced", self.shape, signs=(0, 1))
        self._check_forced_pairs()
        # With no scores at all the matcher makes a random match, whatever the flag says.
        self.allow_zero_scores = bool(allow_zero_scores) or self.scores.all_zero
        asked = validation.as_counts(min_papers, "min_papers", "reviewer", self.reviewers)
        self.min_papers, self.notices = self._lowered_minimums(asked)
        self._frozen = True

    def __setattr__(self, name: str, value: object) -> None:
        if hasattr(self, "_frozen"):
            raise AttributeError(f"A Problem is read-only; make a new one to change {name}.")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<Problem: {self.shape[0]} papers, {self.shape[1]} reviewers>"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where the problem is not quite what was asked for, as text."""
        return tuple(LIBRARY.word(notice) for notice in self.notices)

    @property
    def has_room(self) -> Flags:
        """Per reviewer, beyond their forced pairs."""
        return self.max_papers > self.forced.per_column()

    def without_rules(self) -> "Problem":
        """The same scores, conflicts and loads. Authors stay conflicted with their own papers."""
        if not self.rules:
            return self
        plain = copy.copy(self)
        vars(plain)["rules"] = Rules(self.shape[1])
        return plain

    def _authors_and_bids(self, authors: Any, bids: Any) -> tuple[Pairs | None, Pairs | None]:
        if authors is None and bids is not None:
            raise InputError(
                "bids only narrow the rule against reciprocal reviewing; give authors."
            )
        return (
            None if authors is None else validation.as_pairs(authors, "authors", self.shape),
            None if bids is None else validation.as_pairs(bids, "bids", self.shape, signs=(0, 1)),
        )

    def _check_forced_pairs(self) -> None:
        papers, reviewers = self.forced.rows, self.forced.columns
        for pair in np.flatnonzero(self.conflicts.contains(papers, reviewers))[:1]:
            why = ", by a probability limit of 0" * (not self.limits.at(papers, reviewers)[pair])
            raise InputError(
                f"Paper {self.papers[papers[pair]]} and reviewer {self.reviewers[reviewers[pair]]} "
                f"are both forced and in conflict{why}; remove one of the two."
            )

    def _lowered_minimums(self, asked: Ints) -> tuple[Ints, tuple[Notice, ...]]:
        minimums = np.minimum(asked, self.max_papers)
        notices = []
        if (minimums < asked).any():
            change = "was above max papers, and is lowered to it"
            notices.append(self._about(minimums < asked, AboutProblem.MINIMUM_LOWERED, change))
        if minimums.any() and not self.allow_zero_scores:
            idle = (minimums > 0) & ~self._has_scored_paper()
            minimums[idle] = 0
            if idle.any():
                change = "is dropped: no paper without a constraint has a score other than 0"
                notices.append(self._about(idle, AboutProblem.MINIMUM_DROPPED, change))
        return read_only(minimums), tuple(notices)

    def _about(self, chosen: Flags, kind: AboutProblem, change: str) -> Notice:
        reviewers = [self.reviewers[index] for index in np.flatnonzero(chosen)]
        text = f"Min papers of {named('reviewer', reviewers)} {change}."
        return Notice(kind, text, {"reviewers": reviewers})

    def _has_scored_paper(self) -> Flags:
        scores, fixed = self.scores, self.conflicts.union(self.forced)
        if isinstance(scores, SparseScores):
            count = np.bincount(scores.stored.columns[scores.values != 0], minlength=self.shape[1])
            if scores.default != 0:
                count += self.shape[0] - scores.stored.per_column()
        else:
            count = np.zeros(self.shape[1], np.int64)
            for rows in blocks(*self.shape):
                count += (scores.block(rows) != 0).sum(axis=0)
        taken = fixed.columns[scores.at(fixed.rows, fixed.columns) != 0]
        return count > np.bincount(taken, minlength=self.shape[1])
