"""Carries out a recorded transfer path.

Each function follows the path from the reviewer whom it frees back to the reviewer with room.
"""

from ....kernels.bundles import Bundles, Loads, add_review, reserve_for_minimums
from ....kernels.jit import step
from ....kernels.permission import NEW_SEAT, permits
from ....kernels.rows import Rows
from ....kernels.seat_lists import link_seat, unlink_seat
from .graph import HAS_ROOM, TAKES_OVER_LOAD, Paths, SwapCosts
from .walk import Walk, recheck_bounds_of_paper


@step
def path_keeps_rules(bundles: Bundles, paths: Paths, taker: int, freed: int) -> bool:
    """Say whether the rules hold if the path is carried out and the taker gets the freed reviewer.

    Swaps that each keep the rules may break one together. So all are pencilled in, checked, and
    rubbed out again.
    """
    _pencil_in(bundles, paths, freed, as_swapped=True)
    keeps_rules = permits(bundles.rules, bundles, taker, freed, NEW_SEAT)
    reviewer = freed
    while paths.seats[reviewer] != HAS_ROOM:
        seat = paths.seats[reviewer]
        successor = paths.successors[reviewer]
        if seat != TAKES_OVER_LOAD:
            paper = paths.seat_papers[seat]
            if not permits(bundles.rules, bundles, paper, successor, seat):
                keeps_rules = False
        reviewer = successor
    _pencil_in(bundles, paths, freed, as_swapped=False)
    return keeps_rules


@step
def _pencil_in(bundles: Bundles, paths: Paths, freed: int, as_swapped: bool) -> None:  # noqa: FBT001
    """Write the successors into the path's seats, or else their holders back, and nothing more."""
    reviewer = freed
    while paths.seats[reviewer] != HAS_ROOM:
        seat = paths.seats[reviewer]
        successor = paths.successors[reviewer]
        if seat != TAKES_OVER_LOAD:
            bundles.reviewers[seat] = successor if as_swapped else reviewer
        reviewer = successor


@step
def swap_along_path(bundles: Bundles, loads: Loads, paths: Paths, walk: Walk, freed: int) -> None:
    """Make the path's swaps. The caller seats the freed reviewer; the loads already count that."""
    reviewer = freed
    while paths.seats[reviewer] != HAS_ROOM:
        seat = paths.seats[reviewer]
        successor = paths.successors[reviewer]
        if seat == TAKES_OVER_LOAD:
            loads.taken[reviewer] += 1
            loads.taken[successor] -= 1
        else:
            score = paths.successor_scores[reviewer]
            bundles.totals[paths.seat_papers[seat]] += score - bundles.scores[seat]
            bundles.reviewers[seat] = successor
            bundles.scores[seat] = score
            unlink_seat(walk.seats, reviewer, seat)
            link_seat(walk.seats, successor, seat)
        reviewer = successor
    add_review(loads, reviewer)  # this is now the reviewer who had room
    reserve_for_minimums(loads)


@step
def note_shortcuts(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, paths: Paths, costs: SwapCosts, walk: Walk, freed: int
) -> bool:
    """Lower the bounds that a path has made too high, and say whether there were any.

    The papers on a path that was carried out offer new swaps, which may be *shortcuts*: cheaper
    ways to free a reviewer than that reviewer's bound.
    """
    has_shortcuts = False
    reviewer = freed
    while paths.seats[reviewer] != HAS_ROOM:
        seat = paths.seats[reviewer]
        if seat != TAKES_OVER_LOAD:
            paper = paths.seat_papers[seat]
            if recheck_bounds_of_paper(rows, bundles, paths, costs, walk, paper=paper):
                has_shortcuts = True
        reviewer = paths.successors[reviewer]
    return has_shortcuts
