"""FairIR's linear program, over some of the pairs.

Its variables are each pair's share, from 0 to 1, and last the threshold. Each paper's shares add up
to its demand, its total is at least the threshold, and each reviewer's load is within its bounds.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, linprog
from scipy.sparse import csr_array, hstack, vstack

from ....errors import SolverFailedError
from ....messages.notices import Notice
from ....problem import Problem
from ....problem.arrays import Flags, Floats
from ....problem.edges import Edges
from ....problem.pairs import Pairs
from ...kinds import GaveUp
from ...optimum.network import network_after
from ..eligible import eligible_edges

# The largest size of a score, in the program's units. Raising it keeps extreme scores apart, and
# makes the program harder to solve exactly.
LARGEST_SCORE = 1e6

# The highest threshold may be infeasible by a rounding error. It is then lowered by each of these
# in turn, in the program's units.
THRESHOLD_SLACKS = (0.0, 1e-7, 1e-5, 1e-3)

# What keeping a pair gains, in units of the range of the kept scores. It must outweigh what a
# transfer can lose.
KEEPING_BONUS = 1e3


class Program(NamedTuple):
    """What is asked of a fractional assignment.

    Attributes:
        problem: It gives the scores, demands and loads.
        eligible: Every eligible pair, with its score in the program's units.
        scale: The score that is one unit. It is that of a typical assigned pair, as HiGHS's
            tolerances are absolute.
        fixed: The pairs that are assigned for good, and so are no variables.
        has_threshold: Per paper, whether its total must reach the threshold.
        has_bounds: Per reviewer, whether their minimum and maximum hold.
        threshold: In the program's units. With one, the total score is maximized; with None, the
            threshold itself is.
        kept: Pairs of which as many as possible are to stay, before any thought of the score.
    """

    problem: Problem
    eligible: Edges
    scale: float
    fixed: Pairs
    has_threshold: Flags
    has_bounds: Flags
    threshold: float | None = None
    kept: Pairs | None = None

    def scores(self, pairs: Pairs) -> Floats:
        """Return the scores of these pairs in the program's units."""
        return _scaled(self.problem.scores.at(pairs.rows, pairs.columns), self.scale)


class Solution(NamedTuple):
    """The best fractional assignment over some pairs, and its dual, in the program's units.

    Attributes:
        pairs: Those that it could use.
        shares: How much of each it uses.
        threshold: The total that every paper with a threshold reaches.
        weights: Per paper, what a unit of its score is worth.
        profits: Per paper, what one of its seats is worth.
        fees: Per reviewer, what one of their reviews is worth.
    """

    pairs: Pairs
    shares: Floats
    threshold: float
    weights: Floats
    profits: Floats
    fees: Floats


class Inequalities(NamedTuple):
    """The constraints `matrix @ variables <= bounds`.

    Attributes:
        matrix: The rows that are in force.
        bounds: One for each of those rows.
        is_in_force: A flag for each paper's threshold, then for each reviewer's maximum, and then
            for each reviewer's minimum.
    """

    matrix: csr_array
    bounds: Floats
    is_in_force: Flags


def new_program(problem: Problem, assigned_scores: Floats) -> Program:
    """Return the program that maximizes the threshold, in units that suit the optimum's scores."""
    pairs, scores = eligible_edges(problem, "OpenFairIR")
    scale = _scale_for(problem, assigned_scores, eligible_scores=scores)
    return Program(
        problem=problem,
        eligible=Edges(pairs, _scaled(scores, scale)),
        scale=scale,
        fixed=problem.forced,
        has_threshold=problem.demands > 0,
        has_bounds=np.ones(problem.shape[1], np.bool_),
    )


def _scale_for(problem: Problem, assigned_scores: Floats, *, eligible_scores: Floats) -> float:
    """Return the size of a typical assigned score, or more if a score would then be too large."""
    sizes = np.abs(assigned_scores[assigned_scores != 0])
    if len(sizes):
        typical = float(np.median(sizes))
    else:
        highest = float(np.abs(problem.scores.highest).max())
        typical = highest or 1.0
    # So only a very negative score that the optimum avoids is ever clipped.
    largest = max(sizes.max(initial=0), eligible_scores.max(initial=0))
    return float(max(typical, largest / LARGEST_SCORE))


def _scaled(scores: Floats, scale: float) -> Floats:
    return np.clip(scores / scale, -LARGEST_SCORE, LARGEST_SCORE)


def best_among(program: Program, pairs: Pairs) -> Solution:
    """Return the best solution over these pairs alone. It is a vertex, so few shares are fractions.

    Raises:
        SolverFailedError: If HiGHS finds none, even at a slightly lower threshold.
    """
    gains = _gains(program, pairs)
    inequalities = _inequalities(program, pairs)
    seats = _seats_matrix(pairs)
    needs = program.problem.demands - program.fixed.per_row()
    for slack in THRESHOLD_SLACKS:
        result = linprog(
            -gains,
            A_ub=inequalities.matrix,
            b_ub=inequalities.bounds,
            A_eq=seats,
            b_eq=needs,
            bounds=_ranges_of_variables(program, pairs, slack),
            method="highs-ipm",
        )
        if result.success:
            return _as_solution(program, pairs, result, inequalities.is_in_force)
    text = f"OpenFairIR's linear program failed: {result.message}"
    raise SolverFailedError(Notice(GaveUp.WENT_WRONG, text, {"status": result.message}))


def _gains(program: Program, pairs: Pairs) -> Floats:
    """Return what a unit of each variable adds to the objective."""
    if program.threshold is None:
        papers = pairs.shape[0]  # as the threshold's gain, this makes the papers' weights average 1
        return np.append(np.zeros(len(pairs)), papers)
    gains = program.scores(pairs)
    if program.kept is not None:
        bonus = KEEPING_BONUS * (1 + np.ptp(program.scores(program.kept)))
        gains = gains + bonus * program.kept.contains(pairs.rows, pairs.columns)
    return np.append(gains, 0)


def _ranges_of_variables(program: Program, pairs: Pairs, slack: float) -> Floats:
    """Return each variable's lowest and highest value. A given threshold is lowered by `slack`."""
    ranges = np.tile([0.0, 1.0], (len(pairs) + 1, 1))
    if program.threshold is None:
        ranges[-1] = (-np.inf, np.inf)
    else:
        ranges[-1] = program.threshold - slack
    return ranges


def _seats_matrix(pairs: Pairs) -> csr_array:
    """Return the matrix that adds up each paper's shares."""
    count = len(pairs)
    cells = (pairs.rows, np.arange(count))
    return csr_array((np.ones(count), cells), shape=(pairs.shape[0], count + 1))


def _inequalities(program: Program, pairs: Pairs) -> Inequalities:
    """Return the thresholds, maximums and minimums that are in force, after the fixed pairs."""
    papers, reviewers = pairs.shape
    count = len(pairs)
    variables = np.arange(count)
    totals = csr_array((program.scores(pairs), (pairs.rows, variables)), shape=(papers, count))
    threshold_less_totals = hstack([-totals, csr_array(np.ones((papers, 1)))])
    loads = csr_array((np.ones(count), (pairs.columns, variables)), shape=(reviewers, count + 1))
    matrix = vstack([threshold_less_totals, loads, -loads], format="csr")

    fixed = program.fixed
    network = network_after(program.problem, fixed)
    fixed_totals = np.bincount(fixed.rows, weights=program.scores(fixed), minlength=papers)
    bounds = np.concatenate([fixed_totals, network.room, -network.owed], dtype=np.float64)

    has_minimum = program.has_bounds & (network.owed > 0)
    is_in_force = np.concatenate([program.has_threshold, program.has_bounds, has_minimum])
    rows = np.flatnonzero(is_in_force)
    return Inequalities(matrix=matrix[rows], bounds=bounds[rows], is_in_force=is_in_force)


def _as_solution(
    program: Program, pairs: Pairs, result: OptimizeResult, is_in_force: Flags
) -> Solution:
    """Read SciPy's result. It minimizes, so its marginals are the duals with the other sign."""
    papers, reviewers = pairs.shape
    duals = np.zeros(len(is_in_force))
    duals[is_in_force] = -result.ineqlin.marginals
    of_thresholds, of_maximums, of_minimums = np.split(duals, [papers, papers + reviewers])
    weight_in_objective = 0 if program.threshold is None else 1
    return Solution(
        pairs=pairs,
        shares=result.x[:-1],
        threshold=float(result.x[-1]),
        weights=of_thresholds + weight_in_objective,
        profits=-result.eqlin.marginals,
        fees=of_maximums - of_minimums,
    )
