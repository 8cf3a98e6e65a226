"""A run's results as plain CSV, and what every system's writer is given."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ...assignment import Assignment
from ...assignment.changes import ADD, REMOVE, Change
from ...conference.facts import Facts
from ...conference.members import Person
from ...conference.names import as_written
from ...conference.reviews import IdPair, KnownReviews
from ...problem import Problem
from ..tables.formats import csv_text


class Outcome(NamedTuple):
    """An assignment, and the conference that it is for."""

    assignment: Assignment
    facts: Facts

    @property
    def reviews(self) -> KnownReviews:
        """The reviews that the system held before it."""
        return self.facts.reviews

    def pairs(self) -> list[IdPair]:
        """Return all the assigned pairs, paper by paper."""
        scored = scored_ids(self.assignment.problem, self.assignment.reviewers)
        return [(paper, reviewer) for paper, reviewer, _ in scored]

    def papers_by_reviewer(self) -> dict[str, list[str]]:
        """Return the papers of everyone who takes part, and of anyone whom a revision relieved."""
        changed = [change.reviewer for change in self.assignment.changes or ()]
        papers: dict[str, list[str]] = {
            reviewer: [] for reviewer in (*self.assignment.problem.reviewers, *changed)
        }
        for paper, reviewer in self.pairs():
            papers[reviewer].append(paper)
        return papers

    def contact_of(self, reviewer: str) -> tuple[str, str]:
        """Return someone's name and address, of which either may be ""."""
        person = self.facts.people.get(reviewer) or Person(reviewer)
        name = self.facts.name_of(reviewer) or (reviewer if as_written(reviewer) else "")
        return name, person.address

    def removals(self) -> list[Change]:
        """Return the removal of each pair that is deployed, and that the assignment lacks."""
        reasons = {
            (each.paper, each.reviewer): each.reason for each in self.assignment.changes or ()
        }
        gone = sorted(set(self.facts.assignments.movable or ()) - set(self.pairs()))
        return [Change(REMOVE, *pair, reasons.get(pair, "not in the assignment")) for pair in gone]

    def additions(self) -> list[IdPair]:
        """Return the pairs that a revision added."""
        changes = self.assignment.changes or ()
        return [(change.paper, change.reviewer) for change in changes if change.action == ADD]


EXCEL_MARK = "\ufeff"  # without it, Excel reads UTF-8 in the local code page
ROWS_AT_ONCE = 100_000  # that are worded. More take several times their size in memory.


def for_excel(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """Return a table as CSV that a spreadsheet reads in the right encoding."""
    remaining = chain([header], rows)
    parts = []
    while part := csv_text(islice(remaining, ROWS_AT_ONCE)):
        parts.append(part)
    text = "".join(parts)
    return text if text.isascii() else EXCEL_MARK + text


def as_csv(outcome: Outcome) -> str:
    """Return the assigned pairs with their scores."""
    assignment = outcome.assignment
    rows = scored_ids(assignment.problem, assignment.reviewers)
    return for_excel(("paper", "reviewer", "score"), rows)


def by_reviewer_as_csv(outcome: Outcome) -> str:
    """Return a row for each person, for a mail merge. A revision adds what is new and gone."""
    changes = outcome.assignment.changes
    changed: dict[tuple[str, str], list[str]] = defaultdict(list)
    for change in changes or ():
        changed[change.reviewer, change.action].append(outcome.facts.with_title(change.paper))

    header = ["reviewer", "name", "email", "count", "papers", "titles"]
    if changes is not None:
        header += ["new", "gone"]
    rows = []
    for reviewer, papers in outcome.papers_by_reviewer().items():
        titled = [outcome.facts.with_title(paper) for paper in papers]
        lists = [papers, titled, changed[reviewer, ADD], changed[reviewer, REMOVE]]
        row = [reviewer, *outcome.contact_of(reviewer), len(papers), *map("; ".join, lists)]
        rows.append(row[: len(header)])
    return for_excel(header, rows)


def alternates_as_csv(assignment: Assignment, alternates: list[list[int]]) -> str:
    """Return the alternates, each with whether they already have all the papers that they take."""
    problem = assignment.problem
    are_full = (assignment.loads >= problem.max_papers).tolist()
    is_full = dict(zip(problem.reviewers, are_full, strict=True))
    rows = []
    for paper, reviewer, score in scored_ids(problem, alternates):
        rows.append((paper, reviewer, score, "yes" if is_full[reviewer] else "no"))
    return for_excel(("paper", "reviewer", "score", "full"), rows)


def _caption_headers(facts: Facts, *, with_name: bool = True) -> list[str]:
    """Return the headers that end a file of papers or pairs: those that there is text for."""
    headers = ["title"] if facts.has_titles else []
    if facts.has_names and with_name:
        headers.append("name")
    return headers


def _captions(facts: Facts, paper: str, reviewer: str | None = None) -> list[str]:
    """Return one row's cells under those headers."""
    cells = [facts.title_of(paper)] if facts.has_titles else []
    if facts.has_names and reviewer is not None:
        cells.append(facts.name_of(reviewer))
    return cells


def changes_as_csv(changes: Sequence[Change], facts: Facts) -> str:
    """Return what a revision removed and added, and why."""
    rows = [(*change, *_captions(facts, change.paper, change.reviewer)) for change in changes]
    return for_excel((*Change._fields, *_caption_headers(facts)), rows)


def removals_as_csv(removals: Sequence[Change], facts: Facts) -> str:
    """Return the deployed pairs that the chair is to remove on OpenReview, and why."""
    rows = [(*each[1:], *_captions(facts, each.paper, each.reviewer)) for each in removals]
    return for_excel((*Change._fields[1:], *_caption_headers(facts)), rows)


def unfilled_as_csv(assignment: Assignment, facts: Facts) -> str:
    """Return the papers that are short of reviewers."""
    problem = assignment.problem
    rows = []
    for index, missing in assignment.unfilled.items():
        paper = problem.papers[index]
        assigned = int(problem.demands[index])
        rows.append((paper, assigned + missing, assigned, missing, *_captions(facts, paper)))
    header = ("paper", "demand", "assigned", "missing", *_caption_headers(facts, with_name=False))
    return for_excel(header, rows)


def inferred_conflicts_as_csv(conflicts: Iterable[tuple[str, str, str]]) -> str:
    """Return the conflicts that `--conflicts_from` found, each with its reason."""
    return for_excel(("paper", "reviewer", "reason"), conflicts)


def marginals_as_csv(assignment: Assignment) -> str:
    """Return each pair's chance in the lottery that the assignment was drawn from."""
    assert assignment.chances is not None
    problem = assignment.problem
    pairs, chances = assignment.chances
    rows = []
    for (paper, reviewer), chance in zip(pairs.as_tuples(), chances.tolist(), strict=True):
        rows.append((problem.papers[paper], problem.reviewers[reviewer], chance))
    return for_excel(("paper", "reviewer", "probability"), rows)


def scored_ids(
    problem: Problem, reviewers: Sequence[Sequence[int]]
) -> Iterator[tuple[str, str, float]]:
    """Yield the two ids and the score of each pair, given each paper's reviewer indices."""
    rows = np.repeat(np.arange(len(reviewers)), [len(own) for own in reviewers]).tolist()
    columns = list(chain.from_iterable(reviewers))
    scores = problem.scores.at(rows, columns).tolist()
    for paper, reviewer, score in zip(rows, columns, scores, strict=True):
        yield problem.papers[paper], problem.reviewers[reviewer], score


def order_as_csv(order: Sequence[int], problem: Problem) -> str:
    """Return an order of paper indices as `--order` reads it."""
    return csv_text([["paper"], *([problem.papers[paper]] for paper in order)])
