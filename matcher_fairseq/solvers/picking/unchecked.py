"""FairSequenceUnchecked (Algorithm 7): a complete assignment, or the proof that there is none.

It disregards envy. Other solvers use it too, for a start or to learn whether a solution exists.
"""

import numpy as np

from ...errors import SolverFailedError
from ...kernels.bundles import bundles_of, pairs_of, seat_reviewer
from ...kernels.permission import NEW_SEAT, permits
from ...kernels.rulebook import new_rulebook
from ...messages.notices import Notice
from ...problem import Problem
from ...problem.breaches import find_breaches, rule_breaches
from ...problem.pairs import Pairs
from ..feasibility.proofs import check_counts
from ..feasibility.rule_proofs import check_each_rule
from ..feasibility.shortfall import explain_shortfall
from ..found import Found
from ..kinds import GaveUp
from ..run import Run
from .picks_and_paths import fullest_assignment

# The share of a search's limit for the first transfer paths. More leaves less for the repair.
SHARE_FOR_PATHS = 1 / 3


def any_assignment(problem: Problem, run: Run) -> Pairs:
    """Return an assignment that is valid apart from any rules.

    Raises:
        SolverException: With the proof, if there is none.
    """
    return valid_assignment(problem.without_rules(), run)


def valid_assignment(problem: Problem, run: Run, start: Pairs | None = None) -> Pairs:
    """Return some valid assignment. It goes on from `start`, whose pairs stay if they can.

    Raises:
        SolverException: With the proof, if there is none.
        SolverFailedError: If the search under rules gave up.
    """
    check_counts(problem)
    check_each_rule(problem)
    if start is None:
        start = problem.forced
    pairs = finish_unchecked(problem, start, run).pairs
    breaches = find_breaches(problem, pairs)
    if breaches:
        first = breaches[0]
        text = f"The search ended on an invalid assignment. {first.message}"
        raise SolverFailedError(Notice(GaveUp.INVALID_RESULT, text, {"breach": first.kind}))
    return pairs


def finish_unchecked(problem: Problem, start: Pairs, run: Run) -> Found:
    """Complete the pairs in `start`, with no regard to envy. Unforced ones may be swapped.

    Raises:
        SolverException: With the proof, if no assignment exists.
        SolverFailedError: If the search gave up, which only rules can make it do.
    """
    if problem.rules:
        return _finish_under_rules(problem, start, run)
    found = fullest_assignment(problem, start, run)
    if len(found.pairs) < problem.demands.sum():
        raise explain_shortfall(problem, found.pairs)
    return found


def _finish_under_rules(problem: Problem, start: Pairs, run: Run) -> Found:
    """Try transfer paths for part of one search's limit, and the last resorts for the rest.

    Under rules, an assignment may exist though no path leads to it.
    """
    run = run.for_search(problem)
    found = fullest_assignment(problem, start, run.part(SHARE_FOR_PATHS))
    if len(found.pairs) == problem.demands.sum():
        return found

    from .last_resorts import finish_under_rules  # CP-SAT and SciPy are slow to import

    any_assignment(problem, run)  # raises if the rules are not to blame
    return finish_under_rules(problem, found, run)


def within_rules(problem: Problem, pairs: Pairs, preferred: Pairs | None = None) -> Pairs:
    """Return the forced pairs, and as many of these as keep the rules, for a search to go on from.

    A paper in breach gives up its reviewers, and takes back those that fit: the `preferred` ones
    first, and then the best.
    """
    pairs = pairs.union(problem.forced)
    is_in_breach = np.zeros(problem.shape[0], np.bool_)
    is_in_breach[pairs.per_row() > problem.demands] = True
    for breach in rule_breaches(problem, pairs):
        is_in_breach[list(breach.papers)] = True
    given_up = pairs.only(is_in_breach[pairs.rows]).without(problem.forced)
    bundles = bundles_of(problem, pairs.without(given_up), new_rulebook(problem))

    papers, reviewers = given_up.rows, given_up.columns
    scores = problem.scores.at(papers, reviewers)
    is_preferred = (preferred or given_up).contains(papers, reviewers)
    for index in np.lexsort((-scores, ~is_preferred)).tolist():
        paper, reviewer = int(papers[index]), int(reviewers[index])
        has_seat = bundles.sizes[paper] < bundles.demands[paper]
        if has_seat and permits(bundles.rules, bundles, paper, reviewer, NEW_SEAT):
            seat_reviewer(bundles, paper, reviewer, scores[index])
    return pairs_of(bundles, problem.shape)
