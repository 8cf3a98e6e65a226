"""Runs a solver on the problem that a chair's wishes make, and says what they did."""

from dataclasses import replace

import numpy as np

from ..assignment import Assignment
from ..assignment.changes import list_changes
from ..assignment.submission import Submission
from ..errors import InputError, SolverFailedError
from ..messages.wording import counted, listed
from ..problem import Problem
from .adjusting import adjust
from .adjusting.wishes import Adjusted, Wishes
from .checked_run import TRY_PLUS, check_solver, checked, find, run
from .options import Found, Options, check_whole
from .randomized import drawn_for

TRY_EXTRA = (
    " Keeping earlier pairs can leave envy: --extra_changes N (extra_changes=) allows N more "
    "removals, to reduce it."
)
AS_SERVED = (
    "The figures, WEF1 too, judge a short paper by the reviews it has, and leave out one with none."
)
UNPROVED = (
    "Under the rules, this is the best that the search found; it is not proved that no assignment "
    "does better on changes, seats or loads."
)


def run_with(problem: Problem, solver: str, options: Options, wishes: Wishes) -> Assignment:
    check_whole(wishes.extra_changes, "The number of extra changes", 0)
    if wishes.extra_changes and wishes.previous is None:
        raise InputError("Extra changes need a previous assignment.")
    if wishes == Wishes():
        return run(problem, solver, options)
    check_solver(problem, solver)
    if solver == "PLRA":
        raise InputError("PLRA cannot revise, leave seats open or even loads; FairRandomized can.")
    with drawn_for(solver, problem, options, wishes.partial) as drawn:
        result = _run_adjusted(_with_earlier(drawn, wishes.previous), solver, options, wishes)
    return replace(result, _draw=drawn._draw)  # an earlier pair may stay, but is no alternate


def _with_earlier(problem: Problem, previous: Submission | None) -> Problem:
    """Pairs that were sent out may stay, drawn or not."""
    if not (problem._draw and previous):
        return problem
    available = problem._draw.available.settled(previous.pairs.without(problem.conflicts), True)
    return problem._changed(_draw=replace(problem._draw, available=available))


def _run_adjusted(problem: Problem, solver: str, options: Options, wishes: Wishes) -> Assignment:
    adjusted = adjust(problem, wishes, options)
    fewest = found = _solve(adjusted, solver, options)
    if wishes.previous and wishes.extra_changes:
        found = _with_extra(adjusted.problem, found, wishes.previous, wishes.extra_changes)
    is_short = (adjusted.problem.demands < problem.demands).any()
    served = problem._with_bounds(adjusted.problem.demands) if is_short else problem
    result = checked(served, solver, found, options.threads)
    result = replace(result, warnings=result.warnings + (UNPROVED,) * (not adjusted.is_proved))
    if is_short:
        cause = problem._draw and (problem._draw.shortage or f"In this draw: {adjusted.cause}")
        result = _with_shortage(result, problem, cause or adjusted.cause)
    if wishes.previous:
        result = _with_changes(result, adjusted, wishes.previous, fewest)
    if wishes.even_loads:
        usual = _solve(adjust(problem, wishes._replace(even_loads=False), options), solver, options)
        result = _with_cost(result, float(problem.scores.totals(usual.pairs).sum()))
    return result


def _solve(adjusted: Adjusted, solver: str, options: Options) -> Found:
    try:
        return find(adjusted.to_solve, solver, options)
    except SolverFailedError:
        if adjusted.witness is None:
            raise
        return Found(adjusted.witness, f"the search under the rules, as {solver} gave up")


def _with_extra(problem: Problem, found: Found, previous: Submission, budget: int) -> Found:
    from .adjusting.extra_changes import with_extra_changes

    pairs = with_extra_changes(problem, found.pairs, previous.pairs, budget)
    is_same = np.array_equal(pairs.columns, found.pairs.columns)
    return found._replace(pairs=pairs, method=found.method + ", then extra changes" * (not is_same))


def _with_shortage(result: Assignment, problem: Problem, cause: str) -> Assignment:
    missing = problem.demands - result.problem.demands
    unfilled = {paper: int(missing[paper]) for paper in np.flatnonzero(missing).tolist()}
    count = (
        f"{counted(int(missing.sum()), 'more review')} needed for {counted(len(unfilled), 'paper')}"
    )
    names = listed(f"{problem.papers[paper]} ({short})" for paper, short in unfilled.items())
    warning = f"This assignment is partial, with {count}: {names}. {cause} {AS_SERVED}"
    empty = sum(result.problem.demands[paper] == 0 for paper in unfilled)
    notes = (
        *result.notes,
        ("Unfilled", count + f"; the figures leave out {empty:,} with no reviewer" * bool(empty)),
    )
    return replace(result, unfilled=unfilled, notes=notes, warnings=(*result.warnings, warning))


def _with_changes(
    result: Assignment, adjusted: Adjusted, previous: Submission, fewest: Found
) -> Assignment:
    earlier, problem = previous.pairs, adjusted.problem
    changes = list_changes(problem, earlier, previous.strays, fewest.pairs, result._pairs)
    removed = sum(change.action == "remove" for change in changes)
    least = len(earlier.without(fewest.pairs)) + len(previous.strays)
    claim = "the fewest possible" if adjusted.is_proved else "the fewest found"
    claim += " with this draw" * bool(problem._draw)
    claim = claim if removed == least else f"{claim} is {least:,}"
    stayed = len(earlier) + len(previous.strays) - removed
    text = f"{removed:,} removed ({claim}), {len(changes) - removed:,} added, {stayed:,} kept"
    text += "; the limits apply to those added" * bool(problem._draw)
    warnings = tuple(
        each.replace(TRY_PLUS, "") + TRY_EXTRA * each.startswith("WEF1") for each in result.warnings
    )
    notes = (*result.notes, ("Changes", text))
    return replace(result, changes=changes, notes=notes, warnings=warnings)


def _with_cost(result: Assignment, usual: float) -> Assignment:
    cost = usual - result.welfare
    share = f" ({abs(cost / usual):.2%})" if usual else ""
    text = f"{'cost' if cost >= 0 else 'gained'} {abs(cost):.6g}{share} of a total of {usual:.6g}"
    return replace(result, notes=(*result.notes, ("Even loads", text)))
