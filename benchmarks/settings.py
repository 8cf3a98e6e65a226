"""FairSequence and FairSequencePlus under the settings that venues really use. Simulated.

python benchmarks/settings.py [cvpr] [aaai] [--seeds N]

Each figure is the worst over the seeds. Times are over FairSequence's plain run on the same seed.
`aaai` takes about 5 minutes a seed and has no targets, as some of its settings are known limits.
"""

import argparse
import logging
import resource
from collections import defaultdict
from functools import partial
from typing import NamedTuple

import numpy as np
import workloads
from measure import (
    Targets,
    highest_of_each,
    lowest_of_each,
    peak_gigabytes,
    print_header,
    print_row,
    timed,
)

from matcher_fairseq import Problem, solve
from matcher_fairseq.solvers.warm import warm_up

WITH_TARGETS = "cvpr"
MOST_SLOWDOWN = 5  # FairSequence's time under any setting, over that of its plain run
TITLES = (
    "FairSequence's time",
    "Its violations",
    "Plus's seconds",
    "Its time",
    "Its violations",
    "Of optimum",
    "Lowest tenth / FairSequence's",
)


class SettingFigures(NamedTuple):
    """How FairSequence and FairSequencePlus did under one setting."""

    slowdown: float  # FairSequence's time, over that of its plain run
    violations: float  # FairSequence's, of WEF1
    plus_seconds: float
    plus_slowdown: float  # Plus's time, over that of FairSequence's plain run
    plus_violations: float
    plus_share: float  # of the best total score
    plus_tenth: float  # the lowest tenth of papers, over FairSequence's


def lowest_tenth(assignment):
    """Return the mean score for each review, over the tenth of papers for which that is lowest."""
    means = np.sort(assignment.paper_scores / assignment.problem.demands)
    return means[: len(means) // 10].mean()


def measure_settings(size, seed):
    """Yield the name and the figures of each setting, and print a line of progress for each."""
    runs = 5 if size == "cvpr" else 1
    plain_seconds = None
    for setting, arguments in workloads.settings(size, seed):
        problem = Problem(**arguments)
        seconds, base = timed(partial(solve, problem), runs)
        if plain_seconds is None:  # the first is the plain one; all rest on it, so it runs again
            plain_seconds = min(seconds, timed(partial(solve, problem)).seconds)
        plus_seconds, plus = timed(partial(solve, problem, "FairSequencePlus"))
        share = plus.welfare / solve(problem, "TPMS").welfare
        times = f"{seconds:.3g} s and {plus_seconds:.3g} s"
        print(f"seed {seed}, {setting}: {times}, {share:.2%}", flush=True)
        figures = SettingFigures(
            slowdown=seconds / plain_seconds,
            violations=base.wef1_violations,
            plus_seconds=plus_seconds,
            plus_slowdown=plus_seconds / plain_seconds,
            plus_violations=plus.wef1_violations,
            plus_share=share,
            plus_tenth=lowest_tenth(plus) / lowest_tenth(base),
        )
        yield setting, figures


def report_setting(targets, size, setting, runs):
    """Print and note the worst of each figure over one setting's runs."""
    low = lowest_of_each(runs)
    high = highest_of_each(runs)
    print_row(
        setting,
        high.slowdown,
        int(high.violations),
        high.plus_seconds,
        high.plus_slowdown,
        int(high.plus_violations),
        f"{low.plus_share:.2%}",
        low.plus_tenth,
    )
    if size != WITH_TARGETS:
        return
    name = f"{size}, {setting}"
    targets.at_most(f"{name}: FairSequence / plain", high.slowdown, MOST_SLOWDOWN)
    targets.at_most(f"{name}: Plus's violations", high.plus_violations, 0)
    targets.at_least(f"{name}: Plus's share of the optimum", low.plus_share, 0.99)
    targets.at_least(f"{name}: Plus's lowest tenth / FairSequence's", low.plus_tenth, 1)


def report_size(targets, size, seeds):
    """Measure every setting of one venue on a number of seeds, and print its table."""
    runs_of_setting = defaultdict(list)
    for seed in range(seeds):
        for setting, figures in measure_settings(size, seed):
            runs_of_setting[setting].append(figures)
    print_header(size, *TITLES)
    for setting, runs in runs_of_setting.items():
        report_setting(targets, size, setting, runs)


def main():
    """Run the benchmark."""
    parser = argparse.ArgumentParser()
    parser.add_argument("sizes", nargs="*", default=[WITH_TARGETS])
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    targets = Targets()
    logging.disable(logging.WARNING)
    warm_up(["FairSequencePlus"])
    for size in args.sizes:
        report_size(targets, size, args.seeds)
    peak = peak_gigabytes(resource.getrusage(resource.RUSAGE_SELF))
    targets.at_most("peak memory, making the venues included (GB)", peak, 3)
    targets.finish()


if __name__ == "__main__":
    main()
