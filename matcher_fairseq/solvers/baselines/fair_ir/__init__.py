"""FairIR, after Kobren, Saha and McCallum (KDD 2019), on HiGHS.

The *threshold* is a total score that every paper must reach.

find the highest threshold that a fractional assignment gives every paper   _highest_threshold
find the greatest total at that threshold                                   pricing.best_of_all
round it by iterative relaxation                                            relaxation.rounded
ours: the rounding may miss a load by one, so transfer a review             _repaired
"""

import numpy as np

from ....messages.progress import progress_bar
from ....messages.wording import counted
from ....problem import Problem
from ....problem.pairs import Pairs
from ...flows.optimum import Flow, assigned_in
from ...flows.pricing import best_at_prices
from ...found import Found
from ...options import Options
from ..tpms import optimal_flow
from .pricing import Tick, best_of_all
from .program import Program, Solution, new_program
from .relaxation import rounded

# The first program has each paper's best reviewers at each of these shares of the optimum's prices:
# the lower a paper, the less it minds what a reviewer costs.
PRICE_FACTORS = (0.0, 0.5, 1.0)

# How many it has at each, beyond the demand. More make that program larger, and save later ones.
FIRST_PER_PAPER = 3


def fair_ir(problem: Problem, options: Options) -> Found:
    """Return FairIR's assignment. Its method gives the threshold, and tells of any repair."""
    optimum = optimal_flow(problem, progress=options.progress)
    if not optimum.amounts.any():
        return Found(problem.forced, "FairIR, with no seat to fill")
    with progress_bar("Solving linear programs", None, shown=options.progress) as bar:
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
    for factor in PRICE_FACTORS:
        prices = optimum.prices * factor
        pairs = pairs.union(best_at_prices(program.problem, prices, more=FIRST_PER_PAPER))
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
