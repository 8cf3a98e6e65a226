"""The graph of transfer paths, which is never built.

A node is a reviewer, and its distance is the cost of freeing them. An edge is a swap: a paper
gives up one reviewer for another who has room or has been freed.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.bundles import Bundles
from ....kernels.jit import inlined
from ....kernels.tournament import Tournament, new_tournament
from ....problem.arrays import Floats, Ints, owners_of

ANY_SWAP = -1.0
HAS_ROOM, TAKES_OVER_LOAD = -1, -2
# Costs are whole numbers of these parts of v_max, so that rounding cannot decide a tie.
UNITS = 2.0**36
ROUGH_STEPS = 4 / UNITS


class Prices(NamedTuple):
    units_per_score: float
    beta: float
    steps_per_unit: float  # costs are rounded up to steps


class Paths(NamedTuple):
    """Per reviewer, the last swap of the cheapest known way to free them."""

    seats: Ints  # the seat that they give up, or HAS_ROOM, or TAKES_OVER_LOAD
    successors: Ints  # who takes that seat, or whose review they take over
    successor_scores: Floats
    seat_papers: Ints
    seat_bounds: Floats  # emptying a seat costs at least this
    queue: Tournament
    distances: Floats
    partners: Ints  # room for one row or column
    partner_scores: Floats


def new_paths(bundles: Bundles, shape: tuple[int, int]) -> Paths:
    reviewers = shape[1]
    return Paths(
        np.empty(reviewers, np.int64),
        np.empty(reviewers, np.int64),
        np.empty(reviewers),
        owners_of(bundles.starts).astype(np.int64),
        np.zeros(len(bundles.reviewers)),
        new_tournament(reviewers),
        np.empty(reviewers),
        np.empty(max(shape), np.int32),
        np.empty(max(shape)),
    )


@inlined
def swap_cost(prices: Prices, old_score: float, new_score: float) -> float:
    """The paper's edge weight, kept above 0; infinite where beta forbids the swap."""
    old = np.rint(old_score * prices.units_per_score)
    new = np.rint(new_score * prices.units_per_score)
    least = -np.inf if prices.beta == ANY_SWAP else min(old, prices.beta * old) - 1
    cost = np.ceil((UNITS + 2 + old - new) * prices.steps_per_unit)
    return cost if new >= least else np.inf


@inlined
def record_swap(paths: Paths, old: int, seat: int, new: int, score: float) -> None:
    paths.seats[old], paths.successors[old], paths.successor_scores[old] = seat, new, score
