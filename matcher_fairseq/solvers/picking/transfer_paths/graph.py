"""The graph of transfer paths, which is never built.

A node is a reviewer, and its *distance* is the cost of freeing them: 0 if they have room. An edge
is a *swap*: a paper gives up the reviewer in one of its seats for a *successor*, who has room or
has been freed. As in Payan and Zick, a swap costs v_max, the highest score, plus what the paper
loses by it.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.bundles import Bundles
from ....kernels.jit import inlined
from ....kernels.rows import Rows
from ....kernels.tournament import Tournament, new_tournament
from ....problem import Problem
from ....problem.arrays import Floats, Ints, owners_of

# The places in a tally.
PAIRS_SCANNED = 0  # for a cheaper swap, by a test that most fail
PAIRS_LISTED = 1  # to learn who could take whom
SEATS_TRIED = 2  # by the search, each with one reviewer
RULE_CHECKS = 3  # of whether a reviewer is allowed in a seat

# The rates were measured, to make a unit of work about a second. Raising one ends a search under
# rules sooner, whether or not it would have succeeded.
WORK_PER_STEP = {PAIRS_SCANNED: 2e-9, PAIRS_LISTED: 4e-9, SEATS_TRIED: 8e-9, RULE_CHECKS: 1e-7}
WORK_PER_CALL = 2e-4  # of the kernels from Python

ANY_SWAP = -1.0  # in place of a beta: a swap may cost its paper any score

# In `Paths.seats`, for a reviewer who gives up no seat.
HAS_ROOM = -1  # the path starts with them
TAKES_OVER_LOAD = -2  # they review one more paper, and their successor one fewer

# Costs are whole numbers of these parts of v_max, so that rounding cannot decide a tie. More
# units tell closer scores apart, and leave fewer swaps whose costs a float can add up exactly.
UNITS = 2.0**36
# Units added to each cost, so that it stays above 0 though both scores were rounded.
COST_MARGIN = 2
# Units by which a rounded score may miss what beta asks for.
BETA_MARGIN = 1
# For rough paths, costs are rounded up to this many levels per v_max. More levels give paths that
# are closer to the shortest, and fewer of the ties that make them quick to find.
ROUGH_LEVELS = 4
# Scores that span no more than this count as equal, as dividing by the span could overflow.
SMALLEST_SPAN = 1e-290


class SwapCosts(NamedTuple):
    """Which swaps are allowed, and what they cost.

    Attributes:
        beta: The share of the old score that the new one must reach, or ANY_SWAP.
        units_per_score: Turns a score into units; 0 if all scores count as equal.
        levels_per_unit: Turns units into the levels to which a cost is rounded up; 1 unless rough.
        is_rough: Whether those levels are coarse, so that paths are only roughly the shortest.
    """

    beta: float
    units_per_score: float
    levels_per_unit: float
    is_rough: bool


def swap_costs_of(problem: Problem, beta: float, *, is_rough: bool) -> SwapCosts:
    """Return the costs of swaps, scaled to the problem's scores."""
    scores = problem.scores
    # This is v_max, widened so that negative scores make no cost negative.
    span = float(scores.highest.max() - min(scores.lowest.min(), 0))
    return SwapCosts(
        beta=beta,
        units_per_score=UNITS / span if span > SMALLEST_SPAN else 0.0,
        levels_per_unit=ROUGH_LEVELS / UNITS if is_rough else 1.0,
        is_rough=is_rough,
    )


class SwapGraph(NamedTuple):
    """What, with the current bundles, gives the edges.

    Attributes:
        rows: The scores and conflicts, by paper.
        columns: The same, by reviewer.
        costs: Which swaps are allowed, and what they cost.
    """

    rows: Rows
    columns: Rows
    costs: SwapCosts


class Opening(NamedTuple):
    """A free reviewer, a paper that could take them, and that paper's score for them."""

    paper: int
    reviewer: int
    score: float


class Paths(NamedTuple):
    """The cheapest known way to free each reviewer, and room for the work of finding it.

    Only a path's last swap is recorded. The rest is the path that frees the successor.

    Attributes:
        seats: Per reviewer, the seat that they give up, or HAS_ROOM, or TAKES_OVER_LOAD.
        successors: Per reviewer, who takes that seat, or whose review they take over.
        successor_scores: Per reviewer, what the seat's paper scores that successor.
        distances: Per reviewer, the cost of the cheapest path that the search has found.
        queue: The reviewers whom the search has yet to visit, keyed on minus their distance.
        seat_papers: Per seat, its paper.
        seat_bounds: Per seat, a lower bound on the cost of emptying it.
        seat_needs: Per seat, the `bits_needed` there when the search started.
        partners: Room to list one paper's eligible reviewers, or one reviewer's papers.
        partner_scores: Room for their scores.
        tally: The steps that have yet to be counted as work.
    """

    seats: Ints
    successors: Ints
    successor_scores: Floats
    distances: Floats
    queue: Tournament
    seat_papers: Ints
    seat_bounds: Floats
    seat_needs: Ints
    partners: Ints
    partner_scores: Floats
    tally: Ints


def new_paths(bundles: Bundles, shape: tuple[int, int]) -> Paths:
    """Return a record with no paths in it, for a venue of this shape."""
    papers, reviewers = shape
    most_partners = max(papers, reviewers)
    return Paths(
        seats=np.empty(reviewers, np.int64),
        successors=np.empty(reviewers, np.int64),
        successor_scores=np.empty(reviewers),
        distances=np.empty(reviewers),
        queue=new_tournament(reviewers),
        seat_papers=owners_of(bundles.starts).astype(np.int64),
        seat_bounds=np.zeros(len(bundles.reviewers)),
        seat_needs=np.zeros(len(bundles.reviewers), np.int64),
        partners=np.empty(most_partners, np.int32),
        partner_scores=np.empty(most_partners),
        tally=new_tally(),
    )


@inlined
def swap_cost(costs: SwapCosts, old_score: float, new_score: float) -> float:
    """Return the cost of a swap, which is above 0; or infinity where beta forbids the swap."""
    old = np.rint(old_score * costs.units_per_score)
    new = np.rint(new_score * costs.units_per_score)
    # Beta times a negative score would ask for a gain, so the old score itself is always enough.
    least = -np.inf if costs.beta == ANY_SWAP else min(old, costs.beta * old) - BETA_MARGIN
    cost = np.ceil((UNITS + COST_MARGIN + old - new) * costs.levels_per_unit)
    return cost if new >= least else np.inf


@inlined
def record_swap(paths: Paths, freed: int, seat: int, successor: int, score: float) -> None:
    """Note that a reviewer is best freed by giving their seat to a successor with this score."""
    paths.seats[freed] = seat
    paths.successors[freed] = successor
    paths.successor_scores[freed] = score


@inlined
def movable_seats(bundles: Bundles, paper: int) -> tuple[int, int]:
    """Return the start and end of the paper's seats that are filled, and not by a forced pair."""
    first_seat = bundles.starts[paper]
    return first_seat + bundles.forced[paper], first_seat + bundles.sizes[paper]


def new_tally() -> Ints:
    """Return a tally in which no step is counted."""
    return np.zeros(len(WORK_PER_STEP), np.int64)


def work_of(tally: Ints) -> float:
    """Return the work of a call of the kernels, which took the steps in this tally."""
    return WORK_PER_CALL + sum(int(tally[place]) * work for place, work in WORK_PER_STEP.items())
