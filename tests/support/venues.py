"""Seeded small problems as plain arrays, and independent judges of their solutions."""

import json
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from ortools.graph.python import max_flow
from scipy.sparse import csr_array

from matcher_fairseq import Problem

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "fixtures"
CASES = json.loads((FIXTURES / "cases.json").read_text())
TABLES = json.loads((FIXTURES / "paper_tables.json").read_text())
DEMO = [
    *("--scores", FIXTURES / "demo/scores.csv"),
    *("--constraints", FIXTURES / "demo/conflicts.csv"),
    *("--max_papers_default", 6),
]


@dataclass
class Venue:
    scores: np.ndarray
    demands: np.ndarray
    maximums: np.ndarray
    minimums: np.ndarray
    conflicts: np.ndarray
    forced: np.ndarray
    allow_zero: bool = True

    @cached_property
    def eligible(self):
        zero_allowed = self.allow_zero or not self.scores.any()
        return ~self.conflicts & ~self.forced & ((self.scores != 0) | zero_allowed)

    @cached_property
    def effective_minimums(self):
        keeps = self.eligible.any(axis=0) | self.allow_zero | (not self.scores.any())
        return np.minimum(self.minimums, self.maximums) * keeps

    def problem(self, default=None, **more):
        """Return it as a `Problem`: dense, or sparse without the scores that equal `default`."""
        scores = self.scores
        if default is not None:
            cells = np.nonzero(scores != default)
            scores = csr_array((scores[cells], cells), shape=scores.shape)
        return Problem(
            scores,
            self.demands,
            self.maximums,
            min_papers=self.minimums,
            conflicts=self.conflicts,
            forced=self.forced,
            allow_zero_scores=self.allow_zero,
            default_score=default or 0,
            **more,
        )

    def is_valid(self, matrix):
        matrix = np.asarray(matrix, bool)
        loads = matrix.sum(axis=0)
        return bool(
            (matrix.sum(axis=1) == self.demands).all()
            and ((self.effective_minimums <= loads) & (loads <= self.maximums)).all()
            and matrix[self.forced].all()
            and (self.eligible | self.forced)[matrix].all()
        )

    def is_feasible(self):
        """Say by a maximum flow whether it has a solution. Spare reviews pass one shared node."""
        papers, reviewers = self.scores.shape
        need, taken = self.demands - self.forced.sum(axis=1), self.forced.sum(axis=0)
        owed, room = np.maximum(self.effective_minimums - taken, 0), self.maximums - taken
        if need.min() < 0 or room.min() < 0 or owed.sum() > need.sum():
            return False
        source, spare, sink = range(papers + reviewers, papers + reviewers + 3)
        flow = max_flow.SimpleMaxFlow()
        flow.add_arc_with_capacity(spare, sink, int(need.sum() - owed.sum()))
        for p in range(papers):
            flow.add_arc_with_capacity(source, p, int(need[p]))
        for p, r in np.argwhere(self.eligible).tolist():
            flow.add_arc_with_capacity(p, papers + r, 1)
        for r in range(reviewers):
            flow.add_arc_with_capacity(papers + r, sink, int(owed[r]))
            flow.add_arc_with_capacity(papers + r, spare, int(room[r] - owed[r]))
        assert flow.solve(source, sink) == flow.OPTIMAL
        return flow.optimal_flow() == need.sum()


def plain_venue(scores, demands, maximums, minimums=0, conflicts=False):
    scores = np.asarray(scores, float)
    papers, reviewers = scores.shape
    return Venue(
        scores,
        np.full(papers, demands),
        np.full(reviewers, maximums),
        np.full(reviewers, minimums),
        np.full(scores.shape, conflicts),
        np.zeros(scores.shape, bool),
    )


def contested_venue(seed, papers=9, reviewers=9, uniform=False):
    """Tie-free, positive scores on which papers agree enough to envy each other."""
    rng = np.random.default_rng(seed)
    shape = n, m = int(rng.integers(2, papers + 1)), int(rng.integers(4, reviewers + 1))
    scores = (rng.random(shape) * rng.choice([0.2, 1]) + rng.random(m)) ** rng.choice([1, 4, 8])
    demands = np.full(n, rng.integers(1, 5)) if uniform else rng.integers(1, 5, n)
    maximums = -(-demands.sum() // m) + rng.integers(0, rng.integers(1, 4), m)
    minimums = rng.integers(0, demands.sum() // m + 1, m) * rng.integers(0, 2)
    return plain_venue(
        scores, demands, maximums, minimums, rng.random(shape) < rng.choice([0, 0.1, 0.3])
    )


def awkward_venue(seed, papers=7, reviewers=7):
    """Minimums, forced pairs, zero demands, ties, zeros and negative scores; often infeasible."""
    rng = np.random.default_rng(seed)
    shape = n, m = int(rng.integers(1, papers + 1)), int(rng.integers(2, reviewers + 1))
    scores = [
        rng.random(shape),
        rng.normal(0.3, 1, shape),
        rng.choice([0, 0.25, 0.5, 1], shape),
        rng.choice([-1, -0.5, 0, 0, 0.5, 1], shape),
    ][seed % 4]
    demands = rng.integers(0, min(m, 4), n)
    mean = -(-demands.sum() // m)
    conflicts = rng.random(shape) < rng.choice([0, 0.15, 0.35])
    forced = (rng.random(shape) < rng.choice([0, 0.1])) & ~conflicts & (demands > 0)[:, None]
    maximums = rng.integers(max(mean - 1, 0), mean + 3, m)
    minimums = rng.integers(0, mean + 1, m) * rng.integers(0, 2)
    return Venue(scores, demands, maximums, minimums, conflicts, forced, rng.random() < 0.7)


def real_venue(name, minimums=0):
    """Return a real data set, or skip the test: other people's data is not in the repository."""
    from datasets import REAL_SETS, real_set

    folder = Path(os.environ.get("MATCHER_FAIRSEQ_DATA", ROOT.parent / "shared/data"))
    if not (folder / f"{name}.npz").exists():
        pytest.skip(f"{name}.npz is not in MATCHER_FAIRSEQ_DATA")
    scores, conflicts = real_set(folder, name)
    return plain_venue(scores, *REAL_SETS[name], minimums, conflicts)


def encoder_of(scores, constraints=(), **more):
    matrix = np.zeros(np.shape(scores), int)
    for paper, reviewer, value in constraints:
        matrix[paper, reviewer] = value
    return SimpleNamespace(
        aggregate_score_matrix=np.array(scores), constraint_matrix=matrix, **more
    )


def solver_for_case(solver, case):
    encoder = encoder_of(
        case["scores"],
        case.get("constraints", ()),
        attribute_constraints=case.get("attribute_constraints"),
    )
    minimums = case.get("minimums", [0] * len(case["maximums"]))
    return solver(
        minimums, case["maximums"], case["demands"], encoder, case.get("allow_zero", True)
    )


def table_venue(name):
    return plain_venue(*(TABLES[name][key] for key in ("scores", "demand", "maximums")))


def saved_pairs(name="assignments.json"):
    entries = json.loads(Path(name).read_text())
    return sorted((paper, entry["user"]) for paper, row in entries.items() for entry in row)
