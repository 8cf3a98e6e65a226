"""The largest conferences' whole job, on a venue of real abstracts, beside one plain flow.

python benchmarks/headline.py GENERATOR [--share 0.2] [--seed 1] [--rows default rules]

GENERATOR is the script `abstracts.py`, which makes the venue from other people's data and so is not
shipped. The time targets hold at full size, and the others at a fifth too.
"""

import argparse
import logging
import resource
import runpy
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import plain_flow
from measure import Targets, peak_gigabytes, print_header, print_row, timed

from matcher_fairseq import Problem, audit, solve
from matcher_fairseq.solvers.warm import warm_up

WHOLE_JOB = "whole job"
REGION_REWARD = 0.05
LEAST_DIVERSITY = 0.72
MOST_GIGABYTES = 3


class Wanted(NamedTuple):
    """The targets of one row."""

    time_over_flow: float
    share_of_bound: float


ROWS = {
    "default": Wanted(time_over_flow=0.75, share_of_bound=0.995),
    "rules": Wanted(time_over_flow=1.5, share_of_bound=0.99),
    "limit 0.9": Wanted(time_over_flow=3, share_of_bound=0.988),
    "limit 0.5": Wanted(time_over_flow=3, share_of_bound=0.988),
    WHOLE_JOB: Wanted(time_over_flow=3, share_of_bound=0.98),
}

# The lowest tenth's mean score per review that a row must come within 1% of, by share and seed.
# These are what a search from FairSequence's result reaches, at a far lower total.
LOWEST_TENTHS = {
    (1.0, 0): {"default": 0.5161, "rules": 1.0650, "limit 0.9": 1.0332, "limit 0.5": 0.8905},
    (0.2, 0): {"default": 0.4827, "rules": 1.0544, "limit 0.9": 1.0227, "limit 0.5": 0.8910},
    (0.2, 1): {"default": 0.4782, "rules": 1.0549, "limit 0.9": 1.0181, "limit 0.5": 0.8867},
    (0.2, 2): {"default": 0.4746, "rules": 1.0557, "limit 0.9": 1.0228, "limit 0.5": 0.8878},
}


class RowFigures(NamedTuple):
    """What one run gave."""

    seconds: float  # for making the problem and solving it
    gigabytes: float
    total: float
    lowest_tenth: float  # per review
    violations: int
    diversity: float | None


def settings_of(generator, venue, seed):
    """Return the arguments of `Problem` for each row."""
    settings = dict(generator["settings"](venue, seed))
    settings[WHOLE_JOB] = settings["limit 0.9"] | {
        "scores": venue.scores,
        "keep_apart": venue.coauthors,
        "diversity": [None if region < 0 else region for region in venue.regions.tolist()],
        "diversity_reward": REGION_REWARD,
    }
    return settings


def run_row(arguments, seed):
    """Solve one row, with its kernels compiled, and return its figures."""
    logging.disable(logging.WARNING)
    has_limits = "probability_limits" in arguments
    solver = "FairRandomized" if has_limits else "FairSequencePlus"
    warm_up([solver], with_rules="institutions" in arguments)
    seconds, result = timed(lambda: solve(Problem(**arguments), solver, seed=seed))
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


def in_own_process(function, *arguments, **keywords):
    """Call a function in a fresh process, so that the peak memory is its own."""
    with ProcessPoolExecutor(1, mp_context=get_context("forkserver")) as pool:
        return pool.submit(function, *arguments, **keywords).result()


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


def main():
    """Run the benchmark."""
    parser = argparse.ArgumentParser()
    parser.add_argument("generator")
    parser.add_argument("--share", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS))
    args = parser.parse_args()
    targets = Targets()
    in_own_process(int)  # starts the process that makes the others, while this one is still small
    generator = runpy.run_path(args.generator)
    venue = generator["venue"](args.share, args.seed)
    settings = settings_of(generator, venue, args.seed)

    flow_seconds = timed(lambda: best_total(venue, settings["default"])).seconds
    print(f"The plain flow takes {flow_seconds:.3g} s.")
    print_header("Row", "Seconds", "/ flow's", "Of the bound", "Lowest tenth", "Peak GB")
    for name in args.rows:
        figures = in_own_process(run_row, settings[name], args.seed)
        share = figures.total / best_total(venue, settings[name])
        ratio = figures.seconds / flow_seconds
        print_row(
            name, figures.seconds, ratio, f"{share:.2%}", figures.lowest_tenth, figures.gigabytes
        )
        lowest_tenth = LOWEST_TENTHS.get((args.share, args.seed), {}).get(name)
        note_quality(targets, name, figures, share_of_bound=share, lowest_tenth=lowest_tenth)
        if args.share == 1:
            targets.at_most(f"{name}: time / the plain flow's", ratio, ROWS[name].time_over_flow)
    targets.finish()


if __name__ == "__main__":
    main()
