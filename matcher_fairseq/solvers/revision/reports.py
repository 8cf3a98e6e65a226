"""Adds to a result what each wish did: the open seats, the changes, and the cost."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...assignment import Assignment, Note
from ...assignment.changes import list_changes
from ...assignment.submission import Submission
from ...errors import NoSolutionError, SolverFailedError
from ...messages.notices import Notice, Remedy
from ...messages.wording import counted, in_natural_order, listed
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.variants import with_draw
from ..feasibility.proofs import reason_of
from ..kinds import AboutRun
from ..run import Run
from .wishes import Adjusted, Wishes

AS_SERVED = (
    "The figures, WEF1 too, judge a short paper by the reviews it has, and leave out one with none."
)

UNPROVED = Notice(
    AboutRun.UNPROVED,
    "Under the rules, this is the best that the search found; it is not proved that no assignment "
    "does better on changes, seats or loads.",
)


class _Shortage(NamedTuple):
    """Why seats stay open, and whether a complete assignment was found outside the draw."""

    cause: str
    is_due_to_draw: bool = False


def with_reports(
    result: Assignment,
    asked: Problem,
    wishes: Wishes,
    adjusted: Adjusted,
    *,
    fewest: Pairs,
    run: Run,
) -> Assignment:
    """Return the result with what it says on open seats and changes.

    `asked` is the problem before it was adjusted, and `fewest` the result before any extra change.
    """
    if not adjusted.is_proved:
        result = replace(result, notices=(*result.notices, UNPROVED))
    if (adjusted.problem.demands < asked.demands).any():
        result = _report_open_seats(result, asked, _shortage(asked, adjusted, run))
    if wishes.previous:
        result = _report_changes(result, asked, adjusted, wishes.previous, fewest)
    return result


def in_words(wishes: Wishes, *, is_short: bool) -> list[str]:
    """Return in words what the wishes make the solver keep."""
    wished = []
    if wishes.previous:
        wished.append("the kept pairs")
    if wishes.even_loads:
        wished.append("even loads")
    if is_short:
        wished.append("these open seats")
    return wished


def _shortage(problem: Problem, adjusted: Adjusted, run: Run) -> _Shortage:
    """Return why seats stay open: the venue, its probability limits, or only this draw."""
    from ..picking.unchecked import valid_assignment  # slow to import

    if problem.draw is None:
        return _Shortage(adjusted.cause)
    if problem.draw.shortage:
        return _Shortage(problem.draw.shortage)
    try:
        valid_assignment(with_draw(problem, None), run)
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

    in_order = sorted(unfilled, key=lambda paper: in_natural_order(asked.papers[paper]))
    names = listed(f"{asked.papers[paper]} ({unfilled[paper]})" for paper in in_order)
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
    result: Assignment,
    asked: Problem,
    adjusted: Adjusted,
    previous: Submission,
    with_fewest_changes: Pairs,
) -> Assignment:
    """Add to a revision its list of changes, and the summary's line that counts them."""
    changes = list_changes(
        asked,
        adjusted.problem,
        earlier=previous.pairs,
        strays=previous.strays,
        fewest=with_fewest_changes,
        now=result.pair_set,
    )
    # A stray pair names a paper or a reviewer that is gone, so it is always removed.
    fewest = len(previous.pairs.without(with_fewest_changes)) + len(previous.strays)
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


def with_cost_of_even_loads(result: Assignment, usual_total: float) -> Assignment:
    """Add the summary's line on how much of the total score the even loads cost."""
    cost = usual_total - result.welfare
    verb = "cost" if cost >= 0 else "gained"
    text = f"{verb} {abs(cost):.6g}"
    if usual_total:
        text += f" ({abs(cost / usual_total):.2%})"
    text += f" of a total of {usual_total:.6g}"
    note = Notice(Note.EVEN_LOADS, text, {"cost": cost, "usual_total": usual_total})
    return replace(result, notes=(*result.notes, note))
