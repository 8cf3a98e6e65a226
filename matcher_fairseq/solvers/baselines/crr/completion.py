"""The best complete assignment that has all the picks so far, and the fees that prove it.

It starts as the optimum, and `cycles` changes it for each pick. That search runs on a graph whose
nodes are, in this order: the reviewers, a *pool* through which a review passes from one reviewer's
load to another's, and the papers.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.bundles import SeatLists, link_seat, new_seat_lists
from ....kernels.tournament import Tournament, new_tournament
from ....problem import Problem
from ....problem.arrays import Floats, Ints
from ....problem.variants import with_more_conflicts
from ...optimum.flows import Flow
from ...optimum.network import network_after
from ..eligible import eligible_lists

# By this share of the assigned scores' absolute sum, the total may miss its target. It must exceed
# the rounding errors of the fees, or a pick that costs nothing could be refused.
ROUNDING = 1e-10


class RankedLists(NamedTuple):
    """Each paper's eligible reviewers, best first, one list after another. None is forced on it.

    Attributes:
        untried: Per paper, the place of the next reviewer to try. Those before it are picked, or
            out of reach for good.
        ends: Per paper, where its list ends.
        reviewers: The reviewer at each place.
        scores: Their score for that paper.
    """

    untried: Ints
    ends: Ints
    reviewers: Ints
    scores: Floats


class CompletionSeats(NamedTuple):
    """Who has each seat in the completion. The forced pairs have no seats.

    Attributes:
        starts: Where each paper's seats start, and where the last paper's end.
        papers: Per seat, its paper.
        reviewers: Per seat, who has it.
        scores: Per seat, the score of that pair.
        movable: Each reviewer's seats that have not been picked, and so may still change hands.
        room: Per reviewer, how many more seats they could take.
        above_minimum: Per reviewer, how many seats they could give up.
    """

    starts: Ints
    papers: Ints
    reviewers: Ints
    scores: Floats
    movable: SeatLists
    room: Ints
    above_minimum: Ints


class CycleSearch(NamedTuple):
    """The working space of Dijkstra's search. Between searches, no node is reached.

    Attributes:
        queue: The nodes that are reached but not yet left, keyed by minus their cost.
        costs: Per node, the cost of the cheapest known way to it, or infinity.
        sources: Per node, the node before it on that way.
        links: Per node, how the way gets there. For a paper it is the seat that was given up, and
            for a reviewer whom a paper takes it is their place in that paper's list.
        reached: The nodes that have been reached.
        reached_count: How many those are, as an array of one number.
    """

    queue: Tournament
    costs: Floats
    sources: Ints
    links: Ints
    reached: Ints
    reached_count: Ints


class Completion(NamedTuple):
    """All that the round robin knows and changes.

    Attributes:
        lists: Whom each paper may still pick.
        seats: The best assignment that has all the picks so far.
        fees: Per node. A paper's is minus its profit.
        to_spend: How much of the total score may still be lost, as an array of one number.
        margin: The score below which a difference may be a rounding error.
        search: Working space.
        pool: The pool's node. A reviewer's node is their own index, and so below this.
        first_paper: The node of paper 0, which those of the other papers follow.
    """

    lists: RankedLists
    seats: CompletionSeats
    fees: Floats
    to_spend: Floats
    margin: float
    search: CycleSearch
    pool: int
    first_paper: int


def new_completion(problem: Problem, optimum: Flow, welfare_share: float) -> Completion:
    """Return the completion before any pick: the optimum, with all but `welfare_share` to spend."""
    lists = _new_ranked_lists(problem)
    seats = _seats_of(problem, optimum)
    pool_fee = optimum.duals.fees[seats.room > 0].max(initial=0)
    fees = np.concatenate([optimum.duals.fees, [pool_fee], -optimum.duals.profits[0]])

    assigned_scores = np.concatenate([seats.scores, problem.scores.totals(problem.forced)])
    margin = ROUNDING * float(np.abs(assigned_scores).sum())
    if margin == 0:
        margin = float(problem.scores.tolerances.max())
    to_spend = (1 - welfare_share) * abs(assigned_scores.sum()) + margin

    reviewers = problem.shape[1]
    return Completion(
        lists=lists,
        seats=seats,
        fees=fees,
        to_spend=np.array([to_spend]),
        margin=margin,
        search=_new_search(nodes=len(fees)),
        pool=reviewers,
        first_paper=reviewers + 1,
    )


def _new_ranked_lists(problem: Problem) -> RankedLists:
    without_forced = with_more_conflicts(problem, problem.forced)
    eligible = eligible_lists(without_forced, "CRR", best_first=True)
    return RankedLists(
        untried=eligible.starts[:-1].copy(),
        ends=eligible.starts[1:],
        reviewers=eligible.reviewers,
        scores=eligible.scores,
    )


def _seats_of(problem: Problem, optimum: Flow) -> CompletionSeats:
    """Return the optimum's pairs as seats, all of them movable."""
    network = network_after(problem, problem.forced)
    held = optimum.held_pairs
    loads = held.per_column()
    movable = new_seat_lists(len(held), held.width)
    for seat, reviewer in enumerate(held.columns):
        link_seat(movable, reviewer, seat)
    return CompletionSeats(
        starts=held.starts,
        papers=held.rows.astype(np.int64),
        reviewers=held.columns.astype(np.int64),
        scores=optimum.held_scores,
        movable=movable,
        room=network.room - loads,
        above_minimum=loads - network.owed,
    )


def _new_search(nodes: int) -> CycleSearch:
    return CycleSearch(
        queue=new_tournament(nodes),
        costs=np.full(nodes, np.inf),
        sources=np.zeros(nodes, np.int64),
        links=np.zeros(nodes, np.int64),
        reached=np.zeros(nodes, np.int64),
        reached_count=np.zeros(1, np.int64),
    )
