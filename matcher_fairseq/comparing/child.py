"""The process that runs one solver: `python -m matcher_fairseq.comparing.child NAME JOB OUT`."""

import math
import os
import pickle
import sys
import time
from pathlib import Path
from typing import NamedTuple

from ..errors import ExplainedError
from ..kernels.jit import usage
from ..messages.front_ends import COMMAND_LINE
from ..messages.notices import Notice
from ..problem import Problem
from ..problem.pairs import Pairs
from ..solvers.baselines.matcher_solvers import run_in_matcher
from ..solvers.dispatch import run_solver
from ..solvers.host import matcher_core
from ..solvers.options import Options
from ..solvers.table import SOLVERS, Solver
from ..solvers.warm import rehearse

# Up to this size, and from this time limit, a solver need not wait for the compiler.
SMALL_VENUE, AMPLE_SECONDS = 10_000, 20


class Job(NamedTuple):
    problem: Problem
    options: dict[str, Options]  # by solver


class Outcome(NamedTuple):
    pairs: Pairs | None
    seconds: float | None
    note: str
    uncompiled: bool = False
    notes: tuple[Notice, ...] = ()


def _solve(job: Job, solver: Solver) -> tuple[Pairs, str, tuple[Notice, ...]]:
    if not solver.is_ours:
        found = run_in_matcher(job.problem, solver, job.options[solver.name])[0]
        return found.pairs, found.method, ()
    # The audit shows the breaches of a solver that knows no rules.
    problem = job.problem if solver.takes_rules_of(job.problem) else job.problem.without_rules()
    assignment = run_solver(problem, solver, job.options[solver.name])
    return assignment.pair_set, assignment.method, assignment.notes


def _prepare(job: Job, solver: Solver) -> None:
    """Imports and compilation count toward neither the time nor its limit."""
    if not solver.is_ours:
        matcher_core()
    else:
        pairs, limit = math.prod(job.problem.shape), job.options[solver.name].time_limit or math.inf
        usage.always_compile = pairs > SMALL_VENUE or limit < AMPLE_SECONDS
        rehearse(solver, with_rules=bool(job.problem.rules) and solver.takes_rules_of(job.problem))
    print("ready", flush=True)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(solver: str, job_path: str, outcome_path: str) -> None:
    job = pickle.loads(Path(job_path).read_bytes())
    try:
        _prepare(job, SOLVERS[solver])
        start, usage.seconds_compiling, usage.seconds_uncompiled = time.perf_counter(), 0, 0
        pairs, method, notes = _solve(job, SOLVERS[solver])
        seconds = time.perf_counter() - start - usage.seconds_compiling
        outcome = (pairs, seconds, method, usage.seconds_uncompiled > seconds / 10, notes)
        Path(outcome_path).write_bytes(pickle.dumps(outcome))
    except Exception as error:
        text = COMMAND_LINE.word(error.notice) if isinstance(error, ExplainedError) else str(error)
        Path(outcome_path).write_bytes(pickle.dumps((None, None, f"failed: {text}")))


if __name__ == "__main__":
    main(*sys.argv[1:])
