"""FairSequence (Algorithm 6 of the paper), with FairSequenceUnchecked (7) as its fallback.

while some paper is short of reviewers:                       picks.pick
    keep the last seats for reviewers' minimums (h)           bundles.reserve_for_minimums
    P* = the papers with the lowest share of their demand     picks._start_round
    each p in P* names its best reviewer with room...         shortlists.best_candidate
    ...whom no paper would envy it by more than one           objections.find_objector
    if no p can: stop, and start again without that check     unchecked.finish_unchecked
    the p whose reviewer scores highest takes them            picks._give
"""

from ...problem import Problem
from ..found import Found
from ..options import Options
from .sequence import Sequence, pick_around_forced
from .unchecked import finish_unchecked


def fair_sequence(problem: Problem, options: Options) -> Found:
    if len(problem.forced):
        if found := pick_around_forced(problem, options.progress):
            return found
    elif (sequence := Sequence(problem, problem.forced)).pick_fairly(False, options.progress):
        return Found(sequence.pairs, "FairSequence")
    found = finish_unchecked(problem, problem.forced, options)
    return found._replace(method=f"FairSequenceUnchecked ({found.method})")
