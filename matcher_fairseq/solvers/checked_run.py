"""Runs a solver and checks its answer."""

from dataclasses import replace

from ..assignment import Assignment
from ..errors import InputError, SolverFailedError
from ..kernels.violations import measure_envy
from ..messages.wording import counted, listed
from ..problem import Problem
from ..problem.breaches import find_breaches
from . import BASELINES, load_solver
from .chance import fresh_seed, with_random_scores
from .feasibility.proofs import check_counts
from .feasibility.rule_proofs import check_each_rule
from .options import Found, Options

TRY_PLUS = (
    " Run FairSequencePlus instead, which usually removes them: --solver FairSequencePlus, or in "
    "the worker MATCHER_FAIRSEQ_SOLVER=FairSequencePlus."
)


def run(problem: Problem, solver: str, options: Options) -> Assignment:
    """It is left to the caller to pass the warnings on."""
    return checked(problem, solver, find(problem, solver, options), options.threads)


def find(problem: Problem, solver: str, options: Options) -> Found:
    check_solver(problem, solver)
    check_counts(problem)
    check_each_rule(problem)
    if not problem.scores.all_zero:
        return load_solver(solver)(problem, options)
    seed = fresh_seed() if options.seed is None else options.seed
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
            "Use FairSequence or FairSequencePlus; `compare` shows the breaches of the others."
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
    if seed is not None and problem.scores.all_zero:
        warnings += (f"Every score is 0, so this match is random. Its seed is {seed}.",)
    return Assignment(problem, pairs, solver, method, violations, forced, seed, warnings, order)


def _lost_wef1(solver: str, violations: int, forced: int) -> str:
    cause = f" Forced pairs account for {forced:,} of them." if forced else ""
    return (
        f"WEF1 does not hold: {counted(violations, 'violation')}, where one paper envies "
        f"another's reviewers by more than one.{cause}"
    ) + TRY_PLUS * (solver in ("FairSequence", "GRRR", "RRR", "WRP"))
