"""The paper's algorithms as printed: they may stop short, and return what they have."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import InputError
from ..messages.notices import Notice
from ..problem import Problem
from ..problem.breaches import find_breaches
from ..problem.pairs import Pairs
from .feasibility.proofs import check_seats
from .grrr import greedy_order
from .grrr.round_robin import as_order
from .kinds import Refused
from .options import Options
from .picking.sequence import pick_fairly
from .run import Run


@dataclass(frozen=True)
class Picks:
    """What a picking sequence had assigned when it ended, which may be less than was demanded.

    `rrr`, `wrp`, `grrr` and `picking_sequence` return one, and `audit` takes one.

    Attributes:
        reviewers: Each paper's reviewer indices, in ascending order. Forced pairs are included.
        welfare: The total score of those pairs.
        complete: Whether they are a valid assignment. If not, some paper is short of its demand,
            or some reviewer of their minimum.
        order: The paper indices in the order in which they picked; None from `picking_sequence`.
    """

    reviewers: list[list[int]]
    welfare: float
    complete: bool
    order: tuple[int, ...] | None = None


def picks_of(problem: Problem, pairs: Pairs, order: tuple[int, ...] | None = None) -> Picks:
    """Return the pairs as `Picks`, with their total score and whether they are complete."""
    return Picks(
        reviewers=pairs.as_lists(),
        welfare=float(problem.scores.at(pairs.rows, pairs.columns).sum()),
        complete=not find_breaches(problem, pairs),
        order=order,
    )


def wrp(problem: Problem, order: Iterable[int]) -> Picks:
    """Run Weighted Reviewer Picking, the paper's Algorithm 2, which may stop short.

    The paper with the smallest share of its demand picks next, and `order` breaks ties. It takes
    its best reviewer with room who leaves no paper in the order envying it by more than one
    reviewer (WEF1). If there is none, the sequence ends; `solve(problem, "WRP", order=order)` goes
    on from there. With forced pairs, a sequence that stops short is run once more, overlooking the
    envy that those alone cause.

    Args:
        problem: What to assign. Its conflicts, forced pairs, maximums and rules are kept.
        order: Paper indices, each at most once. Only these papers pick. The reviewers' minimums
            apply only if all the papers that need reviews are among them.

    Returns:
        The `Picks`, whose `complete` says whether they are a valid assignment.

    Raises:
        InputError: If `order` repeats a paper, or has anything but paper indices.
        SolverException: If the forced pairs alone exceed a demand or a maximum, or break a rule;
            or if a demand exceeds the number of reviewers.
    """
    check_seats(problem)
    papers = as_order(problem, order)
    pairs, _ = pick_fairly(problem, papers, Run())
    return picks_of(problem, pairs, order=tuple(papers.tolist()))


def rrr(problem: Problem, order: Iterable[int]) -> Picks:
    """Run Reviewer Round Robin, the paper's Algorithm 1, which may stop short.

    In each round the papers pick in `order`. Each takes its best reviewer with room who leaves no
    paper in the order envying it by more than one reviewer. If there is none, the sequence ends.
    This is `wrp` for papers that all have the same demand.

    Args:
        problem: What to assign. Its conflicts, forced pairs, maximums and rules are kept.
        order: Paper indices, each at most once. Only these papers pick. The reviewers' minimums
            apply only if all the papers that need reviews are among them.

    Returns:
        The `Picks`, whose `complete` says whether they are a valid assignment.

    Raises:
        InputError: If the demands differ, apart from any of 0; or if `order` repeats a paper, or
            has anything but paper indices.
        SolverException: If the forced pairs alone exceed a demand or a maximum, or break a rule;
            or if the demand exceeds the number of reviewers.
    """
    demands = sorted(set(problem.demands.tolist()) - {0})
    if len(demands) > 1:
        text = "RRR needs one demand for all papers; use wrp for demands that differ."
        raise InputError(Notice(Refused.UNEQUAL_DEMANDS, text, {"demands": demands}))
    return wrp(problem, order)


def grrr(
    problem: Problem,
    *,
    sample_size: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Picks:
    """Run Greedy Reviewer Round Robin, the paper's Algorithm 5, which may stop short.

    It builds a picking order one paper at a time, always appending the one that gives the highest
    total score. It then runs `rrr` in that order, or `wrp` if the demands differ.
    `solve(problem, "GRRR")` also completes the result.

    Args:
        problem: What to assign. Any rules apply in the final run, but not in the search.
        sample_size: How many papers to try per step; 0 for all. The default is all up to 1,000
            papers, and 100 above.
        seed: Decides which papers are sampled. The default is 0, so runs repeat.
        threads: The most threads to use. The default is one per core, or one for a small venue.
        progress: Whether a long search shows a bar on standard error.

    Returns:
        The `Picks`, with the `order` that was found. Their `complete` says whether they are a
        valid assignment.

    Raises:
        InputError: If `sample_size` or `seed` is not a whole number, 0 or more, or `threads` is
            not one of 1 or more.
        SolverException: If the forced pairs alone exceed a demand or a maximum, or break a rule;
            or if a demand exceeds the number of reviewers.
    """
    check_seats(problem)
    options = Options(seed=seed, progress=progress, sample_size=sample_size, threads=threads)
    return wrp(problem, greedy_order(problem, Run(options)))
