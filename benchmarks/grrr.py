"""GRRR's speed beside replaying every order from scratch.

python benchmarks/grrr.py [DATA_FOLDER]
"""

import logging
import sys
from pathlib import Path

import numpy as np
import workloads
from datasets import real_set
from measure import Targets, print_header, print_row, timed

from matcher_fairseq import Problem, solve, wrp

BASELINE_RUNS = 200


def from_scratch_seconds(problem, order, sample_size):
    """The compiled sequence on some of the orders that the search tries, scaled to them all."""
    trials = np.minimum(np.arange(len(order), 0, -1), sample_size or len(order))
    rng = np.random.default_rng(0)
    steps = rng.choice(len(order), BASELINE_RUNS, p=trials / trials.sum())
    orders = [[*order[:step], rng.choice(order[step:])] for step in steps]
    return timed(lambda: [wrp(problem, tried) for tried in orders])[0] / len(orders) * trials.sum()


def measure(targets, name, problem, sample_size, limit):
    runs = 5 if limit < 1 else 1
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
    targets.at_most(f"{name} (s)", seconds, limit)


def main():
    logging.disable(logging.WARNING)
    targets = Targets()
    solve(Problem(workloads.dense(30, 20)[0], 3, 6), "GRRR")
    print_header("Run", "Seconds", "From scratch, extrapolated", "Ratio", "Welfare", "Violations")
    if sys.argv[1:]:
        midl = Problem(real_set(Path(sys.argv[1]), "midl")[0], 3, 4)
        measure(targets, "MIDL, exact", midl, 0, 0.2)
    scores, conflicts = workloads.dense(*workloads.SIZES["cvpr"][:2])
    cvpr = Problem(scores, 3, 6, conflicts=conflicts)
    measure(targets, "cvpr, sample of 100", cvpr, 100, 30)
    measure(targets, "cvpr, exact", cvpr, 0, 600)
    targets.finish()


if __name__ == "__main__":
    main()
