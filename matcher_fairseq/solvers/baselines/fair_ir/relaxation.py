"""Rounds a fractional assignment by iterative relaxation.

The pairs whose share is whole are settled. Some constraints that few fractional pairs are left in
are dropped, the program is solved again over the fractional pairs, and so on.
"""

from ....errors import SolverFailedError
from ....messages.notices import Notice
from ....problem.pairs import Pairs
from ...kinds import GaveUp
from .program import Program, Solution, best_among

# A share this close to 0 or 1 counts as whole. It is HiGHS's own tolerance.
WHOLE = 1e-7

# A paper's threshold, or a reviewer's bounds, may be dropped once they have at most this many
# fractional pairs. These are the published algorithm's, and bound what the rounding can cost.
MOST_OF_PAPER = 3
MOST_OF_REVIEWER = 2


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
