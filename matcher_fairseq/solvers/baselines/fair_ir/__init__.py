"""FairIR, after Kobren, Saha and McCallum (KDD 2019), on HiGHS.

find the highest threshold that a fractional assignment gives every paper   highest_threshold
find the greatest total at that threshold                                   program.priced
round it by iterative relaxation                                            _rounded
ours: the rounding may miss a load by one, so transfer a review             _repaired
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ....errors import SolverFailedError
from ....messages.progress import progress_bar
from ....messages.wording import counted
from ....problem import Problem
from ....problem.arrays import Flags
from ....problem.pairs import Pairs
from ...flows.optimum import NEW_PER_PAPER, Flow, assigned_in
from ...flows.pricing import best_at_prices
from ...found import Found
from ...options import Options
from ..tpms import optimal_flow
from .program import Program, Solution, new_program, priced, solved

WHOLE = 1e-7  # a share this close to 0 or 1 is integral
MOST_OF_PAPER, MOST_OF_REVIEWER = 3, 2  # fractional shares, for its bounds to be dropped
PRICE_FACTORS = (0.0, 0.5, 1.0)  # the lower a paper, the less it minds what a reviewer costs


def fair_ir(problem: Problem, options: Options) -> Found:
    optimum = optimal_flow(problem, options.progress)
    if not optimum.amounts.any():
        return Found(problem.forced, "FairIR, with no seat to fill")
    with progress_bar("Solving linear programs", None, shown=options.progress) as bar:
        program, highest = highest_threshold(problem, optimum, bar.update)
        program = program._replace(threshold=highest.threshold)
        pairs = _rounded(program, priced(program, highest.pairs, bar.update))
        loads = pairs.per_column()
        if missed := int(((loads < problem.min_papers) | (loads > problem.max_papers)).sum()):
            pairs = _repaired(program, pairs, assigned_in(problem, optimum), bar.update)
    method = f"FairIR, rounded from a threshold of {highest.threshold * program.scale:.6g}"
    repair = f"; it missed {counted(missed, 'load')}, which the cheapest transfers repaired"
    return Found(pairs, method + repair * bool(missed))


def highest_threshold(
    problem: Problem, optimum: Flow, tick: Callable[[], Any]
) -> tuple[Program, Solution]:
    """The threshold is a variable, so one program replaces a search."""
    pairs = optimum.arcs.pairs.only(optimum.amounts > 0)
    program = new_program(problem, optimum.arcs.scores[optimum.amounts > 0])
    for factor in PRICE_FACTORS:
        pairs = pairs.union(best_at_prices(problem, optimum.prices * factor, NEW_PER_PAPER // 2))
    return program, priced(program, pairs, tick)


def _rounded(program: Program, solution: Solution) -> Pairs:
    while True:
        pairs, shares = solution.pairs, solution.shares
        fixed = program.fixed.union(pairs.only(shares > 1 - WHOLE))
        fractional = pairs.only((shares >= WHOLE) & (shares <= 1 - WHOLE))
        if not len(fractional):
            return fixed
        program = _relaxed(program._replace(fixed=fixed), fractional)
        solution = solved(program, fractional)


def _relaxed(program: Program, fractional: Pairs) -> Program:
    """A vertex always has such a paper, so only an inexact solution can cost a load its bounds."""
    of_paper, of_reviewer = fractional.per_row(), fractional.per_column()
    papers: Flags = program.has_threshold & (of_paper > 0)
    reviewers: Flags = program.has_bounds & (of_reviewer > 0)
    if (papers & (of_paper <= MOST_OF_PAPER)).any():
        papers &= of_paper > MOST_OF_PAPER
    elif (reviewers & (of_reviewer <= MOST_OF_REVIEWER)).any():
        reviewers &= of_reviewer > MOST_OF_REVIEWER
    else:
        raise SolverFailedError("OpenFairIR's linear program gave a solution that is no vertex.")
    return program._replace(has_threshold=papers, has_bounds=reviewers)


def _repaired(program: Program, pairs: Pairs, valid: Pairs, tick: Callable[[], Any]) -> Pairs:
    """Move the fewest reviews, at the least loss. With no thresholds, a vertex is integral."""
    program = program._replace(has_threshold=np.zeros_like(program.has_threshold), kept=pairs)
    solution = priced(program, pairs.union(valid).without(program.fixed), tick)
    return solution.pairs.only(solution.shares > 0.5).union(program.fixed)
