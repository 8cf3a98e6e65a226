"""How the reviewers fare: their loads, their scores, and their envy of each other."""

import numpy as np

from ..kernels.jit import inlined, kernel
from ..kernels.rows import Rows, by_reviewer
from ..problem import Problem
from ..problem.arrays import Floats, Ints
from ..problem.pairs import Pairs
from .figures import ReviewerScores, ReviewerSide
from .ledger import Ledger, close_account, empty_ledger, enter_scores
from .statistics import describe


def reviewers_by_load(loads: Ints) -> dict[int, int]:
    """Return how many reviewers have each load that occurs, the lowest load first."""
    counts = np.bincount(loads).tolist()
    return {load: count for load, count in enumerate(counts) if count > 0}


def mean_scores(problem: Problem, pairs: Pairs) -> Floats:
    """Return each reviewer's mean score for their papers, or NaN if they have none."""
    loads = pairs.per_column()
    scores = problem.scores.at(pairs.rows, pairs.columns)
    totals = np.bincount(pairs.columns, weights=scores, minlength=pairs.width)
    return np.where(loads > 0, totals / np.maximum(loads, 1), np.nan)


def reviewer_scores(means: Floats, loads: Ints) -> ReviewerScores:
    """Describe the mean scores of the reviewers who have a paper, and count the others."""
    return ReviewerScores(
        without_papers=int(np.count_nonzero(loads == 0)), statistics=describe(means[loads > 0])
    )


def reviewer_side(problem: Problem, pairs: Pairs) -> ReviewerSide:
    """Judge the reviewers' side as Payan and Zick's appendix does.

    A review is a chore, worth its score less the venue's highest, and so never more than 0.
    """
    top_score = float(problem.scores.highest.max())
    loads = pairs.per_column()
    chores = problem.scores.at(pairs.rows, pairs.columns) - top_score
    totals = np.bincount(pairs.columns, weights=chores, minlength=len(loads)).astype(np.float64)
    worst_chores = np.zeros(len(loads))
    np.minimum.at(worst_chores, pairs.columns, chores)
    rounding = problem.scores.tolerances.max() * loads
    bars = np.where(loads > 0, totals - worst_chores + rounding, np.inf)
    violations = count_reviewer_envy(
        by_reviewer(problem), empty_ledger(pairs), bars, top_score, np.bincount(loads)
    )
    return ReviewerSide(statistics=describe(totals), ef1_violations=violations)


@kernel
def count_reviewer_envy(
    rows: Rows, ledger: Ledger, bars: Floats, top_score: float, load_counts: Ints
) -> int:
    """Count the ordered pairs of reviewers in which the other's chores beat the judge's bar.

    A bar is the worth of the judge's own chores without the worst; it is infinite for one who has
    none. `load_counts` says how many reviewers have each load.
    """
    default_chore = rows.default - top_score
    violations = 0
    for judge in range(len(bars)):
        bar = bars[judge]
        if bar == np.inf:
            continue
        # Count as if the judge had no stored score, and then correct that for the reviewers met.
        violations += _envied_at_default(load_counts, ledger.sizes[judge], default_chore, bar)
        for index in range(enter_scores(rows, ledger, judge)):
            other = ledger.visited[index]
            total, _ = close_account(rows, ledger, other)
            if other == judge:
                continue
            load = ledger.sizes[other]
            is_envied = total - load * top_score > bar
            was_counted = load * default_chore > bar
            # Two `if`s would be hard to predict, and make this kernel over a quarter slower.
            violations += int(is_envied) - int(was_counted)
    return violations


@inlined
def _envied_at_default(load_counts: Ints, own_load: int, default_chore: float, bar: float) -> int:
    """Count the other reviewers who would beat the bar if all their papers had the default."""
    envied = 0
    for load in range(len(load_counts)):
        if load * default_chore > bar:
            envied += load_counts[load]
    if own_load * default_chore > bar:
        envied -= 1
    return envied
