"""The audit's speed, and its figures on MIDL for comparison with the paper's tables.

python benchmarks/audit.py [DATA_FOLDER]
"""

import logging
import sys
from pathlib import Path

import workloads
from datasets import real_set
from measure import Targets, print_header, print_row, timed
from solvers import MATCHERS, run

from matcher_fairseq import Problem, audit, solve
from matcher_fairseq.auditing.summary.tables import headline_cells

COLUMNS = (
    "Of optimum",
    "Lowest",
    "Lowest 10%",
    "Lowest 25%",
    "Gini",
    "Total envy",
    "WEF1 violations",
)


def midl_rows(folder):
    scores = real_set(folder, "midl")[0]
    print_header("Solver", "Min papers", *COLUMNS, "Reviewers' EF1 violations")
    rows = [(solver, 0) for solver in ("TPMS", *MATCHERS[:1], "PR4A", "GRRR", "FairSequence")]
    for solver, least in [*rows, ("GRRR", 2), ("FairSequence", 2)]:
        problem = Problem(scores, 3, 4, min_papers=least)
        figures = audit(problem, run(problem, solver)).to_dict()
        cells = headline_cells(figures)
        print_row(
            solver, least, *map(cells.get, COLUMNS), figures["reviewer_side"]["ef1_violations"]
        )


def main():
    logging.disable(logging.WARNING)
    targets = Targets()
    if sys.argv[1:]:
        midl_rows(Path(sys.argv[1]))
    scores, conflicts = workloads.dense(*workloads.SIZES["cvpr18"][:2])
    problem = Problem(scores, 3, 6, conflicts=conflicts)
    assignment = solve(problem)
    targets.at_most(
        "cvpr18: paper-side statistics (s)", timed(lambda: audit(problem, assignment), 3)[0], 2
    )
    targets.finish()


if __name__ == "__main__":
    main()
