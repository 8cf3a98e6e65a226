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
`passed_over` keeps the index that `objections` reads. Two modules are not from the paper:
`forced_pairs` tries several ways to pick around forced pairs, and `last_resorts` finishes what
transfer paths cannot under rules.
"""

from ...problem import Problem
from ..found import Found
from ..options import Options
from .forced_pairs import pick_around_forced
from .sequence import PickingSequence
from .unchecked import finish_unchecked


def fair_sequence(problem: Problem, options: Options) -> Found:
    """Return FairSequence's assignment, or FairSequenceUnchecked's if the fair picks stop short.

    Raises:
        SolverException: If no assignment exists.
        SolverFailedError: If the search under rules gave up.
    """
    found = _complete_fair_picks(problem, progress=options.progress)
    if found is not None:
        return found
    unchecked = finish_unchecked(problem, problem.forced, options)
    return unchecked._replace(method=f"FairSequenceUnchecked ({unchecked.method})")


def _complete_fair_picks(problem: Problem, *, progress: bool) -> Found | None:
    """Return the picks that keep WEF1, or None if they stop short."""
    if len(problem.forced):
        return pick_around_forced(problem, progress=progress)
    sequence = PickingSequence(problem, problem.forced)
    if sequence.pick_fairly(excuse_forced=False, progress=progress):
        return Found(sequence.pairs, "FairSequence")
    return None
