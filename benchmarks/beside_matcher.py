"""Our solvers beside the matcher's, on as much of the venue of real abstracts as those can solve.

python benchmarks/beside_matcher.py VECTORS    # as for headline.py; it needs the matcher
"""

import logging
import sys

import abstracts
from measure import Targets, print_header
from solvers import TITLES, measure, print_solver

from matcher_fairseq import Problem
from matcher_fairseq.solvers.warm import warm_up

SHARE = 0.03  # of the papers and of the reviewers. With more, FairFlow takes many minutes.
OURS = ("FairSequencePlus", "FairSequence")
THE_MATCHERS = ("FairSequenceBuiltin", "FairFlow", "MinMax")


def main():
    """Run the benchmark."""
    logging.disable(logging.WARNING)
    targets = Targets()
    settings = abstracts.settings(abstracts.venue(sys.argv[1], SHARE))
    problem = Problem(**settings["default"])
    venue = "{} x {}".format(*problem.shape)
    warm_up(OURS)

    print_header("Venue", "Solver", *TITLES)
    results = {solver: measure(problem, solver) for solver in (*OURS, *THE_MATCHERS)}
    plus = results["FairSequencePlus"]
    for solver, figures in results.items():
        print_solver(venue, solver, figures, plus)
    targets.at_most("FairSequencePlus's violations", plus["wef1_violations"], 0)
    ratio = results["FairFlow"]["seconds"] / plus["seconds"]
    targets.at_least("FairFlow's time / FairSequencePlus's", ratio, 50)
    targets.finish()


if __name__ == "__main__":
    main()
