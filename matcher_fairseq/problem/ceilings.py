"""The most that a paper could score, which bounds the lowest paper of any assignment."""

import numpy as np

from . import Problem
from .arrays import Flags, Floats
from .eligibility import available_pairs


def _ceiling(problem: Problem, has_room: Flags, paper: int) -> float:
    """The total of its forced and its best eligible reviewers, if it had no rival and no rule."""
    scores, forced = problem.scores, problem.forced.row(paper)
    reviewers, values = scores.stored_row(paper)
    is_open = has_room & available_pairs(problem).row(paper)
    is_open[forced] = False
    seats, stored = max(int(problem.demands[paper]) - len(forced), 0), is_open[reviewers]
    unscored = min(seats, int(np.count_nonzero(is_open) - np.count_nonzero(stored)))
    offers = np.append(values[stored], [scores.default] * unscored)
    offers = offers if problem.allow_zero_scores else offers[offers != 0]
    best = np.sort(offers)[::-1][:seats].sum()
    return float(best + scores.at(paper, forced).sum() if len(forced) else best)


def ceilings(problem: Problem) -> Floats:
    has_room = problem.has_room
    return np.array([_ceiling(problem, has_room, paper) for paper in range(problem.shape[0])])


def lowest_ceiling(problem: Problem, totals: Floats) -> float | None:
    """From a valid assignment's totals: a paper that has reached the bound cannot lower it."""
    papers, bound, has_room = np.flatnonzero(problem.demands), np.inf, problem.has_room
    for paper in papers[np.argsort(totals[papers])].tolist():
        if totals[paper] >= bound:
            break
        bound = min(bound, max(_ceiling(problem, has_room, paper), totals[paper]))
    return float(bound) if len(papers) else None
