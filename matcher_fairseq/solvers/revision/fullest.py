"""One flow for three wishes, in this order: fill seats evenly, even out loads, keep earlier pairs.

Each seat gains more the shorter its paper is, and each review costs more the busier its reviewer.
On a flow, such rising costs give the lexicographically most even result (Frank and Murota).

Seats may stay open here, so there is no source or sink: reviews go round from the pool through a
paper and a reviewer back to the pool, wherever that gains something. As for the optimum, pairs are
added until the duals show that no other could help.
"""

from typing import NamedTuple

import numpy as np

from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints
from ...problem.pairs import Pairs
from ...problem.variants import with_more_conflicts
from ..optimum.arcs import Arcs, arcs_between, cheapest_flow, heights_of, joined_arcs, one_by_one
from ..optimum.candidates import Duals, promising_pairs
from ..optimum.nesting import Nesting, no_nesting
from ..optimum.network import Network, Nodes, arcs_beyond_minimums, arcs_to_reviewers, network_after
from ..run import Run


class OpenSeats(NamedTuple):
    """The seats that a flow may fill. Each array has one entry per seat.

    Attributes:
        nesting: The rules that the flow keeps.
        branches: The section from which the seat must be filled, and its paper, as one number.
        ranks: How much filling it matters. A seat of rank 0 is filled only to keep an earlier pair.
        pairs_saved: The earlier pairs that stay, outside this flow, if the seat is filled.
    """

    nesting: Nesting
    branches: Ints
    ranks: Ints
    pairs_saved: Ints | int = 0


def open_seats(problem: Problem, nesting: Nesting, asked: Ints, goes_first: Ints) -> OpenSeats:
    """Return the problem's seats, ranked by how short of the `asked` demand their paper is without.

    A paper's first seats are those that its required groups must fill, the innermost first. They
    rank above all others as many times as `goes_first` says, per section and paper.
    """
    papers = problem.shape[0]
    forced = problem.forced.per_row()
    innermost_first = nesting.supplies(problem.demands - forced)[::-1]
    owners, _ = one_by_one(innermost_first.T.ravel())
    seat_papers, sections_from_last = np.divmod(owners.astype(np.int64), nesting.section_count)
    sections = nesting.section_count - 1 - sections_from_last
    _, seats_before = one_by_one(problem.demands - forced)
    ranks = (asked - forced)[seat_papers] - seats_before
    ranks += goes_first[sections, seat_papers] * int(asked.max())
    return OpenSeats(nesting, sections * papers + seat_papers, ranks)


def fullest_flow(
    problem: Problem, seats: OpenSeats, earlier: Pairs, run: Run, *, start: Pairs, even_loads: bool
) -> Pairs:
    """Return the pairs, forced ones included, that best grant the three wishes.

    Minimums are met wherever they can be. Scores only guide which pairs are tried.

    Args:
        problem: Its rules are ignored, but for those of the seats' nesting.
        seats: What may be filled.
        earlier: The eligible pairs of which the most are to be kept.
        run: It gives the threads.
        start: Any eligible pairs, to be tried first.
        even_loads: Whether the second wish applies.
    """
    network = network_after(problem, problem.forced, seats.nesting)
    pairs = start.union(earlier).without(problem.forced)
    while True:
        nodes, arcs = _graph_for_wishes(network, seats, pairs, earlier, even_loads=even_loads)
        amounts = cheapest_flow(arcs)
        chosen = pairs.only(amounts[: len(pairs)] > 0)
        heights = heights_of(arcs, amounts, np.zeros(nodes.count, np.int64))
        is_full = chosen.per_column() >= network.room
        # Where a minor group is full, the pairs that seem steepest may all have been tried.
        untried = (
            with_more_conflicts(problem, pairs) if len(seats.nesting.minor_groups) else problem
        )
        fresh = _uphill_pairs(untried, seats.nesting, nodes, heights, is_full, run).without(pairs)
        if not len(fresh):
            return chosen.union(problem.forced)
        pairs = pairs.union(fresh)


def most_within_bounds(problem: Problem, pairs: Pairs) -> Pairs:
    """Return the most of these pairs that demands and maximums allow, preferring higher scores."""
    network = network_after(problem, problem.forced, no_nesting(problem))
    paper_is_over = pairs.per_row() > network.needs
    reviewer_is_over = pairs.per_column() > network.room
    contested = pairs.only(paper_is_over[pairs.rows] | reviewer_is_over[pairs.columns])
    if not len(contested):
        return pairs

    scores = problem.scores.at(contested.rows, contested.columns)
    gains = _ranks(scores) + len(contested) ** 2  # a pair is more than all the ranks add up to
    nodes = Nodes(problem.shape)
    arcs = joined_arcs(
        arcs_to_reviewers(nodes, network.branches(contested, 1), contested, sizes=1, gains=gains),
        arcs_between(nodes.pool, nodes.papers, capacities=network.needs),
        arcs_between(nodes.reviewers, nodes.pool, capacities=network.room),
    )
    is_dropped = cheapest_flow(arcs)[: len(contested)] == 0
    return pairs.without(contested.only(is_dropped))


def _graph_for_wishes(
    network: Network, seats: OpenSeats, pairs: Pairs, earlier: Pairs, *, even_loads: bool
) -> tuple[Nodes, Arcs]:
    """Return the graph whose cheapest circulation grants the wishes. The pairs' arcs come first.

    A cycle passes the pool once, so it changes at most two loads or seats. That lets each wish's
    weight exceed all that the later wishes can add up to on one cycle.
    """
    branches = network.branches(pairs, 1)
    nodes = Nodes(pairs.shape, len(branches.outer))
    is_earlier = earlier.contains(pairs.rows, pairs.columns)
    most_kept_on_a_cycle = min(int(is_earlier.sum()), nodes.count)
    load_weight = most_kept_on_a_cycle + int(np.max(seats.pairs_saved, initial=0)) + 1
    load_cost = load_weight if even_loads else 0
    beyond_minimums = arcs_beyond_minimums(
        network._replace(load_cost=load_cost), nodes, pairs, base_cost=load_cost
    )

    seat_weight = int(beyond_minimums.costs.max(initial=0)) + load_weight
    gains_of_seats = seats.ranks * seat_weight + seats.pairs_saved
    owed = np.minimum(network.owed, network.room)
    return nodes, joined_arcs(
        arcs_to_reviewers(nodes, branches, pairs, sizes=1, gains=is_earlier.astype(np.int64)),
        arcs_between(
            nodes.pool, nodes.branches[seats.branches], capacities=1, costs=-gains_of_seats
        ),
        arcs_between(nodes.reviewers, nodes.pool, capacities=owed, costs=-seat_weight),
        beyond_minimums,
    )


def _uphill_pairs(  # noqa: PLR0917
    problem: Problem, nesting: Nesting, nodes: Nodes, heights: Ints, is_full: Flags, run: Run
) -> Pairs:
    """Return a few pairs for each paper and reviewer that lead most steeply uphill.

    Among equally steep pairs, a reviewer with room goes first, and then the higher score.
    """
    score_range = float(problem.scores.highest.max() - problem.scores.lowest.min())
    # As fees, being full outweighs any score, and one level in height outweighs both.
    fee_if_full = 2 * (score_range or 1)
    levels = 2 * fee_if_full * _ranks(heights).astype(np.float64)
    sections = nodes.branches[: nesting.set_aside.size]
    duals = Duals(
        fees=fee_if_full * is_full - levels[nodes.reviewers],
        profits=levels[sections].reshape(nesting.set_aside.shape),
    )
    found = promising_pairs(problem, nesting, duals, run)
    from_height = heights[sections[nesting.places_of(found)]]
    return found.only(from_height < heights[nodes.reviewers[found.columns]])


def _ranks(values: Ints | Floats) -> Ints:
    """Return for each value how many distinct values are below it."""
    _, ranks = np.unique(values, return_inverse=True)
    return ranks
