"""Gives each solver a process and a time limit. A thread could not be stopped."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..assignment.submission import Submission
from ..auditing.audit import Audit
from ..auditing.yardsticks import Yardsticks
from ..messages.logs import log
from ..messages.notices import General, Notice
from ..problem.arrays import Ints
from ..solvers.table import BEST_TOTAL, SOLVERS
from . import FAILED, ChildOutcome, Job, Run

CHILD = [sys.executable, "-m", "matcher_fairseq.comparing.child"]
JOB_FILE = "job"
PICKLE_PROTOCOL = 5  # the first that writes large arrays without copying them


def run_solvers(
    job: Job, solvers: Sequence[str], limit: float, yardsticks: Yardsticks, demands: Ints
) -> list[Run]:
    """Run the named solvers in turn, each for at most `limit` seconds, and audit their results.

    If any is run and the yardsticks want an optimum that counts no rule, that is found under the
    time limit too, and left in them. `demands` are the venue's own, before any seat is left open.
    """
    with tempfile.TemporaryDirectory() as folder_name:
        folder = Path(folder_name)  # private to this user, so its pickles can be trusted
        with open(folder / JOB_FILE, "wb") as file:
            pickle.dump(job, file, protocol=PICKLE_PROTOCOL)
        outcomes = {}
        for solver in solvers:
            log.info("Running %s, for at most %g s.", solver, limit)
            outcomes[solver] = _run_child(solver, folder, limit)
        is_solvers_optimum = not job.has_even_loads and not yardsticks.nesting.groups
        if solvers and yardsticks.with_optimum and is_solvers_optimum:
            best = outcomes.get(BEST_TOTAL)
            if best is None:
                best = _run_child(BEST_TOTAL, folder, limit)
            yardsticks.adopt_best_pairs(best.pairs)
    return [_as_run(solver, outcome, yardsticks, demands) for solver, outcome in outcomes.items()]


def _run_child(solver: str, folder: Path, limit: float) -> ChildOutcome:
    """Run one solver on the job in the folder. Its time starts once it says that it is ready."""
    outcome_path = folder / solver
    with _start_child(solver, folder, outcome_path) as child:
        assert child.stdout is not None
        try:
            child.stdout.readline()
            child.wait(limit)
        except subprocess.TimeoutExpired:
            text = f"timed out after {limit:g} s"
            return ChildOutcome(setback=Notice(General.SOLVER_FAILED, text, {"limit": limit}))
        finally:
            child.kill()
    if child.returncode != 0:
        text = f"{FAILED}its process ended with code {child.returncode}"
        facts = {"exit_code": child.returncode}
        return ChildOutcome(setback=Notice(General.SOLVER_FAILED, text, facts))
    return pickle.loads(outcome_path.read_bytes())


def _start_child(solver: str, folder: Path, outcome_path: Path) -> "subprocess.Popen[bytes]":
    """Start a child that finds the packages that we do, and leaves any logs in the folder."""
    search_path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    return subprocess.Popen(
        [*CHILD, solver, str(folder / JOB_FILE), str(outcome_path)],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": search_path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )


def _as_run(solver: str, outcome: ChildOutcome, yardsticks: Yardsticks, demands: Ints) -> Run:
    """Return a child's outcome as a run, with an audit of any pairs that it found."""
    audit = None
    if outcome.pairs is not None:
        audit = Audit(yardsticks, Submission(outcome.pairs, faults=[]), demands)
    return Run(
        solver,
        audit,
        setback=outcome.setback,
        seconds=outcome.seconds,
        method=outcome.method,
        uncompiled=outcome.uncompiled,
        honours_limits=SOLVERS[solver].honours_limits,
        notes=outcome.notes,
    )
