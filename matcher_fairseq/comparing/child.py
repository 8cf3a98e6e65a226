"""The process that runs one solver: `python -m matcher_fairseq.comparing.child NAME JOB OUT`."""

import math
import os
import pickle
import sys
import time
from pathlib import Path
from typing import NamedTuple

from ..kernels.jit import usage
from ..problem import Problem
from ..problem.pairs import Pairs
from ..solvers import BASELINES, MATCHER_SOLVERS, matcher_core
from ..solvers.baselines.matcher_solvers import Randomization, run_in_matcher
from ..solvers.checked_run import run
from ..solvers.options import Options
from ..solvers.warm import rehearse

# Up to this size, and from this time limit, a solver need not wait for the compiler.
SMALL_VENUE, AMPLE_SECONDS = 10_000, 20


class Job(NamedTuple):
    problem: Problem
    options: Options
    randomization: Randomization


class Outcome(NamedTuple):
    pairs: Pairs | None
    seconds: float | None
    note: str
    uncompiled: bool = False
    notes: tuple[tuple[str, str], ...] = ()


def _solve(job: Job, solver: str) -> tuple[Pairs, str, tuple[tuple[str, str], ...]]:
    if solver in MATCHER_SOLVERS:
        found = run_in_matcher(job.problem, solver, job.randomization)[0]
        return found.pairs, found.method, ()
    # The audit shows the breaches of a solver that knows no rules.
    problem = job.problem.without_rules() if solver in BASELINES else job.problem
    assignment = run(problem, solver, job.options)
    return assignment._pairs, assignment.method, assignment.notes


def _prepare(job: Job, solver: str) -> None:
    """Imports and compilation count toward neither the time nor its limit."""
    if solver in MATCHER_SOLVERS:
        matcher_core()
    else:
        pairs, limit = math.prod(job.problem.shape), job.options.time_limit or math.inf
        usage.always_compile = pairs > SMALL_VENUE or limit < AMPLE_SECONDS
        rehearse(solver, bool(job.problem.rules) and solver not in BASELINES)
    print("ready", flush=True)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(solver: str, job_path: str, outcome_path: str) -> None:
    job = pickle.loads(Path(job_path).read_bytes())
    try:
        _prepare(job, solver)
        start, usage.seconds_compiling, usage.seconds_uncompiled = time.perf_counter(), 0, 0
        pairs, method, notes = _solve(job, solver)
        seconds = time.perf_counter() - start - usage.seconds_compiling
        outcome = (pairs, seconds, method, usage.seconds_uncompiled > seconds / 10, notes)
        Path(outcome_path).write_bytes(pickle.dumps(outcome))
    except Exception as error:
        Path(outcome_path).write_bytes(pickle.dumps((None, None, f"failed: {error}")))


if __name__ == "__main__":
    main(*sys.argv[1:])
