"""Solvers that keep each pair's chance within its limit Q, after Jecmen et al. (NeurIPS 2020).

find the fractional assignment x of greatest total, with x <= Q      fractional.Shares.best
 ...that keeps one family of nested or disjoint groups               optimum.nesting
sample an assignment whose marginals are x: that is PLRA             rounding.rounded
unlock every other pair with probability (Q - x) / (1 - x)           drawing.draw_lots
run FairSequencePlus on those pairs: that is FairRandomized          fair_randomized

All but the last step are the *draw*, and `drawing.draw_pairs` takes them in that order. A solver
gets its problem from `drawn_for`, with the draw already made. Where there is no x, `too_low` proves
it. docs/methods.md shows why no pair's chance can exceed Q.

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
from ..feasibility.proofs import reason_of
from ..found import Found
from ..kinds import AboutRun, GaveUp
from ..revision import check_partial_exists
from ..revision.wishes import Wishes
from ..run import Run
from ..table import Solver

NO_SECOND_DRAW = "Do not draw again until one passes, as that breaks the limits."


def plra(problem: Problem, run: Run) -> Found:
    """Return the sample of the problem's draw, just as it is."""
    assert problem.draw
    method = "a sample of the best fractional assignment"
    if run.options.perturbation:
        method += f", perturbed by {run.options.perturbation:g}"
    return Found(problem.draw.sample, method)


def fair_randomized(problem: Problem, run: Run) -> Found:
    """Return FairSequencePlus's assignment among the pairs that the problem's draw left it."""
    from ..plus import fair_sequence_plus  # slow to import

    found = fair_sequence_plus(problem, run)
    return found._replace(method=f"a random draw of pairs, and among them {found.method}")


@contextmanager
def drawn_for(solver: Solver, problem: Problem, wishes: Wishes, run: Run) -> Iterator[Problem]:
    """Give the problem that the solver is to work on: with a draw, if the solver needs one.

    If the `with` block fails on the drawn pairs, the run fails. There is never a second draw, as
    that would raise some pairs' chances above their limits. No limit applies to the earlier
    pairs, which a revision may keep.

    Raises:
        SolverException: If no draw at all could hold an assignment.
        SolverFailedError: If none was found in this draw.
    """
    if not solver.works_on_a_draw:
        yield problem
        return
    from .drawing import draw_pairs  # slow to import

    earlier = None if wishes.previous is None else wishes.earlier_pairs(problem)
    draw = draw_pairs(
        problem,
        run.without_limit(),
        earlier,
        may_be_short=wishes.partial,
        exactly=solver.reports_marginals,
    )
    try:
        yield with_draw(problem, draw)
    except (NoSolutionError, SolverFailedError) as error:
        failure = _why_draw_failed(error, problem, run, may_be_short=wishes.partial)
        _warn_of_failed_draw(draw, run)
        raise failure from error


def without_earlier_pairs(draw: Draw, earlier: Pairs) -> Draw:
    """Return a revision's draw for choosing alternates. An earlier pair was never drawn."""
    return replace(draw, available=draw.available.settled(earlier, is_available=False))


def _why_draw_failed(
    cause: ExplainedError, problem: Problem, run: Run, *, may_be_short: bool
) -> SolverFailedError:
    """Search among all the pairs, and return an error that blames the draw only if that succeeds.

    Raises:
        SolverException: If there is no assignment even among all the pairs.
    """
    from ..picking.unchecked import valid_assignment  # slow to import

    try:
        if may_be_short:
            check_partial_exists(problem, run)
        else:
            valid_assignment(problem, run)
    except SolverFailedError as error:
        text = f"{error.notice.text} {NO_SECOND_DRAW}"
        return SolverFailedError(replace(error.notice, text=text, remedy=Remedy.REPEAT_THE_DRAW))
    return _draw_failed(cause)


def _warn_of_failed_draw(draw: Draw, run: Run) -> None:
    """Log the draw's warnings and its seed, as there will be no result to carry them."""
    for notice in draw.notices:
        run.options.warn(notice)
    text = f"The seed of the draw that failed is {draw.seed}. Keep it secret."
    run.options.warn(Notice(AboutRun.SEED_OF_FAILED_DRAW, text, {"seed": draw.seed}))


def _draw_failed(cause: ExplainedError) -> SolverFailedError:
    """Return the error for a failed draw. It omits the seed: the worker posts it to the venue."""
    reason = reason_of(cause)
    text = f"No assignment was found among the pairs that were drawn. {reason} {NO_SECOND_DRAW}"
    notice = Notice(GaveUp.DRAW_FAILED, text, {"cause": reason}, Remedy.REPEAT_THE_DRAW)
    return SolverFailedError(notice)
