"""Gives each solver a process and a time limit. A thread could not be stopped."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..assignment.submission import Submission
from ..auditing.audit import Audit
from ..auditing.yardsticks import Yardsticks
from ..messages.logs import log
from ..solvers.table import BEST_TOTAL, SOLVERS
from . import Run
from .child import Job, Outcome

CHILD = [sys.executable, "-m", "matcher_fairseq.comparing.child"]


def run_solvers(
    job: Job, solvers: Sequence[str], limit: float, yardsticks: Yardsticks
) -> Iterator[Run]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)  # private to this user, so its pickles can be trusted
        with open(folder / "job", "wb") as file:
            pickle.dump(job, file, protocol=5)
        outcomes = {name: _run_child(job, name, folder, limit) for name in solvers}
        if solvers and yardsticks.with_optimum:  # the optimum is under the time limit too
            best = outcomes.get(BEST_TOTAL) or _run_child(job, BEST_TOTAL, folder, limit)
            yardsticks.best_pairs = best.pairs
    for solver, (pairs, seconds, note, uncompiled, notes) in outcomes.items():
        audit = None if pairs is None else Audit(yardsticks, Submission(pairs, []))
        yield Run(solver, audit, seconds, note, uncompiled, SOLVERS[solver].honours_limits, notes)


def _run_child(job: Job, solver: str, folder: Path, limit: float) -> Outcome:
    log.info("Running %s, for at most %g s.", solver, limit)
    command = [*CHILD, solver, str(folder / "job"), str(folder / solver)]
    # The child finds the packages that this process does, and leaves its logs in the folder.
    env = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=folder, env=env, **pipes) as child:  # type: ignore[call-overload]
        try:
            child.stdout.readline()
            child.wait(limit)
        except subprocess.TimeoutExpired:
            return Outcome(None, None, f"timed out after {limit:g} s")
        finally:
            child.kill()
    if child.returncode:
        return Outcome(None, None, f"failed: its process ended with code {child.returncode}")
    return Outcome(*pickle.loads((folder / solver).read_bytes()))
