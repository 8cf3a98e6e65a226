"""Demands, loads and kept pairs that also keep the rules which cross the nested ones.

Mostly the flows' answer can be mended without a loss, and is then as good as it was. If not, a
search goes on from it, without a proof. An integer program then improves on that: among all
the pairs of a small venue, which may give a proof, or else among those near the answers so far.
"""

import math
from contextlib import suppress

import numpy as np

from ...errors import ExplainedError, NoSolutionError, SolverFailedError
from ...kernels.best_reviewers import best_at_fees
from ...messages.notices import Notice
from ...problem import Problem
from ...problem.breaches import find_breaches
from ...problem.eligibility import all_choosable, choosable
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_forced
from ..feasibility.proofs import reason_of
from ..kinds import GaveUp
from ..picking.picks_and_paths import fullest_assignment
from ..picking.unchecked import valid_assignment, within_rules
from ..run import LimitReachedError, Run
from .by_flows import not_even_partial
from .load_band import within_band_of
from .wishes import Adjusted, Wishes, adjusted_to

# Papers x reviewers of the largest venue that is solved exactly. More proves more answers the
# best, and more often spends the program's time for nothing.
MOST_PAIRS_SOLVED_EXACTLY = 25_000

# The most pairs that the program gets in a larger venue, and the further choices for each paper
# that lost a seat. More win back more, but the program may then not get through the wishes.
MOST_PAIRS_NEARBY = 25_000
CHOICES_FOR_SHORT_PAPER = 12

# The share of a search's limit that each quick search gets, and the integer program too. With more,
# they succeed on harder venues, and take longer where it is hopeless.
SHARE_FOR_EACH = 1 / 6

FAILURES = (NoSolutionError, SolverFailedError)  # of one search, after which another is tried


def keep_rules(problem: Problem, wishes: Wishes, by_flows: Adjusted, run: Run) -> Adjusted:
    """Grant the wishes within all the problem's rules, given the flows' answer.

    Raises:
        SolverException: If no assignment exists, or with `wishes.partial`, not even a partial one.
        SolverFailedError: If the search gave up.
    """
    found = _mended_without_loss(by_flows, run)
    if found is not None and found.is_proved:
        return found

    cause = by_flows.cause or _cause_of_shortage(problem, wishes, run)
    wishes = wishes._replace(partial=bool(cause))  # where all seats can be filled, they must be
    is_lossless = found is not None
    failure = None
    try:
        found = found or _searched_from(by_flows, problem, wishes, run)
    except SolverFailedError as error:
        failure = error
    with suppress(LimitReachedError):
        if math.prod(problem.shape) <= MOST_PAIRS_SOLVED_EXACTLY:
            found = _solved_exactly(problem, wishes, found, _part_for(problem, run))
        elif found is not None and not is_lossless:
            found = _improved_nearby(problem, wishes, found, by_flows, _part_for(problem, run))
    if found is None:
        assert failure is not None
        raise failure
    return found._replace(cause=cause)


def _part_for(problem: Problem, run: Run) -> Run:
    return run.for_search(problem).part(SHARE_FOR_EACH)


def _mended_without_loss(by_flows: Adjusted, run: Run) -> Adjusted | None:
    """Return the flows' answer with a witness that keeps every rule, if one is found."""
    assert by_flows.witness is not None
    if not find_breaches(by_flows.problem, by_flows.witness):
        return by_flows
    problem = by_flows.to_solve
    with suppress(*FAILURES):
        start = within_rules(problem, by_flows.witness)
        return by_flows._replace(witness=valid_assignment(problem, _part_for(problem, run), start))
    return None


def _cause_of_shortage(problem: Problem, wishes: Wishes, run: Run) -> str:
    """Return why seats must stay open, or "" if an assignment within the rules is complete.

    Unless a partial assignment is wished for, a failure to find a complete one is raised.
    """
    try:
        valid_assignment(problem, _part_for(problem, run) if wishes.partial else run)
    except FAILURES as error:
        if not wishes.partial:
            raise
        return reason_of(error)
    return ""


def _searched_from(by_flows: Adjusted, problem: Problem, wishes: Wishes, run: Run) -> Adjusted:
    """Return an answer near the flows' that keeps every rule, but is not proved the best.

    Their band of loads is widened, a paper at a time, until a search succeeds.

    Raises:
        SolverFailedError: If none does even with the problem's own loads.
    """
    assert by_flows.witness is not None
    earlier = wishes.earlier_pairs(problem)
    narrowed, start = by_flows.problem, by_flows.witness
    if wishes.partial:
        start = _most_that_fit(with_bounds(problem, demands=narrowed.demands), start, earlier, run)
        start = _with_more_seats(problem, start, run)
        narrowed = with_bounds(narrowed, demands=start.per_row())
    while True:
        try:
            witness = _search_near(narrowed, start, earlier, run)
            break
        except FAILURES as failure:
            wider = _with_wider_band(narrowed, problem)
            if wider is None:
                raise _gave_up(failure) from failure
            narrowed = wider
    return _around(witness, problem, wishes, is_proved=False)


def _most_that_fit(problem: Problem, pairs: Pairs, earlier: Pairs, run: Run) -> Pairs:
    """Return pairs near these that keep the rules, minimums aside, on papers that may be short.

    The demands are lowered to what picks and paths fill. Once is not enough, as the rules' lower
    bounds depend on the demands.
    """
    problem = with_bounds(problem, min_papers=np.zeros_like(problem.min_papers))
    while True:
        start = within_rules(problem, pairs, preferred=earlier)
        pairs = fullest_assignment(problem, start, _part_for(problem, run)).pairs
        if (pairs.per_row() == problem.demands).all():
            return pairs
        problem = with_bounds(problem, demands=pairs.per_row())


def _with_more_seats(problem: Problem, pairs: Pairs, run: Run) -> Pairs:
    """Add reviewers with room to the short papers that have all their required members."""
    may_grow = np.ones(problem.shape[0], np.bool_)
    for group in problem.rules.groups:
        if group.least:
            needed = np.minimum(problem.demands, group.least)
            may_grow &= group.count_in(pairs) >= needed
    growing = with_bounds(
        with_forced(problem, pairs),
        demands=np.where(may_grow, np.minimum(problem.demands, problem.shape[1]), pairs.per_row()),
        min_papers=np.zeros_like(problem.min_papers),
    )
    return fullest_assignment(growing, pairs, _part_for(problem, run)).pairs


def _search_near(problem: Problem, pairs: Pairs, earlier: Pairs, run: Run) -> Pairs:
    """Return a valid assignment with many of these pairs, or raise one of the `FAILURES`.

    It is built around all the earlier ones that fit if that can be done; then moving some; then
    from nothing.
    """
    if not find_breaches(problem, pairs):
        return pairs
    start = within_rules(problem, pairs, preferred=earlier)
    if (start.per_column() > problem.max_papers).any():
        return valid_assignment(problem, _part_for(problem, run))
    kept = start.intersection(earlier)
    if len(kept):
        with suppress(*FAILURES):
            around_kept = with_forced(problem, problem.forced.union(kept))
            return valid_assignment(around_kept, _part_for(problem, run), around_kept.forced)
    with suppress(*FAILURES):
        return valid_assignment(problem, _part_for(problem, run), start)
    return valid_assignment(problem, _part_for(problem, run))


def _with_wider_band(narrowed: Problem, original: Problem) -> Problem | None:
    """Move the load bounds one paper toward the original's; return None if they are all there."""
    minimums = np.maximum(original.min_papers, narrowed.min_papers - 1)
    maximums = np.minimum(original.max_papers, narrowed.max_papers + 1)
    if (minimums == narrowed.min_papers).all() and (maximums == narrowed.max_papers).all():
        return None
    return with_bounds(narrowed, min_papers=minimums, max_papers=maximums)


def _gave_up(last_failure: ExplainedError) -> SolverFailedError:
    """Return the error for when the last search has failed too.

    If that reached a limit, it says which. Its "no solution" is no proof, as it holds only for the
    demands that were tried.
    """
    if last_failure.kind is GaveUp.UNDER_RULES:
        return SolverFailedError(last_failure.notice)
    text = (
        "The search gave up, so a solution may still exist. Under the rules it could not fill the "
        "seats that it had chosen. Lower min papers, raise max papers or relax a rule."
    )
    return SolverFailedError(Notice(GaveUp.UNDER_RULES, text))


def _solved_exactly(problem: Problem, wishes: Wishes, found: Adjusted | None, run: Run) -> Adjusted:
    """Return the integer program's answer, which is at least as good as any that was `found`.

    Raises:
        SolverException: If there is no assignment.
        LimitReachedError: If it found none, and could not prove that.
    """
    from .exactly import best_for_wishes  # CP-SAT is slow to import

    best = best_for_wishes(problem, wishes, all_choosable(problem), found and found.witness, run)
    if best is None:
        raise not_even_partial()
    return _around(best.pairs, problem, wishes, is_proved=best.is_proved)


def _improved_nearby(
    problem: Problem, wishes: Wishes, found: Adjusted, by_flows: Adjusted, run: Run
) -> Adjusted:
    """Win back what the search has lost of the flows' seats and kept pairs, as far as is quick."""
    from .exactly import best_for_wishes  # CP-SAT is slow to import

    assert found.witness is not None
    assert by_flows.witness is not None
    choices = found.witness.union(by_flows.witness).union(wishes.earlier_pairs(problem))
    if len(found.witness) < len(by_flows.witness):
        no_fees = np.zeros(problem.shape[1])
        favourites = best_at_fees(problem, no_fees, CHOICES_FOR_SHORT_PAPER, run.threads)
        has_lost = found.problem.demands < by_flows.problem.demands
        choices = choices.union(favourites.only(has_lost[favourites.rows]))
    if len(choices) > MOST_PAIRS_NEARBY:
        return found
    best = best_for_wishes(problem, wishes, choosable(problem, choices), found.witness, run)
    assert best is not None
    return _around(best.pairs, problem, wishes, is_proved=False)


def _around(witness: Pairs, problem: Problem, wishes: Wishes, *, is_proved: bool) -> Adjusted:
    """Return the adjustment whose solutions grant the wishes as well as the witness does."""
    earlier = wishes.earlier_pairs(problem)
    if wishes.even_loads:
        problem = within_band_of(problem, witness.per_column())
    return adjusted_to(problem, witness, earlier, is_proved=is_proved)
