"""FairRandomized and PLRA with a limit of 0.5 on every pair.

python benchmarks/randomized.py [DATA_FOLDER] [--aaai]    # aaai takes about 5 minutes
"""

import argparse
import logging
import resource
from functools import partial
from pathlib import Path

import workloads
from datasets import REAL_SETS, real_set
from measure import HAS_MATCHER, Targets, print_header, print_row, timed

from matcher_fairseq import Problem, solve
from matcher_fairseq.solvers.baselines.matcher_solvers import run_in_matcher
from matcher_fairseq.solvers.options import Options
from matcher_fairseq.solvers.table import SOLVERS
from matcher_fairseq.solvers.warm import warm_up

LIMIT = 0.5


def simulated(name, seed=0):
    papers, reviewers, demand, load, _ = workloads.SIZES[name]
    scores, conflicts = workloads.dense(papers, reviewers, seed)
    return Problem(scores, demand, load, conflicts=conflicts, probability_limits=LIMIT)


def venues(folder):
    """Name, problems, and draws of each."""
    for name in REAL_SETS if folder else ():
        scores, conflicts = real_set(folder, name)
        limited = Problem(scores, *REAL_SETS[name], conflicts=conflicts, probability_limits=LIMIT)
        yield name, [limited], 20
    yield "workshop", [simulated("workshop", seed) for seed in range(5)], 4
    yield "cvpr", [simulated("cvpr", seed) for seed in range(3)], 2
    for name, arguments in workloads.settings("cvpr"):
        yield f"cvpr, {name}", [Problem(**arguments, probability_limits=LIMIT)], 2


def quality(name, problems, draws, targets):
    """The worst of each figure over the runs."""
    runs = [
        timed(partial(solve, problem, "FairRandomized", seed=seed))
        for problem in problems
        for seed in range(draws)
    ]
    share = min(result.welfare / result.draw.expected for _, result in runs)
    price = max(1 - result.draw.expected / result.draw.optimum for _, result in runs)
    violations, seconds = max(r.wef1_violations for _, r in runs), max(s for s, _ in runs)
    plain = max(solve(problem, "PLRA", seed=0).wef1_violations for problem in problems)
    print_row(name, len(runs), f"{price:.1%}", f"{share:.2%}", violations, plain, seconds)
    targets.at_most(f"{name}: violations", violations, 0)
    targets.at_least(f"{name}: share of the fractional optimum", share, 0.99)


def beside_the_matcher(targets):
    problem = simulated("workshop")
    ours = timed(partial(solve, problem, "PLRA"), 3)[0]
    theirs = timed(partial(run_in_matcher, problem, SOLVERS["Randomized"], Options()))[0]
    print(f"\nworkshop: PLRA {ours:.3g} s, the matcher's Randomized {theirs:.3g} s")
    targets.at_least("workshop: Randomized's time / PLRA's", theirs / ours, 50)


def largest(targets):
    print_header(
        "aaai", "Plus's seconds", "FairRandomized's", "Price", "Of fractional optimum", "Violations"
    )
    for name, arguments in workloads.settings("aaai"):
        if name in ("plain", "no zero scores"):
            plus = timed(partial(solve, Problem(**arguments), "FairSequencePlus"))[0]
            problem = Problem(**arguments, probability_limits=LIMIT)
            seconds, result = timed(partial(solve, problem, "FairRandomized", seed=0))
            draw = result.draw
            shares = (
                f"{1 - draw.expected / draw.optimum:.1%}",
                f"{result.welfare / draw.expected:.2%}",
            )
            print_row(name, plus, seconds, *shares, result.wef1_violations)
            targets.at_most(f"aaai, {name}: FairRandomized's time / Plus's", seconds / plus, 3)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    targets.at_most("peak memory, making the venues included (GB)", peak, 4)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("data", nargs="?", type=Path)
    parser.add_argument("--aaai", action="store_true", help="instead of the smaller venues")
    args, targets = parser.parse_args(), Targets()
    logging.disable(logging.WARNING)
    warm_up(["FairRandomized"])
    if args.aaai:
        largest(targets)
    else:
        titles = "Price", "Of fractional optimum", "Violations", "PLRA's", "Seconds"
        print_header("Venue", "Runs", *titles)
        for venue in venues(args.data):
            quality(*venue, targets)
        if HAS_MATCHER:
            beside_the_matcher(targets)
    targets.finish()


if __name__ == "__main__":
    main()
