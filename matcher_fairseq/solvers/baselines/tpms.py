"""TPMS: the assignment with the largest total score, as the Toronto system finds it."""

from ...messages.progress import progress_bar
from ...problem import Problem
from ..fair_sequence.unchecked import any_assignment
from ..flows.optimum import improving_flows
from ..options import Found, Options


def tpms(problem: Problem, options: Options) -> Found:
    pairs = any_assignment(problem, options.progress)
    with progress_bar("Finding the optimum", None, options.progress) as bar:
        for stage in improving_flows(problem, pairs):
            pairs = stage.pairs
            bar.update()
    return Found(pairs, "min-cost flow: the largest total score")
