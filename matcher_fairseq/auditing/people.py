"""Who shares a paper with whom, and who reviews whom, in any assignment."""

import numpy as np

from ..problem import Problem
from ..problem.arrays import blocks
from ..problem.pairs import Pairs
from ..problem.rules import KEEP_APART

# The most (person, person) cells that one step of the count of cycles may fill. More means fewer
# steps, and more memory where everybody is two reviews away from everybody.
CELLS_PER_STEP = 1 << 24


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
