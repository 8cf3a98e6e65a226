"""Emergency reviewers: the best people with room, or else the shortest chain of swaps."""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from ..assignment.seats import NOBODY, Move, Seats
from ..assignment.submission import Submission
from ..errors import InputError
from ..problem import Problem
from ..problem.variants import with_bounds
from .explain import index_of

Suggestion = dict[str, Any]


def for_paper(problem: Problem, given: Submission, name: str, count: int) -> list[Suggestion]:
    return [_suggest(Seats(problem, given.pairs), index_of(problem, "paper", name), count)]


def for_dropout(problem: Problem, given: Submission, name: str, count: int) -> list[Suggestion]:
    """Each paper's first suggestion counts as taken, so that all the first ones work together."""
    stray = [paper for paper, reviewer in given.strays if reviewer == name]
    papers = [problem.papers.index(paper) for paper in stray if paper in problem.papers]
    pairs = given.pairs
    if not stray:
        reviewer = index_of(problem, "reviewer", name)
        # A forced pair, such as a review that is already written, stays.
        goes = (pairs.columns == reviewer) & ~problem.forced.contains(pairs.rows, pairs.columns)
        papers, pairs = pairs.rows[goes].tolist(), pairs.only(~goes)
        is_other = np.arange(problem.shape[1]) != reviewer
        problem = with_bounds(problem, max_papers=problem.max_papers * is_other)
    if not papers:
        raise InputError(f"Reviewer {name} has no paper in this assignment that is not kept.")
    seats = Seats(problem, pairs)
    return [_suggest(seats, paper, count) for paper in papers]


def _suggest(seats: Seats, paper: int, count: int) -> Suggestion:
    problem, candidates = seats.problem, seats.candidates(paper)
    free = candidates[seats.has_room(candidates)].tolist()
    best = list(islice((r for r in free if seats.keeps_rules(paper, NOBODY, r)), max(count, 1)))
    entries = [_entry(seats, paper, reviewer) for reviewer in best]
    chain = [] if best else next(_chains(seats, paper), [])
    steps = [
        {
            "paper": problem.papers[on],
            "replaces": None if old == NOBODY else problem.reviewers[old],
            **_entry(seats, on, new),
        }
        for on, old, new in reversed(chain)
    ]
    seats.try_moves([(paper, NOBODY, best[0])] if best else chain)
    return {"paper": problem.papers[paper], "reviewers": entries, "chain": steps}


def _entry(seats: Seats, paper: int, reviewer: int) -> Suggestion:
    problem = seats.problem
    return {
        "reviewer": problem.reviewers[reviewer],
        "score": float(problem.scores.at(paper, reviewer)),
        "load": int(seats.loads[reviewer]),
        "max_papers": int(problem.max_papers[reviewer]),
    }


def _chains(seats: Seats, first: int) -> Iterator[list[Move]]:
    """Breadth first, so the shortest come first. Each starts with the reviewer who has room."""
    queue: deque[tuple[int, int, list[Move]]] = deque([(first, NOBODY, [])])
    seen = np.zeros(seats.problem.shape[1], np.bool_)
    while queue:
        paper, old, later = queue.popleft()
        candidates = seats.candidates(paper)
        for new in candidates[~seen[candidates]].tolist():
            moves = [(paper, old, new), *later]
            if not seats.keeps_rules(*moves[0]):
                continue
            if not seats.has_room(new):
                seen[new], used = True, {move[0] for move in moves}
                holders = (p for p in seats.papers[new] if p not in used)
                queue.extend((p, new, moves) for p in holders if seats.is_movable(p, new))
            elif seats.try_moves(moves):
                seats.undo(moves)
                yield moves
