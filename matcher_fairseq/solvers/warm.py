"""Loads or compiles the kernels ahead of time."""

import logging
from collections.abc import Iterable

import numpy as np

from ..assignment import Assignment
from ..kernels.jit import usage
from ..problem import Problem
from .alternates import alternates
from .checked_run import run
from .options import Options


def rehearse(solver: str, with_rules: bool = False) -> Assignment:
    """Run every kernel of a solver once."""
    # The greedy pick is a dead end and envy is unavoidable, so that every stage is reached.
    scores, conflicts = [[9, 9, 1, 1], [5, 4, 7, 6]], [[1, 1, 0, 0], [0, 0, 0, 0]]
    institutions = ["a", None, "a", None] if with_rules else None
    problem = Problem(scores, 2, 1, conflicts=conflicts, institutions=institutions)
    assignment = run(problem, solver, Options(log=logging.Logger("", logging.ERROR)))
    alternates(assignment, 1)
    if solver in ("FairSequencePlus", "FairRandomized"):
        _rehearse_long_chains(assignment)
    return assignment


def _rehearse_long_chains(assignment: Assignment) -> None:
    """Only a large venue reaches them."""
    from .plus.aims import Aims
    from .plus.exchanges import Exchanges

    pairs, nothing = assignment._pairs, np.zeros(2)
    exchanges = Exchanges(assignment.problem, pairs, pairs, 1)
    exchanges.run_long_chains(Aims(nothing, nothing, 0.0, 0.0), np.arange(2), 0.0)


def warm_up(solvers: Iterable[str], with_rules: bool = False) -> None:
    """From here on, this process runs only machine code."""
    usage.always_compile = True
    for solver in solvers:
        rehearse(solver, with_rules)
