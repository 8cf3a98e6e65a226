"""The assignment with the largest total score, or one near it. Whoever needs it asks `optimum`.

A flow is exact, but holds only nested rules, and in a large venue takes seconds. An auction is
quick and keeps every rule, but proves nothing and may end short. So a small venue tries the flow
first. A large one holds the auction first: its result is often near enough, and otherwise its
fees let the first flow be nearly the last.

    auction/     papers bid for reviewers
    flows        a flow over a few pairs, and then over more
    candidates   what its duals say: which pairs to add, and a bound on the optimum
    network      demands and loads as a graph, and its largest and its best flow
    nesting      which of a venue's rules that graph can keep, and the nodes that do so
    arcs         any graph, its cheapest flow by OR-Tools, and the dual of that
    relaxation   a nearly cheapest flow, which in a large venue is far quicker
"""

from typing import NamedTuple

import numpy as np

from ...problem import Problem
from ...problem.arrays import Floats
from ...problem.breaches import find_breaches
from ...problem.pairs import Pairs
from ...problem.variants import with_only_groups
from ..feasibility.proofs import check_counts
from ..found import Found
from ..picking.picks_and_paths import fullest_assignment
from ..picking.unchecked import any_assignment, valid_assignment
from ..run import Run
from .auction import Auctioned, hold_auction
from .candidates import likely_duals, no_duals, upper_bound
from .flows import Flow, assigned_in, last_of, whole_flows, widened
from .nesting import Nesting, nesting_of
from .network import network_after

# From this many seats on, a venue is large. Raising it leaves more venues to flows alone, which are
# exact and need less compiling, but grow slow.
LARGE_FROM_SEATS = 30_000

# The share of a search's limit for the seats that an auction leaves open. More saves more
# auctions, and takes longer to do without one.
SHARE_FOR_OPEN_SEATS = 0.1

# The load cost that breaks ties in favour of even loads, in cost units. It is more than rounding,
# and less than any real difference in score.
TIE_BREAK = 4

# What a result's method calls each way.
AUCTION = "an auction"
EXACT_FLOW = "the welfare optimum"
NEAR_FLOW = "a min-cost flow"


class Optimum(NamedTuple):
    """The assignment with the largest total that was found.

    Attributes:
        pairs: It, or None if none was found in time that keeps the rules which cross.
        method: How it was found.
        fees: Each reviewer's fee, at which it is about the best.
        bound: A total that no assignment exceeds.
    """

    pairs: Pairs | None
    method: str
    fees: Floats
    bound: float

    @property
    def is_exact(self) -> bool:
        """Whether the pairs reach the bound."""
        return self.pairs is not None and self.method == EXACT_FLOW


def is_large(problem: Problem) -> bool:
    """Say whether the venue has so many seats that flows are slow."""
    return int(problem.demands.sum()) >= LARGE_FROM_SEATS


def optimum(problem: Problem, run: Run, *, gap: float = 0.0, even_loads: bool = False) -> Optimum:
    """Return the best assignment, or in a large venue one that may lack a share `gap` of that.

    With `even_loads`, ties go to the more even loads.

    Raises:
        SolverException: With the proof, if no assignment keeps the nested rules.
        SolverFailedError: If none does, and the search for the reason gave up.
    """
    check_counts(problem)
    nesting = nesting_of(problem)
    if not is_large(problem):
        best = _by_flows(problem, nesting, run, None, gap=0.0, even_loads=even_loads)
        return best if best.is_exact else _better_of(problem, best, by_auction(problem, run))

    auctioned = by_auction(problem, run)
    if auctioned is not None and gap > 0:
        # Rules that the bound leaves aside bend an auction's fees. A draw's know only the others.
        draw = problem.draw
        fees = auctioned.fees if draw is None or draw.fees is None else draw.fees
        bound = upper_bound(problem, nesting, fees, run)
        if bound - total_of(problem, auctioned.pairs) <= gap * abs(bound):
            return Optimum(auctioned.pairs, AUCTION, auctioned.fees, bound)
    best = _by_flows(problem, nesting, run, auctioned, gap=gap, even_loads=even_loads)
    return best if best.is_exact else _better_of(problem, best, auctioned)


def by_auction(problem: Problem, run: Run, reward: float = 0.0) -> Auctioned | None:
    """Return an auction's result, with any open seats filled by paths; or None if it is invalid.

    `reward` is the score that each distinct label on a paper is worth.
    """
    opening = None if problem.draw is None else problem.draw.fees
    pairs, fees = hold_auction(problem, run, reward=reward, fees=opening)
    if len(pairs) < problem.demands.sum() and not run.is_used_up:
        for_open_seats = run.for_search(problem).part(SHARE_FOR_OPEN_SEATS)
        pairs = fullest_assignment(problem, pairs, for_open_seats).pairs
    return None if find_breaches(problem, pairs) else Auctioned(pairs, fees)


def tpms(problem: Problem, run: Run) -> Found:
    """Return the assignment with the largest total score, as the Toronto system finds it."""
    pairs = optimum(problem, run).pairs
    assert pairs is not None  # it takes neither rules nor a time limit
    return Found(pairs, "min-cost flow: the largest total score")


def optimal_flow(problem: Problem, run: Run) -> Flow:
    """Return the flow with the largest total score, for a baseline that builds on its duals.

    Raises:
        SolverException: If no assignment exists.
    """
    network = network_after(problem, problem.forced)
    start = any_assignment(problem, run)
    flows = whole_flows(problem, network, start, no_duals(network.nesting), run)
    return last_of(flows, "Finding the optimum", run)


def total_of(problem: Problem, pairs: Pairs) -> float:
    """Return the total score of these pairs."""
    return float(problem.scores.totals(pairs).sum())


def _by_flows(
    problem: Problem,
    nesting: Nesting,
    run: Run,
    auctioned: Auctioned | None,
    *,
    gap: float,
    even_loads: bool,
) -> Optimum:
    """Take ever better min-cost flows, until one is near enough or time is up."""
    if run.is_used_up:
        fees = np.zeros(problem.shape[1]) if auctioned is None else auctioned.fees
        return Optimum(None, NEAR_FLOW, fees, upper_bound(problem, nesting, fees, run))

    network = network_after(problem, problem.forced, nesting)
    if even_loads:
        network = network._replace(load_cost=TIE_BREAK)
    if auctioned is None:
        start, duals = _any_within(problem, nesting, run), no_duals(nesting)
    else:
        start, duals = auctioned.pairs, likely_duals(problem, nesting, *auctioned)
    flows = whole_flows(problem, network, start, duals, run)
    flow = last_of(flows, "Finding the optimum", run, gap)

    pairs = assigned_in(problem, flow)
    valid = None if find_breaches(problem, pairs) else pairs
    fees = flow.duals.fees
    if flow.gap == 0:
        return Optimum(valid, EXACT_FLOW, fees, total_of(problem, pairs))
    return Optimum(valid, NEAR_FLOW, fees, upper_bound(problem, nesting, fees, run))


def _better_of(problem: Problem, by_flows: Optimum, auctioned: Auctioned | None) -> Optimum:
    """Return the flows' result, with the auction's assignment in it if that is the better one."""
    if auctioned is None:
        return by_flows
    pairs = by_flows.pairs
    if pairs is not None and total_of(problem, pairs) >= total_of(problem, auctioned.pairs):
        return by_flows
    return by_flows._replace(pairs=auctioned.pairs, method=AUCTION)


def _any_within(problem: Problem, nesting: Nesting, run: Run) -> Pairs:
    """Return any assignment that keeps the nesting's rules."""
    start = any_assignment(problem, run)
    if not nesting.groups:
        return start
    network = network_after(problem, problem.forced, nesting)
    pairs, flow = widened(problem, network, start.without(problem.forced), run)
    if flow.shortfall:  # so this raises, with an error that names the cause
        return valid_assignment(with_only_groups(problem, nesting.groups), run)
    return pairs.only(flow.amounts > 0).union(problem.forced)
