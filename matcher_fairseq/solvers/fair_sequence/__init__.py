"""FairSequence, with FairSequenceUnchecked as its fallback."""

from matcher_fairseq.problem import Problem
from matcher_fairseq.solvers.options import Found, Options

from .sequence import pick_fairly
from .unchecked import finish_unchecked


def fair_sequence(problem: Problem, options: Options) -> Found:
    pairs, complete = pick_fairly(problem, None, options.progress)
    if complete:
        return Found(pairs, "FairSequence")
    found = finish_unchecked(problem, problem.forced, options)
    return found._replace(method=f"FairSequenceUnchecked ({found.method})")
