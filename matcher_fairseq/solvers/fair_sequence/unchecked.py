"""FairSequenceUnchecked (Algorithm 7): a complete assignment, or the proof that there is none.

It disregards envy. Other solvers use it too, for a start or to learn whether a solution exists.
"""

from ...errors import SolverFailedError
from ...messages.notices import Notice
from ...problem import Problem
from ...problem.breaches import find_breaches
from ...problem.pairs import Pairs
from ..allowance import allowance_for
from ..feasibility.proofs import check_counts
from ..feasibility.rule_proofs import check_each_rule
from ..feasibility.shortfall import explain_shortfall
from ..found import Found
from ..kinds import GaveUp
from ..options import Options
from .picks_and_paths import fullest_assignment

# The share of the allowance for the first transfer paths. More leaves less for the repair.
SHARE_FOR_PATHS = 1 / 3


def any_assignment(problem: Problem, *, progress: bool) -> Pairs:
    """Return an assignment that is valid apart from any rules.

    Raises:
        SolverException: With the proof, if there is none.
    """
    return valid_assignment(problem.without_rules(), Options(progress=progress))


def valid_assignment(problem: Problem, options: Options, start: Pairs | None = None) -> Pairs:
    """Return some valid assignment. It goes on from `start`, whose pairs stay if they can.

    Raises:
        SolverException: With the proof, if there is none.
        SolverFailedError: If the search under rules gave up.
    """
    check_counts(problem)
    check_each_rule(problem)
    if start is None:
        start = problem.forced
    pairs = finish_unchecked(problem, start, options).pairs
    breaches = find_breaches(problem, pairs)
    if breaches:
        first = breaches[0]
        text = f"The search ended on an invalid assignment. {first.message}"
        raise SolverFailedError(Notice(GaveUp.INVALID_RESULT, text, {"breach": first.kind}))
    return pairs


def finish_unchecked(problem: Problem, start: Pairs, options: Options) -> Found:
    """Complete the pairs in `start`, with no regard to envy. Unforced ones may be swapped.

    Raises:
        SolverException: With the proof, if no assignment exists.
        SolverFailedError: If the search gave up, which only rules can make it do.
    """
    if problem.rules:
        return _finish_under_rules(problem, start, options)
    found = fullest_assignment(problem, start, progress=options.progress, threads=options.threads)
    if len(found.pairs) < problem.demands.sum():
        raise explain_shortfall(problem, found.pairs)
    return found


def _finish_under_rules(problem: Problem, start: Pairs, options: Options) -> Found:
    """Try transfer paths for part of the allowance, and the last resorts for the rest.

    Under rules, an assignment may exist though no path leads to it.
    """
    allowance = allowance_for(problem, options)
    found = fullest_assignment(
        problem,
        start,
        progress=options.progress,
        allowance=allowance.part(SHARE_FOR_PATHS),
        threads=options.threads,
    )
    if len(found.pairs) == problem.demands.sum():
        return found

    from .last_resorts import LastResorts  # CP-SAT and SciPy are slow to import

    any_assignment(problem, progress=options.progress)  # raises if the rules are not to blame
    return LastResorts(problem, options, allowance).finish(found)
