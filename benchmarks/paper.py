"""The MIDL tables and plots of Payan and Zick's paper, beside the published figures.

python benchmarks/paper.py DATA_FOLDER [--plots FOLDER]
"""

import argparse
import base64
import logging
from pathlib import Path
from typing import NamedTuple

import numpy as np
from datasets import REAL_SETS, real_set
from instances import solve_in_matcher
from measure import HAS_MATCHER, print_header, print_row, timed

from matcher_fairseq import Problem, audit, estimate_guarantee, solve
from matcher_fairseq.report.charts import charts
from matcher_fairseq.solvers.warm import warm_up

MIDL = REAL_SETS["midl"]
OUR_SOLVERS = ("TPMS", "PR4A", "GRRR", "FairSequence", "CRR", "OpenFairIR")
PLOTS = ("scores.svg", "cumulative.svg", "loads.svg")  # in the order of the report's charts


class PublishedTable(NamedTuple):
    """Figures from the paper."""

    titles: tuple  # of the columns
    rows: dict  # each solver's cells; None is a figure that the paper does not give


PAPERS_SIDE = PublishedTable(
    ("Of optimum", "Lowest", "EF1 violations", "Lowest 10%", "Lowest 25%", "Gini", "Total envy"),
    {
        "FairFlow": ("100%", "0.94", "0", "1.051 ± .072", "1.186 ± .131", ".146", ".501"),
        "TPMS": ("100%", "0.90", "0", None, None, None, None),
        "PR4A": ("98%", "0.92", "0", "1.069 ± .082", "1.211 ± .135", ".127", ".448"),
        "GRRR": ("98%", "0.83", "0", ".995 ± .095", "1.164 ± .157", ".145", ".834"),
        "FairSequence": ("99%", "0.87", "0", "1.040 ± .085", "1.191 ± .139", ".140", ".146"),
    },
)
REVIEWERS_SIDE = PublishedTable(
    ("Reviewers' mean", "Nash", "Lowest", "EF1 violations", "Lowest 10%", "Lowest 25%"),
    {
        "FairFlow": ("-.86", "-.39", "-2.57", "6611", "-2.34 ± .16", "-2.04 ± .27"),
        "TPMS": ("-.86", "-.39", "-2.57", "6560", "-2.34 ± .15", "-2.04 ± .27"),
        "PR4A": ("-.88", "-.40", "-2.60", "6632", "-2.36 ± .15", "-2.10 ± .24"),
        "GRRR": ("-.88", "-.33", "-2.86", "6667", "-2.40 ± .16", "-2.12 ± .27"),
        "FairSequence": ("-.88", "-.39", "-2.77", "6659", "-2.38 ± .18", "-2.07 ± .29"),
    },
)
SECONDS = PublishedTable(("Seconds",), {"GRRR": ("10",), "CRR": ("400",)})
# The paper's estimates of the two numbers in GRRR's guarantee.
PUBLISHED_ALPHA = 0.01
PUBLISHED_GAMMA = 1.21


def mean_and_spread(figures, part, digits):
    """Return the cell for the lowest "decile" or "quartile" of the scores."""
    mean = figures[f"lowest_{part}_mean"]
    deviation = figures[f"lowest_{part}_std"]
    return f"{mean:.{digits}f} ± {deviation:.{digits}f}"


def papers_cells(audited):
    """Return an audit's cells for the table PAPERS_SIDE."""
    figures = audited.to_dict()
    return [
        f"{audited.share_of_optimum:.1%}",
        f"{audited.min_score:.3f}",
        audited.wef1_violations,
        mean_and_spread(figures, "decile", digits=3),
        mean_and_spread(figures, "quartile", digits=3),
        f"{audited.gini:.3f}",
        f"{audited.total_envy:.3f}",
    ]


def reviewers_cells(audited, scores):
    """Return an audit's cells for the table REVIEWERS_SIDE, in which papers are chores."""
    figures = audited.to_dict()["reviewer_side"]
    return [
        f"{figures['mean_score']:.2f}",
        f"{nash_of_chores(audited, scores):.2f}",
        f"{figures['min_score']:.2f}",
        figures["ef1_violations"],
        mean_and_spread(figures, "decile", digits=2),
        mean_and_spread(figures, "quartile", digits=2),
    ]


def nash_of_chores(audited, scores):
    """Return minus the geometric mean of the reviewers' burdens.

    A paper's burden is how far its score is below the highest. The paper does not define this
    figure; counting a reviewer with no burden as 1 gives its values.
    """
    pairs = audited.pair_set
    reviewers = scores.shape[1]
    burdens = np.bincount(pairs.columns, weights=scores.max() - scores[pairs.rows, pairs.columns])
    return -np.exp(np.log(burdens[burdens > 0]).sum() / reviewers)


def print_beside(published, our_rows):
    """Print our cells for each solver, each with any published figure in brackets."""
    print_header("Solver", *published.titles)
    unpublished = [None for _ in published.titles]
    for solver, our_cells in our_rows.items():
        cells = []
        for ours, theirs in zip(our_cells, published.rows.get(solver, unpublished), strict=True):
            cells.append(f"{ours} ({theirs})" if theirs else ours)
        print_row(solver, *cells)


def print_loads(audits):
    """Print how many reviewers each solver gives each number of papers."""
    loads = range(MIDL.load + 1)
    print_header("Reviewers with a load of", *loads)
    for solver, audited in audits.items():
        print_row(solver, *np.bincount(audited.loads, minlength=len(loads)))


def write_plots(audits, folder):
    """Save the first of the report's charts, each of which comes as a data URL."""
    folder.mkdir(parents=True, exist_ok=True)
    drawn = charts(list(audits), list(audits.values()))
    for name, chart in zip(PLOTS, drawn, strict=False):
        _, _, encoded = chart.source.partition(",")
        (folder / name).write_bytes(base64.b64decode(encoded))
    print(f"\nWrote {', '.join(PLOTS)} in {folder}.")


def run_and_audit(problem, solver):
    """Return a solver's seconds, and the audit of its result."""
    if solver in OUR_SOLVERS:
        # On MIDL the paper runs PR4A to its last iteration.
        seconds, result = timed(lambda: solve(problem, solver, iterations=0))
    else:
        seconds, result = timed(lambda: solve_in_matcher(problem, solver))
    return seconds, audit(problem, result)


def print_tables(problem, scores):
    """Run the solvers and print the paper's tables; return each solver's audit."""
    solvers = ("FairFlow", *OUR_SOLVERS) if HAS_MATCHER else OUR_SOLVERS
    seconds = {}
    audits = {}
    for solver in solvers:
        seconds[solver], audits[solver] = run_and_audit(problem, solver)
    with_minimums = Problem(scores, MIDL.demand, MIDL.load, min_papers=2)
    all_audits = dict(audits)
    for solver in ("GRRR", "FairSequence"):
        _, all_audits[f"{solver}, minimums of 2"] = run_and_audit(with_minimums, solver)

    legend = "Published figures are in brackets."
    if not HAS_MATCHER:
        legend += " FairFlow needs the matcher."
    print(legend)
    print_beside(PAPERS_SIDE, {name: papers_cells(all_audits[name]) for name in all_audits})
    print_beside(REVIEWERS_SIDE, {name: reviewers_cells(audits[name], scores) for name in solvers})
    print_beside(SECONDS, {name: [f"{seconds[name]:.2g}"] for name in solvers})
    print_loads(audits)
    return audits


def main():
    """Run the benchmark."""
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path)
    parser.add_argument("--plots", type=Path, default=Path("midl-plots"))
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    warm_up(OUR_SOLVERS)

    scores, _ = real_set(args.data, "midl")
    problem = Problem(scores, MIDL.demand, MIDL.load)
    audits = print_tables(problem, scores)
    estimate = estimate_guarantee(problem)
    print(
        f"\nalpha {estimate.alpha:.2f} ({PUBLISHED_ALPHA}), "
        f"gamma {estimate.gamma:.2f} ({PUBLISHED_GAMMA})"
    )
    write_plots(audits, args.plots)


if __name__ == "__main__":
    main()
