"""Solvers that keep each pair's chance within its limit Q, after Jecmen et al. (NeurIPS 2020).

find the fractional assignment x of greatest total, with x <= Q      fractional.Shares.best
 ...that keeps one family of nested or disjoint groups               flows.nesting
sample an assignment whose marginals are x: that is PLRA             rounding.rounded
unlock every other pair with probability (Q - x) / (1 - x)           drawing.draw_lots
run FairSequencePlus on those pairs: that is FairRandomized          fair_randomized

All but the last step are the *draw*, and `drawing.draw_pairs` takes them in that order. A solver
gets its problem from `drawn_for`, with the draw already made. Where there is no x, `too_low` proves
it. docs/collusion.md shows why no pair's chance can exceed Q.

Every run imports this module, so it imports the slow ones only once they are needed.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...errors import ExplainedError, NoSolutionError, SolverFailedError
from ...messages.notices import Notice, Remedy
from ...problem import Problem
from ...problem.draw import Draw
from ...problem.pairs import Pairs
from ...problem.variants import with_draw
from ..adjusting import check_partial_exists
from ..feasibility.proofs import reason_of
from ..found import Found
from ..kinds import AboutRun, GaveUp
from ..options import Options
from ..table import Solver

NO_SECOND_DRAW = "Do not draw again until one passes, as that breaks the limits."


def plra(problem: Problem, options: Options) -> Found:
    """Return the sample of the problem's draw, just as it is."""
    assert problem.draw
    method = "a sample of the best fractional assignment"
    if options.perturbation:
        method += f", perturbed by {options.perturbation:g}"
    return Found(problem.draw.sample, method)


def fair_randomized(problem: Problem, options: Options) -> Found:
    """Return FairSequencePlus's assignment among the pairs that the problem's draw left it."""
    from ..plus import fair_sequence_plus  # slow to import

    found = fair_sequence_plus(problem, options)
    return found._replace(method=f"a random draw of pairs, and among them {found.method}")


@contextmanager
def drawn_for(
    solver: Solver,
    problem: Problem,
    options: Options,
    *,
    earlier: Pairs | None = None,
    may_be_short: bool = False,
) -> Iterator[Problem]:
    """Give the problem that the solver is to work on: with a draw, if the solver needs one.

    If the `with` block fails on the drawn pairs, the run fails. There is never a second draw, as
    that would raise some pairs' chances above their limits. No limit applies to the `earlier`
    pairs, which a revision may keep. With `may_be_short`, seats may stay open.

    Raises:
        SolverException: If no draw at all could hold an assignment.
        SolverFailedError: If none was found in this draw.
    """
    if not solver.works_on_a_draw:
        yield problem
        return
    from .drawing import draw_pairs  # slow to import

    draw = draw_pairs(
        problem, options, earlier, may_be_short=may_be_short, exactly=solver.reports_marginals
    )
    try:
        yield with_draw(problem, draw)
    except (NoSolutionError, SolverFailedError) as error:
        failure = _why_draw_failed(error, problem, options, may_be_short=may_be_short)
        _warn_of_failed_draw(draw, options)
        raise failure from error


def _why_draw_failed(
    cause: ExplainedError, problem: Problem, options: Options, *, may_be_short: bool
) -> SolverFailedError:
    """Search among all the pairs, and return an error that blames the draw only if that succeeds.

    Raises:
        SolverException: If there is no assignment even among all the pairs.
    """
    from ..fair_sequence.unchecked import valid_assignment  # slow to import

    try:
        if may_be_short:
            check_partial_exists(problem, options)
        else:
            valid_assignment(problem, options)
    except SolverFailedError as error:
        text = f"{error.notice.text} {NO_SECOND_DRAW}"
        return SolverFailedError(replace(error.notice, text=text, remedy=Remedy.REPEAT_THE_DRAW))
    return _draw_failed(cause)


def _warn_of_failed_draw(draw: Draw, options: Options) -> None:
    """Log the draw's warnings and its seed, as there will be no result to carry them."""
    for notice in draw.notices:
        options.warn(notice)
    text = f"The seed of the draw that failed is {draw.seed}. Keep it secret."
    options.warn(Notice(AboutRun.SEED_OF_FAILED_DRAW, text, {"seed": draw.seed}))


def _draw_failed(cause: ExplainedError) -> SolverFailedError:
    """Return the error for a failed draw. It omits the seed: the worker posts it to the venue."""
    reason = reason_of(cause)
    text = f"No assignment was found among the pairs that were drawn. {reason} {NO_SECOND_DRAW}"
    notice = Notice(GaveUp.DRAW_FAILED, text, {"cause": reason}, Remedy.REPEAT_THE_DRAW)
    return SolverFailedError(notice)
