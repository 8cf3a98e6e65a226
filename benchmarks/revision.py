"""A revision after 2% of the reviewers drop out, beside a fresh run. Simulated.

python benchmarks/revision.py [cvpr] [aaai]
"""

import logging
import sys
from functools import partial
from itertools import islice

import numpy as np
import workloads
from measure import Targets, print_header, print_row, timed

from matcher_fairseq import Problem, solve
from matcher_fairseq.solvers.warm import warm_up

DROPOUT_CHANCE = 0.02
EXTRA_CHANGES = 100
SETTINGS_USED = 2  # the first ones: plain, and no zero scores
TITLES = (
    "Venue",
    "Dropouts' pairs",
    "Removed",
    "By a fresh run",
    "Seconds",
    "Fresh",
    "Violations",
    f"After {EXTRA_CHANGES} extra",
)


def count_removed(before, after):
    """Return the number of one assignment's pairs that a later one lacks."""
    return len(before.pair_set.without(after.pair_set))


def measure(targets, name, arguments, runs):
    """Match a venue, let some reviewers drop out, and print how a revision and a fresh run do."""
    problem = Problem(**arguments)
    first = solve(problem)
    _, reviewers = problem.shape
    drops_out = np.random.default_rng(0).random(reviewers) < DROPOUT_CHANCE
    loads_left = np.where(drops_out, 0, problem.max_papers)
    today = Problem(**(arguments | {"max_papers": loads_left}))

    fresh_seconds, fresh = timed(partial(solve, today), runs)
    seconds, revised = timed(partial(solve, today, previous=first), runs)
    fairer = solve(today, previous=first, extra_changes=EXTRA_CHANGES)
    print_row(
        name,
        int(first.loads[drops_out].sum()),
        count_removed(first, revised),
        count_removed(first, fresh),
        seconds,
        fresh_seconds,
        revised.wef1_violations,
        fairer.wef1_violations,
    )
    targets.at_most(f"{name}: a revision's time / a fresh run's", seconds / fresh_seconds, 1)


def main():
    """Run the benchmark."""
    logging.disable(logging.WARNING)
    warm_up(["FairSequence"])
    targets = Targets()
    print_header(*TITLES)
    for size in sys.argv[1:] or ("cvpr", "aaai"):
        runs = 5 if size == "cvpr" else 2
        for setting, arguments in islice(workloads.settings(size), SETTINGS_USED):
            measure(targets, f"{size}, {setting}", arguments, runs)
    targets.finish()


if __name__ == "__main__":
    main()
