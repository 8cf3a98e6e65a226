"""FairSequencePlus's quality and speed, on several seeds and shuffles.

python benchmarks/plus.py [DATA_FOLDER]

Its rivals for the lowest papers are PR4A and FairFlow. Each figure is the worst over the runs.
"""

import logging
from typing import NamedTuple

import numpy as np
from datasets import REAL_SETS, DemandAndLoad, real_set
from instances import simulated_problem, solve_in_matcher
from measure import (
    HAS_MATCHER,
    Targets,
    folder_argument,
    highest_of_each,
    lowest_of_each,
    print_header,
    print_row,
    timed,
)

from matcher_fairseq import Problem, audit, solve
from matcher_fairseq.solvers.warm import warm_up

SHUFFLES = 3  # of each real data set
FAIR_FLOW_UP_TO = 400_000  # pairs; it is too slow beyond
ML_TITLES = DemandAndLoad(demand=3, load=5)  # a data set that only this benchmark uses
TITLES = (
    "Venue",
    "Runs",
    "Of optimum",
    "Lowest / bound",
    "/ rivals'",
    "Lowest tenth / rivals'",
    "/ FairSequence's",
    "Violations",
    "Seconds",
)


class QualityTargets(NamedTuple):
    """The least values of some of the `PlusFigures`."""

    share_of_optimum: float
    tenth_over_rivals: float
    tenth_over_fair_sequence: float | None = None  # None sets no target


ON_REAL_SETS = QualityTargets(share_of_optimum=0.995, tenth_over_rivals=0.99)
ON_ML_TITLES = QualityTargets(share_of_optimum=0.99, tenth_over_rivals=0.99)
ON_SIMULATED = QualityTargets(
    share_of_optimum=0.99, tenth_over_rivals=1, tenth_over_fair_sequence=1.15
)


class PlusFigures(NamedTuple):
    """How FairSequencePlus did on one problem."""

    share_of_optimum: float  # of the best total score
    lowest_over_bound: float  # the lowest paper's score, over the most that it could be
    lowest_over_rivals: float  # the same, over the better rival's
    tenth_over_rivals: float  # the mean of the lowest tenth of papers, over the better rival's
    tenth_over_fair_sequence: float
    violations: float  # of WEF1
    seconds: float


def measure_one(problem, *, with_fair_flow):
    """Return the figures for one problem."""
    seconds, result = timed(lambda: solve(problem, "FairSequencePlus"))
    plus = audit(problem, result)
    fair_sequence = audit(problem, solve(problem))
    rivals = [audit(problem, solve(problem, "PR4A"))]
    if with_fair_flow:
        rivals.append(audit(problem, solve_in_matcher(problem, "FairFlow")))
    rivals_lowest = max(rival.min_score for rival in rivals)
    rivals_tenth = max(rival.lowest_decile_mean for rival in rivals)
    return PlusFigures(
        share_of_optimum=plus.share_of_optimum,
        lowest_over_bound=plus.min_score / plus.min_score_bound,
        lowest_over_rivals=round(plus.min_score / rivals_lowest, 9),  # so that a tie counts as 1
        tenth_over_rivals=plus.lowest_decile_mean / rivals_tenth,
        tenth_over_fair_sequence=plus.lowest_decile_mean / fair_sequence.lowest_decile_mean,
        violations=plus.wef1_violations,
        seconds=seconds,
    )


def measure(targets, name, problems, wanted):
    """Print a venue's row, note its quality beside the `wanted`, and return its longest time."""
    runs = []
    for problem in problems:
        papers, reviewers = problem.shape
        can_run_fair_flow = HAS_MATCHER and papers * reviewers < FAIR_FLOW_UP_TO
        is_first = not runs  # FairFlow is slow, so it runs only once
        runs.append(measure_one(problem, with_fair_flow=can_run_fair_flow and is_first))
    worst = worst_of(runs)
    print_row(
        name,
        len(runs),
        f"{worst.share_of_optimum:.2%}",
        f"{worst.lowest_over_bound:.2f}",
        f"{worst.lowest_over_rivals:.2f}",
        f"{worst.tenth_over_rivals:.2f}",
        f"{worst.tenth_over_fair_sequence:.2f}",
        int(worst.violations),
        worst.seconds,
    )
    check_quality(targets, name, worst, wanted)
    return worst.seconds


def worst_of(runs):
    """Return the worst of each figure: the most violations and seconds, and the lowest ratios."""
    highest = highest_of_each(runs)
    return lowest_of_each(runs)._replace(violations=highest.violations, seconds=highest.seconds)


def check_quality(targets, name, worst, wanted):
    """Note a venue's worst figures beside their targets."""
    targets.at_least(f"{name}: share of optimum", worst.share_of_optimum, wanted.share_of_optimum)
    targets.at_most(f"{name}: violations", worst.violations, 0)
    targets.at_least(f"{name}: lowest / rivals'", worst.lowest_over_rivals, 1)
    what = f"{name}: lowest tenth / rivals'"
    targets.at_least(what, worst.tenth_over_rivals, wanted.tenth_over_rivals)
    if wanted.tenth_over_fair_sequence is not None:
        what = f"{name}: lowest tenth / FairSequence's"
        targets.at_least(what, worst.tenth_over_fair_sequence, wanted.tenth_over_fair_sequence)


def shuffled(folder, name, counts):
    """Yield a data set with its papers and reviewers in several orders, so that ties fall anew."""
    scores, conflicts = real_set(folder, name)
    papers, reviewers = scores.shape
    for seed in range(SHUFFLES):
        rng = np.random.default_rng(seed)
        cells = np.ix_(rng.permutation(papers), rng.permutation(reviewers))
        yield Problem(scores[cells], counts.demand, counts.load, conflicts=conflicts[cells])


def measure_simulated(targets, name, *, seeds, most_seconds=None):
    """Measure a simulated venue on a number of seeds, with a target for its time if it has one."""
    problems = (simulated_problem(name, seed) for seed in range(seeds))
    seconds = measure(targets, name, problems, ON_SIMULATED)
    if most_seconds is not None:
        targets.at_most(f"{name} (s)", seconds, most_seconds)


def main():
    """Run the benchmark."""
    logging.disable(logging.WARNING)
    targets = Targets()
    warm_up(["FairSequencePlus"])
    print_header(*TITLES)
    folder = folder_argument()
    if folder:
        for name, counts in REAL_SETS.items():
            measure(targets, name, shuffled(folder, name, counts), ON_REAL_SETS)
        measure(targets, "ml_titles", shuffled(folder, "ml_titles", ML_TITLES), ON_ML_TITLES)
    measure_simulated(targets, "workshop", seeds=5)
    measure_simulated(targets, "cvpr", seeds=3, most_seconds=5)
    measure_simulated(targets, "cvpr18", seeds=2, most_seconds=20)
    targets.finish()


if __name__ == "__main__":
    main()
