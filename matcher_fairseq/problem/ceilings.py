"""The most that a paper could score, which bounds the lowest paper of any assignment.

A paper's *ceiling* is the total of its forced reviewers and the best eligible ones for its other
seats, as if it had no rival and there were no rules.
"""

import numpy as np

from . import Problem
from .arrays import Flags, Floats
from .eligibility import available_pairs


def ceilings(problem: Problem) -> Floats:
    """Return each paper's ceiling."""
    has_room = problem.has_room
    return np.array([_ceiling(problem, has_room, paper) for paper in range(problem.shape[0])])


def lowest_ceiling(problem: Problem, totals: Floats) -> float | None:
    """Return the lowest ceiling of the papers that need reviews, or None if none does.

    `totals` are the papers' scores in any valid assignment. No ceiling is below the paper's total,
    so only the papers with the lowest totals have to be looked at.
    """
    papers = np.flatnonzero(problem.demands)
    if not len(papers):
        return None
    has_room = problem.has_room
    lowest = np.inf
    for paper in papers[np.argsort(totals[papers])].tolist():
        if totals[paper] >= lowest:
            break
        # The two are added up in different orders, so rounding could put the ceiling lower.
        ceiling = max(_ceiling(problem, has_room, paper), totals[paper])
        lowest = min(lowest, ceiling)
    return float(lowest)


def _ceiling(problem: Problem, has_room: Flags, paper: int) -> float:
    """Return one paper's ceiling. `has_room` is the problem's, worked out once for all papers."""
    forced = problem.forced.row(paper)
    open_seats = max(int(problem.demands[paper]) - len(forced), 0)
    is_candidate = has_room & available_pairs(problem).row(paper)
    is_candidate[forced] = False
    total = _best_scores(problem, paper, is_candidate, open_seats).sum()
    if len(forced):
        total += problem.scores.at(paper, forced).sum()
    return float(total)


def _best_scores(problem: Problem, paper: int, is_candidate: Flags, count: int) -> Floats:
    """Return the paper's `count` highest scores among the candidates, without any barred 0."""
    reviewers, stored_scores = problem.scores.stored_row(paper)
    is_stored_candidate = is_candidate[reviewers]
    unscored = int(np.count_nonzero(is_candidate) - np.count_nonzero(is_stored_candidate))
    defaults = np.full(min(count, unscored), problem.scores.default)
    scores = np.append(stored_scores[is_stored_candidate], defaults)
    if not problem.allow_zero_scores:
        scores = scores[scores != 0]
    best_first = np.sort(scores)[::-1]
    return best_first[:count]
