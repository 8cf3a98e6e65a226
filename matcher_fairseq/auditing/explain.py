"""Why one paper got its reviewers, or one reviewer their papers, and not each better one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..messages.kinds import Unanswerable
from ..messages.notices import Notice
from ..messages.wording import listed
from ..problem import Problem
from ..problem.arrays import Floats, Ints
from .figures import Record
from .obstacles import Panel
from .seats import Seats

# How many papers that a reviewer did not get are explained. Each costs a look at its reviewers.
MOST_MISSED_PAPERS = 20


@dataclass(frozen=True, kw_only=True)
class OwnReviewer(Record):
    """A reviewer that the paper has."""

    reviewer: str
    score: float
    rank: int  # among all reviewers, from 1 for the paper's best
    forced: bool


@dataclass(frozen=True, kw_only=True)
class MissedReviewer(Record):
    """A reviewer that the paper would like, and does not have."""

    reviewer: str
    score: float
    reason: str
    papers: tuple[str, ...]  # those that fill the reviewer, or that would become envious


@dataclass(frozen=True, kw_only=True)
class PaperExplanation(Record):
    """A paper's reviewers, and what keeps each better one off it. The best come first."""

    paper: str
    demand: int
    score: float
    reviewers: tuple[OwnReviewer, ...]
    better_reviewers: tuple[MissedReviewer, ...]


@dataclass(frozen=True, kw_only=True)
class OwnPaper(Record):
    """A paper that the reviewer has."""

    paper: str
    score: float
    rank: int  # among their own and all papers with a demand, from 1 for the reviewer's best
    forced: bool


@dataclass(frozen=True, kw_only=True)
class MissedPaper(Record):
    """A paper that the reviewer would like, and does not have."""

    paper: str
    score: float
    reason: str
    papers: tuple[str, ...]  # those that fill the reviewer, or that would become envious


@dataclass(frozen=True, kw_only=True)
class ReviewerExplanation(Record):
    """A reviewer's papers, and what keeps them off the best others. The best come first."""

    reviewer: str
    load: int
    min_papers: int
    max_papers: int
    papers: tuple[OwnPaper, ...]
    better_papers: tuple[MissedPaper, ...]


class Ranking(NamedTuple):
    """Where a paper's reviewers stand among all, by its scores. Ties go by index.

    Attributes:
        own: Its reviewers, the best first.
        ranks: Their places, from 1 for the paper's best.
        better: Those who score above the worst of them, or with a free seat all others; likewise.
    """

    own: Ints
    ranks: Ints
    better: Ints


def ranking_for(seats: Seats, paper: int) -> Ranking:
    """Return a paper's ranking. It sorts only those who score at least as much as its worst."""
    problem = seats.problem
    own = seats.reviewers[paper]
    reviewers, scores = problem.scores.stored_row(paper)
    is_own = np.zeros(problem.shape[1], np.bool_)
    is_own[own] = True
    own_scores = scores[is_own[reviewers]]
    has_free_seat = len(own) < max(problem.demands[paper], 1)
    if has_free_seat or len(own_scores) < len(own) or own_scores.min() <= problem.scores.default:
        reviewers, scores = np.arange(len(is_own)), problem.scores.row(paper)
        own_scores = scores[is_own]

    worst = -np.inf if has_free_seat else own_scores.min()
    contenders = np.flatnonzero(scores >= worst)
    contenders = contenders[np.argsort(-scores[contenders], kind="stable")]
    ranked = reviewers[contenders]
    places = np.flatnonzero(is_own[ranked])
    is_better = ~is_own[ranked] & (scores[contenders] > worst) & (problem.demands[paper] > 0)
    return Ranking(own=ranked[places], ranks=places + 1, better=ranked[is_better])


def explain_paper(seats: Seats, paper_scores: Floats, paper_id: str) -> PaperExplanation:
    """Explain the reviewers of the paper with this id, or raise an `InputError`."""
    problem = seats.problem
    paper = paper_index(problem, paper_id)
    demand = int(problem.demands[paper])
    panel = Panel(seats, paper_scores, paper)
    own, ranks, better = (each.tolist() for each in ranking_for(seats, paper))
    own_reviewers = [
        OwnReviewer(
            reviewer=problem.reviewers[reviewer],
            score=float(panel.scores[reviewer]),
            rank=rank,
            forced=reviewer not in panel.movable,
        )
        for reviewer, rank in zip(own, ranks, strict=True)
    ]
    return PaperExplanation(
        paper=paper_id,
        demand=demand,
        score=float(paper_scores[paper]),
        reviewers=tuple(own_reviewers),
        better_reviewers=tuple(_missed_reviewer(problem, panel, reviewer) for reviewer in better),
    )


def explain_reviewer(seats: Seats, paper_scores: Floats, reviewer_id: str) -> ReviewerExplanation:
    """Explain the papers of the reviewer with this id, or raise an `InputError`."""
    problem = seats.problem
    reviewer = reviewer_index(problem, reviewer_id)
    max_papers = int(problem.max_papers[reviewer])
    scores = problem.scores.transposed.row(reviewer)
    own = seats.papers[reviewer]
    ranked = [paper for paper in _best_first(scores) if problem.demands[paper] or paper in own]
    own_papers = [
        OwnPaper(
            paper=problem.papers[paper],
            score=float(scores[paper]),
            rank=rank,
            forced=reviewer in problem.forced.row(paper),
        )
        for rank, paper in enumerate(ranked, start=1)
        if paper in own
    ]
    better = _preferred(ranked, scores, own, places=max_papers)[:MOST_MISSED_PAPERS]
    missed = [_missed_paper(seats, paper_scores, paper, reviewer) for paper in better]
    return ReviewerExplanation(
        reviewer=reviewer_id,
        load=len(own),
        min_papers=int(problem.min_papers[reviewer]),
        max_papers=max_papers,
        papers=tuple(own_papers),
        better_papers=tuple(missed),
    )


def _best_first(scores: Floats) -> list[int]:
    """Return the indices from the highest score to the lowest; ties go by index."""
    return np.argsort(-scores, kind="stable").tolist()


def _preferred(ranked: list[int], scores: Floats, own: list[int], places: int) -> list[int]:
    """Return the papers that score above the worst of `own`; with a free place, all others."""
    others = [index for index in ranked if index not in own]
    if not own or len(own) < places:
        return others
    worst_score = scores[own].min()
    return [index for index in others if scores[index] > worst_score]


def _missed_reviewer(problem: Problem, panel: Panel, reviewer: int) -> MissedReviewer:
    why_not = panel.why_not(reviewer)
    return MissedReviewer(
        reviewer=problem.reviewers[reviewer],
        score=float(panel.scores[reviewer]),
        reason=why_not.reason,
        papers=_paper_ids(problem, why_not.papers),
    )


def _missed_paper(seats: Seats, paper_scores: Floats, paper: int, reviewer: int) -> MissedPaper:
    problem = seats.problem
    panel = Panel(seats, paper_scores, paper)
    why_not = panel.why_not_given(reviewer)
    return MissedPaper(
        paper=problem.papers[paper],
        score=float(panel.scores[reviewer]),
        reason=why_not.reason,
        papers=_paper_ids(problem, why_not.papers),
    )


def _paper_ids(problem: Problem, papers: Iterable[int]) -> tuple[str, ...]:
    return tuple(problem.papers[paper] for paper in papers)


def paper_index(problem: Problem, paper_id: str) -> int:
    """Return the index of the paper with this id, or raise an `InputError`."""
    return _index(problem.papers, "paper", paper_id)


def reviewer_index(problem: Problem, reviewer_id: str) -> int:
    """Return the index of the reviewer with this id, or raise an `InputError`."""
    return _index(problem.reviewers, "reviewer", reviewer_id)


def _index(ids: Sequence[str], noun: str, wanted: str) -> int:
    if wanted not in ids:
        text = f"There is no {noun} {wanted}. The ids are {listed(ids)}."
        raise InputError(Notice(Unanswerable.UNKNOWN_ID, text, {noun: wanted}))
    return ids.index(wanted)
