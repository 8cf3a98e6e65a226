"""Prepares the audit of an assignment, whoever made it."""

from ..auditing.audit import as_served
from ..auditing.yardsticks import Yardsticks
from ..files.venue_files import Inputs
from ..messages.notices import Notice
from ..messages.wording import counted
from ..problem import Problem
from ..problem.pairs import Pairs
from ..solvers.feasibility.proofs import who
from ..solvers.shortage import AS_SERVED
from .kinds import AboutCommand
from .settings import ResultSettings


def yardsticks_for(problem: Problem, results: ResultSettings) -> Yardsticks:
    """Return what the problem's assignments are measured against, such as the best total."""
    return Yardsticks(problem, with_optimum=not results.no_optimum, progress=True)


def accept_short_papers(inputs: Inputs, pairs: Pairs) -> Inputs:
    """Return the inputs in which no paper demands more reviewers than these pairs give it.

    A warning names the papers whose demand was lowered.
    """
    served = as_served(inputs.problem, pairs)
    missing = inputs.problem.demands - served.demands
    if missing.any():
        reviews = int(missing.sum())
        is_short = missing > 0
        text = (
            f"This assignment is partial, with {counted(reviews, 'more review')} "
            f"needed for {who('paper', served.papers, is_short)}. {AS_SERVED}"
        )
        facts = {"reviews": reviews, "papers": int(is_short.sum())}
        inputs.roster.reader.warn(Notice(AboutCommand.SHORT_PAPERS_ACCEPTED, text, facts))
    return inputs._replace(problem=served)
