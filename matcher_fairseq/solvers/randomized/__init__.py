"""Solvers that keep each pair's chance within its limit Q, after Jecmen et al. (NeurIPS 2020).

find the fractional assignment x of greatest total, with x <= Q      fractional.Shares
sample an assignment whose marginals are x: that is PLRA             rounding.rounded
unlock every other pair with probability (Q - x) / (1 - x)           drawing.draw_pairs
run FairSequencePlus on those pairs: that is FairRandomized
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ...errors import NoSolutionError, SolverFailedError
from ...messages.notices import Notice, Remedy
from ...problem import Problem
from ...problem.variants import with_draw
from ..found import Found
from ..kinds import AboutRun, GaveUp
from ..options import Options
from ..table import Solver


def plra(problem: Problem, options: Options) -> Found:
    assert problem.draw
    perturbed = f", perturbed by {options.perturbation:g}" * bool(options.perturbation)
    return Found(problem.draw.sample, f"a sample of the best fractional assignment{perturbed}")


def fair_randomized(problem: Problem, options: Options) -> Found:
    from ..plus import fair_sequence_plus

    found = fair_sequence_plus(problem, options)
    return found._replace(method=f"a random draw of pairs, and among them {found.method}")


@contextmanager
def drawn_for(
    solver: Solver, problem: Problem, options: Options, *, may_be_short: bool = False
) -> Iterator[Problem]:
    """The problem for the solver to work on. A second draw after a failure would break the cap."""
    if not solver.works_on_a_draw:
        yield problem
        return
    from ..fair_sequence.unchecked import valid_assignment
    from ..feasibility.proofs import reason_of
    from .drawing import draw_pairs

    draw = draw_pairs(problem, options, may_be_short)
    try:
        yield with_draw(problem, draw)
    except (NoSolutionError, SolverFailedError) as error:
        with suppress(SolverFailedError):
            if not may_be_short:
                valid_assignment(problem, options)  # raises with the proof, if no draw could do
        for notice in draw.notices:
            options.warn(notice)
        # Not in the error, which the worker posts to the venue.
        text = f"The seed of the draw that failed is {draw.seed}. Keep it secret."
        options.warn(Notice(AboutRun.SEED_OF_FAILED_DRAW, text, {"seed": draw.seed}))
        text = (
            f"No assignment was found among the pairs that were drawn. {reason_of(error)} Do not "
            "draw again until one passes, as that breaks the limits."
        )
        raise SolverFailedError(
            Notice(GaveUp.DRAW_FAILED, text, remedy=Remedy.REPEAT_THE_DRAW)
        ) from error
