"""Each paper's best reviewers once every reviewer has a price.

The kernels speak of papers and reviewers. Given rows by reviewer, and a price for each paper, they
find each reviewer's best papers in the same way.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, kernel
from ...kernels.rows import (
    Rows,
    by_paper,
    is_eligible,
    is_stored,
    stored_column,
    stored_score,
    stored_span,
    unscored_are_eligible,
)
from ...kernels.shortlists import Shortlists, insert, new_shortlists, score_to_beat
from ...problem import Problem
from ...problem.arrays import Floats, Ints
from ...problem.pairs import Pairs


class PriceOrder(NamedTuple):
    """The reviewers by price, which is every paper's order of those that it has no score for.

    Attributes:
        reviewers: All of them, cheapest first.
        ties: How many of them have the lowest price.
    """

    reviewers: Ints
    ties: int


def best_at_prices(problem: Problem, prices: Floats, more: int) -> Pairs:
    """Return each paper's best eligible reviewers by score less price, without forced pairs.

    A paper lists as many as the highest demand, and `more` besides. Reviewers with no room are
    left out.
    """
    papers, reviewers = best_of_each_row(
        by_paper(problem),
        height=problem.shape[0],
        prices=np.where(problem.has_room, prices, np.inf),
        count=int(problem.demands.max()) + more,
    )
    return Pairs.of(papers, reviewers, problem.shape).without(problem.forced)


def ceilings_by_kernel(problem: Problem) -> Floats:
    """Return what `problem.ceilings` does, but far sooner for a large venue."""
    best = best_at_prices(problem, np.zeros(problem.shape[1]), more=0)
    papers = best.rows
    scores = problem.scores.at(papers, best.columns)
    best_first = np.lexsort((-scores, papers))
    ranks = np.arange(len(best)) - best.starts[papers]
    is_seated = ranks < (problem.demands - problem.forced.per_row())[papers]
    of_open_seats = np.bincount(papers, scores[best_first] * is_seated, problem.shape[0])
    return of_open_seats + problem.scores.totals(problem.forced)


def best_of_each_row(rows: Rows, *, height: int, prices: Floats, count: int) -> tuple[Ints, Ints]:
    """Return the rows and columns of up to `count` eligible cells in each of the `height` rows.

    They are the best by score less the column's price. A column of infinite price is never listed.
    """
    list_length = min(max(count, 1), rows.width)  # the kernel needs a place, even if none is wanted
    lists = new_shortlists(height, list_length)
    by_price = PriceOrder(
        reviewers=np.argsort(prices, kind="stable"), ties=int((prices == prices.min()).sum())
    )
    _list_best(rows, prices, by_price, lists)
    is_filled = np.arange(list_length) < lists.sizes[:, None]
    owners, places = np.nonzero(is_filled)
    return owners, lists.reviewers[owners, places]


@kernel
def _list_best(rows: Rows, prices: Floats, by_price: PriceOrder, lists: Shortlists) -> None:
    """Fill each paper's list with its best eligible reviewers by score less price.

    Each paper starts its scan at another place. Where reviewers tie, all papers would otherwise
    ask for the same few.
    """
    papers = len(lists.sizes)
    for paper in range(papers):
        lists.sizes[paper] = 0
        to_beat = -np.inf
        scores_start, columns_start, stored = stored_span(rows, paper)
        offset = paper * stored // papers
        for scanned in range(stored):
            index = offset + scanned
            if index >= stored:
                index -= stored
            score = stored_score(rows, scores_start, index)
            reviewer = stored_column(rows, columns_start, index)
            profit = score - prices[np.uint64(reviewer)]  # unsigned, to skip a test for negatives
            if profit > to_beat and is_eligible(rows, paper, reviewer, score):
                insert(lists, paper, reviewer, profit)
                to_beat = score_to_beat(lists, paper)
        if unscored_are_eligible(rows):
            _list_unscored(rows, prices, by_price, lists, paper)


@inlined
def _list_unscored(
    rows: Rows, prices: Floats, by_price: PriceOrder, lists: Shortlists, paper: int
) -> None:
    """Offer a paper's list its unscored reviewers, cheapest first, until one is not good enough."""
    offset = paper * by_price.ties // len(lists.sizes)
    for scanned in range(rows.width):
        is_tied = scanned < by_price.ties
        place = (scanned + offset) % by_price.ties if is_tied else scanned
        reviewer = by_price.reviewers[place]
        profit = rows.default - prices[reviewer]
        if profit <= score_to_beat(lists, paper):
            return
        if is_stored(rows, paper, reviewer):
            continue
        if is_eligible(rows, paper, reviewer, rows.default):
            insert(lists, paper, reviewer, profit)
