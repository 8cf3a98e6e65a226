"""Each paper's best reviewers once every reviewer has a fee; and without, its ceiling.

The kernels speak of papers and reviewers. Given rows by reviewer, and a fee for each paper, they
find each reviewer's best papers in the same way.
"""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Floats, Ints, blocks, owners_of, starts_of
from ..problem.pairs import Pairs
from .jit import compiled, inlined, kernel, wide
from .rows import (
    Rows,
    by_paper,
    is_eligible,
    is_stored,
    stored_column,
    stored_score,
    stored_span,
    unscored_are_eligible,
)
from .shortlists import Shortlists, insert, new_shortlists, score_to_beat
from .threads import on_threads

# The rows of one call of the kernel. More mean fewer calls, and a less even split among threads.
ROWS_PER_CALL = 2048


class FeeOrder(NamedTuple):
    """The reviewers by fee, which is every paper's order of those that it has no score for.

    Attributes:
        fees: Each reviewer's.
        reviewers: All of them, cheapest first.
        ties: How many of them have the lowest fee.
    """

    fees: Floats
    reviewers: Ints
    ties: int


def best_at_fees(problem: Problem, fees: Floats, more: int, threads: int = 1) -> Pairs:
    """Return each paper's best eligible reviewers by score less fee, without forced pairs.

    A paper lists as many as the highest demand, and `more` besides. Reviewers with no room are
    left out.
    """
    lists = best_of_each_row(
        by_paper(problem),
        np.arange(problem.shape[0]),
        fees=np.where(problem.has_room, fees, np.inf),
        count=int(problem.demands.max()) + more,
        threads=threads,
    )
    return Pairs.of(*listed_cells(lists), problem.shape).without(problem.forced)


def ceilings(problem: Problem, papers: Ints | None = None, threads: int = 1) -> Floats:
    """Return the ceilings of these papers, or of all.

    A paper's *ceiling* is the total of its forced reviewers and the best eligible ones for its
    other seats, as if it had no rival and there were no rules.
    """
    papers = np.arange(problem.shape[0]) if papers is None else papers
    fees = np.where(problem.has_room, 0.0, np.inf)
    count = int(problem.demands.max())  # enough, even if its forced reviewers are among them
    lists = best_of_each_row(by_paper(problem), papers, fees=fees, count=count, threads=threads)
    is_listed = np.arange(lists.scores.shape[1]) < lists.sizes[:, None]
    is_choice = is_listed & ~problem.forced.contains(papers[:, None], lists.reviewers)
    open_seats = (problem.demands - problem.forced.per_row())[papers]
    is_seated = is_choice & (is_choice.cumsum(axis=1) <= open_seats[:, None])
    of_open_seats = np.where(is_seated, lists.scores, 0.0).sum(axis=1)
    return of_open_seats + problem.scores.totals(problem.forced)[papers]


def lowest_ceiling(problem: Problem, totals: Floats) -> float | None:
    """Return the lowest ceiling of the papers that need reviews, or None if none does.

    `totals` are the papers' scores in any valid assignment. No ceiling is below the paper's total,
    so only the papers with the lowest totals have to be looked at.
    """
    papers = np.flatnonzero(problem.demands)
    if not len(papers):
        return None
    of_lowest_paper = ceilings(problem, papers[[totals[papers].argmin()]])[0]
    rivals = papers[totals[papers] <= max(of_lowest_paper, totals[papers].min())]
    # The two are added up in different orders, so rounding could put the ceiling lower.
    return float(np.maximum(ceilings(problem, rivals), totals[rivals]).min())


def best_of_each_row(
    rows: Rows, owners: Ints, *, fees: Floats, count: int, threads: int = 1
) -> Shortlists:
    """Return a list of up to `count` eligible columns for each of the rows in `owners`.

    They are the best by score less the column's fee, which the lists have in place of scores. A
    column of infinite fee is never listed.
    """
    list_length = min(max(count, 1), rows.width)  # the kernel needs a place, even if none is wanted
    lists = new_shortlists(len(owners), list_length)
    by_fee = FeeOrder(
        fees=fees,
        reviewers=np.argsort(fees, kind="stable"),
        ties=int((fees == fees.min()).sum()),
    )

    def fill(part: slice) -> None:
        _list_best(rows, by_fee, owners, lists, (part.start, part.stop))

    on_threads(fill, blocks(len(owners), 1, ROWS_PER_CALL), threads)
    return lists


def listed_cells(lists: Shortlists) -> tuple[Ints, Ints]:
    """Return the number of the list, and the column, of each entry in these lists."""
    is_listed = np.arange(lists.reviewers.shape[1]) < lists.sizes[:, None]
    return owners_of(starts_of(lists.sizes)), lists.reviewers[is_listed]


@kernel
def _list_best(
    rows: Rows, by_fee: FeeOrder, papers: Ints, lists: Shortlists, span: tuple[int, int]
) -> None:
    """Fill a range of the lists, each with its paper's best eligible reviewers."""
    for number in range(*span):
        list_best_stored(rows, by_fee.fees, lists, number, wide(papers[number]))
        if unscored_are_eligible(rows):
            _list_unscored(rows, by_fee, lists, number, papers[number])


@compiled
def list_best_stored(rows: Rows, fees: Floats, lists: Shortlists, number: int, paper: int) -> None:
    """Fill one list with a paper's best eligible reviewers by stored score less fee.

    Each list starts its scan at another place. Where reviewers tie, all papers would otherwise ask
    for the same few.
    """
    scores_start, columns_start, stored = stored_span(rows, paper)
    offset = number * stored // len(lists.sizes)
    lists.sizes[number] = 0
    to_beat = -np.inf
    for first, end in ((offset, stored), (wide(0), offset)):
        for index in range(first, end):
            score = stored_score(rows, scores_start, index)
            reviewer = stored_column(rows, columns_start, index)
            profit = score - fees[np.uint64(reviewer)]
            if profit > to_beat and is_eligible(rows, paper, reviewer, score):
                insert(lists, number, reviewer, profit)
                to_beat = score_to_beat(lists, number)


@inlined
def _list_unscored(
    rows: Rows, by_fee: FeeOrder, lists: Shortlists, number: int, paper: int
) -> None:
    """Offer a list its paper's unscored reviewers, cheapest first, until one is not good enough."""
    offset = number * by_fee.ties // len(lists.sizes)
    for scanned in range(rows.width):
        is_tied = scanned < by_fee.ties
        place = (scanned + offset) % by_fee.ties if is_tied else scanned
        reviewer = by_fee.reviewers[place]
        profit = rows.default - by_fee.fees[reviewer]
        if profit <= score_to_beat(lists, number):
            return
        if is_stored(rows, paper, reviewer):
            continue
        if is_eligible(rows, paper, reviewer, rows.default):
            insert(lists, number, reviewer, profit)
