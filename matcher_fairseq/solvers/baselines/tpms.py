"""TPMS: the assignment with the largest total score, as the Toronto system finds it."""

from ...problem import Problem
from ..fair_sequence.unchecked import any_assignment
from ..flows.optimum import Flow, assigned_in, last_of, whole_flows
from ..found import Found
from ..options import Options


def optimal_flow(problem: Problem, progress: bool) -> Flow:
    """Rules aside."""
    flows = whole_flows(problem, any_assignment(problem, progress))
    return last_of(flows, "Finding the optimum", progress)


def tpms(problem: Problem, options: Options) -> Found:
    pairs = assigned_in(problem, optimal_flow(problem, options.progress))
    return Found(pairs, "min-cost flow: the largest total score")
