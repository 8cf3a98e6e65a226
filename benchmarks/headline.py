"""The largest conferences' whole job, on a venue of real abstracts, beside an unfair flow.

python benchmarks/headline.py VECTORS [--share 0.2] [--seed 1] [--rows default rules]

VECTORS is the file that `abstracts_source.py` makes from other people's data, which is not shipped.
The time targets hold at full size, and the others at a fifth too.
"""

import argparse
import logging
import resource
import tempfile
from pathlib import Path
from typing import NamedTuple

import abstracts
import plain_flow
import rival
from measure import (
    Targets,
    command_seconds,
    in_own_process,
    peak_gigabytes,
    print_header,
    print_row,
    timed,
)

from matcher_fairseq import Problem, audit, solve
from matcher_fairseq.solvers.warm import warm_up

WHOLE_JOB = "whole job"
REGION_REWARD = 0.05
LEAST_DIVERSITY = 0.72
MOST_GIGABYTES = 3


class Wanted(NamedTuple):
    """The targets of one row."""

    time_over_rival: float
    share_of_bound: float


ROWS = {
    "default": Wanted(time_over_rival=1, share_of_bound=0.996),
    "rules": Wanted(time_over_rival=1.6, share_of_bound=0.994),
    "limit 0.9": Wanted(time_over_rival=3, share_of_bound=0.99),
    "limit 0.5": Wanted(time_over_rival=3, share_of_bound=0.99),
    WHOLE_JOB: Wanted(time_over_rival=4.5, share_of_bound=0.982),
}
COMMAND = "command"  # from CSV files to FairSequencePlus's result and its report
COMMAND_OVER_RIVAL = 4
RUNS = 3  # of each row, of which the quickest counts

# The lowest tenth's mean score per review that a row must come within 1% of, by share and seed.
# These are what version 0.3.0 reached, with a longer search.
LOWEST_TENTHS = {
    (1.0, 0): dict(zip(ROWS, (0.5188, 1.0715, 1.0454, 0.8900, 0.5066), strict=True)),
    (0.2, 0): dict(zip(ROWS, (0.4821, 1.0619, 1.0296, 0.8900, 0.4677), strict=True)),
    (0.2, 1): dict(zip(ROWS, (0.4786, 1.0606, 1.0266, 0.8829, 0.4636), strict=True)),
    (0.2, 2): dict(zip(ROWS, (0.4742, 1.0605, 1.0319, 0.8850, 0.4601), strict=True)),
}


class RowFigures(NamedTuple):
    """What one run gave."""

    seconds: float  # for making the problem and solving it
    gigabytes: float
    total: float
    lowest_tenth: float  # per review
    violations: int
    diversity: float | None


def settings_of(venue, seed):
    """Return the arguments of `Problem` for each row."""
    settings = abstracts.settings(venue, seed)
    settings[WHOLE_JOB] = settings["limit 0.9"] | {
        "scores": venue.scores,
        "keep_apart": venue.coauthors,
        "diversity": [None if region < 0 else region for region in venue.regions.tolist()],
        "diversity_reward": REGION_REWARD,
    }
    return settings


def run_row(arguments, seed, runs):
    """Solve one row, with its kernels compiled, and return its figures."""
    logging.disable(logging.WARNING)
    has_limits = "probability_limits" in arguments
    solver = "FairRandomized" if has_limits else "FairSequencePlus"
    warm_up([solver], with_rules="institutions" in arguments)
    seconds, result = timed(lambda: solve(Problem(**arguments), solver, seed=seed), runs)
    gigabytes = peak_gigabytes(resource.getrusage(resource.RUSAGE_SELF))
    figures = audit(result.problem, result, optimum=False)
    return RowFigures(
        seconds=seconds,
        gigabytes=gigabytes,
        total=result.welfare,
        lowest_tenth=figures.lowest_decile_mean / arguments["demands"],
        violations=figures.wef1_violations,
        diversity=figures.diversity,
    )


def best_total(venue, arguments):
    """Return the plain flow's total, with the senior rule and the limit where the row has them."""
    return plain_flow.best_total(
        arguments["scores"],
        arguments["conflicts"],
        demand=arguments["demands"],
        load=arguments["max_papers"],
        is_senior=venue.senior if "attribute_constraints" in arguments else None,
        limit=arguments.get("probability_limits", 1.0),
    )


def note_quality(targets, name, figures, *, share_of_bound, lowest_tenth):
    """Note a row's figures, time aside, beside their targets."""
    targets.at_least(f"{name}: share of the bound", share_of_bound, ROWS[name].share_of_bound)
    targets.at_most(f"{name}: violations", figures.violations, 0)
    targets.at_most(f"{name}: peak GB", figures.gigabytes, MOST_GIGABYTES)
    if lowest_tenth is not None:
        what = f"{name}: lowest tenth / {lowest_tenth}"
        targets.at_least(what, figures.lowest_tenth / lowest_tenth, 0.99)
    if name == WHOLE_JOB:
        targets.at_least(f"{name}: diversity", figures.diversity, LEAST_DIVERSITY)


def time_command(venue, targets):
    """Time a match with a report, from the venue's CSV files."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        abstracts.write_csv(venue, folder)
        words = [
            *(
                "match",
                "--scores",
                folder / "scores.csv",
                "--constraints",
                folder / "conflicts.csv",
            ),
            *("--num_reviewers", abstracts.DEMAND, "--max_papers_default", abstracts.LOAD),
            *("--solver", "FairSequencePlus", "--output", folder / "out"),
            *("--report", folder / "out" / "report.html"),
        ]
        seconds = command_seconds(words, runs=RUNS)
    of_rival = rival.seconds_on(venue)
    print_row(COMMAND, seconds, of_rival, seconds / of_rival, "", "", "")
    targets.at_most(f"{COMMAND}: time / the rival's", seconds / of_rival, COMMAND_OVER_RIVAL)


def main():
    """Run the benchmark."""
    parser = argparse.ArgumentParser()
    parser.add_argument("vectors")
    parser.add_argument("--share", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rows", nargs="+", choices=[*ROWS, COMMAND], default=[*ROWS, COMMAND])
    args = parser.parse_args()
    targets = Targets()
    in_own_process(int)  # while this process is still small
    venue = abstracts.venue(args.vectors, args.share, args.seed)
    settings = settings_of(venue, args.seed)
    is_timed = args.share == 1

    print_header("Row", "Seconds", "Rival's", "Ratio", "Of the bound", "Lowest tenth", "Peak GB")
    for name in [name for name in args.rows if name in ROWS]:
        figures = in_own_process(run_row, settings[name], args.seed, RUNS if is_timed else 1)
        of_rival = rival.seconds_on(venue)
        ratio = figures.seconds / of_rival
        share = figures.total / best_total(venue, settings[name])
        quality = (f"{share:.2%}", figures.lowest_tenth, figures.gigabytes)
        print_row(name, figures.seconds, of_rival, ratio, *quality)
        lowest_tenth = LOWEST_TENTHS.get((args.share, args.seed), {}).get(name)
        note_quality(targets, name, figures, share_of_bound=share, lowest_tenth=lowest_tenth)
        if is_timed:
            targets.at_most(f"{name}: time / the rival's", ratio, ROWS[name].time_over_rival)
    if COMMAND in args.rows and is_timed:
        time_command(venue, targets)
    targets.finish()


if __name__ == "__main__":
    main()
