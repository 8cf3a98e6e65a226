"""The MIDL tables and plots of Payan and Zick's paper, beside the published figures.

python benchmarks/paper.py DATA_FOLDER [--plots FOLDER]
"""

import argparse
import base64
import logging
from functools import partial
from pathlib import Path

import numpy as np
from datasets import real_set
from measure import HAS_MATCHER, print_header, print_row, timed
from solvers import run

from matcher_fairseq import Problem, audit, estimate_guarantee, solve
from matcher_fairseq.report.charts import charts
from matcher_fairseq.solvers.warm import warm_up

OURS = ("TPMS", "PR4A", "GRRR", "FairSequence", "CRR", "OpenFairIR")
PLOTS = ("scores.svg", "cumulative.svg", "loads.svg")  # in the order of the report's charts

# Per table: its columns, and the published rows. None is a figure that the paper does not give.
PAPERS = (
    ("Of optimum", "Lowest", "EF1 violations", "Lowest 10%", "Lowest 25%", "Gini", "Total envy"),
    {
        "FairFlow": ("100%", "0.94", "0", "1.051 ± .072", "1.186 ± .131", ".146", ".501"),
        "TPMS": ("100%", "0.90", "0", None, None, None, None),
        "PR4A": ("98%", "0.92", "0", "1.069 ± .082", "1.211 ± .135", ".127", ".448"),
        "GRRR": ("98%", "0.83", "0", ".995 ± .095", "1.164 ± .157", ".145", ".834"),
        "FairSequence": ("99%", "0.87", "0", "1.040 ± .085", "1.191 ± .139", ".140", ".146"),
    },
)
REVIEWERS = (
    ("Reviewers' mean", "Nash", "Lowest", "EF1 violations", "Lowest 10%", "Lowest 25%"),
    {
        "FairFlow": ("-.86", "-.39", "-2.57", "6611", "-2.34 ± .16", "-2.04 ± .27"),
        "TPMS": ("-.86", "-.39", "-2.57", "6560", "-2.34 ± .15", "-2.04 ± .27"),
        "PR4A": ("-.88", "-.40", "-2.60", "6632", "-2.36 ± .15", "-2.10 ± .24"),
        "GRRR": ("-.88", "-.33", "-2.86", "6667", "-2.40 ± .16", "-2.12 ± .27"),
        "FairSequence": ("-.88", "-.39", "-2.77", "6659", "-2.38 ± .18", "-2.07 ± .29"),
    },
)
SECONDS = ("Seconds",), {"GRRR": ("10",), "CRR": ("400",)}
ALPHA, GAMMA = 0.01, 1.21


def lowest_parts(figures, digits):
    return [
        f"{figures[f'lowest_{part}_mean']:.{digits}f} ± {figures[f'lowest_{part}_std']:.{digits}f}"
        for part in ("decile", "quartile")
    ]


def papers_side(found):
    figures = found.to_dict()
    head = f"{found.share_of_optimum:.1%}", f"{found.min_score:.3f}", found.wef1_violations
    return *head, *lowest_parts(figures, 3), f"{found.gini:.3f}", f"{found.total_envy:.3f}"


def nash_of_chores(found, scores):
    """The paper does not define it. Counting a reviewer with no paper as 1 gives its figures."""
    pairs = found.pair_set
    burdens = np.bincount(pairs.columns, scores.max() - scores[pairs.rows, pairs.columns])
    return -np.exp(np.log(burdens[burdens > 0]).sum() / scores.shape[1])


def reviewers_side(found, scores):
    side = found.to_dict()["reviewer_side"]
    head = side["mean_score"], nash_of_chores(found, scores), side["min_score"]
    return *(f"{figure:.2f}" for figure in head), side["ef1_violations"], *lowest_parts(side, 2)


def print_beside(table, rows):
    titles, published = table
    print_header("Solver", *titles)
    for name, cells in rows.items():
        pairs = zip(cells, published.get(name, [None] * len(titles)), strict=True)
        print_row(name, *(f"{ours} ({theirs})" if theirs else ours for ours, theirs in pairs))


def timed_audit(problem, solver):
    """On MIDL the paper runs PR4A to its last iteration."""
    work = partial(solve, iterations=0) if solver in OURS else run
    seconds, result = timed(partial(work, problem, solver))
    return seconds, audit(problem, result)


def write_plots(audits, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, chart in zip(PLOTS, charts(list(audits), list(audits.values())), strict=False):
        (folder / name).write_bytes(base64.b64decode(chart.source.partition(",")[2]))
    print(f"\nWrote {', '.join(PLOTS)} in {folder}.")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path)
    parser.add_argument("--plots", type=Path, default=Path("midl-plots"))
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    warm_up(OURS)
    scores = real_set(args.data, "midl")[0]
    problem, with_minimums = Problem(scores, 3, 4), Problem(scores, 3, 4, min_papers=2)
    runs = {name: timed_audit(problem, name) for name in ("FairFlow",) * HAS_MATCHER + OURS}
    audits = {name: found for name, (_, found) in runs.items()}
    bounded = {
        f"{name}, minimums of 2": timed_audit(with_minimums, name)[1]
        for name in ("GRRR", "FairSequence")
    }
    print("Published figures are in brackets." + " FairFlow needs the matcher." * (not HAS_MATCHER))
    print_beside(PAPERS, {name: papers_side(found) for name, found in (audits | bounded).items()})
    print_beside(REVIEWERS, {name: reviewers_side(found, scores) for name, found in audits.items()})
    print_beside(SECONDS, {name: [f"{seconds:.2g}"] for name, (seconds, _) in runs.items()})
    print_header("Reviewers with a load of", *range(5))
    for name, found in audits.items():
        print_row(name, *np.bincount(found.loads, minlength=5))
    estimate = estimate_guarantee(problem)
    print(f"\nalpha {estimate.alpha:.2f} ({ALPHA}), gamma {estimate.gamma:.2f} ({GAMMA})")
    write_plots(audits, args.plots)


if __name__ == "__main__":
    main()
