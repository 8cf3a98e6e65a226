"""Emergency reviewers: the best people with room, or else the shortest chain of swaps.

In a chain, someone with room takes over a paper from a full reviewer, who is then free to take over
another paper, and so on, until the last one can take the paper in need.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..assignment.submission import Submission
from ..errors import InputError
from ..messages.notices import General, Notice
from ..problem import Problem
from ..problem.pairs import Pairs
from ..problem.variants import with_bounds
from .explain import paper_index, reviewer_index
from .figures import FLATTENED, PlainDict, Record
from .seats import NOBODY, SeatChange, Seats


@dataclass(frozen=True, kw_only=True)
class SuggestedReviewer(Record):
    """Someone who could take a paper."""

    reviewer: str
    score: float  # for that paper
    load: int  # before the suggestion is followed
    max_papers: int


@dataclass(frozen=True, kw_only=True)
class ChainStep(Record):
    """One swap of a chain: a reviewer joins a paper, in place of another or in its open seat."""

    paper: str
    replaces: str | None
    newcomer: SuggestedReviewer = field(metadata=FLATTENED)


@dataclass(frozen=True, kw_only=True)
class Suggestion(Record):
    """How one paper can get one more reviewer. If both lists are empty, no way was found.

    Attributes:
        paper: The paper in need.
        reviewers: The best eligible people with room, the best first.
        chain: If there are none, the shortest chain of swaps, from the paper in need onward.
    """

    paper: str
    reviewers: tuple[SuggestedReviewer, ...]
    chain: tuple[ChainStep, ...]


def for_papers(
    problem: Problem, given: Submission, names: Sequence[str], count: int
) -> list[Suggestion]:
    """Return a suggestion of up to `count` reviewers for each paper with one of these ids.

    Each paper's first choice counts as taken, so that all the first ones work together.

    Raises:
        InputError: If there is no such paper.
    """
    papers = [paper_index(problem, name) for name in names]
    seats = Seats(problem, given.pairs)
    return [_suggest_and_seat(seats, paper, count) for paper in papers]


def for_dropout(problem: Problem, given: Submission, name: str, count: int) -> list[Suggestion]:
    """Return a suggestion for each paper of the reviewer with the id `name`, who drops out.

    Each paper's first choice counts as taken, so that all the first ones work together. The
    reviewer may already be gone from the problem, as long as the assignment names them.

    Raises:
        InputError: If there is no such reviewer, or they have no paper but forced ones.
    """
    stray_papers = [paper for paper, reviewer in given.strays if reviewer == name]
    if stray_papers and name not in problem.reviewers:
        papers = [problem.papers.index(paper) for paper in stray_papers if paper in problem.papers]
        seats = Seats(problem, given.pairs)
    else:
        seats, papers = _unseat(problem, given.pairs, reviewer_index(problem, name))
    if not papers:
        text = f"Reviewer {name} has no paper in this assignment that is not kept."
        raise InputError(Notice(General.BAD_INPUT, text, {"reviewer": name}))
    return [_suggest_and_seat(seats, paper, count) for paper in papers]


def suggestions_as_dict(suggestions: Sequence[Suggestion]) -> PlainDict:
    """Return suggestions in the form in which they are printed as JSON."""
    return {"suggestions": [suggestion.to_dict() for suggestion in suggestions]}


def _unseat(problem: Problem, pairs: Pairs, reviewer: int) -> tuple[Seats, list[int]]:
    """Return the seats once a reviewer has left and takes nothing new, and the papers they left."""
    # A forced pair, such as a review that is already written, stays.
    is_forced = problem.forced.contains(pairs.rows, pairs.columns)
    is_given_up = (pairs.columns == reviewer) & ~is_forced
    max_papers = problem.max_papers.copy()
    max_papers[reviewer] = 0
    seats = Seats(with_bounds(problem, max_papers=max_papers), pairs.only(~is_given_up))
    return seats, pairs.rows[is_given_up].tolist()


def _suggest_and_seat(seats: Seats, paper: int, count: int) -> Suggestion:
    """Return the suggestion for a paper, and make its first choice, or its chain, in `seats`."""
    best = _best_with_room(seats, paper, max(count, 1))
    if best:
        chain = []
        moves = [SeatChange(paper, NOBODY, best[0])]
    else:
        chain = _shortest_chain(seats, paper)
        moves = chain
    suggestion = Suggestion(
        paper=seats.problem.papers[paper],
        reviewers=tuple(_describe_reviewer(seats, paper, reviewer) for reviewer in best),
        chain=tuple(_describe_move(seats, move) for move in reversed(chain)),
    )
    seats.try_moves(moves)
    return suggestion


def _best_with_room(seats: Seats, paper: int, count: int) -> list[int]:
    """Return up to `count` reviewers who have room and could join the paper, the best first."""
    candidates = seats.candidates(paper)
    best = []
    for reviewer in candidates[seats.has_room(candidates)].tolist():
        if seats.keeps_rules(paper, NOBODY, reviewer):
            best.append(reviewer)
            if len(best) == count:
                break
    return best


class _Vacancy(NamedTuple):
    """A seat that the search for a chain has yet to fill."""

    paper: int
    leaver: int  # who gives the seat up; NOBODY on the paper in need
    later_moves: list[SeatChange]  # the rest of the chain, which filling this seat makes possible


def _shortest_chain(seats: Seats, paper_in_need: int) -> list[SeatChange]:
    """Return the moves of a shortest chain, from the reviewer who has room on; or else none.

    The search is breadth first, and leaves `seats` as it was.
    """
    everyone = np.arange(seats.problem.shape[1])
    if not seats.has_room(everyone).any():
        return []  # the search would try every seat of the venue in vain
    vacancies = deque([_Vacancy(paper_in_need, leaver=NOBODY, later_moves=[])])
    is_reached = np.zeros(len(everyone), np.bool_)
    while vacancies:
        paper, leaver, later_moves = vacancies.popleft()
        candidates = seats.candidates(paper)
        for newcomer in candidates[~is_reached[candidates]].tolist():
            if not seats.keeps_rules(paper, leaver, newcomer):
                continue
            moves = [SeatChange(paper, leaver, newcomer), *later_moves]
            if not seats.has_room(newcomer):
                is_reached[newcomer] = True
                vacancies.extend(_ways_to_free(seats, newcomer, moves))
            elif seats.try_moves(moves):
                seats.undo(moves)
                return moves
    return []


def _ways_to_free(seats: Seats, reviewer: int, moves: list[SeatChange]) -> list[_Vacancy]:
    """Return the seats that a full reviewer could give up, on papers not yet in the chain."""
    in_chain = {move.paper for move in moves}
    return [
        _Vacancy(paper, leaver=reviewer, later_moves=moves)
        for paper in seats.papers[reviewer]
        if paper not in in_chain and seats.is_movable(paper, reviewer)
    ]


def _describe_reviewer(seats: Seats, paper: int, reviewer: int) -> SuggestedReviewer:
    problem = seats.problem
    return SuggestedReviewer(
        reviewer=problem.reviewers[reviewer],
        score=float(problem.scores.at(paper, reviewer)),
        load=int(seats.loads[reviewer]),
        max_papers=int(problem.max_papers[reviewer]),
    )


def _describe_move(seats: Seats, move: SeatChange) -> ChainStep:
    paper, leaver, newcomer = move
    return ChainStep(
        paper=seats.problem.papers[paper],
        replaces=None if leaver == NOBODY else seats.problem.reviewers[leaver],
        newcomer=_describe_reviewer(seats, paper, newcomer),
    )
