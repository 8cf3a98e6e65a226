"""FairSequence (Algorithm 6 of the paper), with FairSequenceUnchecked (7) as its fallback.

The papers take turns to pick one reviewer each. A paper has a *seat* for each review that it
demands, and the reviewers in those are its *bundle*. A reviewer has *room* while they may take
another paper. A pick must keep WEF1: no paper may prefer another's bundle, less its best reviewer,
to its own, per seat.

    while some paper is short of reviewers:                     picks.pick
        keep the last seats for reviewers' minimums (h)         bundles.reserve_for_minimums
        P* = the papers with the lowest share of their demand   turns.start_round
        each p in P* names its best reviewer with room...       shortlists.best_candidate
        ...for whom no paper would envy it by more than one     objections.find_objector
        if no p can: stop, and start again without that check   unchecked.finish_unchecked
        the p whose reviewer scores highest takes them          picks._give

FairSequenceUnchecked makes the same picks without the check, and goes on where they stop:

    for each beta, until all papers are served:                 picks_and_paths.fullest_assignment
        pick, until no p in P* has a reviewer with room         picks.pick
        free one by the cheapest chain of swaps beta allows     transfer_paths.DeadEnd

`bundles` and `shortlists` are in `kernels/`. Here, `sequence` drives the compiled picks, and
`last_resorts`, which is not from the paper, finishes what transfer paths cannot under rules.

Forced pairs can cause envy that no pick removes, and that then blocks pick after pick. So with
those there are three ways of picking, each further from the published algorithm than the last.
"""

import math
from dataclasses import dataclass

from ...problem import Problem
from ..found import Found
from ..run import Run
from .sequence import PickingSequence
from .unchecked import finish_unchecked

# The usual number of blocked picks that are put up with is a fixed number, plus some per seat.
# Raising either keeps more venues on an earlier way, and wastes more time where that way fails.
BLOCKED_ANYWAY = 5_000
BLOCKED_PER_SEAT = 0.25

# A venue is settled if at least this share of its seats, and this many of them, are forced.
# Raising either tries the earlier ways on more venues, where they are slow to fail.
SETTLED_SHARE = 0.9
SETTLED_SEATS = 2_000


@dataclass(frozen=True, kw_only=True)
class _WayOfPicking:
    """One way to pick around forced pairs.

    Attributes:
        forced_go_first: Whether the papers with forced pairs pick first in each round.
        excuse_forced: Whether the envy that forced pairs account for is overlooked.
        patience: How many blocked picks it puts up with, as a multiple of the usual number.
        method: What the result calls it.
    """

    forced_go_first: bool
    excuse_forced: bool
    patience: float
    method: str = "FairSequence"


AS_PUBLISHED = _WayOfPicking(forced_go_first=False, excuse_forced=False, patience=1)
FORCED_FIRST = _WayOfPicking(
    forced_go_first=True,
    excuse_forced=False,
    patience=4,
    method="FairSequence, papers with forced pairs first",
)
EXCUSING_FORCED = _WayOfPicking(forced_go_first=True, excuse_forced=True, patience=math.inf)


def fair_sequence(problem: Problem, run: Run) -> Found:
    """Return FairSequence's assignment, or FairSequenceUnchecked's if the fair picks stop short.

    Raises:
        SolverException: If no assignment exists.
        SolverFailedError: If the search under rules gave up.
    """
    found = _complete_fair_picks(problem, run)
    if found is not None:
        return found
    unchecked = finish_unchecked(problem, problem.forced, run)
    method = f"FairSequenceUnchecked, the fallback where no pick keeps WEF1: {unchecked.method}"
    return unchecked._replace(method=method)


def _complete_fair_picks(problem: Problem, run: Run) -> Found | None:
    """Return the picks that keep WEF1, or None if they stop short."""
    if len(problem.forced):
        return _pick_around_forced(problem, run)
    sequence = PickingSequence(problem, problem.forced, run)
    if sequence.pick_fairly(excuse_forced=False):
        return Found(sequence.pairs, "FairSequence")
    return None


def _pick_around_forced(problem: Problem, run: Run) -> Found | None:
    """Return the result of the first way of picking that serves all papers, or else None."""
    usual_most_blocked = BLOCKED_ANYWAY + BLOCKED_PER_SEAT * problem.demands.sum()
    for way in _ways_worth_trying(problem):
        sequence = PickingSequence(problem, problem.forced, run)
        if way.forced_go_first:
            sequence.let_forced_papers_go_first()
        is_complete = sequence.pick_fairly(
            excuse_forced=way.excuse_forced,
            most_blocked=way.patience * usual_most_blocked,
        )
        if is_complete:
            return Found(sequence.pairs, way.method)
    return None


def _ways_worth_trying(problem: Problem) -> list[_WayOfPicking]:
    # Among thousands of pairs that cannot move, as in a revision, some paper is sure to object.
    is_settled = len(problem.forced) >= max(SETTLED_SHARE * problem.demands.sum(), SETTLED_SEATS)
    if is_settled:
        return [EXCUSING_FORCED]
    return [AS_PUBLISHED, FORCED_FIRST, EXCUSING_FORCED]
