"""Prepares the problem by which an assignment is judged, whoever made it."""

from collections.abc import Sequence

from .. import comparing
from ..auditing.audit import as_served
from ..auditing.yardsticks import Yardsticks
from ..conference.builder import Setup
from ..conference.undeclared import LikelyConflicts
from ..messages.front_ends import COMMAND_LINE
from ..messages.kinds import AboutCommand
from ..messages.logs import warn
from ..messages.notices import Notice
from ..messages.wording import counted
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.pairs import Pairs
from ..settings import ResultSettings
from ..solvers.feasibility.proofs import who
from ..solvers.options import Options
from ..solvers.revision import adjust
from ..solvers.revision.reports import AS_SERVED, UNPROVED
from ..solvers.revision.wishes import Wishes
from ..solvers.run import Run

ON_COMMAND_LINE = Options(progress=True, front_end=COMMAND_LINE)


def yardsticks_for(
    problem: Problem, setup: Setup, results: ResultSettings, threads: int | None = None
) -> Yardsticks:
    """Return what assignments are measured against, for some variant of the setup's problem."""
    return Yardsticks(
        problem,
        with_optimum=not results.no_optimum,
        progress=True,
        threads=threads,
        facts=setup.facts,
    )


def adjusted_for(problem: Problem, wishes: Wishes) -> Problem:
    """Return the problem that open seats or even loads make, and warn if it leaves papers short.

    Raises:
        NoSolutionError: If no assignment exists, not even a partial one if that is wished.
    """
    adjusted = adjust(problem, wishes, Run(ON_COMMAND_LINE))
    missing = problem.demands - adjusted.problem.demands
    if missing.any():
        warn([_short_papers(problem, missing, adjusted.cause)])
    if not adjusted.is_proved:
        warn([UNPROVED])
    return adjusted.problem


def accept_short_papers(setup: Setup, pairs: Pairs) -> Setup:
    """Return the setup in which no paper demands more reviewers than these pairs give it.

    A warning names the papers whose demand was lowered.
    """
    served = as_served(setup.problem, pairs)
    missing = setup.problem.demands - served.demands
    if missing.any():
        setup.notices.add(_short_papers(served, missing))
    return setup._replace(problem=served)


def _short_papers(problem: Problem, missing: Ints, cause: str = "") -> Notice:
    reviews = int(missing.sum())
    is_short = missing > 0
    need = f"{counted(reviews, 'more review')} needed for {who('paper', problem.papers, is_short)}"
    sentences = [f"This assignment is partial, with {need}.", cause, AS_SERVED]
    facts = {"reviews": reviews, "papers": int(is_short.sum())}
    return Notice(AboutCommand.SHORT_PAPERS_ACCEPTED, " ".join(filter(None, sentences)), facts)


def likely_conflicts_by_run(
    runs: Sequence[comparing.Run], setup: Setup
) -> dict[str, LikelyConflicts]:
    """Return the likely conflicts of each run with an assignment, if the input can show any."""
    found = {}
    for run in runs:
        if run.audit and (likely := setup.undeclared.likely_among(run.audit.pair_set)):
            found[run.name] = likely
    return found
