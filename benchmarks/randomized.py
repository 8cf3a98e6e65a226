"""FairRandomized and PLRA with a limit of 0.5 on every pair.

python benchmarks/randomized.py [DATA_FOLDER] [--aaai]    # aaai takes about 5 minutes

The fractional optimum is the best expected total score that the limits allow.
"""

import argparse
import logging
import resource
from functools import partial
from pathlib import Path

import workloads
from datasets import REAL_SETS
from instances import real_problem, simulated_problem, solve_in_matcher
from measure import HAS_MATCHER, Targets, peak_gigabytes, print_header, print_row, timed

from matcher_fairseq import Problem, solve
from matcher_fairseq.solvers.warm import warm_up

LIMIT = 0.5


def price_of_limits(result):
    """Return the share of the best total score that the limits cost."""
    return 1 - result.draw.expected / result.draw.optimum


def share_of_fractional_optimum(result):
    """Return the result's total score over the best expected one under the limits."""
    return result.welfare / result.draw.expected


def simulated(name, seeds):
    """Return a simulated venue under the limit, for each of a number of seeds."""
    return [simulated_problem(name, seed, probability_limits=LIMIT) for seed in range(seeds)]


def measure_quality(targets, name, problems, *, draws):
    """Print and note the worst of each figure, over a number of draws for each problem."""
    runs = []
    for problem in problems:
        for seed in range(draws):
            runs.append(timed(partial(solve, problem, "FairRandomized", seed=seed)))
    seconds = max(run.seconds for run in runs)
    share = min(share_of_fractional_optimum(run.result) for run in runs)
    price = max(price_of_limits(run.result) for run in runs)
    violations = max(run.result.wef1_violations for run in runs)
    plra_violations = max(solve(problem, "PLRA", seed=0).wef1_violations for problem in problems)
    print_row(name, len(runs), f"{price:.1%}", f"{share:.2%}", violations, plra_violations, seconds)
    targets.at_most(f"{name}: violations", violations, 0)
    targets.at_least(f"{name}: share of the fractional optimum", share, 0.99)


def measure_smaller_venues(targets, folder):
    """Measure the quality on any real data sets, and on simulated venues up to cvpr's size."""
    print_header(
        "Venue", "Runs", "Price", "Of fractional optimum", "Violations", "PLRA's", "Seconds"
    )
    if folder:
        for name in REAL_SETS:
            problem = real_problem(folder, name, probability_limits=LIMIT)
            measure_quality(targets, name, [problem], draws=20)
    measure_quality(targets, "workshop", simulated("workshop", seeds=5), draws=4)
    measure_quality(targets, "cvpr", simulated("cvpr", seeds=3), draws=2)
    for setting, arguments in workloads.settings("cvpr"):
        problem = Problem(**arguments, probability_limits=LIMIT)
        measure_quality(targets, f"cvpr, {setting}", [problem], draws=2)


def compare_with_the_matcher(targets):
    """Time PLRA beside the matcher's Randomized, which solves the same problem."""
    problem = simulated_problem("workshop", probability_limits=LIMIT)
    ours = timed(partial(solve, problem, "PLRA"), runs=3).seconds
    theirs = timed(partial(solve_in_matcher, problem, "Randomized")).seconds
    print(f"\nworkshop: PLRA {ours:.3g} s, the matcher's Randomized {theirs:.3g} s")
    targets.at_least("workshop: Randomized's time / PLRA's", theirs / ours, 50)


def measure_largest_venue(targets):
    """Time FairRandomized beside FairSequencePlus on aaai, and note the peak memory."""
    print_header(
        "aaai", "Plus's seconds", "FairRandomized's", "Price", "Of fractional optimum", "Violations"
    )
    for setting, arguments in workloads.settings("aaai"):
        if setting not in ("plain", "no zero scores"):
            continue
        plus_seconds = timed(partial(solve, Problem(**arguments), "FairSequencePlus")).seconds
        limited = Problem(**arguments, probability_limits=LIMIT)
        seconds, result = timed(partial(solve, limited, "FairRandomized", seed=0))
        price = f"{price_of_limits(result):.1%}"
        share = f"{share_of_fractional_optimum(result):.2%}"
        print_row(setting, plus_seconds, seconds, price, share, result.wef1_violations)
        what = f"aaai, {setting}: FairRandomized's time / Plus's"
        targets.at_most(what, seconds / plus_seconds, 3)
    peak = peak_gigabytes(resource.getrusage(resource.RUSAGE_SELF))
    targets.at_most("peak memory, making the venues included (GB)", peak, 4)


def main():
    """Run the benchmark."""
    parser = argparse.ArgumentParser()
    parser.add_argument("data", nargs="?", type=Path)
    parser.add_argument("--aaai", action="store_true", help="instead of the smaller venues")
    args = parser.parse_args()
    targets = Targets()
    logging.disable(logging.WARNING)
    warm_up(["FairRandomized"])
    if args.aaai:
        measure_largest_venue(targets)
    else:
        measure_smaller_venues(targets, args.data)
        if HAS_MATCHER:
            compare_with_the_matcher(targets)
    targets.finish()


if __name__ == "__main__":
    main()
