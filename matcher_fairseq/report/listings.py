"""The page's long tables, which its script searches, sorts and shows a few rows at a time."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from ..assignment.changes import REMOVE, Change
from ..auditing.audit import Audit
from ..conference.undeclared import TiedPair
from ..messages.wording import counted, in_natural_order
from ..problem.breaches import first_of_each_kind
from .directory import rounded

MOST_BREACHES = 2000  # of one kind. More make the page of a hopeless assignment larger.

# A paper or a reviewer: their index in the `directory`, or their id if the venue lacks them.
Member: TypeAlias = int | str
Cell: TypeAlias = str | float | Sequence[Member] | None  # None is an empty one

# What a column's cells hold, by which page.js shows them.
TEXT = "text"
NUMBER = "number"
PAPER = "paper"
TITLE = "title"  # that of a paper
REVIEWER = "reviewer"  # marked if they are a likely conflict with the row's paper
NAME = "name"  # that of a reviewer
PEOPLE = "people"  # several reviewers, marked likewise
PANEL = "panel"  # the reviewers of a paper
LOAD = "load"  # the papers of a reviewer

Columns: TypeAlias = dict[str, tuple[str, Iterable[Cell]]]  # by title: what it holds, and its cells


class Listing(NamedTuple):
    """A table that the page gets as JSON."""

    header: list[str]
    kinds: list[str]
    rows: list[Sequence[Cell]]
    footnote: str = ""


def _listing(columns: Columns, footnote: str = "") -> Listing:
    kinds, cells = zip(*columns.values(), strict=True)
    return Listing(list(columns), list(kinds), list(zip(*cells, strict=True)), footnote)


def breaches(audit: Audit) -> Listing:
    """List the requirements that an assignment breaks."""
    rows: list[Sequence[Cell]] = [
        breach
        for own in first_of_each_kind(audit.breaches, MOST_BREACHES)
        for breach in sorted(own, key=lambda each: in_natural_order(each.message))
    ]
    left_out = len(audit.breaches) - len(rows)
    footnote = f"And {left_out:,} more, which the audit's JSON lists." if left_out else ""
    return Listing(["Kind", "Breach"], [TEXT, TEXT], rows, footnote)


class Lister:
    """Lists the papers, reviewers and pairs of one assignment, with their ids in natural order."""

    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self._problem = audit.as_asked

    def all_papers(self) -> Listing:
        """List every paper."""
        return self._papers(range(self._problem.shape[0]))

    def short_papers(self) -> Listing:
        """List the papers that lack reviews, those without any first."""
        listing = self._papers(self._audit.unfilled)
        reviews = listing.header.index("Reviews")
        return listing._replace(rows=sorted(listing.rows, key=lambda row: row[reviews] != 0))

    def envious_papers(self) -> Listing:
        """List the papers that envy another by more than one reviewer."""
        listing = self._papers(np.flatnonzero(self._audit.envy.violations).tolist())
        return listing._replace(footnote="Envies counts the papers that each envies in this way.")

    def all_reviewers(self) -> Listing:
        """List every reviewer."""
        audit = self._audit
        order = _in_order(range(self._problem.shape[1]), self._problem.reviewers)
        return _listing(
            self._reviewer_columns(order)
            | {
                "Load": (NUMBER, audit.loads[order].tolist()),
                "Max": (NUMBER, self._problem.max_papers[order].tolist()),
                "Mean score": (NUMBER, rounded(audit.reviewer_means[order])),
                "Papers": (LOAD, order),
            }
        )

    def tied_pairs(self, pairs: Iterable[TiedPair]) -> Listing:
        """List some pairs that look like conflicts."""
        pairs = sorted(pairs, key=lambda pair: _natural(pair.paper, pair.reviewer))
        reasons = [pair.reason for pair in pairs]
        return _listing(self._pair_columns(pairs) | {"In common": (TEXT, reasons)})

    def changes(self, changes: Iterable[Change]) -> Listing:
        """List a revision's changes, with each paper's removals before its additions."""
        changes = sorted(
            changes, key=lambda each: (_natural(each.paper), each.action != REMOVE, each.reviewer)
        )
        actions: Columns = {"Action": (TEXT, [change.action for change in changes])}
        reasons = [change.reason for change in changes]
        return _listing(actions | self._pair_columns(changes) | {"Reason": (TEXT, reasons)})

    def before_and_after(self, changes: Iterable[Change]) -> Listing:
        """List the reviewers and the score of each changed paper, as they were and as they are."""
        by_paper = defaultdict(list)
        for change in changes:
            by_paper[change.paper].append(change)
        ids = sorted(by_paper, key=in_natural_order)
        papers = [self._row_of.get(paper, paper) for paper in ids]
        after = [[] if isinstance(at, str) else self._audit.seats.reviewers[at] for at in papers]
        before = [self._undone(now, by_paper[paper]) for now, paper in zip(after, ids, strict=True)]
        columns = self._paper_columns(papers)
        columns |= {
            "Before": (PEOPLE, before),
            "Score before": (NUMBER, self._totals(papers, before)),
            "After": (PEOPLE, after),
            "Score after": (NUMBER, self._totals(papers, after)),
        }
        footnote = (
            f"{counted(len(ids), 'paper')} changed. Both scores are by today's files, so one is "
            "blank where those lack the paper or a reviewer."
        )
        return _listing(columns, footnote)

    @cached_property
    def _row_of(self) -> Mapping[str, int]:
        return {paper: row for row, paper in enumerate(self._problem.papers)}

    @cached_property
    def _column_of(self) -> Mapping[str, int]:
        return {reviewer: column for column, reviewer in enumerate(self._problem.reviewers)}

    def _undone(self, now: Sequence[int], changes: Iterable[Change]) -> list[Member]:
        reviewers: list[Member] = list(now)
        for change in changes:
            reviewer = self._column_of.get(change.reviewer, change.reviewer)
            if change.action == REMOVE:
                reviewers.append(reviewer)
            else:
                reviewers.remove(reviewer)
        return reviewers

    def _totals(self, papers: Sequence[Member], panels: Sequence[Sequence[Member]]) -> list[Cell]:
        totals = np.full(len(papers), np.nan)
        for place, (paper, panel) in enumerate(zip(papers, panels, strict=True)):
            known = [each for each in panel if isinstance(each, int)]
            if isinstance(paper, int) and len(known) == len(panel):
                totals[place] = self._problem.scores.row(paper)[known].sum()
        return list(rounded(totals))

    def _papers(self, papers: Iterable[int]) -> Listing:
        audit = self._audit
        order = _in_order(papers, self._problem.papers)
        topics = _topic_labels(audit)
        return _listing(
            self._paper_columns(order)
            | {
                "Score": (NUMBER, rounded(audit.paper_scores[order])),
                "Reviews": (NUMBER, audit.pair_set.per_row()[order].tolist()),
                "Demand": (NUMBER, self._problem.demands[order].tolist()),
                "Envies": (NUMBER, audit.envy.violations[order].tolist()),
                "Topic": (TEXT, [topics[topic] for topic in audit.paper_topics[order]]),
                "Reviewers": (PANEL, order),
            }
        )

    def _pair_columns(self, pairs: Sequence[TiedPair | Change]) -> Columns:
        papers = [self._row_of.get(pair.paper, pair.paper) for pair in pairs]
        reviewers = [self._column_of.get(pair.reviewer, pair.reviewer) for pair in pairs]
        return self._paper_columns(papers) | self._reviewer_columns(reviewers)

    def _paper_columns(self, papers: Sequence[Member]) -> Columns:
        facts = self._audit.facts
        columns: Columns = {"Paper": (PAPER, papers)}
        if facts.has_titles:
            titles = [facts.title_of(each) if isinstance(each, str) else each for each in papers]
            columns["Title"] = (TITLE, titles)
        return columns

    def _reviewer_columns(self, reviewers: Sequence[Member]) -> Columns:
        facts = self._audit.facts
        columns: Columns = {"Reviewer": (REVIEWER, reviewers)}
        if facts.has_names:
            names = [facts.name_of(each) if isinstance(each, str) else each for each in reviewers]
            columns["Name"] = (NAME, names)
        return columns


def _natural(*ids: str) -> list[list[tuple[int, str]]]:
    return [in_natural_order(each) for each in ids]


def _in_order(indices: Iterable[int], ids: Sequence[str]) -> list[int]:
    return sorted(indices, key=lambda index: in_natural_order(ids[index]))


def _topic_labels(audit: Audit) -> list[str]:
    """Return each topic's number and name. As one word, a search for one finds no other."""
    labels = []
    for place, topic in enumerate(audit.figures.topics.clusters, start=1):
        labels.append(f"#{place:02} {topic.name or ''}".strip())
    return labels
