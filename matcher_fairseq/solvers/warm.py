"""Loads or compiles the kernels ahead of time."""

import logging
from collections.abc import Iterable

from ..assignment import Assignment
from ..kernels.jit import usage
from ..problem import Problem
from .alternates import alternates
from .options import Options
from .run import Run
from .solve import assign
from .table import Solver, our_solver


def warm_up(names: Iterable[str], *, with_rules: bool = False) -> None:
    """Load or compile the solvers' kernels. From here on, this process runs only machine code.

    A problem with rules has machine code of its own, which `with_rules` asks for instead.
    """
    usage.always_compile = True
    for name in names:
        rehearse(our_solver(name), with_rules=with_rules)


def rehearse(solver: Solver, *, with_rules: bool = False) -> Assignment:
    """Run every kernel of a solver once, on a tiny venue, and return that assignment."""
    # The greedy pick is a dead end and envy is unavoidable, so that every stage is reached.
    problem = Problem(
        scores=[[9, 9, 1, 1], [5, 4, 7, 6]],
        demands=2,
        max_papers=1,
        conflicts=[[1, 1, 0, 0], [0, 0, 0, 0]],
        institutions=["a", None, "a", None] if with_rules else None,
    )
    silent = logging.Logger("", logging.ERROR)
    assignment = assign(problem, solver, Options(log=silent))
    alternates(assignment, 1)
    if solver.pursues_diversity:  # by auctions, which a small venue may not need otherwise
        from .optimum import by_auction  # it loads OR-Tools

        by_auction(problem, Run())
    return assignment
