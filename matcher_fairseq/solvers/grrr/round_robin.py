"""RRR and WRP (Algorithms 1 and 2): picking in a given order. With equal demands they are one."""

from collections.abc import Iterable

import numpy as np

from ...errors import InputError
from ...messages.wording import named
from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.validation import as_numbers
from ..fair_sequence.sequence import pick_fairly
from ..fair_sequence.unchecked import finish_unchecked
from ..found import Found
from ..options import Options


def sequence_name(problem: Problem) -> str:
    return "RRR" if len(np.unique(problem.demands[problem.demands > 0])) <= 1 else "WRP"


def as_order(problem: Problem, order: Iterable[int]) -> Ints:
    papers = as_numbers(list(order), "The order")
    bad = ~np.isin(papers, np.arange(problem.shape[0]))
    if papers.ndim != 1 or bad.any():
        raise InputError(
            f"The order must list paper indices from 0 to {problem.shape[0] - 1}, "
            f"not {papers[bad][0] if bad.any() else papers.tolist()}."
        )
    papers = papers.astype(np.int64)
    for paper in np.flatnonzero(np.bincount(papers) > 1)[:1]:
        raise InputError(f"The order lists paper {problem.papers[paper]} twice.")
    return papers


def finish_in_order(problem: Problem, order: Ints, options: Options) -> Found:
    pairs, complete = pick_fairly(problem, order, options.progress)
    method = sequence_name(problem)
    if not complete:
        pairs, rest, *_ = finish_unchecked(problem, pairs, options)
        method += f", which stopped short; finished by {rest}"
    return Found(pairs, method, order=tuple(order.tolist()))


def in_given_order(problem: Problem, options: Options) -> Found:
    order = as_order(problem, range(problem.shape[0]) if options.order is None else options.order)
    missing = np.setdiff1d(np.flatnonzero(problem.demands), order)
    if len(missing):
        papers = named("paper", (problem.papers[paper] for paper in missing))
        raise InputError(f"The order leaves out {papers}.")
    return finish_in_order(problem, order, options)
