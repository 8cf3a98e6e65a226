"""Every solver on the same venues, FairSequencePlus's time beside FairFlow's, and the audit's.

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
from matcher_fairseq.solvers.baselines.matcher_solvers import run_in_matcher
from matcher_fairseq.solvers.options import Options
from matcher_fairseq.solvers.table import SOLVERS
from matcher_fairseq.solvers.warm import warm_up

OURS = ("FairSequencePlus", "FairSequence", "GRRR", "TPMS", "PR4A", "CRR", "OpenFairIR")
MATCHERS = ("FairFlow", "MinMax") if HAS_MATCHER else ()
MOST_SECONDS = {"midl": {"CRR": 1, "OpenFairIR": 2}, "cvpr": {"CRR": 120, "OpenFairIR": 300}}
COLUMNS = ("Of optimum", "Lowest", "Lowest 10%", "Gini", "Violations", "Seconds", "Beats Plus on")
HIGH_IS_GOOD = (
    "welfare",
    "min_score",
    "lowest_decile_mean",
    "lowest_quartile_mean",
    "nash_welfare",
)
LOW_IS_GOOD = ("gini", "total_envy", "wef1_violations", "seconds")


def simulated(name):
    scores, conflicts = workloads.dense(*workloads.SIZES[name][:2])
    return Problem(scores, 3, 6, conflicts=conflicts)


def venues():
    for name in REAL_SETS if sys.argv[1:] else ():
        scores, conflicts = real_set(Path(sys.argv[1]), name)
        yield name, Problem(scores, *REAL_SETS[name], conflicts=conflicts)
    yield "workshop", simulated("workshop")
    yield "cvpr", simulated("cvpr")


def run(problem, solver):
    if solver in OURS:
        return solve(problem, solver)
    return Submission(run_in_matcher(problem, SOLVERS[solver], Options())[0].pairs, [])


def measure(problem, solver):
    seconds, result = timed(partial(run, problem, solver))
    return audit(problem, result).to_dict() | {"seconds": seconds}


def better_figures(one, other):
    signs = dict.fromkeys(HIGH_IS_GOOD, 1) | dict.fromkeys(LOW_IS_GOOD, -1)
    return [
        key for key, sign in signs.items() if sign * ((one[key] or 0) - (other[key] or 0)) > 1e-9
    ]


def print_rows(name, problem, solvers):
    """Returns each solver's seconds."""
    rows = {solver: measure(problem, solver) for solver in solvers}
    for solver, row in rows.items():
        share = f"{row['share_of_optimum']:.2%}" if row["valid"] else "invalid"
        lows = (f"{row[key]:.3f}" for key in ("min_score", "lowest_decile_mean", "gini"))
        better = ", ".join(better_figures(row, rows["FairSequencePlus"]))
        print_row(
            name, solver, share, *lows, row["wef1_violations"], f"{row['seconds']:.2g}", better
        )
    return {solver: row["seconds"] for solver, row in rows.items()}


def main():
    logging.disable(logging.WARNING)
    targets = Targets()
    warm_up(OURS)
    print_header("Venue", "Solver", *COLUMNS)
    for name, problem in venues():
        theirs = MATCHERS if name != "cvpr" else ()
        seconds = print_rows(name, problem, OURS + theirs)
        for solver, most in MOST_SECONDS.get(name, {}).items():
            targets.at_most(f"{name}: {solver} (s)", seconds[solver], most)
        if theirs and problem.shape[0] >= 500:
            ratio = seconds["FairFlow"] / seconds["FairSequencePlus"]
            targets.at_least(f"{name}: FairFlow's time / FairSequencePlus's", ratio, 50)
    largest = simulated("cvpr18")
    auditing = timed(partial(audit, largest, solve(largest)), 3)[0]
    targets.at_most("cvpr18: the audit's paper-side statistics (s)", auditing, 2)
    targets.finish()


if __name__ == "__main__":
    main()
