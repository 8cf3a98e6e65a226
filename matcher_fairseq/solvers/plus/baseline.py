"""Stage 1: finds the valid assignment that a run returns if it finds nothing better."""

from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from ...errors import SolverFailedError
from ...problem import Problem
from ...problem.breaches import find_breaches
from ..best_total import is_large
from ..fair_sequence import fair_sequence
from ..found import Found
from ..options import Options
from .auctions import AUCTION, Auctions


class Baseline(NamedTuple):
    """A valid assignment, and whether a result must have as high a total and lowest paper."""

    found: Found
    must_be_matched: bool = True


def find_baseline(
    problem: Problem, options: Options, auctions: Auctions, given: Found | None
) -> Baseline:
    """Return the given assignment or FairSequence's; or where that gives up, a stand-in.

    A large draw takes a stand-in first. FairSequence is slow there, and as nobody can run it on the
    same pairs, no comparison is promised.

    Raises:
        NoSolutionError: If no valid assignment exists.
        SolverFailedError: If none was found under the venue's rules.
    """
    if given is not None:
        return Baseline(given)
    if problem.draw is not None and problem.limits and is_large(problem):
        with _with_diverse_auction(problem, auctions):
            stand_in = _stand_in(problem, auctions)
        return stand_in or Baseline(fair_sequence(problem, options))

    with auctions.meanwhile(reward=0.0) if is_large(problem) else nullcontext():
        try:
            return Baseline(fair_sequence(problem, options))
        except SolverFailedError as error:
            failure = error
    stand_in = _stand_in(problem, auctions)
    if stand_in is None:
        raise failure
    return stand_in


def _with_diverse_auction(problem: Problem, auctions: Auctions) -> AbstractContextManager[None]:
    """Return what holds stage 3's first auction alongside, if the problem rewards diversity."""
    if problem.diversity is None or problem.diversity.reward == 0:
        return nullcontext()
    return auctions.meanwhile(problem.diversity.reward)


def _stand_in(problem: Problem, auctions: Auctions) -> Baseline | None:
    """Return an auction's result or the draw's sample, if one of them is valid."""
    if auctions.for_the_total is not None:
        return Baseline(Found(auctions.for_the_total.pairs, AUCTION), must_be_matched=False)
    draw = problem.draw
    if draw is not None and not find_breaches(problem, draw.sample):
        return Baseline(Found(draw.sample, "the draw's sample"), must_be_matched=False)
    return None
