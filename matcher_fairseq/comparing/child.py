"""The process that runs one solver: `python -m matcher_fairseq.comparing.child NAME JOB OUT`."""

import os
import pickle
import sys
import time
from pathlib import Path
from typing import NamedTuple

from matcher_fairseq.problem import Problem
from matcher_fairseq.problem.pairs import Pairs
from matcher_fairseq.solvers import BASELINES, MATCHER_SOLVERS, matcher_core
from matcher_fairseq.solvers.baselines.matcher_solvers import Randomization, run_in_matcher
from matcher_fairseq.solvers.options import Options
from matcher_fairseq.solvers.run import run
from matcher_fairseq.solvers.warm import warm_up


class Job(NamedTuple):
    problem: Problem
    options: Options
    randomization: Randomization


class Outcome(NamedTuple):
    pairs: Pairs | None
    seconds: float | None
    note: str


def _solve(job: Job, solver: str) -> tuple[Pairs, str]:
    if solver in MATCHER_SOLVERS:
        found = run_in_matcher(job.problem, solver, job.randomization)[0]
        return found.pairs, found.method
    # The audit shows the breaches of a solver that knows no rules.
    problem = job.problem.without_rules() if solver in BASELINES else job.problem
    assignment = run(problem, solver, job.options)
    return assignment._pairs, assignment.method


def _prepare(job: Job, solver: str) -> None:
    """Imports and compilation count toward neither the time nor its limit."""
    if solver in MATCHER_SOLVERS:
        matcher_core()
    else:
        warm_up([solver], bool(job.problem.rules) and solver not in BASELINES)
    print("ready", flush=True)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(solver: str, job_path: str, outcome_path: str) -> None:
    job = pickle.loads(Path(job_path).read_bytes())
    try:
        _prepare(job, solver)
        start = time.perf_counter()
        pairs, method = _solve(job, solver)
        outcome = (pairs, time.perf_counter() - start, method)
        Path(outcome_path).write_bytes(pickle.dumps(outcome))
    except Exception as error:
        Path(outcome_path).write_bytes(pickle.dumps((None, None, f"failed: {error}")))


if __name__ == "__main__":
    main(*sys.argv[1:])
