"""Which solvers are not worth starting. That is said before any other runs."""

import math
from collections.abc import Sequence

from ..messages.logs import warn
from ..messages.wording import duration
from ..problem import Problem
from ..solvers.baselines.matcher_needs import FREE_VARIABLES, lacks_licence, likely_seconds
from ..solvers.host import GET_MATCHER, MatcherMissingError, matcher_core
from ..solvers.table import SOLVERS
from . import Run

QUICK_REVIEWS, QUICK_PAIRS = 3_000, 2_000_000  # up to which they take seconds
HOPELESS = 10  # times the limit; below that, a solver that was asked for by name gets its chance
BY_NAME = "Name solvers with --solvers to run them all the same."


def skipped_runs(
    problem: Problem, solvers: Sequence[str], limit: float, by_name: bool
) -> dict[str, Run]:
    whys = {solver: _why_skipped(problem, solver, limit, by_name) for solver in solvers}
    return {
        solver: Run(solver, None, note=f"not run: {why[0]}", remedy=why[1])
        for solver, why in whys.items()
        if why
    }


def _why_skipped(
    problem: Problem, solver: str, limit: float, by_name: bool
) -> tuple[str, str] | None:
    if not SOLVERS[solver].is_ours:
        return _why_unavailable(problem, solver) or _why_too_slow(problem, solver, limit, by_name)
    is_large = problem.demands.sum() > QUICK_REVIEWS or math.prod(problem.shape) > QUICK_PAIRS
    if SOLVERS[solver].is_slow and is_large and not by_name:
        return "minutes may be needed at this size", BY_NAME
    return None


def _why_unavailable(problem: Problem, solver: str) -> tuple[str, str] | None:
    try:
        matcher_core()
    except MatcherMissingError:
        return "openreview-matcher is not installed", GET_MATCHER
    if lacks_licence(problem, SOLVERS[solver]):
        return f"Gurobi's free licence ends at {FREE_VARIABLES:,} pairs", "It needs a full one."
    return None


def _why_too_slow(
    problem: Problem, solver: str, limit: float, by_name: bool
) -> tuple[str, str] | None:
    if (seconds := likely_seconds(problem, SOLVERS[solver])) <= limit:
        return None
    if by_name and seconds <= HOPELESS * limit:
        warn([f"{solver} will probably time out: at this size, expect {duration(seconds)}."])
        return None
    return f"at this size it needs {duration(seconds)} or more", "Raise --time_limit to try."
