"""Loads or compiles the kernels ahead of time."""

import logging
from collections.abc import Iterable

from ..assignment import Assignment
from ..kernels.jit import usage
from ..problem import Problem
from ..problem.eligibility import all_choosable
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
    if solver.pursues_diversity:
        _rehearse_large_venue(problem)
    return assignment


def _rehearse_large_venue(problem: Problem) -> None:
    """Run the kernels with which only some venues find their optimum."""
    # These load OR-Tools.
    from .optimum import by_auction
    from .optimum.network import graph_of, network_after
    from .optimum.relaxation import nearly_cheapest_flow

    by_auction(problem, Run())
    network = network_after(problem, problem.forced)
    nodes, arcs, supplies = graph_of(network, all_choosable(problem), gains=1)
    nearly_cheapest_flow(arcs, supplies, hub=nodes.pool, increment=1)
