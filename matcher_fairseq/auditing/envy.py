"""Envy among papers, and among reviewers, without a matrix of everyone against everyone."""

import numpy as np

from matcher_fairseq.kernels.audit import Ledger, PaperEnvy, count_reviewer_envy, measure_paper_envy
from matcher_fairseq.kernels.rows import by_paper, by_reviewer
from matcher_fairseq.problem import Problem
from matcher_fairseq.problem.arrays import Floats, interruptible
from matcher_fairseq.problem.pairs import Pairs

from .statistics import describe


def _ledger(owners_by_item: Pairs) -> Ledger:
    count = owners_by_item.width
    return Ledger(
        owners_by_item.starts.copy(),
        owners_by_item.columns.copy(),
        owners_by_item.per_column(),
        np.zeros(count),
        np.zeros(count),
        np.zeros(count, np.int64),
        np.empty(count + 1, np.int64),
    )


def paper_envy(problem: Problem, pairs: Pairs, paper_scores: Floats) -> PaperEnvy:
    papers = problem.shape[0]
    found = PaperEnvy(
        envy=np.zeros(papers),
        weighted_envy=np.zeros(papers),
        violations=np.zeros(papers, np.int64),
        envied_by=np.zeros(papers, np.int64),
        worst=np.full(papers, -1, np.int64),
        worst_gap=np.zeros(papers),
    )
    rows, ledger = by_paper(problem), _ledger(pairs.transposed)
    terms = problem.demands, paper_scores, problem.scores.tolerances
    for judges in interruptible(papers):
        measure_paper_envy(rows, ledger, *terms, found, (judges.start, judges.stop))
    return found


def reviewer_side(problem: Problem, pairs: Pairs) -> dict[str, float | None]:
    """As in the paper's appendix: a review is a chore, worth its score less the venue's highest."""
    top, loads = float(problem.scores.highest.max()), pairs.per_column()
    chores = problem.scores.at(pairs.rows, pairs.columns) - top
    totals = np.bincount(pairs.columns, chores, len(loads)).astype(np.float64)
    worst = np.zeros(len(loads))
    np.minimum.at(worst, pairs.columns, chores)
    bars = np.where(loads > 0, totals - worst + problem.scores.tolerances.max() * loads, np.inf)
    violations = count_reviewer_envy(
        by_reviewer(problem), _ledger(pairs), bars, top, np.bincount(loads)
    )
    return {**describe(totals), "ef1_violations": violations}
