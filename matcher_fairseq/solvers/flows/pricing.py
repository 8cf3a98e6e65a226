"""Each paper's best reviewers once every reviewer has a price."""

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


@inlined
def _list_unscored(
    rows: Rows, prices: Floats, cheapest: Ints, lists: Shortlists, paper: int, ties: int
) -> None:
    # Papers start at different places among the equally cheap, or all would ask for the same few.
    offset = paper * ties // len(lists.sizes)
    for index in range(rows.width):
        reviewer = cheapest[(index + offset) % ties if index < ties else index]
        profit = rows.default - prices[reviewer]
        if profit <= score_to_beat(lists, paper):
            return
        if not is_stored(rows, paper, reviewer) and is_eligible(
            rows, paper, reviewer, rows.default
        ):
            insert(lists, paper, reviewer, profit)


@kernel
def _list_best(rows: Rows, prices: Floats, cheapest: Ints, ties: int, lists: Shortlists) -> None:
    """Rank by score less price. `cheapest` lists reviewers by price; the first `ties` tie."""
    for paper in range(len(lists.sizes)):
        lists.sizes[paper], bar = 0, -np.inf
        start, first, size = stored_span(rows, paper)
        offset = paper * size // len(lists.sizes)
        for step in range(size):
            index = step + offset - (size if step + offset >= size else 0)
            score, reviewer = stored_score(rows, start, index), stored_column(rows, first, index)
            profit = score - prices[np.uint64(reviewer)]
            if profit > bar and is_eligible(rows, paper, reviewer, score):
                insert(lists, paper, reviewer, profit)
                bar = score_to_beat(lists, paper)
        if unscored_are_eligible(rows):
            _list_unscored(rows, prices, cheapest, lists, paper, ties)


def best_of_each_row(rows: Rows, height: int, prices: Floats, count: int) -> tuple[Ints, Ints]:
    lists = new_shortlists(height, min(count, rows.width))
    cheapest, ties = np.argsort(prices, kind="stable"), int((prices == prices.min()).sum())
    _list_best(rows, prices, cheapest, ties, lists)
    owners, places = np.nonzero(np.arange(lists.scores.shape[1]) < lists.sizes[:, None])
    return owners, lists.reviewers[owners, places]


def best_at_prices(problem: Problem, prices: Floats, more: int) -> Pairs:
    """Each paper's best eligible reviewers by score less price: its demand, and `more` besides."""
    prices = np.where(problem.has_room, prices, np.inf)
    cells = best_of_each_row(
        by_paper(problem), problem.shape[0], prices, int(problem.demands.max()) + more
    )
    return Pairs.of(*cells, problem.shape).without(problem.forced)
