"""PeerReview4All, after Algorithm 1 of Stelmakh, Shah and Singh (JMLR 2021).

in each iteration                                                      pr4a
    for each k up to the demand, make a candidate                      _candidate_assignments
        give each paper k reviewers, the weakest as strong as can be   _add_strongest
        give each paper the rest in the same way                       _add_strongest
    keep the candidate whose worst-off open paper is best off          _best_for_worst_off
    fix the reviewers of the worst-off papers, which are then closed   pr4a
"""

from bisect import bisect_left

import numpy as np

from ...messages.wording import counted
from ...problem import Problem
from ...problem.arrays import Flags, Floats
from ...problem.edges import Edges
from ...problem.pairs import Pairs
from ..found import Found
from ..optimum.arcs import in_units
from ..optimum.network import Network, best_flow_within, largest_flow, network_after
from ..picking.unchecked import any_assignment
from ..run import Run
from .eligible import eligible_edges


def pr4a(problem: Problem, run: Run) -> Found:
    """Return PeerReview4All's assignment, after `options.iterations` iterations or all of them.

    Each iteration makes the worst-off papers as well off as it can, and then fixes them.
    """
    # This raises the proof if there is no assignment, and is the answer if no seat is open.
    best = any_assignment(problem, run)
    eligible = eligible_edges(problem, "PR4A")
    fixed = problem.forced
    is_open = problem.demands > fixed.per_row()
    most_iterations = run.options.iterations or problem.shape[0]
    iterations = 0
    with run.progress_bar("PR4A", most_iterations) as bar:
        while iterations < most_iterations and is_open.any():
            candidates = _candidate_assignments(problem, eligible, fixed)
            if iterations > 0:
                candidates.insert(0, best)  # first, so that it wins a tie
            best = _best_for_worst_off(problem, candidates, is_open)
            means = _mean_scores(problem, best, is_open)
            is_open &= means > means.min()
            fixed = best.only(~is_open[best.rows]).union(problem.forced)
            iterations += 1
            bar.update()
    return Found(best, f"PeerReview4All, {counted(iterations, 'iteration')}")


def _best_for_worst_off(problem: Problem, candidates: list[Pairs], is_open: Flags) -> Pairs:
    """Return the first of the candidates whose lowest open paper is the highest."""
    return max(candidates, key=lambda pairs: _mean_scores(problem, pairs, is_open).min())


def _mean_scores(problem: Problem, pairs: Pairs, is_open: Flags) -> Floats:
    """Return each open paper's score per review, and infinity for the other papers."""
    means = problem.scores.totals(pairs) / np.maximum(problem.demands, 1)
    return np.where(is_open, means, np.inf)


def _candidate_assignments(problem: Problem, eligible: Edges, fixed: Pairs) -> list[Pairs]:
    """Return an assignment for each number of reviewers that the papers can be given first.

    A number is skipped if those first reviewers leave no way to give the papers the rest.
    """
    highest_demand = int(problem.demands.max())
    candidates = []
    for given_first in range(1, highest_demand + 1):
        begun = _add_strongest(problem, eligible, fixed, most=given_first)
        if begun is None:
            continue
        complete = _add_strongest(problem, eligible, begun, most=highest_demand)
        if complete is not None:
            candidates.append(complete)
    return candidates


def _add_strongest(problem: Problem, eligible: Edges, placed: Pairs, *, most: int) -> Pairs | None:
    """Return the placed pairs with up to `most` more for each paper, or None if there are too few.

    The weakest new pair is as strong as it can be, and with that the total is the largest.
    """
    network = network_after(problem, placed)
    network = network._replace(needs=np.minimum(network.needs, most))
    if not network.needs.any():
        return placed
    free = _free_edges(eligible, network, placed)
    weakest = _highest_sufficient_score(network, free)
    if weakest is None:
        return None
    is_strong = free.values >= weakest
    strong = free.pairs.only(is_strong)
    amounts = best_flow_within(network, strong, gains=in_units(free.values[is_strong]))
    return placed.union(strong.only(amounts > 0))


def _free_edges(eligible: Edges, network: Network, placed: Pairs) -> Edges:
    """Return the eligible pairs that are not placed, of the papers that still need a reviewer."""
    is_free = network.needs[eligible.pairs.rows] > 0
    places = eligible.pairs.find(placed.rows, placed.columns)
    is_free[places[places >= 0]] = False  # a forced pair need not be eligible
    return Edges(eligible.pairs.only(is_free), eligible.values[is_free])


def _highest_sufficient_score(network: Network, free: Edges) -> float | None:
    """Return the highest score whose pairs and the better ones meet the needs, if there is one."""

    def suffices(score: float) -> bool:
        strong = free.pairs.only(free.values >= score)
        return not largest_flow(network, strong).shortfall

    falling_scores = np.unique(free.values)[::-1]
    first_sufficient = bisect_left(falling_scores, True, key=suffices)  # noqa: FBT003
    if first_sufficient == len(falling_scores):
        return None
    return float(falling_scores[first_sufficient])
