"""The proof that no fractional assignment is within the limits, and the limit that would do."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context

from ...errors import NoSolutionError, SolverFailedError
from ...messages.notices import Notice
from ...messages.wording import named
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.probability_limits import Limits
from ...problem.rules import Group
from ...problem.variants import with_limits, with_only_groups
from ..feasibility.proofs import ids_of, no_solution
from ..feasibility.rule_proofs import needs_of_rules
from ..kinds import GaveUp, NoSolution
from ..optimum.nesting import Nesting
from ..optimum.network import LargestFlow
from ..picking.unchecked import valid_assignment
from ..run import Run
from .fractional import Shares

# A limit that we suggest is rounded up to this many significant digits.
SUGGESTED_DIGITS = 4

# The search for that limit starts from one that needs no more than this many pairs. Raising it
# proves the suggestion to be the smallest more often, and takes longer.
FIRST_PAIRS = 1_000_000

# The least by which a round of that search raises the limit, so that it always moves on.
LEAST_RAISE = 1e-9

# The share of a limit that printing it with six digits may hide. It covers the rounding of a
# float32 too. Raising it says "too close" more often, where "no solution" could be proved.
PRINTED_ERROR = 5e-6

TOO_CLOSE = Notice(
    GaveUp.LIMITS_TOO_CLOSE,
    "The probability limits are within a rounding error of too low. Raise them slightly.",
)


def enough_pairs(shares: Shares, start: Pairs | None = None) -> Pairs:
    """Return pairs that hold a fractional assignment: any in `start`, and more as needed.

    The caller has made sure that a valid assignment exists without the limits, rules included.

    Raises:
        SolverException: If the limits are too low. It names one that would do.
        SolverFailedError: If they are so nearly enough that rounding them may be the cause.
    """
    if start is None:
        start = shares.favourite_pairs()
    pairs, flow = shares.largest(start)
    if flow.shortfall:
        if _may_be_rounding(flow.shortfall, shares, pairs, flow):
            raise SolverFailedError(TOO_CLOSE)
        if shares.nesting.groups and _are_enough_without_rules(shares, pairs):
            raise _too_low_for_rules(shares, pairs, flow, shares.nesting.groups)
        raise _limits_too_low(shares, pairs, flow)
    return pairs


def enough_pairs_for_minimums(shares: Shares) -> Pairs:
    """Return pairs that can meet the reviewers' minimums, if seats may stay open.

    Raises:
        SolverException: If the minimums cannot be met within the limits.
        SolverFailedError: If they are so nearly met that rounding the limits may be the cause.
    """
    pairs, flow = shares.largest(shares.favourite_pairs(), spare=0)
    shortfall = shares.owed - int(flow.amounts.sum())
    if shortfall:
        if _may_be_rounding(shortfall, shares, pairs, flow):
            raise SolverFailedError(TOO_CLOSE)
        raise _minimums_unmet(shares, flow)
    return pairs


def check_each_rule_within_limits(
    problem: Problem, nesting: Nesting, run: Run, exempt: Pairs | None = None
) -> None:
    """Raise "no solution" if a rule outside the nesting alone needs more than the limits allow.

    Some draws meet such a rule by luck, but only by favouring the pairs that it needs. No limit
    applies to the `exempt` pairs.
    """
    if not problem.limits:
        return
    held = {id(group) for group in nesting.groups}
    others = [group for group in problem.rules.groups if id(group) not in held]
    for group, rule_alone in needs_of_rules(with_only_groups(problem, others)):
        shares = Shares(rule_alone, run, exempt=exempt)
        pairs, flow = shares.largest(shares.favourite_pairs())
        if flow.shortfall and not _may_be_rounding(flow.shortfall, shares, pairs, flow):
            # If the rule cannot be met at all, this raises the proof of that.
            valid_assignment(with_only_groups(problem, [group]), run)
            raise _too_low_for_rules(shares, pairs, flow, [group])


def _minimums_unmet(shares: Shares, flow: LargestFlow) -> NoSolutionError:
    """Return the proof that the minimums cannot be met, from the largest flow to them alone."""
    problem = shares.problem
    reviewers = _reviewers_short_of_minimum(problem, flow)
    shortfall = float((shares.owed - flow.amounts.sum()) / shares.whole)
    if problem.limits:
        kind = NoSolution.LIMITS_TOO_LOW_FOR_MINIMUMS
        within = f" within probability limits of {problem.limits}"
        advice = "Lower min papers or raise the limit."
    else:
        kind = NoSolution.MINIMUMS_TOO_HIGH
        within = ""
        advice = "Lower min papers."
    reason = (
        f"The min papers of {named('reviewer', reviewers)} cannot be met{within}, even with seats "
        f"left open: short by {shortfall:,.4g}. {advice}"
    )
    return no_solution(kind, reason, reviewers=reviewers, shortfall=shortfall)


def _may_be_rounding(shortfall: int, shares: Shares, pairs: Pairs, flow: LargestFlow) -> bool:
    """Say whether the flow may lack these parts only because the limits were rounded down.

    We take less than one part from each pair across the bottleneck. Before that, whoever gave the
    limits may have lost digits that no message would show.
    """
    if shares.is_exact:
        return False
    limits = shares.limits_across_bottleneck(pairs, flow)
    lost_before = PRINTED_ERROR * float(limits.sum()) * shares.whole
    return shortfall < len(limits) + lost_before


def _limits_too_low(shares: Shares, pairs: Pairs, flow: LargestFlow) -> NoSolutionError:
    """Return the proof from the largest flow: who is short, by how much, and what would do."""
    problem = shares.problem
    if flow.is_for_minimums:
        kind = NoSolution.LIMITS_TOO_LOW_FOR_MINIMUMS
        reviewers = _reviewers_short_of_minimum(problem, flow)
        who_is_short = {"reviewers": reviewers}
        unmet = f"min papers of {named('reviewer', reviewers)}"
        advice = "Raise the limit, lower min papers or add papers."
    else:
        kind = NoSolution.LIMITS_TOO_LOW_FOR_DEMANDS
        papers = ids_of(problem.papers, flow.papers_before)
        who_is_short = {"papers": papers}
        unmet = f"user demand of {named('paper', papers)}"
        advice = "Raise the limit, lower user demand or add reviewers."

    shortfall = flow.shortfall / shares.whole
    limit, is_smallest = _sufficient_limit(shares, pairs)
    reason = (
        f"Within probability limits of {problem.limits}, the {unmet} cannot be met: short by "
        f"{shortfall:,.4g} on average. {_suggestion(limit, is_smallest=is_smallest)} {advice}"
    )
    return no_solution(
        kind, reason, shortfall=shortfall, limit=limit, is_smallest=is_smallest, **who_is_short
    )


def _suggestion(limit: float, *, is_smallest: bool) -> str:
    if is_smallest:
        return f"The smallest limit for all pairs that would do is {limit:g}."
    return f"One that would do for all pairs is {limit:g}."


def _are_enough_without_rules(shares: Shares, start: Pairs) -> bool:
    """Say whether the limits would allow a fractional assignment if there were no rules."""
    _, flow = Shares(shares.problem, shares.run, exempt=shares.exempt).largest(start)
    return not flow.shortfall


def _too_low_for_rules(
    shares: Shares, pairs: Pairs, flow: LargestFlow, groups: Sequence[Group]
) -> NoSolutionError:
    """Return the proof that no lottery within the limits keeps the bounds on these groups."""
    problem = shares.problem
    rules = [str(group) for group in groups]
    quoted = [f'"{rule}"' for rule in rules]
    papers = ids_of(problem.papers, flow.papers_before & (problem.demands > 0))
    shortfall = flow.shortfall / shares.whole
    limit, is_smallest = _sufficient_limit(shares, pairs)
    reason = (
        f"Within probability limits of {problem.limits}, no lottery keeps "
        f"{named('the rule', quoted)} for {named('paper', papers)}: short by {shortfall:,.4g} on "
        f"average. {_suggestion(limit, is_smallest=is_smallest)} Raise the limit, add such "
        "reviewers or relax the rule."
    )
    return no_solution(
        NoSolution.LIMITS_TOO_LOW_FOR_RULES,
        reason,
        rules=rules,
        papers=papers,
        shortfall=shortfall,
        limit=limit,
        is_smallest=is_smallest,
    )


def _reviewers_short_of_minimum(problem: Problem, flow: LargestFlow) -> list[str]:
    """Return the ids of the reviewers whose minimums, taken together, the flow cannot meet."""
    is_owing = problem.min_papers > problem.forced.per_column()
    return ids_of(problem.reviewers, flow.reviewers_behind & is_owing)


def _sufficient_limit(given: Shares, pairs: Pairs) -> tuple[float, bool]:
    """Return one limit for all pairs that would do, and whether it is known to be the smallest.

    This is Newton's method: each round raises the limit by what the pairs across the bottleneck
    need to make up the shortfall. No smaller raise would do, so it never overshoots.
    """
    problem = given.problem
    lower_bound, first_limit = _where_to_start(problem, given.exempt)
    limit = first_limit
    while True:
        raised = with_limits(problem, Limits.uniform(limit, problem.shape))
        shares = Shares(raised, given.run, exempt=given.exempt, nesting=given.nesting)
        pairs, flow = shares.largest(pairs)
        if not flow.shortfall:
            is_smallest = limit > first_limit or first_limit == lower_bound
            return limit, is_smallest
        limited_pairs = len(shares.limits_across_bottleneck(pairs, flow))
        lacking_per_pair = flow.shortfall / shares.whole / limited_pairs
        limit = _rounded_up(limit + max(lacking_per_pair, LEAST_RAISE))


def _where_to_start(problem: Problem, exempt: Pairs) -> tuple[float, float]:
    """Return a limit for all pairs below which none would do, and the limit to try first."""
    if not problem.limits.values.any():  # no pair has a limit of its own, except for 0
        given = _rounded_up(problem.limits.default)
        return given, given
    papers, reviewers = problem.shape
    needs = problem.demands - problem.forced.per_row()
    # The exempt pairs were not enough, so the others must give at least one review in all.
    highest_need_of_others = max((needs - exempt.per_row()).max(), 1 / papers)
    lower_bound = _rounded_up(highest_need_of_others / reviewers)
    quick_to_try = _rounded_up(min(needs.max() * papers / FIRST_PAIRS, 1))
    return lower_bound, max(lower_bound, quick_to_try)


def _rounded_up(limit: float) -> float:
    """Round up to `SUGGESTED_DIGITS`, but not for the noise in a float's last digits."""
    without_noise = f"{limit:.12g}"
    upwards = Context(prec=SUGGESTED_DIGITS, rounding=ROUND_CEILING)
    return float(upwards.create_decimal(without_noise))
