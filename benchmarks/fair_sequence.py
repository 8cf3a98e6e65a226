"""FairSequence's speed and memory on simulated venues. Takes some minutes with the matcher.

python benchmarks/fair_sequence.py
"""

import logging
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from instances import simulated_matrices
from measure import HAS_MATCHER, Targets, peak_bytes, print_header, print_row, timed
from ortools.graph.python import min_cost_flow

from matcher_fairseq import FairSequence

DEMAND = 3
LOAD = 6
RUNS = 7  # of anything quick, of which the best counts
COST_PER_SCORE = -1e6  # the flow takes whole costs, and minimizes them

# As bids, the scores between these quantiles each become one value.
BID_QUANTILES = [0.3, 0.9, 0.97]
BID_VALUES = np.array([0, 0.25, 0.5, 1])

CORNERED_PAPERS = 100
MOST_WANTED_REVIEWERS = 200


class SolverRun(NamedTuple):
    """What a run through the matcher's interface leaves."""

    solver: object  # the instance; None for the plain flow
    matrix: np.ndarray  # papers by reviewers, and not 0 where a pair is assigned


def runner(solver_class, scores, conflicts, *, minimums=0, maximums=LOAD):
    """Return a function that makes a solver and calls its `solve`, as the matcher does."""
    papers, reviewers = scores.shape
    encoder = SimpleNamespace(
        aggregate_score_matrix=scores,
        cost_matrix=-100 * scores,
        constraint_matrix=-conflicts.astype(int),
    )

    def run():
        solver = solver_class(
            np.full(reviewers, minimums).tolist(),
            np.full(reviewers, maximums).tolist(),
            [DEMAND] * papers,
            encoder,
            allow_zero_score_assignments=True,
        )
        return SolverRun(solver, solver.solve())

    return run


def plain_flow(scores, conflicts):
    """Find the best total score by one min-cost flow over all the pairs, as a yardstick.

    The nodes are the papers, then the reviewers, and then the sink.
    """
    papers, reviewers = scores.shape
    sink = papers + reviewers
    rows, columns = np.nonzero(~conflicts)
    costs = np.rint(COST_PER_SCORE * scores[rows, columns]).astype(np.int64)

    flow = min_cost_flow.SimpleMinCostFlow()
    add_arcs = flow.add_arcs_with_capacity_and_unit_cost  # from, to, capacities, costs
    pair_arcs = add_arcs(rows, papers + columns, np.ones_like(costs), costs)
    loads = np.full(reviewers, LOAD)
    add_arcs(np.arange(papers, sink), np.full(reviewers, sink), loads, np.zeros(reviewers, int))
    supplies = [DEMAND] * papers + [0] * reviewers + [-DEMAND * papers]
    flow.set_nodes_supplies(np.arange(sink + 1), np.array(supplies))
    status = flow.solve()
    assert status == flow.OPTIMAL, status

    matrix = np.zeros(scores.shape, bool)
    matrix[rows, columns] = flow.flows(pair_arcs)
    return SolverRun(solver=None, matrix=matrix)


def compare_with_peers(venue, matcher_solvers):
    """Print a row for ours, the flow and these of the matcher's; return the timed runs by name."""
    scores, conflicts = simulated_matrices(venue)
    ours = timed(runner(FairSequence, scores, conflicts), RUNS)
    runs = {
        "FairSequence": ours,
        "OR-Tools min-cost flow": timed(lambda: plain_flow(scores, conflicts)),
    }
    if HAS_MATCHER:
        from matcher.core import SOLVER_MAP  # may not be installed

        for name in matcher_solvers:
            runs[f"matcher's {name}"] = timed(runner(SOLVER_MAP[name], scores, conflicts))
    for name, run in runs.items():
        welfare = scores[run.result.matrix != 0].sum()
        print_row(venue, name, run.seconds, f"{run.seconds / ours.seconds:,.0f}", f"{welfare:.2f}")
    return runs


def check_against_built_in(targets, ours, built_in):
    """Note how much faster ours is than the matcher's FairSequence, and whether they agree."""
    targets.at_least("cvpr: built-in time / ours", built_in.seconds / ours.seconds, 1000)
    differs = (ours.result.matrix != 0) != (built_in.result.matrix != 0)
    targets.at_most("cvpr: cells that differ from the built-in's", differs.sum(), 0)


def check_memory_and_growth(targets, scores, conflicts, plain_seconds):
    """Note the extra memory on cvpr, and how the time grows on a larger venue."""
    extra_bytes = peak_bytes(runner(FairSequence, scores, conflicts))
    targets.at_most("cvpr: extra memory / score matrix", extra_bytes / scores.nbytes, 0.5)

    sorting_seconds = timed(lambda: np.argsort(scores, axis=1), RUNS).seconds
    print(f"\ncvpr time / np.argsort: {plain_seconds / sorting_seconds:.2f}")

    larger_scores, larger_conflicts = simulated_matrices("cvpr18")
    larger_seconds = timed(runner(FairSequence, larger_scores, larger_conflicts), RUNS).seconds
    growth = (larger_seconds / larger_scores.size) / (plain_seconds / scores.size)
    targets.at_most("cvpr18 / cvpr, time per score", growth, 1.5)


def check_harder_inputs(targets, scores, conflicts, plain_seconds):
    """Note the time with many ties, with minimums and with dead ends, over the plain time."""

    def check(name, run, *, needs_transfers):
        seconds, outcome = timed(run, RUNS)
        method = outcome.solver.assignment.method
        assert ("transfer" in method) == needs_transfers, f"{name}: found by {method}"
        targets.at_most(f"cvpr with {name} / plain", seconds / plain_seconds, 5)

    bids = BID_VALUES[np.digitize(scores, np.quantile(scores, BID_QUANTILES))]
    with_ties = runner(FairSequence, bids, conflicts)
    with_minimums = runner(FairSequence, scores, conflicts, minimums=5)
    with_dead_ends = runner(
        FairSequence, scores, cornering(scores, conflicts), maximums=tight_loads(*scores.shape)
    )
    check("tie-heavy bids", with_ties, needs_transfers=False)
    check("minimums of 5", with_minimums, needs_transfers=False)
    check("fallback with transfer paths", with_dead_ends, needs_transfers=True)


def cornering(scores, conflicts):
    """Return the conflicts with more added, which leave some papers only the most wanted people."""
    most_wanted_first = np.argsort(-scores.mean(axis=0))
    conflicts = conflicts.copy()
    conflicts[:CORNERED_PAPERS, most_wanted_first[MOST_WANTED_REVIEWERS:]] = True
    return conflicts


def tight_loads(papers, reviewers):
    """Return maximum loads, as even as can be, that leave no review to spare."""
    load, left_over = divmod(DEMAND * papers, reviewers)
    loads = np.full(reviewers, load)
    loads[:left_over] += 1
    return loads


def main():
    """Run the benchmark."""
    logging.disable(logging.WARNING)
    targets = Targets()
    print_header("Venue", "Solver", "Seconds", "Times ours", "Welfare")
    compare_with_peers("workshop", ["FairSequence", "MinMax", "FairFlow"])
    runs = compare_with_peers("cvpr", ["FairSequence"])  # the other two take many minutes here
    if HAS_MATCHER:
        check_against_built_in(targets, runs["FairSequence"], runs["matcher's FairSequence"])

    scores, conflicts = simulated_matrices("cvpr")
    plain_seconds = timed(runner(FairSequence, scores, conflicts), RUNS).seconds
    check_memory_and_growth(targets, scores, conflicts, plain_seconds)
    check_harder_inputs(targets, scores, conflicts, plain_seconds)
    targets.finish()


if __name__ == "__main__":
    main()
