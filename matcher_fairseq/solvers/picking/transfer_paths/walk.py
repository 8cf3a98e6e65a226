"""Finds a shortest transfer path quickly, when many are needed one after another.

Each reviewer keeps a lower bound on their distance from path to path. A swap *explains* a bound if
its cost and its successor's bound add up to no more. The walk goes back from the wanted reviewer
with the lowest bound, along swaps that explain the bounds, and raises a bound that no swap
explains. A walk that reaches a reviewer with room is a shortest path.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.bundles import Bundles, Loads, SeatLists, holds, new_seat_lists
from ....kernels.jit import compiled, inlined, kernel, wide
from ....kernels.permission import permits
from ....kernels.rows import (
    Rows,
    is_eligible,
    is_stored,
    stored_column,
    stored_score,
    stored_span,
    unscored_are_eligible,
)
from ....kernels.shortlists import ranks_above
from ....kernels.tournament import Tournament, leader, new_tournament, replay_all, set_key
from ....problem.arrays import Floats, Ints
from .graph import (
    ANY_SWAP,
    HAS_ROOM,
    PAIRS_SCANNED,
    RULE_CHECKS,
    Opening,
    Paths,
    SwapCosts,
    movable_seats,
    record_swap,
    swap_cost,
)

# Units by which the quick test of a score is laxer than beta. It must cover the rounding of both
# scores and BETA_MARGIN, so that the test rules out no swap that `swap_cost` allows.
QUICK_TEST_MARGIN = 4


class Walk(NamedTuple):
    """What one walk leaves for the next.

    Attributes:
        bounds: Per reviewer, a lower bound on their distance.
        wanted: Per reviewer, how many waiting papers could take them.
        goals: The wanted reviewers, keyed on minus their bound.
        lowered: The reviewers whose bound fell, and has yet to be passed on to others.
        seats: Per reviewer, the seats that they could give up.
        trail: Room for the reviewers on the current walk, its goal first.
    """

    bounds: Floats
    wanted: Ints
    goals: Tournament
    lowered: Tournament
    seats: SeatLists
    trail: Ints


class SeatSwap(NamedTuple):
    """A way to empty one seat.

    Attributes:
        cost: That of the swap, plus the successor's bound. Infinite if there is no way.
        successor: Who would take the seat, or -1.
        score: What the seat's paper scores them.
    """

    cost: float
    successor: int
    score: float


def new_walk(seats: int, reviewers: int) -> Walk:
    """Return the state before the first walk: every bound is 0, and nobody is wanted."""
    return Walk(
        bounds=np.zeros(reviewers),
        wanted=np.zeros(reviewers, np.int64),
        goals=new_tournament(reviewers),
        lowered=new_tournament(reviewers),
        seats=new_seat_lists(seats, reviewers),
        trail=np.empty(reviewers + 1, np.int64),
    )


@kernel
def rank_goals(walk: Walk) -> None:
    """Put the wanted reviewers in order again, after their bounds have changed."""
    for reviewer in range(len(walk.bounds)):
        walk.goals.keys[reviewer] = -walk.bounds[reviewer] if walk.wanted[reviewer] else -np.inf
    replay_all(walk.goals)


@compiled
def walk_back(  # noqa: PLR0917
    rows: Rows,
    bundles: Bundles,
    loads: Loads,
    paths: Paths,
    costs: SwapCosts,
    walk: Walk,
    row_budget: int,
) -> int:
    """Record a shortest path, and return the wanted reviewer whom it frees.

    Return -1 once `row_budget` rows of scores have been read, or no goal is left.
    """
    depth = 0
    while row_budget > 0 and leader(walk.goals) >= 0:
        walk.trail[0] = leader(walk.goals)
        reviewer = walk.trail[depth]
        if loads.room[reviewer] > 0:
            paths.seats[reviewer] = HAS_ROOM
            return walk.trail[0]

        seat, seat_bound = _likeliest_seat(paths, walk, reviewer)
        if seat_bound > walk.bounds[reviewer]:
            # No seat can explain the bound: raise it, and step back.
            walk.bounds[reviewer] = seat_bound
            if depth == 0:
                set_key(walk.goals, reviewer, -seat_bound)
            else:
                depth -= 1
            continue

        row_budget -= 1
        swap = _cheapest_swap(rows, bundles, paths, costs, bounds=walk.bounds, seat=seat)
        paths.seat_bounds[seat] = swap.cost
        if swap.cost <= walk.bounds[reviewer]:
            record_swap(paths, reviewer, seat, successor=swap.successor, score=swap.score)
            depth += 1
            walk.trail[depth] = swap.successor
    return -1


@inlined
def _likeliest_seat(paths: Paths, walk: Walk, reviewer: int) -> tuple[int, float]:
    """Return the reviewer's seat with the lowest bound, and that bound; or -1 and infinity."""
    likeliest = wide(-1)
    lowest_bound = np.inf
    seat = walk.seats.first[reviewer]
    while seat >= 0:
        if paths.seat_bounds[seat] < lowest_bound:
            likeliest = seat
            lowest_bound = paths.seat_bounds[seat]
        seat = walk.seats.following[seat]
    return likeliest, lowest_bound


@inlined
def recheck_bounds_of_paper(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, paths: Paths, costs: SwapCosts, walk: Walk, paper: int
) -> bool:
    """Lower the bounds that a paper's new reviewers have made too high, and say whether any were.

    The reviewers whose bounds fell are queued in `walk.lowered`.
    """
    has_lowered = False
    first_seat, end = movable_seats(bundles, paper)
    for seat in range(first_seat, end):
        cost = _cheapest_swap(rows, bundles, paths, costs, bounds=walk.bounds, seat=seat).cost
        paths.seat_bounds[seat] = cost
        holder = bundles.reviewers[seat]
        if cost < walk.bounds[holder]:
            walk.bounds[holder] = cost
            set_key(walk.lowered, holder, -cost)
            has_lowered = True
    return has_lowered


@compiled
def _cheapest_swap(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, paths: Paths, costs: SwapCosts, bounds: Floats, seat: int
) -> SeatSwap:
    """Return the cheapest way to empty a seat, taking the bounds for the successors' distances."""
    best = _cheapest_scored(rows, bundles, paths, costs, bounds, seat=seat)
    if unscored_are_eligible(rows):
        best = _cheaper_unscored(rows, bundles, paths, costs, bounds, seat=seat, best=best)
    return best


@inlined
def _cheapest_scored(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, paths: Paths, costs: SwapCosts, bounds: Floats, seat: int
) -> SeatSwap:
    """Return the cheapest swap for a reviewer whose score is stored.

    Ties go to the lower index; but rough costs tie often, and there they go to the higher score.
    """
    paper = paths.seat_papers[seat]
    old_score = bundles.scores[seat]
    lowest_score = -np.inf
    if costs.beta != ANY_SWAP and costs.units_per_score > 0:
        margin = QUICK_TEST_MARGIN / costs.units_per_score
        lowest_score = min(old_score, costs.beta * old_score) - margin

    best = SeatSwap(np.inf, wide(-1), 0.0)
    start, first, size = stored_span(rows, paper)
    paths.tally[PAIRS_SCANNED] += size
    for index in range(size):
        reviewer = stored_column(rows, first, index)
        score = stored_score(rows, start, index)
        bound = bounds[np.uint64(reviewer)]  # unsigned, to skip the test for a negative index
        # A quick test that most reviewers fail. `&` makes it one branch that is easy to predict.
        is_promising = (bound < best.cost) & (score >= lowest_score)
        if not is_promising:
            continue
        cost = bound + swap_cost(costs, old_score, score)
        wins_tie = costs.is_rough and cost == best.cost < np.inf and score > best.score
        is_better = cost < best.cost or wins_tie
        if is_better and _may_take_seat(
            rows, bundles, paths, Opening(paper, reviewer, score), seat
        ):
            best = SeatSwap(cost, reviewer, score)
    return best


@inlined
def _cheaper_unscored(  # noqa: PLR0917
    rows: Rows,
    bundles: Bundles,
    paths: Paths,
    costs: SwapCosts,
    bounds: Floats,
    seat: int,
    best: SeatSwap,
) -> SeatSwap:
    """Return the cheapest swap for a reviewer with the default score if it beats `best`, or that.

    Ties go to the lower index. Costs are negated because `ranks_above` prefers the higher value.
    """
    paper = paths.seat_papers[seat]
    score = rows.default
    cost_of_swap = swap_cost(costs, bundles.scores[seat], score)
    if cost_of_swap == np.inf:
        return best
    for reviewer in range(rows.width):
        if not ranks_above(-cost_of_swap, reviewer, -best.cost, best.successor):
            break  # nobody from here on could win, even with a bound of 0
        paths.tally[PAIRS_SCANNED] += 1
        cost = cost_of_swap + bounds[reviewer]
        if (
            ranks_above(-cost, reviewer, -best.cost, best.successor)
            and not is_stored(rows, paper, reviewer)
            and _may_take_seat(rows, bundles, paths, Opening(paper, reviewer, score), seat)
        ):
            best = SeatSwap(cost, reviewer, score)
    return best


@inlined
def _may_take_seat(rows: Rows, bundles: Bundles, paths: Paths, opening: Opening, seat: int) -> bool:
    """Say whether the reviewer is eligible, new to the paper, and allowed in this seat."""
    paper, reviewer, score = opening
    paths.tally[RULE_CHECKS] += 1
    return (
        is_eligible(rows, paper, reviewer, score)
        and not holds(bundles, paper, reviewer)
        and permits(bundles.rules, bundles, paper, reviewer, seat)
    )
