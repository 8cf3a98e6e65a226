"""The paper's general picking sequence (Algorithms 3 and 4) in plain Python, for your own rules."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.pairs import Pairs
from ..problem.validation import as_counts
from .as_printed import Picks, picks_of
from .feasibility.proofs import check_seats

Bounds = tuple[ArrayLike, ArrayLike, ArrayLike]
Constraint = Callable[[int, int, "PickingState"], bool]


class PickingState:
    """The assignment so far: `state[paper]` is that paper's reviewers, in the order picked.

    `demands`, `min_papers` and `max_papers` are the bounds now in force, and `loads` the papers
    that each reviewer has.
    """

    def __init__(self, problem: Problem, constraint: Constraint | None) -> None:
        self.problem, self._constraint = problem, constraint
        self._bundles = [tuple(bundle) for bundle in problem.forced.as_lists()]
        self.loads: Ints = problem.forced.per_column()
        self.demands, self.min_papers = problem.demands, problem.min_papers
        self.max_papers = problem.max_papers

    def __getitem__(self, paper: int) -> tuple[int, ...]:
        return self._bundles[paper]

    def __len__(self) -> int:
        return len(self._bundles)

    def score(self, paper: int, reviewer: int) -> float:
        return float(self.problem.scores.at([paper], [reviewer])[0])

    def allows(self, paper: int, reviewer: int) -> bool:
        """Whether the bounds, the problem and the constraint permit this pick."""
        problem = self.problem
        if not (0 <= paper < problem.shape[0] and 0 <= reviewer < problem.shape[1]):
            raise InputError(f"There is no pair of paper {paper} and reviewer {reviewer}.")
        return bool(
            len(self[paper]) < self.demands[paper]
            and self.loads[reviewer] < self.max_papers[reviewer]
            and reviewer not in self[paper]
            and reviewer not in problem.conflicts.row(paper)
            and (problem.allow_zero_scores or self.score(paper, reviewer) != 0)
            and not (self._constraint and self._constraint(paper, reviewer, self))
        )

    def candidates(self, paper: int) -> Iterator[int]:
        """The reviewers allowed for the paper, best first."""
        ranked = np.argsort(-self.problem.scores.row(paper), kind="stable").tolist()
        return (reviewer for reviewer in ranked if self.allows(paper, reviewer))

    def keeps_wef1(self, paper: int, reviewer: int) -> bool:
        """Whether, after this pick, no paper would envy this one by more than one reviewer."""
        judges, scores = np.flatnonzero(self.demands), self.problem.scores
        values = scores.at(judges[:, None], [[*self[paper], reviewer]])
        rest = (values.sum(axis=1) - values.max(axis=1, initial=0)) / self.demands[paper]
        own = scores.totals(self._pairs())[judges] / self.demands[judges]
        return bool(((rest <= own + scores.tolerances[judges]) | (judges == paper)).all())

    def _pairs(self) -> Pairs:
        papers = np.repeat(np.arange(len(self)), [len(bundle) for bundle in self._bundles])
        return Pairs.of(papers, [r for bundle in self._bundles for r in bundle], self.problem.shape)

    def _set_bounds(self, bounds: Bounds) -> None:
        problem = self.problem
        demands = as_counts(bounds[0], "The bound on demands", "paper", problem.papers)
        most = as_counts(bounds[2], "The bound on max papers", "reviewer", problem.reviewers)
        self.min_papers = as_counts(
            bounds[1], "The bound on min papers", "reviewer", problem.reviewers
        )
        self.demands = np.minimum(demands, problem.demands)
        self.max_papers = np.minimum(most, problem.max_papers)


def _reserve_for_minimums(state: PickingState) -> Bounds:
    owed = np.maximum(state.min_papers - state.loads, 0)
    reserved = owed.sum() >= state.demands.sum() - state.loads.sum()
    return state.demands, state.min_papers, state.loads + owed if reserved else state.max_papers


def picking_sequence(
    problem: Problem,
    paper_criterion: Callable[[PickingState], Iterable[int]],
    reviewer_criterion: Callable[[int, PickingState], Iterable[int]],
    bound_function: Callable[[PickingState], Bounds] | None = None,
    constraint: Constraint | None = None,
) -> Picks:
    """Give the first paper that can pick its first allowed reviewer, until none can.

    The criteria list papers, and a paper's reviewers, in order of preference. Before each pick,
    `bound_function` returns (demands, min_papers, max_papers); the default is the paper's rule for
    minimums. `constraint(paper, reviewer, assignment)` is true for a pick that is forbidden.
    """
    if problem.rules:
        raise InputError("picking_sequence takes no rules from the problem; pass a `constraint`.")
    check_seats(problem)
    state = PickingState(problem, constraint)
    while state.loads.sum() < problem.demands.sum():
        state._set_bounds((bound_function or _reserve_for_minimums)(state))
        offers = ((p, r) for p in paper_criterion(state) for r in reviewer_criterion(p, state))
        pick = next((offer for offer in offers if state.allows(*offer)), None)
        if pick is None:
            break
        state._bundles[pick[0]] += (int(pick[1]),)
        state.loads[pick[1]] += 1
    return picks_of(problem, state._pairs())
