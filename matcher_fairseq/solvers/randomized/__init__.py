"""Solvers that keep each pair's chance within its limit Q, after Jecmen et al. (NeurIPS 2020).

find the fractional assignment x of greatest total, with x <= Q      fractional.Shares
sample an assignment whose marginals are x: that is PLRA             rounding.rounded
unlock every other pair with probability (Q - x) / (1 - x)           drawing.draw_pairs
run FairSequencePlus on those pairs: that is FairRandomized
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from ...errors import NoSolutionError, SolverFailedError
from ...problem import Problem
from .. import RANDOMIZED
from ..options import Found, Options


def plra(problem: Problem, options: Options) -> Found:
    assert problem._draw
    perturbed = f", perturbed by {options.perturbation:g}" * bool(options.perturbation)
    return Found(problem._draw.sample, f"a sample of the best fractional assignment{perturbed}")


def fair_randomized(problem: Problem, options: Options) -> Found:
    from ..plus import fair_sequence_plus

    found = fair_sequence_plus(problem, options)
    return found._replace(method=f"a random draw of pairs, and among them {found.method}")


@contextmanager
def drawn_for(
    solver: str, problem: Problem, options: Options, may_be_short: bool = False
) -> Iterator[Problem]:
    """The problem for the solver to work on. A second draw after a failure would break the cap."""
    if solver not in RANDOMIZED:
        yield problem
        return
    from ..fair_sequence.unchecked import valid_assignment
    from ..feasibility.proofs import reason_of
    from .drawing import draw_pairs

    draw = draw_pairs(
        problem, options if solver == "PLRA" else replace(options, perturbation=0.0), may_be_short
    )
    try:
        yield problem._changed(_draw=draw)
    except (NoSolutionError, SolverFailedError) as error:
        with suppress(SolverFailedError):
            if not may_be_short:
                valid_assignment(problem, options)  # raises with the proof, if no draw could do
        for warning in draw.warnings:
            options.log.warning("%s", warning)
        # Not in the error, which the worker posts to the venue.
        options.log.warning("The seed of the draw that failed is %d. Keep it secret.", draw.seed)
        raise SolverFailedError(
            f"No assignment was found among the pairs that were drawn. {reason_of(error)} Do not "
            "draw again until one passes, as that breaks the limits: give the seed, which is in "
            "the log, again (--seed) and relax a rule; or raise the limits."
        ) from error
