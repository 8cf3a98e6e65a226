"""A solver's result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..messages.wording import counted
from ..problem import Problem
from ..problem.arrays import Flags, Floats, Ints, read_only
from ..problem.ceilings import lowest_ceiling
from ..problem.draw import Draw
from ..problem.pairs import Pairs
from .changes import Change

KEEP_SECRET = "keep it secret, and do not pick among reruns: either would break the limits"


def is_secret(seed: int | None) -> bool:
    """Too long to guess, so a draw's. It stays secret in another solver's run."""
    return seed is not None and seed >= 2**64


@dataclass(frozen=True, eq=False)
class Assignment:
    """A valid assignment, how it was found, and whether WEF1 holds.

    `wef1_violations` counts ordered pairs of papers; `forced_violations` of them are due to
    forced pairs. `seed` is set when chance played a part, and `order` when papers picked
    in one. `changes` are those of a revision. `unfilled` has the reviews that each short paper
    of a partial assignment lacks; `problem` then has the lower demands.
    """

    problem: Problem
    _pairs: Pairs = field(repr=False)
    solver: str
    method: str
    wef1_violations: int
    forced_violations: int = 0
    seed: int | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()
    order: tuple[int, ...] | None = None
    changes: tuple[Change, ...] | None = None
    unfilled: Mapping[int, int] = field(default_factory=dict)
    notes: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    _draw: Draw | None = field(default=None, repr=False)

    @property
    def wef1(self) -> bool:
        return self.wef1_violations == 0

    @cached_property
    def pairs(self) -> Ints:
        """One (paper index, reviewer index) row per review, sorted."""
        return read_only(np.column_stack([self._pairs.rows, self._pairs.columns]).astype(np.int64))

    @property
    def reviewers(self) -> list[list[int]]:
        """Each paper's reviewer indices."""
        return self._pairs.as_lists()

    @cached_property
    def paper_scores(self) -> Floats:
        return read_only(self.problem.scores.totals(self._pairs))

    @property
    def welfare(self) -> float:
        return float(self.paper_scores.sum())

    @property
    def min_score(self) -> float | None:
        """The lowest total of a paper that asked for reviewers."""
        scores = self.paper_scores[self.problem.demands > 0]
        return float(scores.min()) if len(scores) else None

    @cached_property
    def min_score_bound(self) -> float | None:
        """No assignment's lowest paper scores more."""
        return lowest_ceiling(self.problem, self.paper_scores)

    @property
    def loads(self) -> Ints:
        return self._pairs.per_column()

    @property
    def marginals(self) -> Any:
        """For PLRA, each pair's chance as a SciPy sparse array; otherwise None."""
        if self._draw is None or self.solver != "PLRA":
            return None
        from scipy.sparse import csr_array

        pairs, chances = self._draw.marginals
        return csr_array((chances, pairs.columns, pairs.starts), pairs.shape, copy=True)

    def to_matrix(self) -> Flags:
        """Papers x reviewers, dense."""
        matrix = np.zeros(self.problem.shape, np.bool_)
        matrix[self._pairs.rows, self._pairs.columns] = True
        return matrix

    def __str__(self) -> str:
        papers, reviewers = self.problem.shape
        loads, lowest = self.loads, self.min_score
        lines = {
            "Assigned": f"{counted(len(self._pairs), 'review')} of {counted(papers, 'paper')}, "
            f"from {counted(reviewers, 'reviewer')}",
            "Solver": self.solver,
            "Found by": self.method,
            "Welfare": f"{self.welfare:.6g}",
            "Lowest score": "none"
            if lowest is None
            else f"{lowest:.6g}; no assignment can give more than {self.min_score_bound:.6g}",
            "WEF1": "holds"
            if self.wef1
            else f"fails: {counted(self.wef1_violations, 'violation')}",
            "Loads": f"{loads.min()} to {loads.max()}, mean {loads.mean():.2f}",
            **dict(self.notes),
            "Seed": f"{self.seed}; {KEEP_SECRET}"
            if self._draw or is_secret(self.seed)
            else self.seed,
        }
        return "\n".join(f"{name:<13}{text}" for name, text in lines.items() if text is not None)
