"""The library's `solve`."""

from collections.abc import Sequence
from typing import Any

from ..assignment import Assignment
from ..assignment.submission import as_submission
from ..errors import NoSolutionError
from ..messages.wording import log
from ..problem import Problem
from .adjusting.wishes import Wishes
from .options import Options
from .revising import run_with


def solve(
    problem: Problem,
    solver: str = "FairSequence",
    *,
    seed: int | None = None,
    progress: bool = False,
    order: Sequence[int] | None = None,
    sample_size: int | None = None,
    threads: int | None = None,
    iterations: int = 1,
    time_limit: float | None = None,
    fairness_budget: float | None = None,
    previous: Any = None,
    extra_changes: int = 0,
    partial: bool = False,
    even_loads: bool = False,
    perturbation: float = 0.0,
    welfare_share: float = 0.99,
) -> Assignment:
    """A valid assignment, or `SolverException` with the reason that none exists."""
    options = Options(
        seed,
        progress,
        order,
        sample_size,
        threads,
        iterations,
        time_limit,
        fairness_budget,
        perturbation,
        welfare_share,
    )
    earlier = None if previous is None else as_submission(problem, previous)
    try:
        assignment = run_with(
            problem,
            solver,
            options,
            Wishes(earlier, extra_changes, bool(partial), bool(even_loads)),
        )
    except NoSolutionError as error:
        error.args = (f"{error}{' With partial=True, the most seats are filled.' * (not partial)}",)
        raise
    for warning in assignment.warnings:
        log.warning("%s", warning)
    return assignment
