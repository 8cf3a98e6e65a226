"""One basis for scores, and the neutral scores of those on whom it has nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..problem.arrays import Flags, Ints, ShortFloats

# The reviewers over whom a neutral score is averaged. More take longer, and barely change it.
MOST_AVERAGED = 500


@dataclass(frozen=True, kw_only=True)
class Basis:
    """The scores that the topics give, or the texts.

    Attributes:
        scores_of: Returns a new float32 matrix of some reviewers x all papers, from 0 to 1.
        knows_paper: Which papers have anything to be scored by. Some do.
        knows_reviewer: Likewise the reviewers.
    """

    scores_of: Callable[[Ints], ShortFloats]
    knows_paper: Flags
    knows_reviewer: Flags

    def with_neutral_scores(self, reviewers: Ints) -> ShortFloats:
        """Return some reviewers' scores for all papers, with averages where a side is unknown.

        An unknown reviewer scores as a paper's average reviewer does. An unknown paper scores as
        the average pair, with everyone.
        """
        scores = self.scores_of(reviewers)
        scores[~self.knows_reviewer[reviewers]] = self._averages
        scores[:, ~self.knows_paper] = self._averages[self.knows_paper].mean()
        return scores

    @cached_property
    def _averages(self) -> ShortFloats:
        """Each paper's mean score over the known reviewers, or a sample of them."""
        known = np.flatnonzero(self.knows_reviewer)
        sample = np.random.default_rng(0).permutation(known)[:MOST_AVERAGED]
        return self.scores_of(sample).mean(axis=0)
