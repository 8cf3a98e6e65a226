"""Solves FairIR's program over all pairs, by adding those that its prices show would improve it."""

from collections.abc import Callable

import numpy as np

from ....problem.arrays import Floats, Ints
from ....problem.pairs import Pairs
from .program import Program, Solution, best_among

Tick = Callable[[], object]  # moves a progress bar on

# The excess, in the program's units, above which a pair is added. Raising it stops sooner, and
# further from the optimum.
LEAST_EXCESS = 1e-6

# How many of its improving pairs each side adds in a round. With more, there are fewer rounds, but
# each has a larger program to solve.
NEW_PER_PAPER = 4
NEW_PER_REVIEWER = 18


def best_of_all(program: Program, pairs: Pairs, tick: Tick) -> Solution:
    """Return the best solution over all eligible pairs, starting from `pairs` that hold one."""
    while True:
        solution = best_among(program, pairs)
        tick()
        fresh = _improving_pairs(program, solution)
        if not len(fresh):
            return solution
        pairs = pairs.union(fresh)


def _improving_pairs(program: Program, solution: Solution) -> Pairs:
    """Return, of the missing pairs that would improve the solution, each side's best few.

    Both sides are asked because papers that agree would all name the same few reviewers.
    """
    eligible, scores = program.eligible
    better = eligible.only(_excess(solution, eligible, scores) > LEAST_EXCESS)
    better = better.without(solution.pairs.union(program.fixed))
    excess = _excess(solution, better, program.scores(better))
    suits_paper = _ranks_by_owner(better.rows, excess) < NEW_PER_PAPER
    suits_reviewer = _ranks_by_owner(better.columns, excess) < NEW_PER_REVIEWER
    return better.only(suits_paper | suits_reviewer)


def _excess(solution: Solution, pairs: Pairs, scores: Floats) -> Floats:
    """Return what each pair is worth beyond its reviewer's price and its paper's profit."""
    papers = pairs.rows
    worth = solution.weights[papers] * scores
    return worth - solution.prices[pairs.columns] - solution.profits[papers]


def _ranks_by_owner(owners: Ints, values: Floats) -> Ints:
    """Return each value's rank among its owner's, 0 for the highest.

    Ties are shuffled, but alike in every run.
    """
    tie_breaks = np.random.default_rng(0).random(len(values))
    order = np.lexsort((tie_breaks, -values, owners))
    sorted_owners = owners[order]
    owners_first_place = np.searchsorted(sorted_owners, sorted_owners)
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order)) - owners_first_place
    return ranks
