"""FairSequencePlus's quality and speed, on several seeds and shuffles.

python benchmarks/plus.py [DATA_FOLDER]
"""

import logging
import math
import sys
from pathlib import Path

import numpy as np
import workloads
from datasets import REAL_SETS, real_set
from measure import HAS_MATCHER, Targets, print_header, print_row, timed

from matcher_fairseq import Problem, audit, solve
from matcher_fairseq.assignment.submission import Submission
from matcher_fairseq.solvers.baselines.matcher_solvers import run_in_matcher
from matcher_fairseq.solvers.options import Options
from matcher_fairseq.solvers.table import SOLVERS
from matcher_fairseq.solvers.warm import warm_up

SEEDS = range(3)
FAIR_FLOW_UP_TO = 400_000  # pairs


def measure(name, problems, targets, least_share, slack):
    """The worst of each figure over the problems. FairFlow is slow, so it runs on the first."""
    lows, highs = [], []
    for problem in problems:
        seconds, result = timed(lambda: solve(problem, "FairSequencePlus"))  # noqa: B023
        ours, base = audit(problem, result), audit(problem, solve(problem))
        rivals = [audit(problem, solve(problem, "PR4A"))]
        if HAS_MATCHER and math.prod(problem.shape) < FAIR_FLOW_UP_TO and not lows:
            rivals.append(
                audit(
                    problem,
                    Submission(
                        run_in_matcher(problem, SOLVERS["FairFlow"], Options())[0].pairs, []
                    ),
                )
            )
        lowest, tenth = (
            max(getattr(rival, key) for rival in rivals)
            for key in ("min_score", "lowest_decile_mean")
        )
        lowests = ours.min_score / ours.min_score_bound, round(ours.min_score / lowest, 9)
        tenths = ours.lowest_decile_mean / tenth, ours.lowest_decile_mean / base.lowest_decile_mean
        lows.append((ours.share_of_optimum, *lowests, *tenths))
        highs.append((ours.wef1_violations, seconds))
    share, *ratios = np.min(lows, axis=0).tolist()
    violations, seconds = np.max(highs, axis=0).tolist()
    print_row(
        name, len(lows), f"{share:.2%}", *(f"{r:.2f}" for r in ratios), int(violations), seconds
    )
    targets.at_least(f"{name}: share of optimum", share, least_share)
    targets.at_most(f"{name}: violations", violations, 0)
    targets.at_least(f"{name}: lowest / rivals'", ratios[1], 1)
    targets.at_least(f"{name}: lowest tenth / rivals'", ratios[2], 1 - slack)
    if not slack:
        targets.at_least(f"{name}: lowest tenth / FairSequence's", ratios[3], 1.15)
    return seconds


def shuffled(folder, name):
    """Shuffling changes how ties fall."""
    scores, conflicts = real_set(folder, name)
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        cells = np.ix_(*map(rng.permutation, scores.shape))
        yield Problem(scores[cells], *REAL_SETS.get(name, (3, 5)), conflicts=conflicts[cells])


def simulated(name, seeds):
    papers, reviewers, demand, load, _ = workloads.SIZES[name]
    for seed in seeds:
        scores, conflicts = workloads.dense(papers, reviewers, seed)
        yield Problem(scores, demand, load, conflicts=conflicts)


def main():
    logging.disable(logging.WARNING)
    targets = Targets()
    warm_up(["FairSequencePlus"])
    lowests, tenths = (
        ("Lowest / bound", "/ rivals'"),
        ("Lowest tenth / rivals'", "/ FairSequence's"),
    )
    print_header("Venue", "Runs", "Of optimum", *lowests, *tenths, "Violations", "Seconds")
    for name in [*REAL_SETS, "ml_titles"] if sys.argv[1:] else ():
        measure(
            name,
            shuffled(Path(sys.argv[1]), name),
            targets,
            0.995 if name in REAL_SETS else 0.99,
            0.01,
        )
    measure("workshop", simulated("workshop", range(5)), targets, 0.99, 0)
    targets.at_most("cvpr (s)", measure("cvpr", simulated("cvpr", SEEDS), targets, 0.99, 0), 5)
    targets.at_most(
        "cvpr18 (s)", measure("cvpr18", simulated("cvpr18", SEEDS[:2]), targets, 0.99, 0), 20
    )
    targets.finish()


if __name__ == "__main__":
    main()
