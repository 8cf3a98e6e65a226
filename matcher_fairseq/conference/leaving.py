"""Takes papers and reviewers out of a conference, with all their scores and pairs."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..problem.arrays import Flags
from ..problem.edges import Edges
from ..problem.pairs import Pairs
from ..problem.probability_limits import Limits
from ..problem.scores import DenseScores, Scores, SparseScores
from .facts import Facts, GivenRules, ScoreSet


def without(
    facts: Facts, *, papers: Collection[str] = (), reviewers: Collection[str] = ()
) -> Facts:
    """Return the facts in which these have no row or column. They are still known by their ids."""
    if not papers and not reviewers:
        return facts
    staying = _Staying(
        rows=np.array([paper not in papers for paper in facts.papers]),
        columns=np.array([reviewer not in reviewers for reviewer in facts.reviewers]),
    )
    gone = {name: paper for name, paper in facts.papers.items() if name in papers}
    limits = facts.limits
    order = facts.assignments.order
    if order is not None:
        new_row = np.cumsum(staying.rows) - 1
        order = [int(new_row[row]) for row in order if staying.rows[row]]
    return replace(
        facts,
        papers={name: paper for name, paper in facts.papers.items() if name not in gone},
        other_papers={**facts.other_papers, **gone},
        reviewers=[reviewer for reviewer in facts.reviewers if reviewer not in reviewers],
        scores=[staying.score_set(each) for each in facts.scores],
        conflicts=staying.pairs(facts.conflicts),
        forced=staying.pairs(facts.forced),
        limits=None if limits is None else Limits(*staying.stored(limits), limits.default),
        rules=staying.rules(facts.rules),
        assignments=facts.assignments._replace(order=order),
    )


class _Staying(NamedTuple):
    """Which rows and columns stay. Each method returns what remains of its argument."""

    rows: Flags
    columns: Flags

    def _are_inside(self, pairs: Pairs) -> Flags:
        return self.rows[pairs.rows] & self.columns[pairs.columns]

    def pairs(self, pairs: Pairs) -> Pairs:
        kept = pairs.only(self._are_inside(pairs))
        new_row = np.cumsum(self.rows) - 1
        new_column = np.cumsum(self.columns) - 1
        shape = (int(self.rows.sum()), int(self.columns.sum()))
        return Pairs.from_sorted(new_row[kept.rows], new_column[kept.columns], shape)

    def stored(self, scores: SparseScores) -> Edges:
        return Edges(self.pairs(scores.stored), scores.values[self._are_inside(scores.stored)])

    def scores(self, scores: Scores) -> Scores:
        if isinstance(scores, SparseScores):
            return SparseScores(*self.stored(scores), scores.default)
        whole = scores.block(slice(0, scores.shape[0]))
        return DenseScores(whole[np.ix_(self.rows, self.columns)])

    def score_set(self, given: ScoreSet) -> ScoreSet:
        bids = given.bids
        if bids is not None:
            bids = bids.only(self._are_inside(bids.pairs))._replace(pairs=self.pairs(bids.pairs))
        return given._replace(scores=self.scores(given.scores), bids=bids)

    def rules(self, rules: GivenRules) -> GivenRules:
        groups, keep_apart, authors, bids = rules
        of_couples = _Staying(self.columns, self.columns)
        return GivenRules(
            groups,
            keep_apart=None if keep_apart is None else of_couples.pairs(keep_apart),
            authors=None if authors is None else self.pairs(authors),
            bids=None if bids is None else self.pairs(bids),
        )
