"""Which solvers are not worth starting. That is said before any other runs."""

import math
from collections.abc import Sequence

from ..messages.front_ends import FrontEnd
from ..messages.kinds import AboutComparison, NotRun
from ..messages.logs import warn
from ..messages.notices import Notice, Remedy
from ..messages.wording import duration
from ..problem import Problem
from ..solvers.baselines.matcher_solvers import FREE_VARIABLES, lacks_licence, likely_seconds
from ..solvers.host import GET_MATCHER, MatcherMissingError, matcher_core
from ..solvers.table import SOLVERS, Solver
from . import Run

# Up to these sizes our slow solvers take seconds, and run unasked. Raising them gives more venues
# those rows, after a longer wait.
QUICK_REVIEWS = 3_000
QUICK_PAIRS = 2_000_000

# A solver that was asked for by name gets its chance unless it is likely to need more than this
# many times the limit. Raising it trusts the estimate less, and waits out more limits in vain.
HOPELESS_FACTOR = 10


def skipped_runs(
    problem: Problem, solvers: Sequence[str], limit: float, *, by_name: bool
) -> dict[str, Run]:
    """Return, by name, a run with the reason for each solver that is not to be started.

    `limit` is each solver's time in seconds. `by_name` says whether the user chose the solvers; if
    so, one that will probably time out may be started all the same, and a warning is logged.
    """
    skipped = {}
    for name in solvers:
        setback = _why_skipped(problem, SOLVERS[name], limit, by_name=by_name)
        if setback is not None:
            skipped[name] = Run(name, setback=setback)
    return skipped


def how_to_run_it(why_skipped: Notice, front_end: FrontEnd) -> str:
    """Say what would let a skipped solver run."""
    if why_skipped.kind is NotRun.MATCHER_MISSING:
        return GET_MATCHER
    if why_skipped.kind is NotRun.NO_LICENCE:
        return "It needs a full one."
    return front_end.word_remedy(why_skipped)


def _why_skipped(problem: Problem, solver: Solver, limit: float, *, by_name: bool) -> Notice | None:
    if solver.is_ours:
        if solver.is_slow and _is_large(problem) and not by_name:
            text = "not run: minutes may be needed at this size"
            return Notice(NotRun.SLOW_AT_THIS_SIZE, text, remedy=Remedy.NAME_THE_SOLVER)
        return None
    if not _is_matcher_installed():
        return Notice(NotRun.MATCHER_MISSING, "not run: openreview-matcher is not installed")
    if lacks_licence(problem, solver):
        text = f"not run: Gurobi's free licence ends at {FREE_VARIABLES:,} pairs"
        return Notice(NotRun.NO_LICENCE, text, {"most_pairs": FREE_VARIABLES})
    return _why_too_slow(problem, solver, limit, by_name=by_name)


def _is_large(problem: Problem) -> bool:
    return bool(problem.demands.sum() > QUICK_REVIEWS or math.prod(problem.shape) > QUICK_PAIRS)


def _is_matcher_installed() -> bool:
    try:
        matcher_core()
    except MatcherMissingError:
        return False
    return True


def _why_too_slow(
    problem: Problem, solver: Solver, limit: float, *, by_name: bool
) -> Notice | None:
    """Return why one of the matcher's solvers cannot finish in time, or None if it is to try."""
    seconds = likely_seconds(problem, solver)
    if seconds <= limit:
        return None
    facts = {"solver": solver.name, "seconds": seconds}
    if by_name and seconds <= HOPELESS_FACTOR * limit:
        text = f"{solver.name} will probably time out: at this size, expect {duration(seconds)}."
        warn([Notice(AboutComparison.WILL_PROBABLY_TIME_OUT, text, facts)])
        return None
    text = f"not run: at this size it needs {duration(seconds)} or more"
    return Notice(NotRun.BEYOND_TIME_LIMIT, text, facts, Remedy.RAISE_THE_TIME_LIMIT)
