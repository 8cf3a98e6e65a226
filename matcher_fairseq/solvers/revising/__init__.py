"""Solves with a chair's wishes: to revise an earlier match, leave seats open, or even the loads.

No solver knows of wishes. `adjusting` turns them into an ordinary problem, in which the earlier
pairs that can stay are forced, papers that cannot be filled ask for fewer reviewers, and the least
and the most load are closer together. This module runs a solver on that problem, and adds to the
result what each wish did.

A solver that keeps probability limits works on a draw: a random choice of the pairs that it may
use, in which no pair's chance is above its limit.

    answers    runs the solver, and makes any extra changes
    promise    keeps FairSequencePlus no worse than FairSequence after those
    advice     says whether to advise a partial assignment, where none is complete
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...assignment import Assignment, Note
from ...assignment.changes import list_changes
from ...assignment.submission import Submission
from ...errors import InputError, NoSolutionError, SolverFailedError
from ...messages.notices import Notice, Remedy
from ...messages.wording import counted, listed
from ...problem import Problem
from ...problem.eligibility import choosable
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_draw
from ..adjusting import adjust
from ..adjusting.wishes import Adjusted, Wishes
from ..dispatch import check_takes_rules, run_solver
from ..feasibility.proofs import reason_of
from ..found import Found
from ..kinds import AboutRun, Refused
from ..options import Options, whole_numbers
from ..randomized import drawn_for
from ..shortage import AS_SERVED, suggesting_partial
from ..table import DEFAULT_SOLVER, FOR_LIMITS, Solver
from ..verification import verified
from .advice import may_have_partial
from .answers import Answer, answer_of
from .promise import answer_no_worse_than_baseline

UNPROVED = Notice(
    AboutRun.UNPROVED,
    "Under the rules, this is the best that the search found; it is not proved that no assignment "
    "does better on changes, seats or loads.",
)


class _Shortage(NamedTuple):
    """Why seats stay open, and whether a complete assignment was found outside the draw."""

    cause: str
    is_due_to_draw: bool = False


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
    with suggesting_partial(partial(_may_have_partial, problem, solver, wishes)):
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


def _may_have_partial(problem: Problem, solver: Solver, wishes: Wishes) -> bool:
    """Say whether the same run might succeed if seats could stay open."""
    exempt = _earlier_pairs(problem, wishes)
    return may_have_partial(problem, within_limits=solver.works_on_a_draw, exempt=exempt)


def _earlier_pairs(problem: Problem, wishes: Wishes) -> Pairs | None:
    """Return the previous pairs that a solver could choose today; None if it is no revision."""
    if wishes.previous is None:
        return None
    return choosable(problem, wishes.previous.pairs)


def _run(problem: Problem, solver: Solver, options: Options, wishes: Wishes) -> Assignment:
    """Run the solver plainly if nothing is wished; else make any draw, and grant the wishes."""
    if wishes == Wishes():
        return run_solver(problem, solver, options)
    check_takes_rules(problem, solver)
    options = options.only(solver.options)
    earlier = _earlier_pairs(problem, wishes) if solver.works_on_a_draw else None
    with drawn_for(solver, problem, options, earlier=earlier, may_be_short=wishes.partial) as drawn:
        result = _grant_wishes(drawn, solver, options, wishes)
    if drawn.draw is None or earlier is None:
        return result
    # Alternates come from the draw. An earlier pair may stay, but was not drawn, so is not offered.
    available = drawn.draw.available.settled(earlier, is_available=False)
    return replace(result, draw=replace(drawn.draw, available=available))


def _grant_wishes(problem: Problem, solver: Solver, options: Options, wishes: Wishes) -> Assignment:
    """Solve the problem that the wishes make, check the answer, and report on each wish."""
    adjusted = adjust(problem, wishes, options)
    found, with_fewest_changes = _answer(adjusted, solver, options, wishes)

    is_short = (adjusted.problem.demands < problem.demands).any()
    served = with_bounds(problem, demands=adjusted.problem.demands) if is_short else problem
    result = verified(served, solver.name, found, threads=options.threads, wished=_wished(wishes))

    if not adjusted.is_proved:
        result = replace(result, notices=(*result.notices, UNPROVED))
    if is_short:
        result = _report_open_seats(result, problem, _shortage(problem, adjusted, options))
    if wishes.previous:
        result = _report_changes(result, adjusted, wishes.previous, with_fewest_changes)
    if wishes.even_loads:
        usual_total = _total_without_even_loads(problem, solver, options, wishes)
        result = _report_cost_of_even_loads(result, usual_total)
    return result


def _wished(wishes: Wishes) -> list[str]:
    """Return in words what the wishes make the solver keep."""
    wished = []
    if wishes.previous:
        wished.append("the kept pairs")
    if wishes.even_loads:
        wished.append("even loads")
    return wished


def _answer(adjusted: Adjusted, solver: Solver, options: Options, wishes: Wishes) -> Answer:
    """Return the solver's answer with any extra changes, which must not void its guarantees."""
    if wishes.extra_changes and solver.beats_fair_sequence:
        return answer_no_worse_than_baseline(solver, adjusted, options, wishes)
    return answer_of(solver, adjusted, options, wishes)


def _shortage(problem: Problem, adjusted: Adjusted, options: Options) -> _Shortage:
    """Return why seats stay open: the venue, its probability limits, or only this draw."""
    from ..fair_sequence.unchecked import valid_assignment  # slow to import

    if problem.draw is None:
        return _Shortage(adjusted.cause)
    if problem.draw.shortage:
        return _Shortage(problem.draw.shortage)
    try:
        valid_assignment(with_draw(problem, None), options)
    except (NoSolutionError, SolverFailedError) as error:
        return _Shortage(reason_of(error))
    return _Shortage(f"In this draw: {adjusted.cause}", is_due_to_draw=True)


def _report_open_seats(result: Assignment, asked: Problem, shortage: _Shortage) -> Assignment:
    """Add to a partial result what each paper lacks of the demands that were `asked`, and why."""
    missing = asked.demands - result.problem.demands
    unfilled = {paper: int(missing[paper]) for paper in np.flatnonzero(missing).tolist()}
    reviews = int(missing.sum())
    facts = {"reviews": reviews, "papers": len(unfilled)}
    need = f"{counted(reviews, 'more review')} needed for {counted(len(unfilled), 'paper')}"

    names = listed(f"{asked.papers[paper]} ({lacking})" for paper, lacking in unfilled.items())
    warning = f"This assignment is partial, with {need}: {names}. {shortage.cause} {AS_SERVED}"
    facts_of_warning = facts | {"is_due_to_draw": shortage.is_due_to_draw}

    note = need
    without_reviewer = sum(result.problem.demands[paper] == 0 for paper in unfilled)
    if without_reviewer:
        note += f"; the figures leave out {without_reviewer:,} with no reviewer"

    return replace(
        result,
        unfilled=unfilled,
        notices=(*result.notices, Notice(AboutRun.PARTIAL, warning, facts_of_warning)),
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
    found = _answer(adjusted, solver, options, wishes).found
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
