"""Runs a solver and checks its answer."""

import logging
from collections.abc import Sequence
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

log = logging.getLogger("matcher_fairseq")
TRY_PLUS = (
    " Run FairSequencePlus instead, which usually removes them: --solver FairSequencePlus, or in "
    "the worker MATCHER_FAIRSEQ_SOLVER=FairSequencePlus."
)


def solve(
    problem: Problem,
    solver: str = "FairSequence",
    *,
    seed: int | None = None,
    progress: bool = False,
    order: Sequence[int] | None = None,
    sample_size: int | None = None,
    threads: int | None = None,
    iterations: int = 1,
    time_limit: float | None = None,
    fairness_budget: float | None = None,
) -> Assignment:
    """A complete, valid assignment, or `SolverException` with the reason that none exists."""
    options = Options(
        seed, progress, order, sample_size, threads, iterations, time_limit, fairness_budget
    )
    assignment = run(problem, solver, options)
    for warning in assignment.warnings:
        log.warning("%s", warning)
    return assignment


def run(problem: Problem, solver: str, options: Options) -> Assignment:
    """`solve`, leaving it to the caller to pass the warnings on."""
    find = load_solver(solver)
    if solver in BASELINES:
        refuse_rules(problem, solver)
    check_counts(problem)
    check_each_rule(problem)
    if not problem.scores.all_zero:
        return checked(problem, solver, find(problem, options), options.threads)
    seed = fresh_seed() if options.seed is None else options.seed
    found = find(with_random_scores(problem, seed), replace(options, seed=seed))
    assignment = checked(problem, solver, found)
    warning = f"Every score is 0, so this match is random. Its seed is {seed}."
    return replace(assignment, seed=seed, warnings=(*assignment.warnings, warning))


def check_feasible(problem: Problem) -> None:
    """Finds some valid assignment, or raises as `solve` does."""
    from .fair_sequence.unchecked import finish_unchecked

    check_counts(problem)
    check_each_rule(problem)
    _check_valid(problem, "The check", finish_unchecked(problem, problem.forced, Options()))


def refuse_rules(problem: Problem, solver: str) -> None:
    if problem.rules:
        raise InputError(
            f"{solver} cannot honour these rules: {listed(problem.rules.names(), 3)}. "
            "Use FairSequence or FairSequencePlus; `compare` shows the breaches of the others."
        )


def checked(problem: Problem, solver: str, found: Found, threads: int | None = None) -> Assignment:
    """The only way that an `Assignment` is made: validity and WEF1 are checked, never assumed."""
    _check_valid(problem, solver, found)
    violations, forced, _ = measure_envy(problem, found.pairs, threads)
    warnings = problem.warnings + ((_lost_wef1(solver, violations, forced),) if violations else ())
    pairs, method, order, seed = found
    return Assignment(problem, pairs, solver, method, violations, forced, seed, warnings, order)


def _check_valid(problem: Problem, solver: str, found: Found) -> None:
    if breaches := find_breaches(problem, found.pairs):
        raise SolverFailedError(
            f"{solver} made an invalid assignment, which was discarded. {breaches[0].message}"
        )


def _lost_wef1(solver: str, violations: int, forced: int) -> str:
    cause = f" Forced pairs account for {forced:,} of them." if forced else ""
    return (
        f"WEF1 does not hold: {counted(violations, 'violation')}, where one paper envies "
        f"another's reviewers by more than one.{cause}"
    ) + TRY_PLUS * (solver in ("FairSequence", "GRRR", "RRR", "WRP"))
