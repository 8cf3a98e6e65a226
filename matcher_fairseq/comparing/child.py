"""The process that runs one solver: `python -m matcher_fairseq.comparing.child NAME JOB OUT`.

It reads a `Job` from the file JOB, prints one line when it is ready to solve, and writes a
`ChildOutcome` to the file OUT.
"""

import math
import os
import pickle
import sys
from dataclasses import replace
from pathlib import Path

from ..errors import ExplainedError
from ..kernels.jit import usage
from ..messages.clock import clock
from ..messages.notices import General, Notice
from ..solvers.baselines.matcher_solvers import run_in_matcher
from ..solvers.host import matcher_core
from ..solvers.solve import assign
from ..solvers.table import SOLVERS, Solver
from ..solvers.warm import rehearse
from . import FAILED, ChildOutcome, Job

# Up to this many pairs, and from this time limit, a solver need not wait for the compiler. More
# pairs or fewer seconds save more waiting, and risk that an uncompiled solver times out.
SMALL_VENUE_PAIRS = 10_000
AMPLE_SECONDS = 20

# A run is marked as uncompiled if more than this share of its time went to uncompiled kernels.
UNCOMPILED_SHARE = 0.1


def main(solver_name: str, job_path: str, outcome_path: str) -> None:
    """Run one solver on the pickled job, and save its outcome, which any error becomes too."""
    job = pickle.loads(Path(job_path).read_bytes())
    try:
        solver = SOLVERS[solver_name]
        _load_solver(job, solver)
        _report_ready()
        _save(_solve_and_time(job, solver), outcome_path)
    except Exception as error:
        _save(ChildOutcome(setback=_as_setback(error)), outcome_path)


def _load_solver(job: Job, solver: Solver) -> None:
    """Import and compile now, so that this counts toward neither the time nor its limit."""
    if not solver.is_ours:
        matcher_core()
        return
    problem = job.problem
    time_limit = job.options[solver.name].time_limit or math.inf
    is_large = math.prod(problem.shape) > SMALL_VENUE_PAIRS
    usage.always_compile = is_large or time_limit < AMPLE_SECONDS
    rehearse(solver, with_rules=bool(problem.rules) and solver.takes_rules_of(problem))


def _report_ready() -> None:
    """Tell the parent to start the clock, and discard later output, which nobody would read."""
    print("ready", flush=True)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _solve_and_time(job: Job, solver: Solver) -> ChildOutcome:
    """Return the solver's outcome with its time, less any spent on compiling."""
    usage.seconds_uncompiled = 0
    start = clock.now()
    outcome = _solve(job, solver)
    seconds = clock.since(start)
    uncompiled = usage.seconds_uncompiled > UNCOMPILED_SHARE * seconds
    return replace(outcome, seconds=seconds, uncompiled=uncompiled)


def _solve(job: Job, solver: Solver) -> ChildOutcome:
    problem = job.problem
    options = job.options[solver.name]
    if not solver.is_ours:
        found, _ = run_in_matcher(problem, solver, options)
        return ChildOutcome(pairs=found.pairs, method=found.method)
    if not solver.takes_rules_of(problem):
        problem = problem.without_rules()  # it runs all the same, and the audit shows its breaches
    assignment = assign(problem, solver, options)
    return ChildOutcome(pairs=assignment.pair_set, method=assignment.method, notes=assignment.notes)


def _as_setback(error: Exception) -> Notice:
    """Return an error as a run's setback. One of ours keeps its kind, facts and remedy."""
    if isinstance(error, ExplainedError):
        return replace(error.notice, text=FAILED + error.notice.text)
    return Notice(General.SOLVER_FAILED, f"{FAILED}{error}")


def _save(outcome: ChildOutcome, path: str) -> None:
    Path(path).write_bytes(pickle.dumps(outcome))


if __name__ == "__main__":
    main(*sys.argv[1:])
