"""The assignment with the largest total, under the rules that a flow can hold.

Flows find it exactly. In a large venue each takes seconds, so an auction goes first: its result is
often near enough, and its prices let the first flow be nearly the last.
"""

from typing import NamedTuple

from ..problem import Problem
from ..problem.arrays import Floats
from ..problem.breaches import find_breaches
from ..problem.pairs import Pairs
from ..problem.variants import with_only_groups
from .auction import hold_auction
from .fair_sequence.unchecked import any_assignment, valid_assignment
from .feasibility.proofs import check_counts
from .flows.bound import upper_bound
from .flows.nesting import Nesting
from .flows.network import network_after
from .flows.optimum import assigned_in, last_of, likely_profits, whole_flows
from .flows.widening import widened
from .options import Options

# From this many seats on, a venue is large. Raising it leaves more venues to flows alone, which are
# exact and need less compiling, but grow slow.
LARGE_FROM_SEATS = 30_000

# In a large venue, a total counts as the best once it is within this share of it, unless the exact
# one is asked for. Lowering it takes more flows.
NEAR_ENOUGH = 5e-4


class BestAssignment(NamedTuple):
    """An assignment with the largest total, and the `Flow.prices` and `Flow.profits` of that."""

    pairs: Pairs
    prices: Floats
    profits: Floats


def is_large(problem: Problem) -> bool:
    """Say whether the venue has so many seats that flows are slow."""
    return int(problem.demands.sum()) >= LARGE_FROM_SEATS


def accepted_gap(problem: Problem, *, exactly: bool) -> float | None:
    """Return the share by which a total may miss the best, or None if it must be exact."""
    return NEAR_ENOUGH if is_large(problem) and not exactly else None


def best_assignment(
    problem: Problem, nesting: Nesting, options: Options, *, exactly: bool
) -> BestAssignment:
    """Return the assignment with the largest total that keeps the nesting's rules, if no others.

    Raises:
        SolverException: With the proof, if there is none.
        SolverFailedError: If there is none, and the search for the reason gave up.
    """
    problem = with_only_groups(problem, nesting.groups)
    gap = accepted_gap(problem, exactly=exactly)
    auctioned = _by_auction(problem, nesting) if is_large(problem) else None
    if auctioned is None:
        flows = whole_flows(problem, _any_within(problem, nesting, options), nesting=nesting)
    elif gap is not None and _is_within(gap, problem, nesting, auctioned):
        return auctioned
    else:
        flows = whole_flows(problem, auctioned.pairs, nesting=nesting, prices=auctioned.prices)
    flow = last_of(flows, "Finding the optimum", progress=options.progress, accepted_gap=gap)
    return BestAssignment(assigned_in(problem, flow), flow.prices, flow.profits)


def _by_auction(problem: Problem, nesting: Nesting) -> BestAssignment | None:
    """Return an auction's result, or None if that is not valid."""
    check_counts(problem)
    pairs, prices = hold_auction(problem)
    if find_breaches(problem, pairs):
        return None
    return BestAssignment(pairs, prices, likely_profits(problem, nesting, pairs, prices))


def _is_within(gap: float, problem: Problem, nesting: Nesting, found: BestAssignment) -> bool:
    """Say whether an assignment's own prices prove it to lack at most this share of the best."""
    total = float(problem.scores.totals(found.pairs).sum())
    return upper_bound(problem, nesting, found.prices) - total <= gap * abs(total)


def _any_within(problem: Problem, nesting: Nesting, options: Options) -> Pairs:
    """Return any valid assignment of a problem that has no rules but the nesting's."""
    start = any_assignment(problem, progress=options.progress)
    if not nesting.groups:
        return start
    network = network_after(problem, problem.forced, nesting)
    pairs, flow = widened(problem, network, start.without(problem.forced))
    if flow.shortfall:
        return valid_assignment(problem, options)  # for its error, which names the cause
    return pairs.only(flow.amounts > 0).union(problem.forced)
