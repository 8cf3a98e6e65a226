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

EXTRA = 100


def removed(before, after):
    return len(before.pair_set.without(after.pair_set))


def measure(name, arguments, repeats, targets):
    problem = Problem(**arguments)
    first, stays = solve(problem), np.random.default_rng(0).random(problem.shape[1]) >= 0.02
    today = Problem(**arguments | {"max_papers": problem.max_papers * stays})
    fresh_seconds, fresh = timed(partial(solve, today), repeats)
    seconds, revised = timed(partial(solve, today, previous=first), repeats)
    fairer = solve(today, previous=first, extra_changes=EXTRA)
    counts = first.loads[~stays].sum(), removed(first, revised), removed(first, fresh)
    envy = revised.wef1_violations, fairer.wef1_violations
    print_row(name, *map(int, counts), seconds, fresh_seconds, *envy)
    targets.at_most(f"{name}: a revision's time / a fresh run's", seconds / fresh_seconds, 1)


def main():
    logging.disable(logging.WARNING)
    warm_up(["FairSequence"])
    targets, removals = Targets(), ("Dropouts' pairs", "Removed", "By a fresh run")
    print_header("Venue", *removals, "Seconds", "Fresh", "Violations", f"After {EXTRA} extra")
    for size in sys.argv[1:] or ("cvpr", "aaai"):
        for name, arguments in islice(workloads.settings(size, 0), 2):
            measure(f"{size}, {name}", arguments, 5 if size == "cvpr" else 2, targets)
    targets.finish()


if __name__ == "__main__":
    main()
