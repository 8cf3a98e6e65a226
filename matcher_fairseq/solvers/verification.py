"""Checks a solver's answer, and says what a chair should know about it."""

from collections.abc import Sequence
from dataclasses import replace

from ..assignment import Assignment, Note
from ..assignment.price import DIVERSITY, BestTotals, price_in_words
from ..assignment.secrecy import is_secret
from ..errors import SolverFailedError
from ..kernels.envy import Envy, measure_envy
from ..messages.notices import Notice, Remedy
from ..messages.wording import counted, joined
from ..problem import Problem
from ..problem.breaches import find_breaches
from ..problem.draw import Draw
from ..problem.pairs import Pairs
from ..problem.variants import with_draw
from .found import EnvySearch, Found
from .kinds import AboutRun, GaveUp
from .run import Run
from .table import FOR_LIMITS, SOLVERS, Solver

RANDOM_MATCH = Notice(AboutRun.RANDOM_MATCH, "Every score is 0, so this match is random.")

HOW_THE_SEARCH_ENDED = {
    EnvySearch.STOPPED: (
        "The search for less envy was stopped before it stalled, so more time may help."
    ),
    EnvySearch.STALLED: "The search for less envy stalled, so more time is unlikely to help.",
    EnvySearch.UNSETTLED: (
        "An exact search reached its limit before it could find WEF1 or rule it out, so more time "
        "may help."
    ),
    EnvySearch.PROVED_HOPELESS: (
        "It is proved that no assignment{among} is WEF1 and also as good as FairSequence's in the "
        "total and the lowest paper."
    ),
}


def verified(
    problem: Problem,
    solver_name: str,
    found: Found,
    run: Run,
    wished: Sequence[str] = (),
) -> Assignment:
    """Make an `Assignment` of an answer. Validity and WEF1 are checked here, never assumed.

    Args:
        problem: What was solved, with the draw if there was one.
        solver_name: Who answered. An assignment from elsewhere has a name that is not in the table.
        found: The answer.
        run: It gives the threads that count envy.
        wished: What the solver had to keep beyond the problem, in words, such as "even loads".

    Raises:
        SolverFailedError: If the answer is not a valid assignment.
    """
    _check_is_valid(problem, solver_name, found.pairs)
    envy = measure_envy(problem, found.pairs, run.threads)
    solver = SOLVERS.get(solver_name)
    draw = problem.draw

    among = _among(problem, wished)
    notices = list(problem.notices)
    if envy.violations:
        notices.append(_envy_remains(solver, found, envy, among))
    notices += _about_chance(problem, solver, found.seed)
    if problem.diversity is not None and solver and not solver.pursues_diversity:
        notices.append(_diversity_ignored(solver))

    notes = _notes_on_price(problem, found, among)
    if draw and problem.limits:
        notes.append(_price_of_limits(problem, draw, solver_name, found.pairs))

    return Assignment(
        problem=with_draw(problem, None) if draw else problem,
        pair_set=found.pairs,
        solver=solver_name,
        method=found.method,
        wef1_violations=envy.violations,
        forced_violations=envy.forced,
        seed=draw.seed if draw else found.seed,
        notices=tuple(notices),
        order=found.order,
        notes=tuple(notes),
        draw=draw,
        chances=draw.marginals if draw and solver and solver.reports_marginals else None,
    )


def _check_is_valid(problem: Problem, solver_name: str, pairs: Pairs) -> None:
    breaches = find_breaches(problem, pairs)
    if breaches:
        first = breaches[0]
        text = f"{solver_name} made an invalid assignment, which was discarded. {first.message}"
        facts = {"solver": solver_name, "breach": first.kind}
        raise SolverFailedError(Notice(GaveUp.INVALID_RESULT, text, facts))


def _among(problem: Problem, wished: Sequence[str]) -> str:
    """Return the words that say among which assignments the solver chose, if not among all."""
    conditions = list(wished)
    if problem.draw and problem.limits:
        conditions.append("this draw")
    return f" with {joined(conditions)}" if conditions else ""


def _envy_remains(solver: Solver | None, found: Found, envy: Envy, among: str) -> Notice:
    """Return the warning that WEF1 does not hold, and what may help."""
    text = (
        f"WEF1 does not hold: {counted(envy.violations, 'violation')}, where one paper envies "
        "another's reviewers by more than one."
    )
    if envy.forced:
        text += f" Forced pairs account for {envy.forced:,} of them."
    facts: dict[str, object] = {"violations": envy.violations, "forced": envy.forced}
    search = found.envy_search
    if search is not None:
        text += f" {HOW_THE_SEARCH_ENDED[search].format(among=among)}"
        facts["time_may_help"] = search in (EnvySearch.STOPPED, EnvySearch.UNSETTLED)
        facts["is_unavoidable"] = search is EnvySearch.PROVED_HOPELESS
        if facts["time_may_help"]:
            return Notice(AboutRun.ENVY_REMAINS, text, facts, Remedy.GIVE_MORE_TIME)
    if solver is None or solver.fairer_solver is None:
        return Notice(AboutRun.ENVY_REMAINS, text, facts)
    facts["better_solver"] = solver.fairer_solver
    return Notice(AboutRun.ENVY_REMAINS, text, facts, Remedy.REMOVE_ENVY_WITH_OTHER_SOLVER)


def _about_chance(problem: Problem, solver: Solver | None, seed: int | None) -> list[Notice]:
    """Return the warnings about the part that chance played, or should have played."""
    notices: list[Notice] = []
    if problem.draw:
        notices += problem.draw.notices
    elif seed is not None and problem.scores.all_zero:
        notices.append(_random_match(problem, seed))
    if problem.limits and solver and not solver.honours_limits:
        notices.append(limits_ignored(problem, solver))
    return notices


def _random_match(problem: Problem, seed: int) -> Notice:
    if is_secret(seed, problem):
        return RANDOM_MATCH
    return replace(
        RANDOM_MATCH, text=f"{RANDOM_MATCH.text} Its seed is {seed}.", facts={"seed": seed}
    )


def limits_ignored(problem: Problem, solver: Solver) -> Notice:
    """Return the warning that a deterministic solver has not honoured the limits."""
    limited = problem.limits.limited
    text = (
        f"Probability limits between 0 and 1, on {counted(limited, 'pair')}, are not honoured: "
        f"{solver.name} is deterministic. A limit of 0 is honoured, as a conflict."
    )
    facts = {"solver": solver.name, "pairs": limited, "better_solver": FOR_LIMITS}
    return Notice(AboutRun.LIMITS_IGNORED, text, facts, Remedy.HONOUR_LIMITS_WITH_OTHER_SOLVER)


def _diversity_ignored(solver: Solver) -> Notice:
    others = [other.name for other in SOLVERS.values() if other.pursues_diversity]
    text = f"{solver.name} does not pursue diversity. {joined(others)} do."
    return Notice(AboutRun.DIVERSITY_IGNORED, text, {"solver": solver.name, "solvers": others})


def _price_of_limits(problem: Problem, draw: Draw, solver_name: str, pairs: Pairs) -> Notice:
    """Return the summary's line on what the limits cost, and how much of the rest was reached."""
    best = None
    if draw.optimum is not None:
        best = BestTotals(
            draw.optimum,
            draw.expected,
            omits_rules=draw.omits_rules,
            is_perturbed=draw.is_perturbed,
            is_for_revision=draw.is_for_revision,
        )
    text = price_in_words(problem, best, solver_name, float(problem.scores.totals(pairs).sum()))
    return Notice(Note.LIMITS, text, {"optimum": draw.optimum, "expected": draw.expected})


def _notes_on_price(problem: Problem, found: Found, among: str) -> list[Notice]:
    """Return the summary's lines on what was given up of the optimum, and on diversity."""
    notes = []
    if (price := found.price) is not None:
        facts = {"optimum": price.optimum, "is_exact": price.is_exact, "parts": price.parts}
        notes.append(Notice(Note.PRICE, price.in_words(among), facts))
    if problem.diversity is not None and len(found.pairs):
        notes.append(_diversity_note(problem, found))
    return notes


def _diversity_note(problem: Problem, found: Found) -> Notice:
    assert problem.diversity is not None
    reached = problem.diversity.reached_by(found.pairs)
    text = f"{reached:.3f} distinct labels per review"
    facts: dict[str, object] = {"diversity": reached}
    gain = found.diversity
    if gain is None:
        return Notice(Note.DIVERSITY, text, facts)

    facts |= {"without_reward": gain.without_reward, "reward": gain.reward}
    text += f", against {gain.without_reward:.3f} with the best total"
    if found.price is not None and DIVERSITY in found.price.parts:
        text += f"; it cost {found.price.amount(found.price.parts[DIVERSITY])}"
    text += f", at a reward of {gain.reward:.3g}"
    if gain.reward < problem.diversity.reward:
        text += f", lowered from {problem.diversity.reward:.3g} to keep FairSequence's total"
    return Notice(Note.DIVERSITY, text, facts)
