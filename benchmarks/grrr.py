"""GRRR's speed beside replaying every order from scratch.

python benchmarks/grrr.py [DATA_FOLDER]
"""

import logging

import numpy as np
import workloads
from datasets import REAL_SETS, real_set
from instances import simulated_problem
from measure import Targets, folder_argument, print_header, print_row, timed

from matcher_fairseq import Problem, solve, wrp

# Orders replayed to estimate the time from scratch. More make it steadier, and take longer.
BASELINE_ORDERS = 200
EXACT = 0  # the sample size with which each step tries every remaining paper


def from_scratch_seconds(problem, order, sample_size):
    """Estimate how long the search would take if it ran the compiled sequence on every order.

    Each step of the search tries some of the remaining papers after those it has chosen. This
    times a sample of such orders, and scales that up to them all.
    """
    papers = len(order)
    remaining_at_step = np.arange(papers, 0, -1)
    trials_at_step = np.minimum(remaining_at_step, sample_size or papers)
    rng = np.random.default_rng(0)
    steps = rng.choice(papers, BASELINE_ORDERS, p=trials_at_step / trials_at_step.sum())
    orders = [[*order[:step], rng.choice(order[step:])] for step in steps]
    seconds = timed(lambda: [wrp(problem, tried) for tried in orders]).seconds
    return seconds / len(orders) * trials_at_step.sum()


def measure(targets, name, problem, *, sample_size, most_seconds, runs=1):
    """Print one run's row, and note its time."""
    seconds, result = timed(lambda: solve(problem, "GRRR", sample_size=sample_size), runs)
    baseline = from_scratch_seconds(problem, result.order, sample_size)
    print_row(
        name,
        seconds,
        f"{baseline:,.1f}",
        f"{baseline / seconds:,.0f}",
        f"{result.welfare:.2f}",
        result.wef1_violations,
    )
    targets.at_most(f"{name} (s)", seconds, most_seconds)


def main():
    """Run the benchmark."""
    logging.disable(logging.WARNING)
    targets = Targets()
    small_scores, _ = workloads.dense(papers=30, reviewers=20)
    solve(Problem(small_scores, demands=3, max_papers=6), "GRRR")  # to warm up

    print_header("Run", "Seconds", "From scratch, extrapolated", "Ratio", "Welfare", "Violations")
    folder = folder_argument()
    if folder:
        scores, _ = real_set(folder, "midl")
        midl = Problem(scores, *REAL_SETS["midl"])
        measure(targets, "MIDL, exact", midl, sample_size=EXACT, most_seconds=0.2, runs=5)
    cvpr = simulated_problem("cvpr")
    measure(targets, "cvpr, sample of 100", cvpr, sample_size=100, most_seconds=30)
    measure(targets, "cvpr, exact", cvpr, sample_size=EXACT, most_seconds=600)
    targets.finish()


if __name__ == "__main__":
    main()
