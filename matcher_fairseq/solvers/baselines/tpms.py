"""TPMS: the assignment with the largest total score, as the Toronto system finds it."""

from ...problem import Problem
from ..fair_sequence.unchecked import any_assignment
from ..flows.optimum import Flow, assigned_in, last_of, whole_flows
from ..found import Found
from ..options import Options


def tpms(problem: Problem, options: Options) -> Found:
    """Return the assignment with the largest total score."""
    optimum = optimal_flow(problem, progress=options.progress)
    return Found(assigned_in(problem, optimum), "min-cost flow: the largest total score")


def optimal_flow(problem: Problem, *, progress: bool) -> Flow:
    """Return the flow with the largest total score, and its prices. Rules are ignored.

    Raises:
        SolverException: If no assignment exists.
    """
    start = any_assignment(problem, progress=progress)
    return last_of(whole_flows(problem, start), "Finding the optimum", progress=progress)
