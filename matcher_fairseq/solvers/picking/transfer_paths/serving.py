"""The compiled loop at a dead end: walk to a wanted reviewer, free them, and give them away."""

import numpy as np

from ....kernels.bundles import (
    Bundles,
    Loads,
    add_review,
    holds,
    link_seat,
    reserve_for_minimums,
    seat_reviewer,
    unlink_seat,
)
from ....kernels.jit import compiled, inlined, kernel, wide
from ....kernels.permission import NEW_SEAT, bits_needed, may_meet_need, permits
from ....kernels.rows import Rows, list_eligible
from ....kernels.tournament import set_key
from ..picks import Draft
from ..turns import WAITING, Turns, end_turn
from .graph import (
    HAS_ROOM,
    PAIRS_LISTED,
    PAIRS_SCANNED,
    RULE_CHECKS,
    TAKES_OVER_LOAD,
    Opening,
    Paths,
    SwapCosts,
    SwapGraph,
    movable_seats,
)
from .walk import Walk, recheck_bounds_of_paper, walk_back

# Why `serve` returned.
GOES_ON = 0  # no paper waits, or a pause is due
NEEDS_SEARCH = 1  # the walk found no path
HAS_SHORTCUTS = 2  # some bounds fell, and must be passed on before the next walk

# A pause is due after this many paths, or once their walks have scanned this many pairs. More of
# either saves calls, and makes the progress bar, Ctrl-C and the run's limit slower to take effect.
PATHS_PER_CALL = 200
PAIRS_PER_CALL = 20_000_000


@kernel
def survey(rows: Rows, bundles: Bundles, turns: Turns, paths: Paths, walk: Walk) -> None:
    """Note in a new `walk` which seats each reviewer could give up, and who is wanted."""
    for paper in range(len(bundles.sizes)):
        first_seat, end = movable_seats(bundles, paper)
        for seat in range(first_seat, end):
            link_seat(walk.seats, bundles.reviewers[seat], seat)
        if turns.waiting[paper]:
            count_wanted(rows, bundles, paths, walk, paper=paper, change=wide(1))


@kernel
def serve(  # noqa: PLR0917
    graph: SwapGraph, draft: Draft, paths: Paths, walk: Walk, found_reviewer: int, row_budget: int
) -> int:
    """Serve waiting papers by one path each, and return why that stopped.

    The first path is the recorded one that frees `found_reviewer`, unless that is -1. The others
    are found by walks, each of which may read `row_budget` rows of scores. The caller must
    clear `paths.tally` between calls.
    """
    rows, columns, costs = graph
    bundles, loads, _, turns = draft
    freed = found_reviewer
    for _attempt in range(PATHS_PER_CALL):
        if turns.tally[WAITING] == 0 or paths.tally[PAIRS_SCANNED] > PAIRS_PER_CALL:
            break
        if freed < 0:
            freed = walk_back(rows, bundles, loads, paths, costs, walk, row_budget=row_budget)
        if freed < 0:
            return NEEDS_SEARCH

        opening = keenest_taker(columns, bundles, turns, paths, freed)
        taker = opening.paper
        if taker >= 0 and path_keeps_rules(bundles, paths, taker, freed):
            _transfer(rows, draft, paths, walk, opening)
            if not costs.is_rough and note_shortcuts(rows, bundles, paths, costs, walk, freed):
                return HAS_SHORTCUTS
        else:
            drop_goal(walk, freed)
        freed = -1
    return GOES_ON


@compiled
def _transfer(rows: Rows, draft: Draft, paths: Paths, walk: Walk, opening: Opening) -> None:
    """Free the reviewer by the recorded path, and give them to the waiting paper."""
    bundles, loads, _, turns = draft
    paper, reviewer, score = opening
    count_wanted(rows, bundles, paths, walk, paper=paper, change=wide(-1))
    swap_along_path(bundles, loads, paths, walk, freed=reviewer)
    next_seat = bundles.starts[paper] + bundles.sizes[paper]
    link_seat(walk.seats, reviewer, next_seat)
    seat_reviewer(bundles, paper, reviewer, score)
    end_turn(turns, paper)


@compiled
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


@compiled
def _pencil_in(bundles: Bundles, paths: Paths, freed: int, as_swapped: bool) -> None:  # noqa: FBT001
    """Write the successors into the path's seats, or else their holders back, and nothing more."""
    reviewer = freed
    while paths.seats[reviewer] != HAS_ROOM:
        seat = paths.seats[reviewer]
        successor = paths.successors[reviewer]
        if seat != TAKES_OVER_LOAD:
            bundles.reviewers[seat] = successor if as_swapped else reviewer
        reviewer = successor


@compiled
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


@compiled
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


@compiled
def count_wanted(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, paths: Paths, walk: Walk, paper: int, change: int
) -> None:
    """Add `change` to the count of each reviewer whom the paper could take.

    It is 1 for a paper that starts to wait, and -1 for one that is about to be served.
    """
    reviewer_count = list_eligible(rows, paper, paths.partners, paths.partner_scores)
    paths.tally[PAIRS_LISTED] += reviewer_count
    bits = bits_needed(bundles.rules, bundles, paper, wide(NEW_SEAT))
    for index in range(reviewer_count):
        reviewer = wide(paths.partners[index])
        if may_meet_need(bundles.rules, reviewer, bits) and _could_add(
            bundles, paths, paper, reviewer
        ):
            # Under rules, whom a paper could take changes as it waits; so this is only a guide.
            walk.wanted[reviewer] = max(walk.wanted[reviewer] + change, 0)
            if walk.wanted[reviewer] == 0:
                drop_goal(walk, reviewer)


@inlined
def drop_goal(walk: Walk, reviewer: int) -> None:
    """Look for no more paths that free this reviewer."""
    walk.wanted[reviewer] = 0
    set_key(walk.goals, reviewer, -np.inf)


@compiled
def keenest_taker(
    columns: Rows, bundles: Bundles, turns: Turns, paths: Paths, reviewer: int
) -> Opening:
    """Return the opening with the waiting paper that scores the reviewer highest.

    Its paper is -1 if no waiting paper could take them.
    """
    taker = wide(-1)
    best_score = -np.inf
    paper_count = list_eligible(columns, reviewer, paths.partners, paths.partner_scores)
    paths.tally[PAIRS_LISTED] += paper_count
    for index in range(paper_count):
        paper = wide(paths.partners[index])
        score = paths.partner_scores[index]
        is_keener = turns.waiting[paper] & (score > best_score)  # `&` makes one rare branch
        if is_keener and _could_add(bundles, paths, paper, reviewer):
            taker = paper
            best_score = score
    return Opening(taker, reviewer, best_score)


@inlined
def _could_add(bundles: Bundles, paths: Paths, paper: int, reviewer: int) -> bool:
    """Say whether an eligible reviewer is new to the paper, and allowed in its next seat."""
    if holds(bundles, paper, reviewer):
        return False
    paths.tally[RULE_CHECKS] += 1
    return permits(bundles.rules, bundles, paper, reviewer, NEW_SEAT)
