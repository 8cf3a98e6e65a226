"""Proofs that a problem has no solution, in the words of OpenReview's configuration form."""

from collections.abc import Sequence

import numpy as np

from ...errors import ExplainedError, NoSolutionError, SolverFailedError
from ...kernels.rows import Rows, by_paper, by_reviewer, eligible
from ...messages.notices import Notice
from ...messages.wording import counted, named
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.breaches import rule_breaches
from ...problem.pairs import Pairs
from ..kinds import NoSolution

# The matcher's own tests, and so perhaps its users' scripts, look for these first words.
NONE_EXISTS = "Solver could not find a solution, because none exists. "


def no_solution(kind: NoSolution, reason: str, **facts: object) -> NoSolutionError:
    from ...exception import SolverException

    return SolverException(Notice(kind, NONE_EXISTS + reason, {"reason": reason, **facts}))


def reason_of(error: ExplainedError) -> str:
    return str(error.notice.facts.get("reason", error.notice.text))


def who(noun: str, ids: Sequence[str], chosen: Flags) -> str:
    return named(noun, (ids[index] for index in np.flatnonzero(chosen).tolist()))


def check_seats(problem: Problem) -> None:
    """Refuse a problem that cannot even be laid out in seats. The kernels rely on this."""
    if reason := _too_many_forced(problem):
        raise no_solution(NoSolution.TOO_MANY_FORCED, reason)
    if reason := _demand_above_committee(problem):
        raise no_solution(NoSolution.DEMAND_ABOVE_COMMITTEE, reason)
    for breach in rule_breaches(problem, problem.forced, among=[])[:1]:
        raise no_solution(
            NoSolution.FORCED_BREAK_A_RULE,
            f"Forced pairs alone break a rule. {breach.message} Force fewer pairs.",
        )


def check_counts(problem: Problem) -> None:
    """Refuse what plain counting rules out. The solvers rely on this."""
    check_seats(problem)
    if error := totals_differ(problem):
        raise error


def _too_many_forced(problem: Problem) -> str | None:
    forced = problem.forced
    sides = (
        ("paper", problem.papers, forced.per_row() - problem.demands, "user demand"),
        ("reviewer", problem.reviewers, forced.per_column() - problem.max_papers, "max papers"),
    )
    for noun, ids, excess, setting in sides:
        if (excess > 0).any():
            return (
                f"Forced pairs exceed the {setting} of {who(noun, ids, excess > 0)} by "
                f"{excess[excess > 0].sum():,}. Raise {setting} or force fewer pairs."
            )
    return None


def _demand_above_committee(problem: Problem) -> str | None:
    excess = problem.demands - problem.shape[1]
    if excess.max() <= 0:
        return None
    return (
        f"The user demand of {who('paper', problem.papers, excess > 0)} is more than the "
        f"{counted(problem.shape[1], 'reviewer')} there are: short by "
        f"{excess[excess > 0].sum():,}. Lower user demand or add reviewers."
    )


def totals_differ(problem: Problem) -> NoSolutionError | None:
    demand, supply = int(problem.demands.sum()), int(problem.max_papers.sum())
    if demand > supply:
        return no_solution(
            NoSolution.TOO_FEW_REVIEWS,
            f"The papers need {counted(demand, 'review')} in all, but max papers lets the "
            f"reviewers give {supply:,}: short by {demand - supply:,}. Raise max papers, lower "
            "user demand or add reviewers.",
        )
    owed = int(np.maximum(problem.min_papers, problem.forced.per_column()).sum())
    if owed > demand:
        cause = "Min papers and forced pairs call" if len(problem.forced) else "Min papers calls"
        return no_solution(
            NoSolution.MINIMUMS_TOO_HIGH,
            f"{cause} for {counted(owed, 'review')} in all, but the papers need only {demand:,}: "
            f"short by {owed - demand:,}. Lower min papers or raise user demand.",
        )
    return None


def _reach(rows: Rows, held: Pairs, movable: Pairs, start: Flags) -> tuple[Flags, Flags]:
    """Those who compete with `start` through any chain of swaps, and whom they compete for."""
    rivals, wanted = start.copy(), np.zeros(rows.width, np.bool_)
    queue = np.flatnonzero(start).tolist()
    while queue:
        row = queue.pop()
        partners = eligible(rows, row)[0]
        fresh = np.setdiff1d(partners[~wanted[partners]], held.row(row), assume_unique=True)
        wanted[fresh] = True
        for partner in fresh.tolist():
            holders = movable.row(partner)
            queue.extend(holders[~rivals[holders]].tolist())
            rivals[holders] = True
    return rivals, wanted


def competing_papers(problem: Problem, fullest: Pairs) -> tuple[Flags, Flags]:
    """The papers that are short or compete with those, and the reviewers that they compete for."""
    holders = fullest.without(problem.forced).transposed
    return _reach(by_paper(problem), fullest, holders, fullest.per_row() < problem.demands)


def explain_shortfall(problem: Problem, fullest: Pairs) -> NoSolutionError:
    """Why `fullest`, which no transfer path can extend, is as far as any assignment gets."""
    sizes, loads = fullest.per_row(), fullest.per_column()
    short, movable = sizes < problem.demands, fullest.without(problem.forced)
    papers, reviewers = competing_papers(problem, fullest)
    if (loads >= problem.max_papers)[reviewers].all():
        return no_solution(
            NoSolution.TOO_FEW_REVIEWS, _papers_short(problem, papers, reviewers, sizes)
        )
    idle = loads < problem.min_papers
    reviewers, papers = _reach(by_reviewer(problem), fullest.transposed, movable, idle)
    if not idle.any() or short[papers].any() or (loads > problem.min_papers)[reviewers].any():
        raise SolverFailedError("The search stopped short without a proof; please report this.")
    return no_solution(NoSolution.MINIMUMS_TOO_HIGH, _reviewers_short(problem, reviewers, loads))


def _remedies(problem: Problem, *first: str) -> str:
    applicable = {
        "allow zero score assignments": not problem.allow_zero_scores,
        "force fewer pairs": len(problem.forced),
        "remove conflicts": len(problem.conflicts),
    }
    *others, last = [
        *filter(None, first),
        *(text for text, applies in applicable.items() if applies),
    ]
    return f"{', '.join(others)} or {last}."


def _papers_short(problem: Problem, papers: Flags, full: Flags, sizes: Ints) -> str:
    need, have = int(problem.demands[papers].sum()), int(sizes[papers].sum())
    raise_max = f"raise max papers of {who('reviewer', problem.reviewers, full)}" * int(full.any())
    return (
        f"User demand is {counted(need, 'review')} for {who('paper', problem.papers, papers)}, "
        f"but the eligible reviewers can give {have:,}: short by {need - have:,}. "
    ) + _remedies(problem, "Lower user demand", raise_max, "add reviewers")


def _reviewers_short(problem: Problem, reviewers: Flags, loads: Ints) -> str:
    need, have = int(problem.min_papers[reviewers].sum()), int(loads[reviewers].sum())
    return (
        f"Min papers calls for {counted(need, 'review')} from "
        f"{who('reviewer', problem.reviewers, reviewers)}, but the eligible papers can take "
        f"{have:,}: short by {need - have:,}. "
    ) + _remedies(problem, "Lower min papers", "raise user demand")
