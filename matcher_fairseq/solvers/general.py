"""The paper's general picking sequence (Algorithms 3 and 4) in plain Python, for your own rules."""

from __future__ import annotations  # so that `help` shows the types' names, not their expansions

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..assignment.kinds import BadAssignment
from ..errors import InputError
from ..messages.notices import Notice
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.pairs import Pairs
from ..problem.validation import as_counts
from .as_printed import Picks, picks_of
from .feasibility.proofs import check_seats
from .kinds import Refused

# The types of the functions that a user writes. `picking_sequence` explains them.
Bounds = tuple[ArrayLike, ArrayLike, ArrayLike]  # demands, min_papers and max_papers
Constraint = Callable[[int, int, "PickingState"], bool]


class _Progress:
    """The picks so far and the bounds now in force, which only `picking_sequence` changes.

    A user's functions see them through a `PickingState`, which explains the attributes.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.bundles = [tuple(bundle) for bundle in problem.forced.as_lists()]
        self.loads = problem.forced.per_column()
        self.demands = problem.demands
        self.min_papers = problem.min_papers
        self.max_papers = problem.max_papers

    @property
    def pairs(self) -> Pairs:
        """The assignment so far."""
        return Pairs.from_lists(self.bundles, self.problem.shape)

    def add(self, paper: int, reviewer: int) -> None:
        """Give the reviewer to the paper."""
        self.bundles[paper] += (int(reviewer),)
        self.loads[reviewer] += 1

    def set_bounds(self, bounds: Bounds) -> None:
        """Check a bound function's answer, and adopt it within the problem's own upper bounds."""
        papers, reviewers = self.problem.papers, self.problem.reviewers
        given_demands, given_minimums, given_maximums = bounds
        demands = as_counts(given_demands, "The bound on demands", "paper", papers)
        maximums = as_counts(given_maximums, "The bound on max papers", "reviewer", reviewers)
        minimums = as_counts(given_minimums, "The bound on min papers", "reviewer", reviewers)
        self.demands = np.minimum(demands, self.problem.demands)
        self.min_papers = minimums
        self.max_papers = np.minimum(maximums, self.problem.max_papers)


class PickingState:
    """The assignment so far, as `picking_sequence` shows it to your functions.

    It is there to be read, and keeps up with the picks. Papers and reviewers are indices.
    `state[paper]` is a tuple of that paper's reviewers, the forced ones first and the others in
    the order picked. `len(state)` is the number of papers.

    Args:
        problem: What is being assigned. A new state has only its forced pairs.
        constraint: The function that forbids picks, as in `picking_sequence`, or None.

    Attributes:
        problem: What is being assigned.
    """

    def __init__(self, problem: Problem, constraint: Constraint | None) -> None:
        self.problem = problem
        self._constraint = constraint
        self._progress = _Progress(problem)

    def __getitem__(self, paper: int) -> tuple[int, ...]:
        """Return the paper's reviewers, in the order in which it got them."""
        return self._progress.bundles[paper]

    def __len__(self) -> int:
        """Return the number of papers."""
        return len(self._progress.bundles)

    @property
    def loads(self) -> Ints:
        """An array of each reviewer's number of papers so far."""
        return self._progress.loads

    @property
    def demands(self) -> Ints:
        """An array of each paper's demand now in force, which is never above the problem's."""
        return self._progress.demands

    @property
    def min_papers(self) -> Ints:
        """An array of each reviewer's minimum now in force. It is for a bound function to meet."""
        return self._progress.min_papers

    @property
    def max_papers(self) -> Ints:
        """An array of each reviewer's maximum now in force, which is never above the problem's."""
        return self._progress.max_papers

    def score(self, paper: int, reviewer: int) -> float:
        """Return the problem's score for this paper and reviewer."""
        return float(self.problem.scores.at([paper], [reviewer])[0])

    def allows(self, paper: int, reviewer: int) -> bool:
        """Say whether the paper may pick the reviewer now.

        It may if it is below its demand, and the reviewer is below their maximum and not yet on
        it; unless the pair is a conflict, has a score of 0 that the problem does not allow, or is
        forbidden by the `constraint`. Envy is left to `keeps_wef1`.

        Raises:
            InputError: If there is no such paper or reviewer.
        """
        problem = self.problem
        _check_is_a_pair(problem, paper, reviewer)
        is_within_bounds_and_problem = (
            len(self[paper]) < self.demands[paper]
            and self.loads[reviewer] < self.max_papers[reviewer]
            and reviewer not in self[paper]
            and reviewer not in problem.conflicts.row(paper)
            and (problem.allow_zero_scores or self.score(paper, reviewer) != 0)
        )
        if not is_within_bounds_and_problem:
            return False
        return not (self._constraint and self._constraint(paper, reviewer, self))

    def candidates(self, paper: int) -> Iterator[int]:
        """Return an iterator over the reviewers whom `allows` lets the paper pick, best first.

        Equal scores go by index. Each reviewer is tested only when the iterator reaches them.
        """
        best_first = np.argsort(-self.problem.scores.row(paper), kind="stable").tolist()
        return (reviewer for reviewer in best_first if self.allows(paper, reviewer))

    def keeps_wef1(self, paper: int, reviewer: int) -> bool:
        """Say whether, after this pick, no paper would envy this one by more than one reviewer.

        Each other paper judges by its own scores. It compares its own total with that of this
        paper's reviewers, less the best of them if that one scores above 0. Each total is divided
        by its paper's demand now in force. A paper with a demand of 0 does not judge, and must not
        be asked about. Whether the pick is allowed is left to `allows`.
        """
        scores = self.problem.scores
        judges = np.flatnonzero(self.demands)
        bundle = [*self[paper], reviewer]
        values = scores.at(judges[:, None], [bundle])  # a row for each judge
        without_best = values.sum(axis=1) - values.max(axis=1, initial=0)
        theirs_per_seat = without_best / self.demands[paper]
        own_per_seat = scores.totals(self._progress.pairs)[judges] / self.demands[judges]
        is_content = theirs_per_seat <= own_per_seat + scores.tolerances[judges]
        return bool((is_content | (judges == paper)).all())


class _RunningState(PickingState):
    """A state that shows the progress of a running sequence. It has no way to change it."""

    def __init__(self, progress: _Progress, constraint: Constraint | None) -> None:
        super().__init__(progress.problem, constraint)
        self._progress = progress


def picking_sequence(
    problem: Problem,
    paper_criterion: Callable[[PickingState], Iterable[int]],
    reviewer_criterion: Callable[[int, PickingState], Iterable[int]],
    bound_function: Callable[[PickingState], Bounds] | None = None,
    constraint: Constraint | None = None,
) -> Picks:
    """Run a picking sequence of your own design, in plain Python. It may stop short.

    At each step, the first listed paper that can pick gets its first allowed reviewer. The sequence
    starts from the forced pairs, and ends when all demands are met or no listed pick is allowed.
    Whatever your functions say, no pick breaks a conflict, a demand or a maximum. Each function is
    given the `PickingState`, and papers and reviewers are indices.

    Args:
        problem: What to assign. It must have no rules: write those as the `constraint`.
        paper_criterion: `paper_criterion(state)` lists the papers that may pick next, in order of
            preference.
        reviewer_criterion: `reviewer_criterion(paper, state)` lists reviewers for that paper, in
            order of preference. For WEF1, list those of `state.candidates(paper)` for whom
            `state.keeps_wef1(paper, reviewer)` holds.
        bound_function: `bound_function(state)` is called before each pick, and returns the bounds
            (demands, min_papers, max_papers) for it. Each is one number for all, or one each.
            Demands and maximums above the problem's are lowered to those. The default is the
            paper's rule, which reserves the last picks for reviewers who are below their minimum.
        constraint: `constraint(paper, reviewer, state)` is true for a pick that is forbidden.

    Returns:
        The `Picks`, whose `complete` says whether they are a valid assignment. They have no
        `order`.

    Raises:
        InputError: If the problem has rules, a criterion lists an index that does not exist, or a
            bound is not a whole number, 0 or more, for all or for each.
        SolverException: If the forced pairs alone exceed a demand or a maximum, or a demand
            exceeds the number of reviewers.
    """
    if problem.rules:
        text = "picking_sequence takes no rules from the problem; pass a `constraint`."
        raise InputError(Notice(Refused.RULES, text, {"rules": problem.rules.names()}))
    check_seats(problem)
    bound_function = bound_function or _reserve_for_minimums

    progress = _Progress(problem)
    state = _RunningState(progress, constraint)
    while progress.loads.sum() < problem.demands.sum():
        progress.set_bounds(bound_function(state))
        pick = _first_allowed_pick(state, paper_criterion, reviewer_criterion)
        if pick is None:
            break
        progress.add(*pick)
    return picks_of(problem, progress.pairs)


def _first_allowed_pick(
    state: PickingState,
    paper_criterion: Callable[[PickingState], Iterable[int]],
    reviewer_criterion: Callable[[int, PickingState], Iterable[int]],
) -> tuple[int, int] | None:
    """Return the first listed (paper, reviewer) that is allowed, or None if none is."""
    for paper in paper_criterion(state):
        for reviewer in reviewer_criterion(paper, state):
            if state.allows(paper, reviewer):
                return paper, reviewer
    return None


def _reserve_for_minimums(state: PickingState) -> Bounds:
    """Return bounds that leave room only below the minimums, once those need every open seat."""
    owed = np.maximum(state.min_papers - state.loads, 0)
    open_seats = state.demands.sum() - state.loads.sum()
    if owed.sum() >= open_seats:
        return state.demands, state.min_papers, state.loads + owed
    return state.demands, state.min_papers, state.max_papers


def _check_is_a_pair(problem: Problem, paper: int, reviewer: int) -> None:
    """Raise an `InputError` unless these are the indices of a paper and of a reviewer."""
    papers, reviewers = problem.shape
    if not (0 <= paper < papers and 0 <= reviewer < reviewers):
        text = f"There is no pair of paper {paper} and reviewer {reviewer}."
        facts = {"row": paper, "column": reviewer}
        raise InputError(Notice(BadAssignment.NO_SUCH_PAIR, text, facts))
