"""The best reviewers that each paper did not get."""

import numpy as np

from ..assignment import Assignment
from ..kernels.bundles import bundles_of, loads_of
from ..kernels.rows import rows_of
from ..kernels.rulebook import new_rulebook
from ..kernels.shortlists import fill_first_pages, new_shortlists
from ..problem.eligibility import available_pairs
from .options import whole_numbers


def alternates(assignment: Assignment, count: int) -> list[list[int]]:
    """Best first. None is in conflict, has a maximum of 0, is barred by rules or was not drawn."""
    whole_numbers(0).check(count, "The number of alternates")
    problem = assignment.problem
    papers, reviewers = problem.shape
    if count == 0:
        return [[] for _ in range(papers)]
    available = assignment.draw.available if assignment.draw else available_pairs(problem)
    rows = rows_of(
        problem.scores, available.settled(assignment.pair_set, is_available=False), allow_zero=True
    )
    nobody = np.zeros(reviewers, np.int64)
    lists = new_shortlists(papers, min(count, reviewers))
    loads = loads_of(nobody, nobody, problem.max_papers, 0)
    fill_first_pages(
        rows, bundles_of(problem, assignment.pair_set, new_rulebook(problem)), loads, lists
    )
    return [row[:size] for row, size in zip(lists.reviewers.tolist(), lists.sizes, strict=True)]


def usable_alternates(assignment: Assignment, offered: dict[int, list[int]]) -> list[list[int]]:
    """Another solver's alternates, held to the same promise."""
    problem, usable = assignment.problem, []
    for paper in range(problem.shape[0]):
        reviewers = np.array(offered.get(paper, []), np.int64)
        barred = problem.conflicts.contains(paper, reviewers) | (problem.max_papers[reviewers] == 0)
        usable.append(reviewers[~barred].tolist())
    return usable
