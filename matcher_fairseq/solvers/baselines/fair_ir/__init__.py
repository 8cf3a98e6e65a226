"""FairIR, after Kobren, Saha and McCallum (KDD 2019), on HiGHS.

The *threshold* is a total score that every paper must reach.

find the highest threshold that a fractional assignment gives every paper   _highest_threshold
find the greatest total at that threshold                                   best_of_all
round it by iterative relaxation                                            rounded
ours: the rounding may miss a load by one, so transfer a review             _repaired
"""

from collections.abc import Callable

import numpy as np

from ....errors import SolverFailedError
from ....kernels.best_reviewers import best_at_fees
from ....messages.notices import Notice
from ....messages.wording import counted
from ....problem import Problem
from ....problem.arrays import Floats, Ints
from ....problem.pairs import Pairs
from ...found import Found
from ...kinds import GaveUp
from ...optimum import optimal_flow
from ...optimum.flows import Flow, assigned_in
from ...run import Run
from .program import Program, Solution, best_among, new_program

# A share this close to 0 or 1 counts as whole. It is HiGHS's own tolerance.
WHOLE = 1e-7

# A paper's threshold, or a reviewer's bounds, may be dropped once they have at most this many
# fractional pairs. These are the published algorithm's, and bound what the rounding can cost.
MOST_OF_PAPER = 3
MOST_OF_REVIEWER = 2

Tick = Callable[[], object]  # moves a progress bar on

# The excess, in the program's units, above which a pair is added. Raising it stops sooner, and
# further from the optimum.
LEAST_EXCESS = 1e-6

# How many of its improving pairs each side adds in a round. With more, there are fewer rounds, but
# each has a larger program to solve.
NEW_PER_PAPER = 4
NEW_PER_REVIEWER = 18

# The first program has each paper's best reviewers at each of these shares of the optimum's fees:
# the lower a paper, the less it minds what a reviewer costs.
FEE_FACTORS = (0.0, 0.5, 1.0)

# How many it has at each, beyond the demand. More make that program larger, and save later ones.
FIRST_PER_PAPER = 3


def fair_ir(problem: Problem, run: Run) -> Found:
    """Return FairIR's assignment. Its method gives the threshold, and tells of any repair."""
    optimum = optimal_flow(problem, run)
    if not optimum.amounts.any():
        return Found(problem.forced, "FairIR, with no seat to fill")
    with run.progress_bar("Solving linear programs") as bar:
        program = new_program(problem, optimum.held_scores)
        highest = _highest_threshold(program, optimum, bar.update)
        program = program._replace(threshold=highest.threshold)
        pairs = rounded(program, best_of_all(program, highest.pairs, bar.update))
        missed = _count_missed_loads(problem, pairs)
        if missed:
            pairs = _repaired(program, pairs, valid=assigned_in(problem, optimum), tick=bar.update)

    method = f"FairIR, rounded from a threshold of {highest.threshold * program.scale:.6g}"
    if missed:
        method += f"; it missed {counted(missed, 'load')}, which the cheapest transfers repaired"
    return Found(pairs, method)


def _highest_threshold(program: Program, optimum: Flow, tick: Tick) -> Solution:
    """Return a fractional assignment with the highest threshold.

    The threshold is a variable, so one program replaces a search for it.
    """
    pairs = optimum.held_pairs
    for factor in FEE_FACTORS:
        fees = optimum.duals.fees * factor
        pairs = pairs.union(best_at_fees(program.problem, fees, more=FIRST_PER_PAPER))
    return best_of_all(program, pairs, tick)


def _count_missed_loads(problem: Problem, pairs: Pairs) -> int:
    """Count the reviewers who are below their minimum or above their maximum."""
    loads = pairs.per_column()
    is_missed = (loads < problem.min_papers) | (loads > problem.max_papers)
    return int(is_missed.sum())


def _repaired(program: Program, pairs: Pairs, *, valid: Pairs, tick: Tick) -> Pairs:
    """Return the pairs with every load met, by moving the fewest reviews at the least loss.

    `valid` is any valid assignment, which makes sure that the program has a solution.
    """
    no_paper = np.zeros_like(program.has_threshold)
    program = program._replace(has_threshold=no_paper, kept=pairs)
    solution = best_of_all(program, pairs.union(valid).without(program.fixed), tick)
    is_chosen = solution.shares.round() == 1  # with no thresholds, a vertex has only whole shares
    return solution.pairs.only(is_chosen).union(program.fixed)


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
    """Return what each pair is worth beyond its reviewer's fee and its paper's profit."""
    papers = pairs.rows
    worth = solution.weights[papers] * scores
    return worth - solution.fees[pairs.columns] - solution.profits[papers]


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


def rounded(program: Program, solution: Solution) -> Pairs:
    """Return an assignment near the program's solution. It may miss a reviewer's load by one."""
    while True:
        shares = solution.shares
        fixed = program.fixed.union(solution.pairs.only(shares > 1 - WHOLE))
        fractional = solution.pairs.only((shares >= WHOLE) & (shares <= 1 - WHOLE))
        if not len(fractional):
            return fixed
        program = relaxed(program._replace(fixed=fixed), fractional)
        solution = best_among(program, fractional)


def relaxed(program: Program, fractional: Pairs) -> Program:
    """Return the program without the thresholds of the papers that have few fractional pairs.

    A vertex always has such a paper. Only where an inexact solution has none do the reviewers with
    few lose their bounds instead. Whoever has no fractional pair needs no constraint any more.
    """
    of_paper = fractional.per_row()
    of_reviewer = fractional.per_column()
    has_threshold = program.has_threshold & (of_paper > 0)
    has_bounds = program.has_bounds & (of_reviewer > 0)
    if (of_paper[has_threshold] <= MOST_OF_PAPER).any():
        has_threshold &= of_paper > MOST_OF_PAPER
    elif (of_reviewer[has_bounds] <= MOST_OF_REVIEWER).any():
        has_bounds &= of_reviewer > MOST_OF_REVIEWER
    else:
        text = "OpenFairIR's linear program gave a solution that is no vertex."
        raise SolverFailedError(Notice(GaveUp.WENT_WRONG, text))
    return program._replace(has_threshold=has_threshold, has_bounds=has_bounds)
