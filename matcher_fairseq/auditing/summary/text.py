"""Audits, explanations and suggestions, laid out for the terminal."""

from collections.abc import Sequence
from textwrap import fill
from typing import Protocol

from tabulate import tabulate

from ...assignment import Note
from ...conference.facts import Facts
from ...conference.undeclared import LABEL, LikelyConflicts
from ...messages.front_ends import COMMAND_LINE, FrontEnd
from ...messages.wording import counted, listed, printable
from ...problem import Problem
from ...problem.pairs import Pairs
from ..explain import (
    MissedPaper,
    MissedReviewer,
    OwnPaper,
    OwnReviewer,
    PaperExplanation,
    ReviewerExplanation,
)
from ..figures import Figures
from ..suggestions import SuggestedReviewer, Suggestion
from ..verdict import LINE_WIDTH, Verdict
from . import in_sentences, number
from .tables import Mark, Marks, TextTable, breach_tables, detail_tables, main_tables, marks_on

CELL_WIDTH = 44  # characters, in an audit's tables where titles and names make cells long
ALIGNMENTS = {"l": "left", "r": "right"}

# Where an explanation is cut short: the rows of those missed, and the papers named in one row.
MOST_MISSED_ROWS = 200
MOST_PAPERS_IN_REASON = 30


class HasFigures(Protocol):
    """An `Audit`, which cannot be imported here because it imports this module."""

    problem: Problem
    pair_set: Pairs

    @property
    def figures(self) -> Figures:
        """Everything that the audit finds."""

    @property
    def facts(self) -> Facts:
        """The titles and names to show beside ids."""

    @property
    def limits_in_words(self) -> str | None:
        """Any probability limits, and their price."""


def table_as_text(table: TextTable, *, wraps: bool = False) -> str:
    """Return a table's title, grid and footnotes. Control characters in its cells are escaped.

    If it `wraps`, a long cell takes several lines.
    """
    rows = [[printable(cell) for cell in row] for row in table.rows]
    if wraps:
        rows = [[_wrapped(cell) for cell in row] for row in rows]
    grid = laid_out(table.header, rows, table.align)
    notes = [fill(printable(note), LINE_WIDTH) for note in table.footnote.split("\n")]
    parts = [table.title, grid, *notes]
    return "\n".join(part for part in parts if part)


def laid_out(header: list[str], rows: list[list[str]], align: str, form: str = "simple") -> str:
    """Return cells as a grid in one of tabulate's forms, with no cell taken for a number."""
    # tabulate 0.9 fails if it is told how to align the columns of no rows.
    alignments = [ALIGNMENTS[letter] for letter in align] if rows else None
    return tabulate(rows, header, tablefmt=form, disable_numparse=True, colalign=alignments)


def _wrapped(cell: str) -> str:
    return fill(cell, CELL_WIDTH, break_long_words=False, break_on_hyphens=False)


def audit_as_text(
    audit: HasFigures, verdict: Verdict, front_end: FrontEnd, likely: LikelyConflicts | None = None
) -> str:
    """Return an audit's verdict, its main tables, and its details. The front end words advice."""
    figures, facts = audit.figures, audit.facts

    def as_text(tables: Sequence[TextTable]) -> list[str]:
        return [table_as_text(each, wraps=facts.has_titles or facts.has_names) for each in tables]

    paragraphs = [str(verdict), fill(in_sentences(figures, audit.problem), LINE_WIDTH)]
    if audit.limits_in_words is not None:
        paragraphs.append(fill(f"{Note.LIMITS.value}: {audit.limits_in_words}.", LINE_WIDTH))
    marks = marks_on(audit.problem, audit.pair_set, likely.id_pairs() if likely else {})
    paragraphs += as_text(breach_tables(figures, front_end))
    paragraphs += as_text(main_tables(figures, facts, front_end, marks))
    paragraphs.append("Details")
    if likely is not None:
        paragraphs.append(fill(printable(f"{LABEL}: {likely.in_words()}."), LINE_WIDTH))
    return "\n\n".join([*paragraphs, *as_text(detail_tables(figures))])


def explanation_as_text(
    explanation: PaperExplanation | ReviewerExplanation, facts: Facts, marks: Marks
) -> str:
    """Return a table of what a paper or reviewer got, and one of what they missed, and why."""
    if isinstance(explanation, PaperExplanation):
        return _paper_as_text(explanation, facts, marks)
    return _reviewer_as_text(explanation, facts, marks)


def _paper_as_text(explanation: PaperExplanation, facts: Facts, marks: Marks) -> str:
    paper = facts.with_title(explanation.paper)
    demand = counted(explanation.demand, "review")
    title = f"Paper {paper} needs {demand}, and scores {number(explanation.score)}."
    own_rows = [
        _own_row(facts.with_name(own.reviewer), own, marks.get((explanation.paper, own.reviewer)))
        for own in explanation.reviewers
    ]
    missed_rows = [
        _missed_row(facts.with_name(missed.reviewer), missed, facts)
        for missed in explanation.better_reviewers
    ]
    own_text = _own_as_text(title, "reviewer", own_rows)
    missed_text = _missed_as_text("Better reviewers", "reviewer", missed_rows)
    return f"{own_text}\n\n{missed_text}"


def _reviewer_as_text(explanation: ReviewerExplanation, facts: Facts, marks: Marks) -> str:
    reviewer = facts.with_name(explanation.reviewer)
    load = counted(explanation.load, "paper")
    bounds = f"{explanation.min_papers} to {explanation.max_papers}"
    title = f"Reviewer {reviewer} has {load}, and may have {bounds}."
    own_rows = [
        _own_row(facts.with_title(own.paper), own, marks.get((own.paper, explanation.reviewer)))
        for own in explanation.papers
    ]
    missed_rows = [
        _missed_row(facts.with_title(missed.paper), missed, facts)
        for missed in explanation.better_papers
    ]
    own_text = _own_as_text(title, "paper", own_rows)
    missed_text = _missed_as_text("The best papers that they did not get", "paper", missed_rows)
    return f"{own_text}\n\n{missed_text}"


def _own_row(name: str, own: OwnPaper | OwnReviewer, mark: Mark | None) -> list[str]:
    remarks = ["forced"] if own.forced else []
    if mark is not None:
        remarks.append(f"{mark.label}: {mark.reason}")
    return [name, number(own.score), number(own.rank), "; ".join(remarks)]


def _missed_row(name: str, missed: MissedPaper | MissedReviewer, facts: Facts) -> list[str]:
    why_not = missed.reason
    papers = listed(map(facts.with_short_title, missed.papers), most=MOST_PAPERS_IN_REASON)
    if papers:
        why_not += f": {papers}"
    return [name, number(missed.score), why_not]


def _own_as_text(title: str, noun: str, rows: list[list[str]]) -> str:
    """Lay out the assigned papers or reviewers; `noun` says which they are."""
    header = [noun.title(), "Score", "Rank", ""]
    table = TextTable(title=printable(title), header=header, rows=rows, align="lrrl")
    if not any(remarks for *_, remarks in rows):
        table = table.with_columns(range(len(header) - 1))
    return table_as_text(table)


def _missed_as_text(title: str, noun: str, rows: list[list[str]]) -> str:
    """Lay out the better papers or reviewers that were not assigned; `noun` says which they are."""
    if not rows:
        return f"No other {noun} scores higher."
    footnote = ""
    left_out = len(rows) - MOST_MISSED_ROWS
    if left_out > 0:
        # Only the command line shows explanations as text.
        footnote = f"And {left_out:,} more; {COMMAND_LINE.option('json')} lists them all."
    table = TextTable(
        title=title,
        header=[noun.title(), "Score", "Why not"],
        rows=rows[:MOST_MISSED_ROWS],
        align="lrl",
        footnote=footnote,
    )
    return table_as_text(table)


def suggestions_as_text(suggestions: Sequence[Suggestion], facts: Facts) -> str:
    """Return a table for each paper, or a sentence where nobody was found."""
    paragraphs = [_suggestion_as_text(suggestion, facts) for suggestion in suggestions]
    if len(suggestions) > 1:
        paragraphs.append(
            "Each paper's first suggestion is counted as taken for the papers after it."
        )
    return "\n\n".join(paragraphs)


def _suggestion_as_text(suggestion: Suggestion, facts: Facts) -> str:
    paper = f"Paper {printable(facts.with_title(suggestion.paper))}"
    if suggestion.reviewers:
        table = TextTable(
            title=f"{paper}: the best with room",
            header=["Reviewer", "Score", "Load"],
            rows=[_reviewer_cells(reviewer, facts) for reviewer in suggestion.reviewers],
            align="lrr",
        )
        return table_as_text(table)
    if suggestion.chain:
        rows = [
            [
                facts.with_title(step.paper),
                *_reviewer_cells(step.newcomer, facts),
                facts.with_name(step.replaces or ""),
            ]
            for step in suggestion.chain
        ]
        table = TextTable(
            title=f"{paper}: nobody eligible has room; the shortest chain of swaps",
            header=["Paper", "Reviewer", "Score", "Load", "In place of"],
            rows=rows,
            align="llrrl",
        )
        return table_as_text(table)
    return f"{paper}: nobody eligible has room, and no chain of swaps was found. Recruit for it."


def _reviewer_cells(suggested: SuggestedReviewer, facts: Facts) -> list[str]:
    load = f"{suggested.load} of {suggested.max_papers}"
    return [facts.with_name(suggested.reviewer), number(suggested.score), load]
