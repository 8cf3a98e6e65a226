"""FairSequence's speed and memory on simulated venues. Takes some minutes with the matcher.

python benchmarks/fair_sequence.py
"""

import logging
from types import SimpleNamespace

import numpy as np
import workloads
from measure import HAS_MATCHER, Targets, peak_bytes, print_header, print_row, timed
from ortools.graph.python import min_cost_flow

from matcher_fairseq import FairSequence


def runner(solver, scores, conflicts, least=0, most=6):
    """Constructor plus solve(), as the matcher calls them."""
    papers, reviewers = scores.shape
    encoder = SimpleNamespace(
        aggregate_score_matrix=scores,
        cost_matrix=-100 * scores,
        constraint_matrix=-conflicts.astype(int),
    )

    def run():
        loads = (np.full(reviewers, limit).tolist() for limit in (least, most))
        instance = solver(*loads, [3] * papers, encoder, allow_zero_score_assignments=True)
        return instance, instance.solve()

    return run


def plain_flow(scores, conflicts):
    (n, m), (papers, reviewers) = scores.shape, np.nonzero(~conflicts)
    flow = min_cost_flow.SimpleMinCostFlow()
    costs = np.rint(-1e6 * scores[papers, reviewers]).astype(np.int64)
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        papers, n + reviewers, np.ones_like(costs), costs
    )
    flow.add_arcs_with_capacity_and_unit_cost(
        n + np.arange(m), np.full(m, n + m), np.full(m, 6), np.zeros(m, int)
    )
    flow.set_nodes_supplies(np.arange(n + m + 1), np.array([3] * n + [0] * m + [-3 * n]))
    assert flow.solve() == flow.OPTIMAL
    matrix = np.zeros(scores.shape, bool)
    matrix[papers, reviewers] = flow.flows(arcs)
    return None, matrix


def beside_peers(name, peers):
    """Each solver's time and matrix."""
    scores, conflicts = workloads.dense(*workloads.SIZES[name][:2])
    results = {"FairSequence": timed(runner(FairSequence, scores, conflicts), runs=7)}
    results["OR-Tools min-cost flow"] = timed(lambda: plain_flow(scores, conflicts))
    if HAS_MATCHER:
        from matcher.core import SOLVER_MAP

        for peer in peers:
            results[f"matcher's {peer}"] = timed(runner(SOLVER_MAP[peer], scores, conflicts))
    for solver, (seconds, (_, matrix)) in results.items():
        welfare = f"{scores[matrix != 0].sum():.2f}"
        print_row(name, solver, seconds, f"{seconds / results['FairSequence'][0]:,.0f}", welfare)
    return {solver: (seconds, matrix != 0) for solver, (seconds, (_, matrix)) in results.items()}


def harder_inputs(targets):
    scores, conflicts = workloads.dense(*workloads.SIZES["cvpr"][:2])
    plain = timed(runner(FairSequence, scores, conflicts), runs=7)[0]
    targets.at_most(
        "cvpr: extra memory / score matrix",
        peak_bytes(runner(FairSequence, scores, conflicts)) / scores.nbytes,
        0.5,
    )
    print(
        f"\ncvpr time / np.argsort: {plain / timed(lambda: np.argsort(scores, axis=1), 7)[0]:.2f}"
    )
    larger = workloads.dense(*workloads.SIZES["cvpr18"][:2])
    per_score = timed(runner(FairSequence, *larger), runs=7)[0] / larger[0].size
    targets.at_most("cvpr18 / cvpr, time per score", per_score / (plain / scores.size), 1.5)
    bids = np.array([0, 0.25, 0.5, 1])[np.digitize(scores, np.quantile(scores, [0.3, 0.9, 0.97]))]
    variants = {
        "tie-heavy bids": runner(FairSequence, bids, conflicts),
        "minimums of 5": runner(FairSequence, scores, conflicts, least=5),
        "fallback with transfer paths": runner(FairSequence, scores, *cornered(scores, conflicts)),
    }
    for name, run in variants.items():
        seconds, (solver, _) = timed(run, runs=7)
        assert ("transfer" in solver.assignment.method) == ("transfer" in name)
        targets.at_most(f"cvpr with {name} / plain", seconds / plain, 5)


def cornered(scores, conflicts):
    """Conflicts that leave 100 papers only the 200 most wanted reviewers, with tight loads."""
    conflicts = conflicts.copy()
    conflicts[np.ix_(np.arange(100), np.argsort(-scores.mean(axis=0))[200:])] = True
    papers, reviewers = scores.shape
    return conflicts, 0, 5 + (np.arange(reviewers) < 3 * papers - 5 * reviewers)


def main():
    logging.disable(logging.WARNING)
    targets = Targets()
    print_header("Venue", "Solver", "Seconds", "Times ours", "Welfare")
    beside_peers("workshop", ["FairSequence", "MinMax", "FairFlow"])
    results = beside_peers("cvpr", ["FairSequence"])  # MinMax and FairFlow take many minutes here
    if HAS_MATCHER:
        (ours, our_matrix), (theirs, matrix) = (
            results["FairSequence"],
            results["matcher's FairSequence"],
        )
        targets.at_least("cvpr: built-in time / ours", theirs / ours, 1000)
        targets.at_most(
            "cvpr: cells that differ from the built-in's", (our_matrix != matrix).sum(), 0
        )
    harder_inputs(targets)
    targets.finish()


if __name__ == "__main__":
    main()
