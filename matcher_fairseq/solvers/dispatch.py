"""Calls one of our solvers on a problem as it stands."""

from dataclasses import replace

from ..assignment import Assignment
from ..errors import InputError
from ..messages.notices import Notice, Remedy
from ..messages.wording import joined, listed
from ..problem import Problem
from .chance import fresh_seed, with_random_scores
from .feasibility.proofs import check_counts
from .feasibility.rule_proofs import check_each_rule
from .found import Found
from .kinds import Refused
from .options import Options
from .randomized import drawn_for
from .table import FOR_LIMITS, FOR_RULES, Solver
from .verification import verified


def run_solver(problem: Problem, solver: Solver, options: Options) -> Assignment:
    """Solve a problem and check the answer. It is left to the caller to pass its warnings on.

    Raises:
        InputError: If the solver cannot keep the problem's rules.
        SolverException: If no assignment exists.
        SolverFailedError: If the solver gave up.
    """
    check_takes_rules(problem, solver)
    options = options.only(solver.options)
    with drawn_for(solver, problem, options) as drawn:
        found = find_pairs(drawn, solver, options)
        return verified(drawn, solver.name, found, threads=options.threads)


def find_pairs(problem: Problem, solver: Solver, options: Options) -> Found:
    """Return a solver's unchecked answer, unless counting already shows that there is none.

    Where every score is 0 the solver gets random ones, as in the matcher.
    """
    check_counts(problem)
    check_each_rule(problem)
    solve = solver.load()
    if not problem.scores.all_zero:
        return solve(problem, options)
    seed = problem.draw.seed if problem.draw else options.seed
    if seed is None:
        seed = fresh_seed()
    found = solve(with_random_scores(problem, seed), replace(options, seed=seed))
    return found._replace(seed=seed, price=None)  # the price is in the made-up scores


def check_takes_rules(problem: Problem, solver: Solver) -> None:
    """Raise an `InputError` if the problem has rules that the solver cannot keep."""
    if solver.takes_rules_of(problem):
        return
    rules = problem.rules.names()
    instead = FOR_LIMITS if problem.limits else joined(FOR_RULES, "or")
    text = f"{solver.name} cannot honour these rules: {listed(rules, 3)}. Use {instead}."
    facts = {"solver": solver.name, "rules": rules}
    raise InputError(Notice(Refused.RULES, text, facts, Remedy.COMPARE_DESPITE_RULES))
