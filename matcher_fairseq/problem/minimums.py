"""Lowers the minimum loads that a reviewer could never reach, and says so."""

from collections.abc import Sequence

import numpy as np

from ..messages.notices import Notice
from ..messages.wording import named
from .arrays import Flags, Ints, blocks, read_only
from .kinds import AboutProblem
from .pairs import Pairs
from .scores import Scores, SparseScores


def attainable_minimums(
    asked: Ints,
    *,
    max_papers: Ints,
    reviewers: Sequence[str],
    scores: Scores,
    conflicts: Pairs,
    forced: Pairs,
    allow_zero_scores: bool,
) -> tuple[Ints, list[Notice]]:
    """Return each reviewer's minimum, and a warning for each way in which some were lowered.

    A minimum gives way to the reviewer's maximum. Where zero scores are not allowed, it is dropped
    for a reviewer who scores 0 on every paper that is neither a conflict nor forced.
    """
    notices = []
    minimums = np.minimum(asked, max_papers)
    is_lowered = minimums < asked
    if is_lowered.any():
        change = "was above max papers, and is lowered to it"
        notices.append(_warning(AboutProblem.MINIMUM_LOWERED, reviewers, is_lowered, change))

    if minimums.any() and not allow_zero_scores:
        is_dropped = (minimums > 0) & ~_has_scored_paper(scores, conflicts.union(forced))
        minimums[is_dropped] = 0
        if is_dropped.any():
            change = "is dropped: no paper without a constraint has a score other than 0"
            notices.append(_warning(AboutProblem.MINIMUM_DROPPED, reviewers, is_dropped, change))
    return read_only(minimums), notices


def _warning(
    kind: AboutProblem, reviewers: Sequence[str], is_affected: Flags, change: str
) -> Notice:
    """Return the warning that the minimums of the affected reviewers have changed."""
    affected = [reviewers[index] for index in np.flatnonzero(is_affected).tolist()]
    text = f"Min papers of {named('reviewer', affected)} {change}."
    return Notice(kind, text, {"reviewers": affected})


def _has_scored_paper(scores: Scores, constrained: Pairs) -> Flags:
    """Say for each reviewer whether they have a score other than 0 outside the given pairs."""
    is_scored = scores.at(constrained.rows, constrained.columns) != 0
    among_constrained = np.bincount(constrained.columns[is_scored], minlength=scores.shape[1])
    return _count_scored_papers(scores) > among_constrained


def _count_scored_papers(scores: Scores) -> Ints:
    """Return for each reviewer the number of papers on which their score is not 0."""
    papers, reviewers = scores.shape
    if isinstance(scores, SparseScores):
        counts = np.bincount(scores.stored.columns[scores.values != 0], minlength=reviewers)
        if scores.default != 0:
            counts += papers - scores.stored.per_column()
        return counts
    counts = np.zeros(reviewers, np.int64)
    for rows in blocks(papers, reviewers):
        counts += (scores.block(rows) != 0).sum(axis=0)
    return counts
