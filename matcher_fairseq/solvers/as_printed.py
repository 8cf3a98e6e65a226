"""The paper's algorithms as printed: they may stop short, and return what they have."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import InputError
from ..problem import Problem
from ..problem.breaches import find_breaches
from ..problem.pairs import Pairs
from .fair_sequence.sequence import pick_fairly
from .feasibility.proofs import check_seats
from .grrr import greedy_order
from .grrr.round_robin import as_order, sequence_name
from .options import Options


@dataclass(frozen=True)
class Picks:
    """Unless `complete`, some paper is short of its demand or some reviewer of their minimum."""

    reviewers: list[list[int]]
    welfare: float
    complete: bool
    order: tuple[int, ...] | None = None


def picks_of(problem: Problem, pairs: Pairs, order: tuple[int, ...] | None = None) -> Picks:
    return Picks(
        pairs.as_lists(),
        float(problem.scores.at(pairs.rows, pairs.columns).sum()),
        not find_breaches(problem, pairs),
        order,
    )


def wrp(problem: Problem, order: Iterable[int]) -> Picks:
    """Weighted Reviewer Picking over the papers in `order`. Minimums apply if all take part."""
    check_seats(problem)
    papers = as_order(problem, order)
    return picks_of(
        problem, pick_fairly(problem, papers, progress=False)[0], tuple(papers.tolist())
    )


def rrr(problem: Problem, order: Iterable[int]) -> Picks:
    """Reviewer Round Robin: `wrp` for papers that all have the same demand."""
    if sequence_name(problem) != "RRR":
        raise InputError("RRR needs one demand for all papers; use wrp for demands that differ.")
    return wrp(problem, order)


def grrr(
    problem: Problem,
    *,
    sample_size: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Picks:
    """RRR, or WRP if demands differ, in the order that the greedy search finds."""
    check_seats(problem)
    options = Options(seed=seed, progress=progress, sample_size=sample_size, threads=threads)
    return wrp(problem, greedy_order(problem, options))
