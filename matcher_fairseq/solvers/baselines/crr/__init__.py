"""Constrained Round Robin, after Aziz, Huang, Mattei and Segal-Halevi (arXiv 1908.00161).

until every paper is full                                           crr
    the first neediest paper that can picks from its best class     _pick_from_best_class
    it can if the picks have a completion that reaches the target   completion.try_to_force
    if none can, each drops its best class                          take_turns
"""

import numpy as np

from ....kernels.jit import kernel, step
from ....messages.progress import progress_bar
from ....problem import Problem
from ....problem.arrays import Floats, Ints
from ....problem.pairs import Pairs
from ...found import Found
from ...options import Options
from ..tpms import optimal_flow
from .completion import Completion, new_completion, try_to_force

TURNS_AT_ONCE = 64  # between looks at the progress bar and Ctrl-C


@step
def _pick_from_best_class(completion: Completion, paper: int, score: float) -> bool:
    """Picks only add constraints, so a reviewer who was refused once is never tried again."""
    lists = completion.lists
    while lists.untried[paper] < lists.ends[paper] and lists.scores[lists.untried[paper]] == score:
        is_picked = try_to_force(completion, paper, lists.untried[paper])
        lists.untried[paper] += 1
        if is_picked:
            return True
    return False


@kernel
def take_turns(completion: Completion, papers: Ints, classes: Floats, counts: Ints) -> None:
    """A paper that cannot pick now cannot after a later one has, so it drops its class at once."""
    lists = completion.lists
    for paper in papers:
        if _pick_from_best_class(completion, paper, classes[paper]):
            counts[paper] += 1
        else:
            classes[paper] = lists.scores[lists.untried[paper]]


def crr(problem: Problem, options: Options) -> Found:
    flow = optimal_flow(problem, options.progress)
    completion = new_completion(problem, flow, options.welfare_share)
    counts, demands = problem.forced.per_row(), problem.demands
    lists = completion.lists
    classes = np.append(lists.scores, 0.0)[lists.untried]  # each paper's best, by its score
    with progress_bar("Picking", int((demands - counts).sum()), shown=options.progress) as bar:
        while len(unfinished := np.flatnonzero(counts < demands)):
            shares = counts[unfinished] / demands[unfinished]
            neediest = unfinished[shares == shares.min()]
            for papers in np.array_split(neediest, -(-len(neediest) // TURNS_AT_ONCE)):
                before = counts[papers].sum()
                take_turns(completion, papers, classes, counts)
                bar.update(int(counts[papers].sum() - before))
    seats = completion.seats
    pairs = Pairs.of(seats.papers, seats.reviewers, problem.shape).union(problem.forced)
    target = f"{100 * options.welfare_share:g}% of the largest total score"
    return Found(pairs, f"Constrained Round Robin, with a target of {target}")
