"""Which reviewers the waiting papers could take, and which of those papers gets a freed one."""

import numpy as np

from ....kernels.bundles import Bundles, holds
from ....kernels.jit import inlined, step, wide
from ....kernels.permission import NEW_SEAT, permits
from ....kernels.rows import Rows, list_eligible
from ....kernels.tournament import set_key
from ..turns import Turns
from .graph import Opening, Paths
from .walk import Walk
from .work import PAIRS_LISTED, RULE_CHECKS


@step
def count_wanted(  # noqa: PLR0917
    rows: Rows, bundles: Bundles, paths: Paths, walk: Walk, paper: int, change: int
) -> None:
    """Add `change` to the count of each reviewer whom the paper could take.

    It is 1 for a paper that starts to wait, and -1 for one that is about to be served.
    """
    reviewer_count = list_eligible(rows, paper, paths.partners, paths.partner_scores)
    paths.tally[PAIRS_LISTED] += reviewer_count
    for index in range(reviewer_count):
        reviewer = wide(paths.partners[index])
        if _could_add(bundles, paths, paper, reviewer):
            # Under rules, whom a paper could take changes as it waits; so this is only a guide.
            walk.wanted[reviewer] = max(walk.wanted[reviewer] + change, 0)
            if walk.wanted[reviewer] == 0:
                drop_goal(walk, reviewer)


@inlined
def drop_goal(walk: Walk, reviewer: int) -> None:
    """Look for no more paths that free this reviewer."""
    walk.wanted[reviewer] = 0
    set_key(walk.goals, reviewer, -np.inf)


@step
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
