"""FairIR's linear program, over a few pairs. Its prices show which others could improve it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, hstack, vstack

from ....errors import SolverFailedError
from ....problem import Problem
from ....problem.arrays import Flags, Floats, Ints
from ....problem.edges import Edges
from ....problem.pairs import Pairs
from ...flows.network import network_after
from ..eligible import eligible_edges

# Scores are in units of a typical assigned one, as HiGHS's tolerances are absolute.
LARGEST, IMPROVES = 1e6, 1e-6
NEW_PER_PAPER, NEW_PER_REVIEWER = 4, 18
GIVE = (0.0, 1e-7, 1e-5, 1e-3)  # the highest threshold may be infeasible by a rounding error
KEEPING = 1e3  # outweighs what a transfer can lose, in units of the range of the kept scores


class Program(NamedTuple):
    problem: Problem
    eligible: Edges  # with scores in units of `scale`
    scale: float
    fixed: Pairs
    has_threshold: Flags  # per paper
    has_bounds: Flags  # per reviewer
    threshold: float | None = None  # without one, it is the threshold that is maximized
    kept: Pairs | None = None  # as many of these stay as can

    def scores(self, pairs: Pairs) -> Floats:
        return _in_units(self.problem.scores.at(pairs.rows, pairs.columns), self.scale)


class Solution(NamedTuple):
    pairs: Pairs
    shares: Floats
    threshold: float
    weights: Floats  # per paper: what a unit of its score is worth
    profits: Floats  # per paper
    prices: Floats  # per reviewer


def _in_units(scores: Floats, scale: float) -> Floats:
    return np.clip(scores / scale, -LARGEST, LARGEST)


def new_program(problem: Problem, assigned_scores: Floats) -> Program:
    sizes = np.abs(assigned_scores[assigned_scores != 0])
    pairs, scores = eligible_edges(problem, "OpenFairIR")
    typical = np.median(sizes) if len(sizes) else np.abs(problem.scores.highest).max() or 1
    # Only a very negative score that the optimum avoids is clipped.
    scale = float(max(typical, max(sizes.max(initial=0), scores.max(initial=0)) / LARGEST))
    everyone = np.ones(problem.shape[1], np.bool_)
    eligible = Edges(pairs, _in_units(scores, scale))
    return Program(problem, eligible, scale, problem.forced, problem.demands > 0, everyone)


def priced(program: Program, pairs: Pairs, tick: Callable[[], Any]) -> Solution:
    """The best over all pairs, from `pairs` that hold a solution."""
    while True:
        solution = solved(program, pairs)
        tick()
        if not len(fresh := _improving(program, solution)):
            return solution
        pairs = pairs.union(fresh)


def _improving(program: Program, solution: Solution) -> Pairs:
    """From both sides, or where papers agree they would all name the same few reviewers."""
    eligible, scores = program.eligible
    better = eligible.only(_excess(solution, eligible, scores) > IMPROVES)
    better = better.without(solution.pairs.union(program.fixed))
    excess = _excess(solution, better, program.scores(better))
    of_paper, of_reviewer = _ranks(better.rows, excess), _ranks(better.columns, excess)
    return better.only((of_paper < NEW_PER_PAPER) | (of_reviewer < NEW_PER_REVIEWER))


def _excess(solution: Solution, pairs: Pairs, scores: Floats) -> Floats:
    """What each pair is worth beyond what the prices ask of it."""
    papers, prices = pairs.rows, solution.prices[pairs.columns]
    return solution.weights[papers] * scores - prices - solution.profits[papers]


def _ranks(owners: Ints, values: Floats) -> Ints:
    """Among each owner's values, 0 for the highest. Ties are shuffled, always alike."""
    order = np.lexsort((np.random.default_rng(0).random(len(values)), -values, owners))
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    return ranks


def _gains(program: Program, pairs: Pairs) -> Floats:
    """Per pair, and last for the threshold."""
    if program.threshold is None:
        return np.r_[np.zeros(len(pairs)), len(program.has_threshold)]
    gains = program.scores(pairs)
    if program.kept is not None:
        bonus = KEEPING * (1 + np.ptp(program.scores(program.kept)))
        gains = gains + bonus * program.kept.contains(pairs.rows, pairs.columns)
    return np.r_[gains, 0]


def _limits(program: Program, pairs: Pairs) -> tuple[Any, Floats, list[Flags]]:
    """The rows for thresholds, maximums and minimums, their bounds, and who has one of each."""
    network, fixed = network_after(program.problem, program.fixed), program.fixed
    places, (papers, reviewers) = np.arange(len(pairs)), pairs.shape
    totals = csr_array((program.scores(pairs), (pairs.rows, places)), (papers, len(pairs)))
    loads = csr_array((np.ones(len(pairs)), (pairs.columns, places)), (reviewers, len(pairs) + 1))
    rows = vstack([hstack([-totals, csr_array(np.ones((papers, 1)))]), loads, -loads], "csr")
    so_far = np.bincount(fixed.rows, program.scores(fixed), papers)
    who = [program.has_threshold, program.has_bounds, program.has_bounds & (network.owed > 0)]
    used = np.flatnonzero(np.concatenate(who))
    return rows[used], np.r_[so_far, network.room, -network.owed][used], who


def solved(program: Program, pairs: Pairs) -> Solution:
    """A vertex, over these pairs alone."""
    (papers, reviewers), count = pairs.shape, len(pairs)
    seats = csr_array((np.ones(count), (pairs.rows, np.arange(count))), (papers, count + 1))
    needs = program.problem.demands - program.fixed.per_row()
    rows, limits, who = _limits(program, pairs)
    bounds = np.tile([0.0, 1.0], (count + 1, 1))
    for give in GIVE:
        bounds[-1] = (-np.inf, np.inf) if program.threshold is None else program.threshold - give
        found = linprog(-_gains(program, pairs), rows, limits, seats, needs, bounds, "highs-ipm")
        if found.success:
            duals = np.zeros(papers + 2 * reviewers)
            duals[np.concatenate(who)] = -found.ineqlin.marginals
            weights = duals[:papers] + (program.threshold is not None)
            prices = np.subtract(*duals[papers:].reshape(2, -1))
            profits = -found.eqlin.marginals
            return Solution(pairs, found.x[:-1], float(found.x[-1]), weights, profits, prices)
    raise SolverFailedError(f"OpenFairIR's linear program failed: {found.message}")
