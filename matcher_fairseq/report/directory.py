"""Every paper and every reviewer, as plain lists that the page searches and sorts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..assignment import Assignment
from ..auditing.audit import Audit
from ..problem.pairs import Pairs


class Listing(NamedTuple):
    title: str
    header: list[str]
    rows: list[Any]


def _partners(pairs: Pairs, names: Sequence[str], scores: Any) -> list[str]:
    texts = [f"{names[c]} ({s:.3g})" for c, s in zip(pairs.columns, scores, strict=True)]
    return [", ".join(texts[a:b]) for a, b in zip(pairs.starts, pairs.starts[1:], strict=False)]


def _rounded(values: Any) -> list[float | None]:
    return [None if np.isnan(value) else float(f"{value:.5g}") for value in values.tolist()]


def _listing(title: str, columns: dict[str, Any]) -> Listing:
    return Listing(title, list(columns), list(zip(*columns.values(), strict=True)))


def _papers(audit: Audit, unfilled: dict[int, int]) -> Listing:
    problem, pairs = audit.problem, audit._pairs
    columns = {
        "Paper": problem.papers,
        "Score": _rounded(audit.paper_scores),
        "Reviews": pairs.per_row().tolist(),
        "Demand": [d + unfilled.get(p, 0) for p, d in enumerate(problem.demands.tolist())],
        "Envies": audit._envy.violations.tolist(),
        "Topic": [f"topic {number + 1:02}" for number in audit._yardsticks.topics.clusters],
        "Reviewers": _partners(
            pairs, problem.reviewers, problem.scores.at(pairs.rows, pairs.columns)
        ),
    }
    return _listing("All papers", columns)


def _reviewers(audit: Audit) -> Listing:
    problem, flipped = audit.problem, audit._pairs.transposed
    scores = problem.scores.at(flipped.columns, flipped.rows)
    columns = {
        "Reviewer": problem.reviewers,
        "Load": audit.loads.tolist(),
        "Max": problem.max_papers.tolist(),
        "Mean score": _rounded(audit._reviewer_means),
        "Papers": _partners(flipped, problem.papers, scores),
    }
    return _listing("All reviewers", columns)


def listings(audit: Audit, assignment: Assignment | None) -> list[Listing]:
    found = [_papers(audit, dict(assignment.unfilled) if assignment else {}), _reviewers(audit)]
    if assignment and assignment.changes:
        header = ["Action", "Paper", "Reviewer", "Reason"]
        found.insert(0, Listing("Changes", header, list(assignment.changes)))
    return found
