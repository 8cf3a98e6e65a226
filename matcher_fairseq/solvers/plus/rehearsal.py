"""Runs the kernels that only some venues reach, to compile them ahead of time."""

from ...problem import Problem
from ..auction import hold_auction


def rehearse_large_venue(problem: Problem) -> None:
    """Hold an auction, which a small venue needs only for some rules and for diversity."""
    hold_auction(problem)
