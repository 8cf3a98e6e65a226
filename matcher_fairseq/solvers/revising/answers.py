"""Runs a solver on an adjusted problem, and then makes any extra changes."""

from typing import NamedTuple

import numpy as np

from ...errors import SolverFailedError
from ..adjusting.wishes import Adjusted, Wishes
from ..dispatch import find_pairs
from ..found import Found
from ..options import Options
from ..table import Solver


class Answer(NamedTuple):
    """A solver's unchecked answer to the wishes.

    Attributes:
        found: The assignment as it ended.
        with_fewest_changes: The one that it came from, before any extra change.
    """

    found: Found
    with_fewest_changes: Found


def answer_of(solver: Solver, adjusted: Adjusted, options: Options, wishes: Wishes) -> Answer:
    """Solve the adjusted problem, and remove more earlier pairs if that is allowed and fairer."""
    fewest = _solve_adjusted(adjusted, solver, options)
    if not (wishes.previous and wishes.extra_changes):
        return Answer(fewest, fewest)

    from ..adjusting.extra_changes import with_extra_changes  # few runs need its kernels

    earlier = wishes.previous.pairs
    pairs = with_extra_changes(adjusted.problem, fewest.pairs, earlier, wishes.extra_changes)
    if np.array_equal(pairs.columns, fewest.pairs.columns):
        return Answer(fewest, fewest)
    fairer = fewest._replace(pairs=pairs, method=f"{fewest.method}, then extra changes")
    return Answer(fairer, fewest)


def _solve_adjusted(adjusted: Adjusted, solver: Solver, options: Options) -> Found:
    """Return the solver's answer; if it gives up, any assignment that was found while adjusting."""
    try:
        return find_pairs(adjusted.to_solve, solver, options)
    except SolverFailedError:
        if adjusted.witness is None:
            raise
        return Found(adjusted.witness, f"the search under the rules, as {solver.name} gave up")
