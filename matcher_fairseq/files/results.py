"""An assignment as the matcher's JSON, as CSV, and in HotCRP's bulk form."""

import json
from collections.abc import Iterator
from itertools import chain

import numpy as np

from matcher_fairseq.assignment import Assignment
from matcher_fairseq.problem import Problem

from .csv_text import csv_text

EXCEL_MARK = "\ufeff"  # without it, Excel reads UTF-8 in the local code page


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


def as_csv(assignment: Assignment) -> str:
    text = csv_text(
        [("paper", "reviewer", "score"), *scored_ids(assignment.problem, assignment.reviewers)]
    )
    return text if text.isascii() else EXCEL_MARK + text


def as_hotcrp(assignment: Assignment) -> str:
    entries = scored_ids(assignment.problem, assignment.reviewers)
    return csv_text([("paper", "action", "email"), *((p, "primary", r) for p, r, _ in entries)])
