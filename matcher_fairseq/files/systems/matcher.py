"""openreview-matcher's JSON: assignments and attribute rules."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ..roster import Roster


def scored_ids(problem: Problem, reviewers: list[list[int]]) -> Iterator[tuple[str, str, float]]:
    papers = np.repeat(np.arange(len(reviewers)), [len(row) for row in reviewers]).tolist()
    flat = [*chain.from_iterable(reviewers)]
    for paper, reviewer, score in zip(
        papers, flat, problem.scores.at(papers, flat).tolist(), strict=True
    ):
        yield problem.papers[paper], problem.reviewers[reviewer], score


def as_matcher_json(problem: Problem, reviewers: list[list[int]], keep_empty: bool) -> str:
    entries: dict[str, list[object]] = {paper: [] for paper in problem.papers if keep_empty}
    for paper, reviewer, score in scored_ids(problem, reviewers):
        entries.setdefault(paper, []).append({"aggregate_score": score, "user": reviewer})
    return json.dumps(entries, indent=2)


def attribute_rules(content: dict[str, Any], roster: Roster, source: str) -> list[dict[str, Any]]:
    """From the matcher's JSON, whose members are ids, to its encoder's form, with indices."""
    rules = []
    for name, rule in content.items():
        members = rule.get("members") if isinstance(rule, dict) else None
        if not isinstance(members, list) or not {"comparator", "bound"} <= set(rule):
            raise InputError(f"{source}: {name} needs a comparator, a bound and a list of members.")
        indices = roster.look_up(
            [str(member) for member in members], "reviewer", f"{source} ({name})"
        )
        rules.append({**rule, "name": name, "members": indices[indices >= 0]})
    return rules
