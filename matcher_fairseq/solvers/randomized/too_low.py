"""The proof that no fractional assignment is within the limits, and the limit that would do."""

from decimal import ROUND_CEILING, Context

import numpy as np

from ...errors import NoSolutionError, SolverFailedError
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.probability_limits import Limits
from ...problem.variants import with_limits
from ..feasibility.proofs import no_solution, who
from ..flows.network import Largest
from ..kinds import NoSolution
from .fractional import Shares, crosses

DIGITS = Context(prec=4, rounding=ROUND_CEILING)
FIRST_PAIRS = 1_000_000  # the search starts from a limit that needs no more than these


def limits_too_low(shares: Shares, pairs: Pairs, flow: Largest) -> NoSolutionError:
    """`flow` is the largest. Without limits, a valid assignment exists."""
    _check_is_proved(shares, pairs, flow)
    problem, papers = shares.problem, shares.problem.shape[0]
    setting, whom = "user demand", who("paper", problem.papers, flow.before[:papers])
    if flow.is_for_minimums:
        setting, whom = "min papers", _owing(problem, flow)
    limit, is_smallest = _smallest_limit(problem, pairs)
    advice = (
        "The smallest limit for all pairs that would do is"
        if is_smallest
        else "One that would do for all pairs is"
    )
    kind = (
        NoSolution.LIMITS_TOO_LOW_FOR_MINIMUMS
        if flow.is_for_minimums
        else NoSolution.LIMITS_TOO_LOW_FOR_DEMANDS
    )
    return no_solution(
        kind,
        f"Within probability limits of {problem.limits}, the {setting} of {whom} cannot be met: "
        f"short by {flow.shortfall / shares.whole:,.4g} on average. {advice} {limit:g}. Raise the "
        f"limit, lower {setting} or add {'papers' if flow.is_for_minimums else 'reviewers'}.",
    )


def rule_unmet(shares: Shares, flow: Largest, need: str) -> str:
    problem = shares.problem
    papers = who("paper", problem.papers, flow.before[: problem.shape[0]] & (problem.demands > 0))
    return (
        f"The rule {need} than probability limits of {problem.limits} allow, for {papers}: short "
        f"by {flow.shortfall / shares.whole:,.4g} on average. Only a lucky draw meets it, and then "
        "the limits do not protect those pairs. Raise them, add such reviewers or relax the rule."
    )


def _check_is_proved(shares: Shares, pairs: Pairs, flow: Largest) -> None:
    """Rounding a limit down takes less than one part from each pair across the bottleneck."""
    if not shares.is_exact and flow.shortfall < np.count_nonzero(crosses(flow, pairs)):
        raise SolverFailedError(
            "The probability limits are within a rounding error of too low. Raise them slightly."
        )


def minimums_unmet(shares: Shares, flow: Largest) -> NoSolutionError:
    """`flow` is the largest to the minimums alone."""
    problem, lacking = shares.problem, (shares.owed - flow.amounts.sum()) / shares.whole
    within = f" within probability limits of {problem.limits}" * bool(problem.limits)
    return no_solution(
        NoSolution.LIMITS_TOO_LOW_FOR_MINIMUMS if problem.limits else NoSolution.MINIMUMS_TOO_HIGH,
        f"The min papers of {_owing(problem, flow)} cannot be met{within}, even with seats left "
        f"open: short by {lacking:,.4g}. Lower min papers{' or raise the limit' * bool(within)}.",
    )


def _owing(problem: Problem, flow: Largest) -> str:
    is_owing = problem.min_papers > problem.forced.per_column()
    return who("reviewer", problem.reviewers, flow.behind[problem.shape[0] :] & is_owing)


def _smallest_limit(problem: Problem, pairs: Pairs) -> tuple[float, bool]:
    """By Newton's method: raise it until the pairs across the bottleneck make up the shortfall."""
    (papers, reviewers), limits = problem.shape, problem.limits
    needs = problem.demands - problem.forced.per_row()
    limit = first = certain = _rounded_up(limits.default)
    if limits.values.any():
        certain = _rounded_up(needs.max() / reviewers)
        limit = first = max(certain, _rounded_up(min(needs.max() * papers / FIRST_PAIRS, 1)))
    while True:
        shares = Shares(with_limits(problem, Limits.uniform(limit, problem.shape)))
        pairs, flow = shares.largest(pairs)
        if not flow.shortfall:
            return limit, limit > first or first == certain
        lacking = flow.shortfall / shares.whole / np.count_nonzero(crosses(flow, pairs))
        limit = _rounded_up(limit + max(lacking, 1e-9))


def _rounded_up(limit: float) -> float:
    return float(DIGITS.create_decimal(f"{limit:.12g}"))
