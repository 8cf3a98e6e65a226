"""What the matcher's solvers need at a venue's size: time, and for two of them a licence."""

import math
from importlib import import_module

import numpy as np

from ...problem import Problem
from ..table import Solver

FREE_VARIABLES = 2_000  # with the licence that comes with gurobipy


def likely_seconds(problem: Problem, solver: Solver) -> float:
    """0 where nothing is known."""
    per_pair, per_assignable = solver.pace or (0, 0)
    return (per_pair * math.prod(problem.shape) + per_assignable * _assignable(problem)) / 1e6


def _assignable(problem: Problem) -> int:
    if problem.allow_zero_scores or problem.scores.default:
        return math.prod(problem.shape)
    rows = map(problem.scores.stored_row, range(problem.shape[0]))
    return sum(int(np.count_nonzero(scores)) for _, scores in rows)


def lacks_licence(problem: Problem, solver: Solver) -> bool:
    """Gurobi itself says so only once the whole program is built, which can take many minutes."""
    if not solver.needs_gurobi or math.prod(problem.shape) <= FREE_VARIABLES:
        return False
    gurobi = import_module("gurobipy")
    try:
        with gurobi.Env(params={"OutputFlag": 0}) as env, gurobi.Model(env=env) as model:
            model.addVars(FREE_VARIABLES + 1)
            model.optimize()
    except gurobi.GurobiError as error:
        return bool(error.errno == gurobi.GRB.Error.SIZE_LIMIT_EXCEEDED)
    return False
