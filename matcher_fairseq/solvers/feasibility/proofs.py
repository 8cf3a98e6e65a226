"""The "no solution" error, and the proofs of it that need only counting.

The texts use the words of OpenReview's configuration form: user demand, min papers, max papers.
A proof can be recounted from its kind and its facts. It has those of these that apply:

    need, have, short   the reviews that are called for, the most there can be, and the difference
    papers, reviewers   the ids of those whom it is about; neither, if it is about the whole venue
    rule, rules         the name of the rule, or the names of the rules, that cannot be met
    reason              the text without its first sentence, which is always the same
"""

from collections.abc import Sequence

import numpy as np

from ...errors import ExplainedError, NoSolutionError
from ...messages.notices import Notice
from ...messages.wording import counted, named
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.breaches import rule_breaches
from ...problem.rules import NO_RECIPROCAL
from ..kinds import NoSolution

# The matcher's own tests, and so perhaps its users' scripts, look for these first words.
NONE_EXISTS = "Solver could not find a solution, because none exists. "


def no_solution(kind: NoSolution, reason: str, **facts: object) -> NoSolutionError:
    """Return the error which says that no assignment exists, for the caller to raise."""
    from ...exception import SolverException  # it imports the matcher, which is slow

    return SolverException(Notice(kind, NONE_EXISTS + reason, {"reason": reason, **facts}))


def reason_of(error: ExplainedError) -> str:
    """Return an error's text for use inside another message: no remedy, and no "none exists"."""
    return str(error.notice.facts.get("reason", error.notice.text))


def shortfall_facts(need: int, have: int) -> dict[str, int]:
    """Return the facts of a proof that `need` reviews are called for where `have` are possible."""
    return {"need": need, "have": have, "short": need - have}


def ids_of(ids: Sequence[str], chosen: Flags) -> list[str]:
    """Return the ids whose flag is set."""
    return [ids[index] for index in np.flatnonzero(chosen).tolist()]


def who(noun: str, ids: Sequence[str], chosen: Flags) -> str:
    """Return the ids whose flag is set as a phrase: "paper a", or "2 papers (a, b)"."""
    return named(noun, ids_of(ids, chosen))


def check_counts(problem: Problem) -> None:
    """Raise "no solution" if plain counting rules the problem out. The solvers rely on this."""
    check_seats(problem)
    error = totals_differ(problem)
    if error is not None:
        raise error


def check_seats(problem: Problem) -> None:
    """Raise "no solution" if the problem cannot even be laid out in seats.

    A paper has one seat for each review that it needs. The kernels rely on the forced pairs
    fitting into those, within the maximums and the rules, and on no more seats than reviewers.
    """
    forced = problem.forced
    _check_forced_fit("paper", problem.papers, forced.per_row(), problem.demands, "user demand")
    _check_forced_fit(
        "reviewer", problem.reviewers, forced.per_column(), problem.max_papers, "max papers"
    )
    _check_demands_fit_committee(problem)
    _check_forced_keep_rules(problem)


def totals_differ(problem: Problem) -> NoSolutionError | None:
    """Return the proof if the total demand is above all maximums or below all minimums, or None."""
    demand = int(problem.demands.sum())
    supply = int(problem.max_papers.sum())
    if demand > supply:
        return no_solution(
            NoSolution.TOO_FEW_REVIEWS,
            f"The papers need {counted(demand, 'review')} in all, but max papers lets the "
            f"reviewers give {supply:,}: short by {demand - supply:,}. Raise max papers, lower "
            "user demand or add reviewers.",
            **shortfall_facts(need=demand, have=supply),
        )
    owed = int(np.maximum(problem.min_papers, problem.forced.per_column()).sum())
    if owed > demand:
        cause = "Min papers and forced pairs call" if len(problem.forced) else "Min papers calls"
        return no_solution(
            NoSolution.MINIMUMS_TOO_HIGH,
            f"{cause} for {counted(owed, 'review')} in all, but the papers need only {demand:,}: "
            f"short by {owed - demand:,}. Lower min papers or raise user demand.",
            **shortfall_facts(need=owed, have=demand),
        )
    return None


def _check_forced_fit(
    noun: str, ids: Sequence[str], forced: Ints, limits: Ints, setting: str
) -> None:
    """Raise if any paper, or any reviewer, has more forced pairs than the named setting allows."""
    is_over = forced > limits
    if not is_over.any():
        return
    need = int(forced[is_over].sum())
    have = int(limits[is_over].sum())
    whose = {f"{noun}s": ids_of(ids, is_over)}
    raise no_solution(
        NoSolution.TOO_MANY_FORCED,
        f"Forced pairs exceed the {setting} of {who(noun, ids, is_over)} by {need - have:,}. "
        f"Raise {setting} or force fewer pairs.",
        **whose,
        **shortfall_facts(need, have),
    )


def _check_demands_fit_committee(problem: Problem) -> None:
    """Raise if any paper needs more reviews than there are reviewers."""
    reviewers = problem.shape[1]
    is_over = problem.demands > reviewers
    if not is_over.any():
        return
    papers = ids_of(problem.papers, is_over)
    need = int(problem.demands[is_over].sum())
    have = reviewers * len(papers)
    raise no_solution(
        NoSolution.DEMAND_ABOVE_COMMITTEE,
        f"The user demand of {named('paper', papers)} is more than the "
        f"{counted(reviewers, 'reviewer')} there are: short by {need - have:,}. "
        "Lower user demand or add reviewers.",
        papers=papers,
        **shortfall_facts(need, have),
    )


def _check_forced_keep_rules(problem: Problem) -> None:
    """Raise if the forced pairs break a rule in a way that more pairs cannot mend."""
    breaches = rule_breaches(problem, problem.forced, among=[])  # no paper's lower bounds
    if not breaches:
        return
    breach = breaches[0]
    raise no_solution(
        NoSolution.FORCED_BREAK_A_RULE,
        f"Forced pairs alone break a rule. {breach.message} Force fewer pairs.",
        papers=[problem.papers[paper] for paper in breach.papers],
        rule=_rule_broken_by_forced(problem, breach.papers[0]),
    )


def _rule_broken_by_forced(problem: Problem, paper: int) -> str:
    """Return the name of the first rule that a paper's forced pairs break, given that one is."""
    rules = problem.rules
    _, groups = rules.groups_of(paper, problem.forced.row(paper))
    is_exceeded = np.bincount(groups, minlength=len(rules.groups)) > rules.most
    if is_exceeded.any():
        return str(rules.groups[int(is_exceeded.argmax())])
    return NO_RECIPROCAL  # the only other rule
