"""The venues as a `Problem`, and the matcher's solvers on one, for the benchmarks to share."""

import workloads
from datasets import REAL_SETS, real_set

from matcher_fairseq import Problem
from matcher_fairseq.assignment.submission import Submission
from matcher_fairseq.solvers.baselines.matcher_solvers import run_in_matcher
from matcher_fairseq.solvers.options import Options
from matcher_fairseq.solvers.table import SOLVERS


def simulated_matrices(name, seed=0):
    """Return the dense scores and conflicts of the simulated venue of this name."""
    size = workloads.SIZES[name]
    return workloads.dense(size.papers, size.reviewers, seed)


def simulated_problem(name, seed=0, **more):
    """Return a simulated venue with dense scores. `more` are further arguments of `Problem`."""
    size = workloads.SIZES[name]
    scores, conflicts = simulated_matrices(name, seed)
    return Problem(scores, size.demand, size.load, conflicts=conflicts, **more)


def real_problem(folder, name, **more):
    """Return a real data set with its conflicts. `more` are further arguments of `Problem`."""
    counts = REAL_SETS[name]
    scores, conflicts = real_set(folder, name)
    return Problem(scores, counts.demand, counts.load, conflicts=conflicts, **more)


def solve_in_matcher(problem, solver):
    """Return the unchecked answer of one of the matcher's solvers, as `audit` takes it."""
    found, _ = run_in_matcher(problem, SOLVERS[solver], Options())
    return Submission(found.pairs, faults=[])
