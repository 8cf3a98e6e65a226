"""The compiled loop at a dead end: walk to a wanted reviewer, free them, and give them away."""

from ....kernels.bundles import Bundles, seat_reviewer
from ....kernels.jit import kernel, step, wide
from ....kernels.rows import Rows
from ....kernels.seat_lists import link_seat
from ..picks import Draft
from ..turns import WAITING, Turns, end_turn
from .graph import Opening, Paths, SwapGraph, movable_seats
from .swaps import note_shortcuts, path_keeps_rules, swap_along_path
from .walk import Walk, walk_back
from .wanted import count_wanted, drop_goal, keenest_taker
from .work import PAIRS_SCANNED

# Why `serve` returned.
GOES_ON = 0  # no paper waits, or a pause is due
NEEDS_SEARCH = 1  # the walk found no path
HAS_SHORTCUTS = 2  # some bounds fell, and must be passed on before the next walk

# A pause is due after this many paths, or once their walks have scanned this many pairs. More of
# either saves calls, and makes the progress bar, Ctrl-C and the allowance slower to take effect.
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


@step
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
