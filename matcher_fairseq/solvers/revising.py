"""Solves with a chair's wishes: to revise an earlier match, leave seats open, or even the loads.

No solver knows of wishes. `adjusting` turns them into an ordinary problem, in which the earlier
pairs that can stay are forced, papers that cannot be filled ask for fewer reviewers, and the least
and the most load are closer together. This module runs a solver on that problem, and adds to the
result what each wish did.

A solver that keeps probability limits works on a draw: a random choice of the pairs that it may
use, in which no pair's chance is above its limit.
"""

from dataclasses import replace

import numpy as np

from ..assignment import Assignment, Note
from ..assignment.changes import list_changes
from ..assignment.submission import Submission
from ..errors import InputError, SolverFailedError
from ..messages.notices import Notice, Remedy
from ..messages.wording import counted, listed
from ..problem import Problem
from ..problem.variants import with_bounds, with_draw
from .adjusting import adjust
from .adjusting.wishes import Adjusted, Wishes
from .dispatch import check_takes_rules, find_pairs, run_solver
from .found import Found
from .kinds import AboutRun, Refused
from .options import Options, whole_numbers
from .randomized import drawn_for
from .shortage import AS_SERVED, suggesting_partial
from .table import DEFAULT_SOLVER, FOR_LIMITS, Solver
from .verification import verified

UNPROVED = Notice(
    AboutRun.UNPROVED,
    "Under the rules, this is the best that the search found; it is not proved that no assignment "
    "does better on changes, seats or loads.",
)


def run_with_wishes(
    problem: Problem, solver: Solver, options: Options, wishes: Wishes
) -> Assignment:
    """Solve a problem with one of our solvers, granting any wishes, and check the answer.

    Raises:
        InputError: If the solver cannot keep the problem's rules or grant the wishes.
        SolverException: If no assignment exists.
        SolverFailedError: If the solver gave up.
    """
    check_wishes(solver, wishes)
    if wishes.partial or not solver.takes_later_changes:
        return _run(problem, solver, options, wishes)
    with suggesting_partial():
        return _run(problem, solver, options, wishes)


def check_wishes(solver: Solver, wishes: Wishes) -> None:
    """Raise an `InputError` if the wishes make no sense, or the solver cannot grant them."""
    whole_numbers(0).check(wishes.extra_changes, "The number of extra changes")
    if wishes.extra_changes and wishes.previous is None:
        text = "Extra changes need a previous assignment."
        raise InputError(Notice(Refused.EXTRA_CHANGES_ALONE, text))
    if wishes != Wishes() and not solver.takes_later_changes:
        instead = FOR_LIMITS if solver.honours_limits else DEFAULT_SOLVER
        text = f"{solver.name} cannot revise, leave seats open or even loads; {instead} can."
        raise InputError(Notice(Refused.LATER_CHANGES, text, {"solver": solver.name}))


def _run(problem: Problem, solver: Solver, options: Options, wishes: Wishes) -> Assignment:
    """Run the solver plainly if nothing is wished; else make any draw, and grant the wishes."""
    if wishes == Wishes():
        return run_solver(problem, solver, options)
    check_takes_rules(problem, solver)
    options = options.only(solver.options)
    with drawn_for(solver, problem, options, may_be_short=wishes.partial) as drawn:
        widened = _with_earlier_pairs_available(drawn, wishes.previous)
        result = _grant_wishes(widened, solver, options, wishes)
    # Alternates come from the draw as it was made: an earlier pair may stay, but is not offered.
    return replace(result, draw=drawn.draw)


def _with_earlier_pairs_available(problem: Problem, previous: Submission | None) -> Problem:
    """Return the problem with the earlier pairs added to its draw, except those in conflict."""
    if problem.draw is None or previous is None:
        return problem
    earlier = previous.pairs.without(problem.conflicts)
    available = problem.draw.available.settled(earlier, is_available=True)
    return with_draw(problem, replace(problem.draw, available=available))


def _grant_wishes(problem: Problem, solver: Solver, options: Options, wishes: Wishes) -> Assignment:
    """Solve the problem that the wishes make, check the answer, and report on each wish."""
    adjusted = adjust(problem, wishes, options)
    with_fewest_changes = _solve_adjusted(adjusted, solver, options)
    found = with_fewest_changes
    if wishes.previous and wishes.extra_changes:
        found = _make_extra_changes(adjusted.problem, found, wishes.previous, wishes.extra_changes)

    is_short = (adjusted.problem.demands < problem.demands).any()
    served = with_bounds(problem, demands=adjusted.problem.demands) if is_short else problem
    result = verified(served, solver.name, found, threads=options.threads)

    if not adjusted.is_proved:
        result = replace(result, notices=(*result.notices, UNPROVED))
    if is_short:
        result = _report_open_seats(result, problem, _cause_of_shortage(problem, adjusted))
    if wishes.previous:
        result = _report_changes(result, adjusted, wishes.previous, with_fewest_changes)
    if wishes.even_loads:
        usual_total = _total_without_even_loads(problem, solver, options, wishes)
        result = _report_cost_of_even_loads(result, usual_total)
    return result


def _solve_adjusted(adjusted: Adjusted, solver: Solver, options: Options) -> Found:
    """Return the solver's answer; if it gives up, any assignment that was found while adjusting."""
    try:
        return find_pairs(adjusted.to_solve, solver, options)
    except SolverFailedError:
        if adjusted.witness is None:
            raise
        return Found(adjusted.witness, f"the search under the rules, as {solver.name} gave up")


def _make_extra_changes(problem: Problem, found: Found, previous: Submission, most: int) -> Found:
    """Remove up to `most` more of the earlier pairs, where that makes the result fairer."""
    from .adjusting.extra_changes import with_extra_changes  # few runs need its kernels

    pairs = with_extra_changes(problem, found.pairs, previous.pairs, most)
    if np.array_equal(pairs.columns, found.pairs.columns):
        return found
    return found._replace(pairs=pairs, method=f"{found.method}, then extra changes")


def _cause_of_shortage(problem: Problem, adjusted: Adjusted) -> str:
    """Return why seats stay open: the venue, its probability limits, or only this draw."""
    if problem.draw is None:
        return adjusted.cause
    if problem.draw.shortage:
        return problem.draw.shortage
    return f"In this draw: {adjusted.cause}"


def _report_open_seats(result: Assignment, asked: Problem, cause: str) -> Assignment:
    """Add to a partial result what each paper lacks of the demands that were `asked`, and why."""
    missing = asked.demands - result.problem.demands
    unfilled = {paper: int(missing[paper]) for paper in np.flatnonzero(missing).tolist()}
    reviews = int(missing.sum())
    facts = {"reviews": reviews, "papers": len(unfilled)}
    need = f"{counted(reviews, 'more review')} needed for {counted(len(unfilled), 'paper')}"

    names = listed(f"{asked.papers[paper]} ({lacking})" for paper, lacking in unfilled.items())
    warning = f"This assignment is partial, with {need}: {names}. {cause} {AS_SERVED}"

    note = need
    without_reviewer = sum(result.problem.demands[paper] == 0 for paper in unfilled)
    if without_reviewer:
        note += f"; the figures leave out {without_reviewer:,} with no reviewer"

    return replace(
        result,
        unfilled=unfilled,
        notices=(*result.notices, Notice(AboutRun.PARTIAL, warning, facts)),
        notes=(*result.notes, Notice(Note.UNFILLED, note, facts)),
    )


def _report_changes(
    result: Assignment, adjusted: Adjusted, previous: Submission, with_fewest_changes: Found
) -> Assignment:
    """Add to a revision its list of changes, and the summary's line that counts them."""
    changes = list_changes(
        adjusted.problem,
        earlier=previous.pairs,
        strays=previous.strays,
        fewest=with_fewest_changes.pairs,
        now=result.pair_set,
    )
    # A stray pair names a paper or a reviewer that is gone, so it is always removed.
    fewest = len(previous.pairs.without(with_fewest_changes.pairs)) + len(previous.strays)
    removed = sum(change.action == "remove" for change in changes)
    added = len(changes) - removed
    kept = len(previous.pairs) + len(previous.strays) - removed

    claim = _claim_about_removals(adjusted, removed, fewest)
    text = f"{removed:,} removed ({claim}), {added:,} added, {kept:,} kept"
    if adjusted.problem.draw:
        text += "; the limits apply to those added"
    facts = {"removed": removed, "fewest": fewest, "added": added, "kept": kept}

    return replace(
        result,
        changes=changes,
        notices=tuple(_advise_for_a_revision(notice) for notice in result.notices),
        notes=(*result.notes, Notice(Note.CHANGES, text, facts)),
    )


def _claim_about_removals(adjusted: Adjusted, removed: int, fewest: int) -> str:
    """Return how the removals compare with the fewest, claiming no more than was proved."""
    claim = "the fewest possible" if adjusted.is_proved else "the fewest found"
    if adjusted.problem.draw:
        claim += " with this draw"
    if removed != fewest:
        claim += f" is {fewest:,}"
    return claim


def _advise_for_a_revision(notice: Notice) -> Notice:
    """Return the notice, but if it says that envy remains, with the advice to allow extra changes.

    The usual advice is to try another solver, but that would have to keep the same earlier pairs.
    """
    if notice.kind is AboutRun.ENVY_REMAINS:
        return replace(notice, remedy=Remedy.ALLOW_EXTRA_CHANGES)
    return notice


def _total_without_even_loads(
    problem: Problem, solver: Solver, options: Options, wishes: Wishes
) -> float:
    """Solve again with only the other wishes, and return that run's total score."""
    adjusted = adjust(problem, wishes._replace(even_loads=False), options)
    found = _solve_adjusted(adjusted, solver, options)
    return float(problem.scores.totals(found.pairs).sum())


def _report_cost_of_even_loads(result: Assignment, usual_total: float) -> Assignment:
    """Add the summary's line on how much of the total score the even loads cost."""
    cost = usual_total - result.welfare
    verb = "cost" if cost >= 0 else "gained"
    text = f"{verb} {abs(cost):.6g}"
    if usual_total:
        text += f" ({abs(cost / usual_total):.2%})"
    text += f" of a total of {usual_total:.6g}"
    note = Notice(Note.EVEN_LOADS, text, {"cost": cost, "usual_total": usual_total})
    return replace(result, notes=(*result.notes, note))
