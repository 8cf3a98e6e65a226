"""A solver's result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..kernels.best_reviewers import lowest_ceiling
from ..messages.front_ends import LIBRARY
from ..messages.notices import Kind, Notice
from ..messages.wording import counted, in_lines
from ..problem import Problem
from ..problem.arrays import Flags, Floats, Ints, read_only
from ..problem.draw import Draw
from ..problem.edges import Edges
from ..problem.pairs import Pairs
from .changes import Change
from .secrecy import KEEP_SECRET, is_secret

if TYPE_CHECKING:
    from pandas import DataFrame
    from scipy.sparse import csr_array

METHOD = "Found by"  # the label of that line
ALWAYS_WEF1 = ", as it does for any assignment with one review a paper"


class Note(Kind):
    """The lines that some runs add to their summary. Each value is the line's label."""

    PRICE = "Reached"
    DIVERSITY = "Diversity"
    LIMITS = "Limits"
    UNFILLED = "Unfilled"
    CHANGES = "Changes"
    EVEN_LOADS = "Even loads"


@dataclass(frozen=True, eq=False)
class Assignment:
    """A valid assignment, how it was found, and whether WEF1 holds.

    `solve` makes one, after checking it. `print(assignment)` gives a summary.

    Attributes:
        problem: What was solved. For a partial assignment, it has the lower demands.
        solver: The solver's name.
        method: How the solver found it, as text for people.
        wef1_violations: The ordered pairs of papers in which one envies the other's reviewers by
            more than one.
        forced_violations: How many of those are due to forced pairs.
        seed: The seed that repeats the run, or None if chance played no part.
        warnings: What a chair should know about this result, as text.
        order: The paper indices in picking order, or None if the papers picked in none.
        changes: For a revision, each change's `action`, `paper`, `reviewer` and `reason`;
            otherwise None.
        unfilled: For a partial assignment, the reviews that each short paper lacks, by its index.

    The fields `pair_set`, `notices`, `notes`, `draw` and `chances` serve the package itself, and
    may change. `pairs`, `warnings` and `marginals` are their lasting forms.
    """

    problem: Problem
    pair_set: Pairs = field(repr=False)
    solver: str
    method: str
    wef1_violations: int
    forced_violations: int = 0
    seed: int | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(init=False)
    order: tuple[int, ...] | None = None
    changes: tuple[Change, ...] | None = None
    unfilled: Mapping[int, int] = field(default_factory=dict)
    notices: tuple[Notice, ...] = field(default=(), repr=False)
    notes: tuple[Notice, ...] = field(default=(), repr=False)
    draw: Draw | None = field(default=None, repr=False)
    chances: Edges | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        warnings = tuple(LIBRARY.word(notice) for notice in self.notices)
        object.__setattr__(self, "warnings", warnings)  # the class is frozen

    @property
    def wef1(self) -> bool:
        """Whether no paper envies another's reviewers by more than one."""
        return self.wef1_violations == 0

    @cached_property
    def pairs(self) -> Ints:
        """One (paper index, reviewer index) row per review, sorted."""
        rows = np.column_stack([self.pair_set.rows, self.pair_set.columns])
        return read_only(rows.astype(np.int64))

    @property
    def reviewers(self) -> list[list[int]]:
        """Each paper's reviewer indices."""
        return self.pair_set.as_lists()

    @cached_property
    def paper_scores(self) -> Floats:
        """Each paper's total score."""
        return read_only(self.problem.scores.totals(self.pair_set))

    @property
    def welfare(self) -> float:
        """The total score of all the assigned pairs."""
        return float(self.paper_scores.sum())

    @property
    def min_score(self) -> float | None:
        """The lowest total of a paper that asked for reviewers, or None if none did."""
        scores = self.paper_scores[self.problem.demands > 0]
        return float(scores.min()) if len(scores) else None

    @cached_property
    def min_score_bound(self) -> float | None:
        """A score that no assignment's lowest paper can exceed, or None with no such paper."""
        return lowest_ceiling(self.problem, self.paper_scores)

    @property
    def loads(self) -> Ints:
        """Each reviewer's number of papers."""
        return self.pair_set.per_column()

    @property
    def marginals(self) -> "csr_array | None":
        """From PLRA, each pair's chance as a papers x reviewers sparse array; otherwise None."""
        if self.chances is None:
            return None
        from scipy.sparse import csr_array  # slow to import, and seldom needed

        pairs, values = self.chances
        return csr_array((values, pairs.columns, pairs.starts), pairs.shape, copy=True)

    def to_dict(self) -> dict[str, list[str]]:
        """Return the ids of each paper's reviewers, by the paper's id. `audit` takes this too."""
        ids = self.problem.reviewers
        return {
            paper: [ids[reviewer] for reviewer in own]
            for paper, own in zip(self.problem.papers, self.reviewers, strict=True)
        }

    def to_frame(self) -> "DataFrame":
        """Return a pandas DataFrame of `paper`, `reviewer` and `score`, with a row per review.

        The ids are the problem's. `audit` and `previous=` take it back.
        """
        import pandas as pd  # slow to import, and not every user has it

        problem = self.problem
        papers, reviewers = self.pair_set.rows, self.pair_set.columns
        return pd.DataFrame(
            {
                "paper": [problem.papers[paper] for paper in papers],
                "reviewer": [problem.reviewers[reviewer] for reviewer in reviewers],
                "score": problem.scores.at(papers, reviewers),
            }
        )

    def to_matrix(self) -> Flags:
        """Return a dense papers x reviewers matrix that is true at the assigned pairs."""
        matrix = np.zeros(self.problem.shape, np.bool_)
        matrix[self.pair_set.rows, self.pair_set.columns] = True
        return matrix

    def __str__(self) -> str:
        return in_lines({**summary_of(self), METHOD: self.method})


def summary_of(assignment: Assignment) -> dict[str, str]:
    """Return an assignment's main figures in words, by their labels."""
    papers, reviewers = assignment.problem.shape
    loads = assignment.loads
    lines = {
        "Assigned": (
            f"{counted(len(assignment.pair_set), 'review')} of {counted(papers, 'paper')}, "
            f"from {counted(reviewers, 'reviewer')}"
        ),
        "Solver": assignment.solver,
        "Total score": f"{assignment.welfare:.6g}",
        "Lowest score": _describe_lowest_score(assignment),
        "WEF1": _describe_wef1(assignment),
        "Loads": f"{loads.min()} to {loads.max()}, mean {loads.mean():.2f}",
    }
    for note in assignment.notes:
        lines[note.kind.value] = note.text
    if is_secret(assignment.seed, assignment.problem, made_a_draw=bool(assignment.draw)):
        lines["Seed"] = f"{assignment.seed}; {KEEP_SECRET}"
    elif assignment.seed is not None:
        lines["Seed"] = str(assignment.seed)
    return lines


def _describe_lowest_score(assignment: Assignment) -> str:
    lowest = assignment.min_score
    if lowest is None:
        return "none"
    return f"{lowest:.6g}; no assignment can give more than {assignment.min_score_bound:.6g}"


def _describe_wef1(assignment: Assignment) -> str:
    if assignment.wef1:
        return f"holds{ALWAYS_WEF1}" if is_always_wef1(assignment.problem) else "holds"
    return f"fails: {counted(assignment.wef1_violations, 'violation')}"


def is_always_wef1(problem: Problem) -> bool:
    """Say whether WEF1 must hold, as nothing is left to envy once one reviewer is removed."""
    return problem.demands.max() == 1 and problem.scores.lowest.min() >= 0
