"""One OR-Tools min-cost flow over all stored pairs: the bound that our totals are held against.

It shares no code with the package. Zero scores are off, and costs have four decimals.
"""

from fractions import Fraction

import numpy as np
from ortools.graph.python import min_cost_flow
from scipy.sparse import coo_array

COST_UNITS = 10_000  # in a score of 1


def best_total(scores, conflicts, *, demand, load, is_senior=None, limit=1.0):
    """Return the largest total score of any assignment, or on average of any lottery over them.

    With `is_senior`, each paper has a senior reviewer. No pair's chance is above the `limit`.
    """
    paper_count, reviewer_count = scores.shape
    cells = coo_array(scores - scores.multiply(conflicts))
    cells.eliminate_zeros()
    chance = Fraction(limit).limit_denominator(1000)
    review = chance.denominator  # the flow counts in parts of a review
    papers = np.arange(paper_count)
    senior_seats = paper_count + papers
    reviewers = 2 * paper_count + np.arange(reviewer_count)
    sink = 2 * paper_count + reviewer_count

    flow = min_cost_flow.SimpleMinCostFlow()
    tails = papers[cells.row]
    if is_senior is None:
        flow.set_nodes_supplies(papers, np.full(paper_count, demand * review))
    else:
        tails = np.where(is_senior[cells.col], senior_seats[cells.row], tails)
        flow.set_nodes_supplies(papers, np.full(paper_count, (demand - 1) * review))
        flow.set_nodes_supplies(senior_seats, np.full(paper_count, review))
        add_arcs(flow, papers, senior_seats, capacity=demand * review)
    costs = -np.rint(cells.data * COST_UNITS).astype(np.int64)
    add_arcs(flow, tails, reviewers[cells.col], capacity=chance.numerator, costs=costs)
    add_arcs(flow, reviewers, sink, capacity=load * review)
    flow.set_node_supply(sink, -paper_count * demand * review)
    status = flow.solve()
    if status != flow.OPTIMAL:
        raise RuntimeError(f"The flow ended with {status}.")
    return -flow.optimal_cost() / COST_UNITS / review


def add_arcs(flow, tails, heads, *, capacity, costs=0):
    """Add arcs to the flow, and return their numbers. One number holds for all of them."""
    arcs = np.broadcast_arrays(tails, heads, capacity, costs)
    return flow.add_arcs_with_capacity_and_unit_cost(*arcs)
