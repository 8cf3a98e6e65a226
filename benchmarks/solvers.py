"""Every solver on the same venues, and FairSequencePlus's time beside FairFlow's.

python benchmarks/solvers.py [DATA_FOLDER]
"""

import logging
import sys
from functools import partial
from pathlib import Path

import workloads
from datasets import REAL_SETS, real_set
from measure import HAS_MATCHER, Targets, print_header, print_row, timed

from matcher_fairseq import Problem, audit, solve
from matcher_fairseq.assignment.submission import Submission
from matcher_fairseq.solvers.baselines.matcher_solvers import Randomization, run_in_matcher
from matcher_fairseq.solvers.warm import warm_up

OURS = ("FairSequencePlus", "FairSequence", "GRRR", "TPMS", "PR4A")
MATCHERS = ("FairFlow", "MinMax") if HAS_MATCHER else ()


def venues():
    for name in REAL_SETS if sys.argv[1:] else ():
        scores, conflicts = real_set(Path(sys.argv[1]), name)
        yield name, Problem(scores, *REAL_SETS[name], conflicts=conflicts)
    scores, conflicts = workloads.dense(*workloads.SIZES["workshop"][:2])
    yield "workshop", Problem(scores, 3, 6, conflicts=conflicts)


def run(problem, solver):
    if solver in OURS:
        return solve(problem, solver)
    return Submission(run_in_matcher(problem, solver, Randomization())[0].pairs, [])


def main():
    logging.disable(logging.WARNING)
    targets = Targets()
    warm_up(OURS)
    print_header("Venue", "Solver", "Of optimum", "Lowest", "Lowest 10%", "Violations", "Seconds")
    for name, problem in venues():
        seconds = {}
        for solver in OURS + MATCHERS:
            seconds[solver], result = timed(partial(run, problem, solver))
            found = audit(problem, result)
            share = f"{found.share_of_optimum:.2%}" if found.valid else "invalid"
            lows = f"{found.min_score:.2f}", f"{found.lowest_decile_mean:.2f}"
            print_row(name, solver, share, *lows, found.wef1_violations, f"{seconds[solver]:.2g}")
        if MATCHERS and problem.shape[0] >= 500:
            ratio = seconds["FairFlow"] / seconds["FairSequencePlus"]
            targets.at_least(f"{name}: FairFlow's time / FairSequencePlus's", ratio, 50)
    targets.finish()


if __name__ == "__main__":
    main()
