"""Alternates: the best reviewers that each paper did not get."""

import numpy as np

from ..assignment import Assignment
from ..kernels.bundles import bundles_of, loads_of
from ..kernels.rows import rows_of
from ..kernels.rulebook import new_rulebook
from ..kernels.shortlists import fill_first_pages, new_shortlists
from ..problem.draw import Available
from ..problem.eligibility import available_pairs
from .options import whole_numbers


def alternates(assignment: Assignment, count: int) -> list[list[int]]:
    """Return for each paper up to `count` reviewers that it does not have, best first.

    None is in conflict, has a maximum of 0, is barred by the rules or was left out of a draw. An
    alternate may score 0, and may already have all the papers that they take.

    Raises:
        InputError: If `count` is not a whole number, 0 or more.
    """
    whole_numbers(0).check(count, "The number of alternates")
    problem = assignment.problem
    papers, reviewers = problem.shape
    if count == 0:
        return [[] for _ in range(papers)]

    # The alternates are the shortlists that the papers would draw up for one more pick, if every
    # reviewer had no papers and no minimum.
    rows = rows_of(problem.scores, _unassigned_pairs(assignment), allow_zero=True)
    bundles = bundles_of(problem, assignment.pair_set, new_rulebook(problem))
    zeros = np.zeros(reviewers, np.int64)
    loads = loads_of(zeros, zeros, problem.max_papers, 0)
    shortlists = new_shortlists(papers, min(count, reviewers))
    fill_first_pages(rows, bundles, loads, shortlists)

    padded = shortlists.reviewers.tolist()
    return [row[:size] for row, size in zip(padded, shortlists.sizes, strict=True)]


def _unassigned_pairs(assignment: Assignment) -> Available:
    """Return the pairs that the solver could have used, and did not."""
    draw = assignment.draw
    available = draw.available if draw else available_pairs(assignment.problem)
    return available.settled(assignment.pair_set, is_available=False)


def usable_alternates(assignment: Assignment, offered: dict[int, list[int]]) -> list[list[int]]:
    """Return another solver's alternates, less those in conflict or with a maximum of 0.

    `offered` has reviewer indices by paper index. A paper that it leaves out gets none.
    """
    problem = assignment.problem
    usable = []
    for paper in range(problem.shape[0]):
        reviewers = np.array(offered.get(paper, []), np.int64)
        is_conflict = problem.conflicts.contains(paper, reviewers)
        takes_papers = problem.max_papers[reviewers] > 0
        usable.append(reviewers[takes_papers & ~is_conflict].tolist())
    return usable
