"""RRR and WRP (Algorithms 1 and 2): picking in a given order.

In Reviewer Round Robin (RRR), papers take turns, and each takes its best reviewer that keeps WEF1.
In Weighted Reviewer Picking (WRP), the paper with the lowest share of its demand goes next, and
the order breaks ties. With equal demands the two are one, so only their names differ here.
"""

from collections.abc import Iterable

import numpy as np

from ...errors import InputError
from ...messages.notices import Notice
from ...messages.wording import named
from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.validation import as_numbers
from ..found import Found
from ..kinds import Refused
from ..picking.sequence import pick_fairly
from ..picking.unchecked import finish_unchecked
from ..run import Run


def in_given_order(problem: Problem, run: Run) -> Found:
    """Return the complete assignment from picking in `options.order`, or by index without one.

    Raises:
        InputError: If the order is malformed, or leaves out a paper that needs reviewers.
    """
    given = range(problem.shape[0]) if run.options.order is None else run.options.order
    order = as_order(problem, given)
    left_out = np.setdiff1d(np.flatnonzero(problem.demands), order)
    if len(left_out):
        ids = [problem.papers[paper] for paper in left_out]
        raise _bad_order(f"The order leaves out {named('paper', ids)}.", left_out=ids)
    return finish_in_order(problem, order, run, method=sequence_name(problem))


def finish_in_order(problem: Problem, order: Ints, run: Run, *, method: str) -> Found:
    """Pick in this order; if that stops short, fill the other seats without the envy check.

    `method` says how the picks were made. If they stop short, the result adds how it was finished.
    """
    pairs, is_complete = pick_fairly(problem, order, run)
    if not is_complete:
        finished = finish_unchecked(problem, pairs, run)
        pairs = finished.pairs
        method += f", which stopped short; finished by {finished.method}"
    return Found(pairs, method, order=tuple(order.tolist()))


def has_equal_demands(problem: Problem) -> bool:
    """Say whether all the papers that need reviewers need the same number."""
    return len(np.unique(problem.demands[problem.demands > 0])) <= 1


def sequence_name(problem: Problem) -> str:
    """Return what picking in an order is called for this problem's demands."""
    return "RRR" if has_equal_demands(problem) else "WRP"


def as_order(problem: Problem, order: Iterable[int]) -> Ints:
    """Return a user's order as an array of paper indices. It need not list every paper.

    Raises:
        InputError: If it lists anything but paper indices, or one of them twice.
    """
    numbers = as_numbers(list(order), "The order")
    strays = numbers[~np.isin(numbers, np.arange(problem.shape[0]))]
    if len(strays) or numbers.ndim != 1:
        value = strays[0] if len(strays) else numbers.tolist()
        last = problem.shape[0] - 1
        text = f"The order must list paper indices from 0 to {last}, not {value}."
        raise _bad_order(text, value=value)

    papers = numbers.astype(np.int64)
    repeated = np.flatnonzero(np.bincount(papers) > 1)
    if len(repeated):
        paper = problem.papers[repeated[0]]
        raise _bad_order(f"The order lists paper {paper} twice.", repeated=paper)
    return papers


def _bad_order(text: str, **facts: object) -> InputError:
    return InputError(Notice(Refused.BAD_ORDER, text, facts))
