"""How the reviewers fare: their loads, scores and envy; and who reviews with whom, or whom."""

import numpy as np

from ..kernels.jit import inlined, kernel
from ..kernels.rows import Rows, by_reviewer
from ..problem import Problem
from ..problem.arrays import Floats, Ints, blocks
from ..problem.pairs import Pairs
from ..problem.rules import KEEP_APART
from .envy import Ledger, close_account, empty_ledger, enter_scores
from .figures import ReviewerScores, ReviewerSide, describe

# The most (person, person) cells that one step of the count of cycles may fill. More means fewer
# steps, and more memory where everybody is two reviews away from everybody.
CELLS_PER_STEP = 1 << 24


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


def diversity(problem: Problem, pairs: Pairs) -> float | None:
    """Return the distinct known labels per review, averaged over the papers that have a reviewer.

    Papers with demand 0 are left out. It is None without labels, or without any such paper.
    """
    if problem.diversity is None:
        return None
    has_demand = problem.demands[pairs.rows] > 0
    return problem.diversity.reached_by(pairs.only(has_demand))


def coauthors_together(problem: Problem, pairs: Pairs) -> int | None:
    """Count each (paper, couple) in which both review the paper; None if couples are unknown.

    The couples are those to be kept apart. If there is none, they are any two reviewers who wrote
    a submission together.
    """
    couples = _couples_kept_apart(problem)
    if not couples:
        if problem.rules.authors is None:
            return None
        couples = _couples_of_authors(problem.rules.authors)
    positions, partners = couples.expand(pairs.columns)
    return int(np.count_nonzero(pairs.contains(pairs.rows[positions], partners)))


def cycles_of_two(problem: Problem, pairs: Pairs) -> int | None:
    """Count the couples who review each other's papers; None if the authors are unknown."""
    if problem.rules.authors is None:
        return None
    reviewed = _who_reviews_whom(problem.rules.authors, pairs)
    is_returned = reviewed.contains(reviewed.columns, reviewed.rows)
    return int(np.count_nonzero(is_returned)) // 2  # each is found from both its people


def cycles_of_three(problem: Problem, pairs: Pairs) -> int | None:
    """Count the cycles in which A reviews B, B reviews C and C reviews A; None without authors.

    Three people count once for each direction in which they form a cycle.
    """
    if problem.rules.authors is None:
        return None
    from scipy.sparse import csr_array  # slow to import

    reviewed = _who_reviews_whom(problem.rules.authors, pairs)
    ones = np.ones(len(reviewed), np.int64)
    reviews = csr_array((ones, reviewed.columns, reviewed.starts), shape=reviewed.shape)
    is_reviewed_by = reviews.T.tocsr()
    round_trips = 0
    for people in blocks(*reviewed.shape, cells=CELLS_PER_STEP):
        ways_in_two_steps = reviews[people] @ reviews
        round_trips += int(ways_in_two_steps.multiply(is_reviewed_by[people]).sum())
    return round_trips // 3  # each is found from all its people


def _couples_kept_apart(problem: Problem) -> Pairs:
    """Return the couples who must not share a paper, each once, as (reviewer, reviewer)."""
    members = [group.members for group in problem.rules.groups if group.kind == KEEP_APART]
    ones, others = np.array(members, np.int64).reshape(-1, 2).T
    reviewers = problem.shape[1]
    return Pairs.of(ones, others, (reviewers, reviewers))


def _couples_of_authors(authors: Pairs) -> Pairs:
    """Return the couples who wrote a submission together, each once, as (reviewer, reviewer)."""
    positions, others = authors.expand(authors.rows)
    ones = authors.columns[positions]
    is_in_order = ones < others
    return Pairs.of(ones[is_in_order], others[is_in_order], (authors.width, authors.width))


def _who_reviews_whom(authors: Pairs, pairs: Pairs) -> Pairs:
    """Return each (reviewer, author) of two people in which one reviews a paper by the other."""
    positions, reviewed = authors.expand(pairs.rows)
    reviewers = pairs.columns[positions]
    is_another = reviewers != reviewed  # an invalid assignment may give people their own papers
    return Pairs.of(reviewers[is_another], reviewed[is_another], (authors.width, authors.width))
