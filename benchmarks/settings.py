"""FairSequence and FairSequencePlus under the settings that venues really use. Simulated.

python benchmarks/settings.py [cvpr] [aaai] [--seeds N]    # aaai takes about 5 minutes a seed

Each figure is the worst over the seeds. Times are over FairSequence's plain run on the same seed.
"""

import argparse
import logging
import resource
from collections import defaultdict

import numpy as np
import workloads
from measure import Targets, print_header, print_row, timed

from matcher_fairseq import Problem, solve
from matcher_fairseq.solvers.warm import warm_up

SLOWEST = {"cvpr": 5, "aaai": 3}


def lowest_tenth(assignment):
    means = np.sort(assignment.paper_scores / assignment.problem.demands)
    return means[: len(means) // 10].mean()


def measure(size, seed):
    """Yield each setting's figures; the first setting is the plain one."""
    plain = None
    for name, arguments in workloads.settings(size, seed):
        problem = Problem(**arguments)
        seconds, base = timed(lambda: solve(problem), 5 if size == "cvpr" else 1)  # noqa: B023
        plain = plain or min(seconds, timed(lambda: solve(problem))[0])  # noqa: B023
        plus_seconds, plus = timed(lambda: solve(problem, "FairSequencePlus"))  # noqa: B023
        share = plus.welfare / solve(problem, "TPMS").welfare
        highs = (
            seconds / plain,
            base.wef1_violations,
            plus_seconds,
            plus_seconds / plain,
            plus.wef1_violations,
        )
        print(
            f"seed {seed}, {name}: {seconds:.3g} s and {plus_seconds:.3g} s, {share:.2%}",
            flush=True,
        )
        yield name, highs, (share, lowest_tenth(plus) / lowest_tenth(base))


def report(size, seeds, targets):
    highs, lows = defaultdict(list), defaultdict(list)
    for seed in range(seeds):
        for name, high, low in measure(size, seed):
            highs[name].append(high)
            lows[name].append(low)
    titles = "FairSequence's time", "Its violations", "Plus's seconds", "Its time", "Its violations"
    print_header(size, *titles, "Of optimum", "Lowest tenth / FairSequence's")
    for name in highs:
        ratio, envy, seconds, plus_ratio, violations = np.max(highs[name], axis=0).tolist()
        share, tenth = np.min(lows[name], axis=0).tolist()
        print_row(
            name, ratio, int(envy), seconds, plus_ratio, int(violations), f"{share:.2%}", tenth
        )
        targets.at_most(f"{size}, {name}: FairSequence / plain", ratio, SLOWEST[size])
        targets.at_most(f"{size}, {name}: Plus's violations", violations, 0)
        targets.at_least(f"{size}, {name}: Plus's share of the optimum", share, 0.99)
        targets.at_least(f"{size}, {name}: Plus's lowest tenth / FairSequence's", tenth, 1)
        if size == "aaai":
            targets.at_most(f"{size}, {name}: Plus / plain FairSequence", plus_ratio, 10)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("sizes", nargs="*", default=list(SLOWEST))
    parser.add_argument("--seeds", type=int, default=3)
    args, targets = parser.parse_args(), Targets()
    logging.disable(logging.WARNING)
    warm_up(["FairSequencePlus"])
    for size in args.sizes:
        report(size, args.seeds, targets)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    targets.at_most("peak memory, making the venues included (GB)", peak, 3)
    targets.finish()


if __name__ == "__main__":
    main()
