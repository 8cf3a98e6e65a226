"""What the matcher's solvers need at a venue's size: time, and for two of them a licence."""

import math
from importlib import import_module

import numpy as np

from ...problem import Problem
from ..table import Pace, Solver

FREE_VARIABLES = 2_000  # the most that the licence that comes with gurobipy allows
MICROSECONDS_PER_SECOND = 1e6


def likely_seconds(problem: Problem, solver: Solver) -> float:
    """Return about the least time that a solver will take, or 0 if its pace is not known."""
    pace = solver.pace or Pace()
    for_all_pairs = pace.per_pair * math.prod(problem.shape)
    for_assignable_pairs = pace.per_assignable_pair * _count_assignable_pairs(problem)
    return (for_all_pairs + for_assignable_pairs) / MICROSECONDS_PER_SECOND


def _count_assignable_pairs(problem: Problem) -> int:
    """Count the pairs that a score of 0 does not rule out. Conflicts are not subtracted."""
    if problem.allow_zero_scores or problem.scores.default:
        return math.prod(problem.shape)
    count = 0
    for paper in range(problem.shape[0]):
        _, scores = problem.scores.stored_row(paper)
        count += int(np.count_nonzero(scores))
    return count


def lacks_licence(problem: Problem, solver: Solver) -> bool:
    """Say whether the solver needs a full Gurobi licence for this problem, and there is none.

    Gurobi itself says so only once the whole program is built, which can take many minutes. So it
    is asked to solve an empty program that is just too large for the free licence.
    """
    if not solver.needs_gurobi or math.prod(problem.shape) <= FREE_VARIABLES:
        return False
    gurobi = import_module("gurobipy")  # only the matcher brings it
    try:
        with gurobi.Env(params={"OutputFlag": 0}) as env, gurobi.Model(env=env) as model:
            model.addVars(FREE_VARIABLES + 1)
            model.optimize()
    except gurobi.GurobiError as error:
        return bool(error.errno == gurobi.GRB.Error.SIZE_LIMIT_EXCEEDED)
    return False
