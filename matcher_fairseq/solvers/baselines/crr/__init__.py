"""Constrained Round Robin, after Aziz, Huang, Mattei and Segal-Halevi (arXiv 1908.00161).

A paper ranks its reviewers in *classes* of equal score. The *neediest* papers are those with the
lowest share of their demand, and the *target* is a share of the largest total score.

until every paper is full                                           _pick_until_full
    the first neediest paper that can picks from its best class     _pick_from_best_class
    it can if the picks have a completion that reaches the target   cycles.try_to_force
    if none can, each drops its best class                          _take_turns
"""

import math

import numpy as np

from ....kernels.jit import compiled, kernel
from ....problem import Problem
from ....problem.arrays import Floats, Ints
from ....problem.pairs import Pairs
from ...found import Found
from ...optimum import optimal_flow
from ...run import Run
from .completion import Completion, new_completion
from .cycles import try_to_force

# The turns in one call of the kernel. With more, the progress bar and Ctrl-C wait longer.
TURNS_AT_ONCE = 64


def crr(problem: Problem, run: Run) -> Found:
    """Return the round robin's assignment, which reaches `options.welfare_share` of the optimum."""
    optimum = optimal_flow(problem, run)
    completion = new_completion(problem, optimum, run.options.welfare_share)
    _pick_until_full(problem, completion, run)
    seats = completion.seats
    pairs = Pairs.of(seats.papers, seats.reviewers, problem.shape).union(problem.forced)
    target = f"{100 * run.options.welfare_share:g}% of the largest total score"
    return Found(pairs, f"Constrained Round Robin, with a target of {target}")


def _pick_until_full(problem: Problem, completion: Completion, run: Run) -> None:
    """Give the neediest papers turns, until every seat of the completion has been picked."""
    counts = problem.forced.per_row()
    lists = completion.lists
    padded_scores = np.append(lists.scores, 0.0)  # the last papers' lists may be empty
    best_classes = padded_scores[lists.untried]
    open_seats = int((problem.demands - counts).sum())
    with run.progress_bar("Picking", open_seats) as bar:
        while (counts < problem.demands).any():
            neediest = _neediest_papers(counts, problem.demands)
            calls = math.ceil(len(neediest) / TURNS_AT_ONCE)
            for papers in np.array_split(neediest, calls):
                picks_before = counts[papers].sum()
                _take_turns(completion, papers, best_classes, counts)
                bar.update(int(counts[papers].sum() - picks_before))


def _neediest_papers(counts: Ints, demands: Ints) -> Ints:
    """Return, of the papers that are not full, those with the lowest share of their demand."""
    unfinished = np.flatnonzero(counts < demands)
    shares = counts[unfinished] / demands[unfinished]
    return unfinished[shares == shares.min()]


@kernel
def _take_turns(completion: Completion, papers: Ints, best_classes: Floats, counts: Ints) -> None:
    """Let each of the papers pick one reviewer from its best class, or else drop that class.

    A paper that cannot pick now cannot after a later one has, so it drops its class at once.
    `best_classes` has the score of each paper's best class, and `counts` its number of reviewers.
    """
    lists = completion.lists
    for paper in papers:
        if _pick_from_best_class(completion, paper, best_classes[paper]):
            counts[paper] += 1
        else:
            best_classes[paper] = lists.scores[lists.untried[paper]]


@compiled
def _pick_from_best_class(completion: Completion, paper: int, class_score: float) -> bool:
    """Pick the first reviewer of this score that the target allows, and say whether there was one.

    Picks only add constraints, so a reviewer who was refused once is never tried again.
    """
    lists = completion.lists
    while lists.untried[paper] < lists.ends[paper]:
        place = lists.untried[paper]
        if lists.scores[place] != class_score:
            break
        is_picked = try_to_force(completion, paper, place)
        lists.untried[paper] += 1
        if is_picked:
            return True
    return False
