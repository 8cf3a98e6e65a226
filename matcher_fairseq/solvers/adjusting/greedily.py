"""The wishes under rules, on a large venue: a valid assignment near the flows' answer."""

import numpy as np

from ...assignment.seats import NOBODY, SeatChange, Seats
from ...errors import ExplainedError, NoSolutionError, SolverFailedError
from ...messages.notices import Notice
from ...problem import Problem
from ...problem.breaches import rule_breaches
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_forced
from ..allowance import allowance_for
from ..fair_sequence.picks_and_paths import fullest_assignment
from ..fair_sequence.unchecked import valid_assignment
from ..flows.fullest import most_within_bounds
from ..kinds import GaveUp
from ..options import Options
from .wishes import Wishes

FAILURES = (NoSolutionError, SolverFailedError)  # of one search, after which another is tried


def good_assignment(
    problem: Problem, wishes: Wishes, earlier: Pairs, narrowed: Problem, options: Options
) -> Pairs:
    """Return an assignment within the rules that grants the wishes well, but not provably best.

    Args:
        problem: The problem as it was given.
        wishes: What the chair asks for.
        earlier: The pairs of the previous assignment that a solver could choose today.
        narrowed: The problem with the demands and loads that the flows found. Its band of loads is
            widened, a step at a time, until a search succeeds.
        options: The options for each search, which set its allowance.

    Raises:
        SolverFailedError: If no search succeeds even with the problem's own loads.
    """
    if wishes.partial:
        narrowed = _with_fillable_demands(narrowed, options)
    while True:
        try:
            return _search_near(earlier, narrowed, options)
        except FAILURES as failure:
            wider = _with_wider_band(narrowed, problem)
            if wider is None:
                raise _gave_up(failure) from failure
            narrowed = wider


def _gave_up(last_failure: ExplainedError) -> SolverFailedError:
    """Return the error for when the last search has failed too.

    If that reached a limit, it says which. Its "no solution" is no proof, as it holds only for the
    demands that were tried.
    """
    if last_failure.kind is GaveUp.UNDER_RULES:
        return SolverFailedError(last_failure.notice)
    text = (
        "The search gave up, so a solution may still exist. Under the rules it could not fill the "
        "seats that it had chosen. Lower min papers, raise max papers or relax a rule."
    )
    return SolverFailedError(Notice(GaveUp.UNDER_RULES, text))


def _with_fillable_demands(problem: Problem, options: Options) -> Problem:
    """Lower the demands to what picks and transfer paths fill, until they fill them all.

    Once is not enough, as the rules' lower bounds depend on the demands.
    """
    while True:
        allowance = allowance_for(problem, options)
        without_minimums = with_bounds(problem, min_papers=np.zeros_like(problem.min_papers))
        fullest = fullest_assignment(
            without_minimums, problem.forced, progress=False, allowance=allowance
        )
        sizes = fullest.pairs.per_row()
        if (sizes == problem.demands).all():
            return problem
        problem = with_bounds(problem, demands=sizes)


def _search_near(earlier: Pairs, problem: Problem, options: Options) -> Pairs:
    """Return a valid assignment with many of the earlier pairs, or raise one of the `FAILURES`.

    It is built around all those that fit if that can be done; then moving some; then from nothing.
    """
    start = _within_rules(problem, most_within_bounds(problem, earlier))
    try:
        return valid_assignment(with_forced(problem, start), options, start)
    except FAILURES:
        if not len(earlier):
            raise  # the other two searches would be the same one
    try:
        return valid_assignment(problem, options, start)
    except FAILURES:
        return valid_assignment(problem, options)


def _within_rules(problem: Problem, pairs: Pairs) -> Pairs:
    """Return the forced pairs, and as many of these as keep the rules.

    A paper in breach gives up its reviewers, and takes back those that fit, best first.
    """
    seats = Seats(problem, pairs.union(problem.forced))
    papers_in_breach: set[int] = set()
    for breach in rule_breaches(problem, seats.pairs):
        papers_in_breach.update(breach.papers)

    for paper in sorted(papers_in_breach):
        reviewers = pairs.row(paper)
        scores = problem.scores.at(paper, reviewers)
        best_first = reviewers[np.argsort(-scores, kind="stable")].tolist()
        for reviewer in best_first:
            seats.move(paper, old=reviewer, new=NOBODY)
        for reviewer in best_first:
            seats.try_moves([SeatChange(paper, old=NOBODY, new=reviewer)])
    return seats.pairs


def _with_wider_band(narrowed: Problem, original: Problem) -> Problem | None:
    """Move the load bounds one paper toward the original's; return None if they are all there."""
    minimums = np.maximum(original.min_papers, narrowed.min_papers - 1)
    maximums = np.minimum(original.max_papers, narrowed.max_papers + 1)
    if (minimums == narrowed.min_papers).all() and (maximums == narrowed.max_papers).all():
        return None
    return with_bounds(narrowed, min_papers=minimums, max_papers=maximums)
