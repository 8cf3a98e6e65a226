"""The yardstick for speed: the quickest open way that we know to nearly the best total.

It keeps the best few pairs of each paper and of each reviewer, and solves one OR-Tools min-cost
flow over them. It knows no rule and no envy, and shares no code with the package. Its time includes
the pruning.
"""

from itertools import pairwise

import abstracts
import numpy as np
from measure import timed
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.sparse import csr_array

COST_UNITS = 10_000  # in a score of 1
KEPT = 50  # pairs of each paper and of each reviewer. More reach a higher total, in more time.
RUNS = 3  # of which the quickest counts


def seconds_on(venue):
    """Return the best time on a venue of `abstracts.py`. Take it anew, as machines drift."""
    arguments = (venue.scores, venue.conflicts, abstracts.DEMAND, abstracts.LOAD)
    return timed(lambda: pruned_flow(*arguments), RUNS).seconds


def pruned_flow(scores, conflicts, demand, load, kept=KEPT):
    """Return the best total among the kept pairs. Twice as many are kept until there is one."""
    scores = csr_array(scores - scores.multiply(conflicts))
    scores.eliminate_zeros()
    cells = scores.tocoo()
    by_reviewer = scores.T.tocsr()
    while True:
        cut = np.minimum(_cuts(scores, kept)[cells.row], _cuts(by_reviewer, kept)[cells.col])
        is_kept = cells.data >= cut
        total = _best_total(cells, is_kept, demand, load)
        if total is not None:
            return total
        if is_kept.all():
            raise ValueError("No assignment exists.")
        kept *= 2


def _cuts(matrix, kept):
    """Return the `kept`-th best score of each row."""
    cuts = np.full(matrix.shape[0], -np.inf)
    for row, (start, end) in enumerate(pairwise(matrix.indptr)):
        if end - start > kept:
            cuts[row] = np.partition(matrix.data[start:end], -kept)[-kept]
    return cuts


def _best_total(cells, is_kept, demand, load):
    """Return the best total among some of the cells, or None if they hold no assignment."""
    papers, reviewers = cells.shape
    sink = papers + reviewers
    costs = -np.rint(cells.data[is_kept] * COST_UNITS)
    flow = SimpleMinCostFlow()
    for arcs in (
        (cells.row[is_kept], papers + cells.col[is_kept], 1, costs),
        (papers + np.arange(reviewers), sink, load, 0),
    ):
        columns = [np.array(column, int) for column in np.broadcast_arrays(*arcs)]
        flow.add_arcs_with_capacity_and_unit_cost(*columns)
    flow.set_nodes_supplies(np.arange(papers), np.full(papers, demand))
    flow.set_node_supply(sink, -demand * papers)
    if flow.solve() != flow.OPTIMAL:
        return None
    return -flow.optimal_cost() / COST_UNITS
