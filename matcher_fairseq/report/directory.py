"""Every paper, reviewer and change, as plain lists that the page searches and sorts."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from ..assignment import Assignment
from ..assignment.changes import Change
from ..auditing.audit import Audit
from ..conference.facts import Facts
from ..problem.arrays import Floats
from ..problem.pairs import Pairs

# Numbers stay numbers, so that the page can sort by them. None is an empty cell.
ListingCell: TypeAlias = str | float | None


class Listing(NamedTuple):
    """A table that the page gets as JSON, and of which it shows a few rows at a time."""

    title: str
    header: list[str]
    rows: list[Sequence[ListingCell]]


def listings(audit: Audit, assignment: Assignment | None) -> list[Listing]:
    """Return the listings of any changes, of all papers, and of all reviewers.

    Only an `Assignment` knows its changes, and the reviews that a partial one left unfilled.
    """
    found = []
    if assignment is not None and assignment.changes:
        found.append(_changes(assignment.changes, audit.facts))
    unfilled = {} if assignment is None else assignment.unfilled
    found.append(_all_papers(audit, unfilled))
    found.append(_all_reviewers(audit))
    return found


def _changes(changes: Iterable[Change], facts: Facts) -> Listing:
    rows: list[Sequence[ListingCell]] = [
        (action, facts.with_title(paper), facts.with_name(reviewer), reason)
        for action, paper, reviewer, reason in changes
    ]
    return Listing(title="Changes", header=["Action", "Paper", "Reviewer", "Reason"], rows=rows)


def _all_papers(audit: Audit, unfilled: Mapping[int, int]) -> Listing:
    """List the papers. Their demands are the original ones, with any `unfilled` reviews."""
    problem = audit.problem
    pairs = audit.pair_set
    scores = problem.scores.at(pairs.rows, pairs.columns)
    demands = problem.demands.tolist()
    for paper, missing in unfilled.items():
        demands[paper] += missing
    topics = _topic_labels(audit)
    reviewers = [audit.facts.with_name(reviewer) for reviewer in problem.reviewers]
    columns: dict[str, Iterable[ListingCell]] = {"Paper": problem.papers}
    if audit.facts.has_titles:
        columns["Title"] = map(audit.facts.title_of, problem.papers)
    columns |= {
        "Score": _rounded(audit.paper_scores),
        "Reviews": pairs.per_row().tolist(),
        "Demand": demands,
        "Envies": audit.envy.violations.tolist(),
        "Topic": [topics[topic] for topic in audit.paper_topics],
        "Reviewers": _partners(pairs, reviewers, scores),
    }
    return _from_columns("All papers", columns)


def _topic_labels(audit: Audit) -> list[str]:
    """Return each topic's number and name. With two digits, a search for one finds no other."""
    labels = []
    for place, topic in enumerate(audit.figures.topics.clusters, start=1):
        labels.append(f"topic {place:02}: {topic.name}" if topic.name else f"topic {place:02}")
    return labels


def _all_reviewers(audit: Audit) -> Listing:
    problem = audit.problem
    by_reviewer = audit.pair_set.transposed
    scores = problem.scores.at(by_reviewer.columns, by_reviewer.rows)
    papers = [audit.facts.with_short_title(paper) for paper in problem.papers]
    columns: dict[str, Iterable[ListingCell]] = {"Reviewer": problem.reviewers}
    if audit.facts.has_names:
        columns["Name"] = map(audit.facts.name_of, problem.reviewers)
    columns |= {
        "Load": audit.loads.tolist(),
        "Max": problem.max_papers.tolist(),
        "Mean score": _rounded(audit.reviewer_means),
        "Papers": _partners(by_reviewer, papers, scores),
    }
    return _from_columns("All reviewers", columns)


def _from_columns(title: str, columns: Mapping[str, Iterable[ListingCell]]) -> Listing:
    return Listing(
        title=title, header=list(columns), rows=list(zip(*columns.values(), strict=True))
    )


def _partners(pairs: Pairs, column_ids: Sequence[str], scores: Floats) -> list[str]:
    """Return, for each row, whom it is paired with and at what score: "ann (0.9), bob (0.85)"."""
    texts = [
        f"{column_ids[column]} ({score:.3g})"
        for column, score in zip(pairs.columns, scores, strict=True)
    ]
    return [", ".join(texts[start:end]) for start, end in pairwise(pairs.starts)]


def _rounded(values: Floats) -> list[float | None]:
    """Return the values to five significant digits, with None for NaN."""
    return [None if np.isnan(value) else float(f"{value:.5g}") for value in values.tolist()]
