"""Runs a solver and checks its answer."""

from dataclasses import replace

from ..assignment import Assignment, is_secret
from ..errors import InputError, SolverFailedError
from ..kernels.violations import measure_envy
from ..messages.wording import counted, listed
from ..problem import Problem
from ..problem.breaches import find_breaches
from ..problem.pairs import Pairs
from . import BASELINES, HONOUR_LIMITS, MATCHER_SOLVERS, SOLVERS, load_solver
from .chance import fresh_seed, with_random_scores
from .feasibility.proofs import check_counts
from .feasibility.rule_proofs import check_each_rule
from .options import Found, Options
from .randomized import drawn_for


def _how_to_run(solver: str) -> str:
    return f"--solver {solver}, or in the worker MATCHER_FAIRSEQ_SOLVER={solver}."


TRY_PLUS = (
    f" Run FairSequencePlus instead, which usually removes them: {_how_to_run('FairSequencePlus')}"
)


def run(problem: Problem, solver: str, options: Options) -> Assignment:
    """It is left to the caller to pass the warnings on."""
    check_solver(problem, solver)
    with drawn_for(solver, problem, options) as drawn:
        return checked(drawn, solver, find(drawn, solver, options), options.threads)


def find(problem: Problem, solver: str, options: Options) -> Found:
    check_counts(problem)
    check_each_rule(problem)
    if not problem.scores.all_zero:
        return load_solver(solver)(problem, options)
    seed = problem._draw.seed if problem._draw else options.seed
    seed = fresh_seed() if seed is None else seed
    found = load_solver(solver)(with_random_scores(problem, seed), replace(options, seed=seed))
    return found._replace(seed=seed)


def check_solver(problem: Problem, solver: str) -> None:
    load_solver(solver)
    if solver in BASELINES:
        refuse_rules(problem, solver)


def refuse_rules(problem: Problem, solver: str) -> None:
    if problem.rules:
        raise InputError(
            f"{solver} cannot honour these rules: {listed(problem.rules.names(), 3)}. "
            f"Use {'FairRandomized' if problem.limits else 'FairSequence or FairSequencePlus'}; "
            "`compare` shows the breaches of the others."
        )


def checked(problem: Problem, solver: str, found: Found, threads: int | None = None) -> Assignment:
    """The only way that an `Assignment` is made: validity and WEF1 are checked, never assumed."""
    if breaches := find_breaches(problem, found.pairs):
        raise SolverFailedError(
            f"{solver} made an invalid assignment, which was discarded. {breaches[0].message}"
        )
    violations, forced, _ = measure_envy(problem, found.pairs, threads)
    warnings = problem.warnings + ((_lost_wef1(solver, violations, forced),) if violations else ())
    pairs, method, order, seed = found
    if draw := problem._draw:
        seed, warnings = draw.seed, warnings + draw.warnings
    elif seed is not None and problem.scores.all_zero:
        shown = f" Its seed is {seed}." * (not is_secret(seed))
        warnings += (f"Every score is 0, so this match is random.{shown}",)
    if problem.limits and solver in {*SOLVERS, *MATCHER_SOLVERS} - {*HONOUR_LIMITS}:
        warnings += (_lost_limits(problem, solver),)
    given = problem._changed(_draw=None) if draw else problem
    fields = (given, pairs, solver, method, violations, forced, seed, warnings, order)
    return Assignment(*fields, notes=_price_of_limits(problem, solver, pairs), _draw=draw)


def _price_of_limits(problem: Problem, solver: str, pairs: Pairs) -> tuple[tuple[str, str], ...]:
    draw, text = problem._draw, f"a chance of at most {problem.limits}"
    if not draw or not problem.limits:
        return ()
    if draw.optimum is not None:
        share = f", {1 - draw.expected / draw.optimum:.2%} less" if draw.optimum > 0 else ""
        text += (
            f"; the best total{', rules aside,' * bool(problem.rules)} is "
            f"{draw.optimum:.6g} without them, and on average {draw.expected:.6g} within them"
            f"{' with the perturbation' * draw.is_perturbed}{share}"
        )
        if draw.expected > 0:
            text += (
                f"; {solver} has {problem.scores.totals(pairs).sum() / draw.expected:.2%} of that"
            )
    return (("Limits", text),)


def _lost_limits(problem: Problem, solver: str) -> str:
    return (
        f"Probability limits between 0 and 1, on {counted(problem.limits.limited, 'pair')}, are "
        f"not honoured: {solver} is deterministic. A limit of 0 is honoured, as a conflict. "
        f"FairRandomized honours them all: {_how_to_run('FairRandomized')}"
    )


def _lost_wef1(solver: str, violations: int, forced: int) -> str:
    cause = f" Forced pairs account for {forced:,} of them." if forced else ""
    return (
        f"WEF1 does not hold: {counted(violations, 'violation')}, where one paper envies "
        f"another's reviewers by more than one.{cause}"
    ) + TRY_PLUS * (solver in ("FairSequence", "GRRR", "RRR", "WRP"))
