"""The tables that the terminal and the page both show, as rows of text."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ...conference.facts import Facts
from ...conference.reviews import IdPair
from ...messages.front_ends import FrontEnd
from ...messages.notices import General, Notice, Remedy
from ...messages.wording import counted, listed
from ...problem import Problem
from ...problem.breaches import first_of_each_kind
from ...problem.pairs import Pairs
from ..figures import (
    BidFigures,
    Figures,
    ReviewerScores,
    ReviewerSide,
    ScoredReviewer,
    TopicAnalysis,
)
from . import ON_DETAILS, detail_cells, headline_cells, lowest_decile, lowest_quartile, number

# Where a list that may be long is cut short: the rows of one kind, and the reviewers in a cell.
MOST_ROWS = 20
MOST_REVIEWERS_IN_CELL = 8


class Mark(NamedTuple):
    """What stands beside a pair that is a conflict or looks like one, wherever it appears."""

    label: str
    reason: str


Marks: TypeAlias = Mapping[IdPair, Mark]


def marks_on(problem: Problem, assigned: Pairs, likely: Mapping[IdPair, str]) -> Marks:
    """Return the marks of the assigned conflicts, and of the `likely` ones, given their reasons."""
    marks = {pair: Mark("likely conflict", reason) for pair, reason in likely.items()}
    for row, column in assigned.intersection(problem.conflicts).as_tuples():
        pair = (problem.papers[row], problem.reviewers[column])
        marks[pair] = Mark("conflict", "it must not be assigned")
    return marks


class TextTable(NamedTuple):
    """A table for people to read, not yet laid out.

    Attributes:
        title: Its heading, or "".
        header: The titles of its columns.
        rows: Its cells.
        align: A letter for each column: l for left, or r for right.
        footnote: The notes under it, one a line.
        papers: If each row is about a paper, their ids, to which the page links.
    """

    title: str
    header: list[str]
    rows: list[list[str]]
    align: str
    footnote: str = ""
    papers: Sequence[str] = ()

    def with_columns(self, places: Sequence[int]) -> "TextTable":
        """Return the table with only the columns at these places."""
        return self._replace(
            header=[self.header[place] for place in places],
            rows=[[row[place] for place in places] for row in self.rows],
            align="".join(self.align[place] for place in places),
        )


def breach_tables(figures: Figures, front_end: FrontEnd) -> list[TextTable]:
    """Return the table of breaches, if there are any. The front end words how to get them all."""
    return _with_rows([_breaches_table(figures, front_end)])


def main_tables(
    figures: Figures, facts: Facts, front_end: FrontEnd, marks: Marks
) -> list[TextTable]:
    """Return the tables that say where to act, with the marks on their pairs."""
    tables = [
        _table_of_cells("Figures", headline_cells(figures), "\n".join(headline_notes(figures))),
        _worst_papers_table(figures, facts, marks),
        _recruiting_table(figures, facts, front_end),
        _topics_table(figures.topics, facts),
        _worst_envy_table(figures, facts, marks),
        _bids_table(figures.bids),
        _sources_table(figures),
    ]
    return _with_rows(tables)


def detail_tables(figures: Figures) -> list[TextTable]:
    """Return the tables that few chairs need."""
    return [
        _table_of_cells("More figures", detail_cells(figures), ON_DETAILS),
        _loads_table(figures),
        _reviewer_scores_table(figures.reviewer_scores),
        _reviewer_side_table(figures.reviewer_side),
    ]


def _with_rows(tables: Iterable[TextTable]) -> list[TextTable]:
    return [table for table in tables if table.rows]


def _table_of_cells(title: str, cells: Mapping[str, str], footnote: str) -> TextTable:
    rows = [[name, cell] for name, cell in cells.items()]
    return TextTable(title, ["Figure", "Value"], rows, align="lr", footnote=footnote)


def headline_notes(figures: Figures) -> list[str]:
    """Return a definition of each main figure that only some venues have, if this one has it."""
    notes = []
    if figures.diversity is not None:
        notes.append("Diversity is the number of distinct labels per review, averaged over papers.")
    if figures.coauthors_together is not None:
        notes.append("Co-authors together counts each couple once for each paper that both review.")
    if figures.cycles_of_two is not None:
        notes.append("In a cycle, each person reviews a paper by the next, whoever bid.")
    return notes


def _breaches_table(figures: Figures, front_end: FrontEnd) -> TextTable:
    shown = first_of_each_kind(figures.breaches, MOST_ROWS)
    rows = [[breach.kind, breach.message] for own in shown for breach in own]
    footnote = ""
    left_out = len(figures.breaches) - len(rows)
    if left_out:
        footnote = front_end.word(_cut_short(f"And {left_out:,} more;", which="them all"))
    return TextTable(
        title="Breaches", header=["Kind", "Breach"], rows=rows, align="ll", footnote=footnote
    )


def _sources_table(figures: Figures) -> TextTable:
    rows = [
        [each.source, number(each.mean_per_review), number(each.lowest_decile_per_review)]
        for each in figures.sources
    ]
    return TextTable(
        title="Sources of scores",
        header=["Source", "Mean", "Lowest 10%"],
        rows=rows,
        align="lrr",
        footnote="These are the papers' scores per review in each source, before any weight.",
    )


def _bids_table(bids: BidFigures | None) -> TextTable:
    table = TextTable(title="Bids", header=["Bid", "Assigned pairs"], rows=[], align="rr")
    if bids is None:
        return table
    rows = [[bid, number(count)] for bid, count in bids.pairs_by_bid.items()]
    return table._replace(
        rows=rows, footnote=f"Bids are {bids.in_words()}. A pair without a bid counts as 0."
    )


def advice_on_recruiting(topics: TopicAnalysis, facts: Facts) -> str:
    """Return a sentence that names the worst-served topic; "" without a choice.

    That is the one which lacks the most reviews, or else the one with the lowest mean score.
    """
    needs = {
        place: (-topic.missing_reviews, topic.mean_score or 0.0)
        for place, topic in enumerate(topics.clusters)
        if topic.mean_score is not None or topic.missing_reviews
    }
    if len(needs) < 2:
        return ""
    place = min(needs, key=lambda each: needs[each])
    worst = topics.clusters[place]
    about = worst.name or f"papers like {facts.with_short_title(worst.typical_paper)}"
    why = "has the lowest mean score, and"
    if worst.missing_reviews:
        why = f"lacks {counted(worst.missing_reviews, 'review')}, and has"
    return (
        f"If you recruit, start with topic {place + 1} ({about}). It {why} "
        f"{counted(worst.qualified_reviewers, 'qualified reviewer')} for "
        f"{counted(worst.papers, 'paper')}."
    )


def _topics_table(topics: TopicAnalysis, facts: Facts) -> TextTable:
    header = [
        "Topic",
        "Typical paper",
        "Papers",
        "Mean score",
        "Envious",
        "Qualified reviewers",
        "Per paper",
        "Its lowest papers",
    ]
    rows = [
        [
            f"{place}: {topic.name}" if topic.name else str(place),
            facts.with_short_title(topic.typical_paper),
            number(topic.papers),
            number(topic.mean_score),
            number(topic.envious_papers),
            number(topic.qualified_reviewers),
            number(topic.qualified_per_paper),
            listed(map(facts.with_short_title, topic.lowest_papers)),
        ]
        for place, topic in enumerate(topics.clusters, start=1)
    ]
    footnote = (
        f"{advice_on_recruiting(topics, facts)} Qualified: a mean score of "
        f"{number(topics.threshold)} or more for their best four papers of the topic."
    )
    footnote = footnote.lstrip()
    if topics.sampled:
        footnote += " Topics were found on a sample of the papers."
    return TextTable(title="Topics", header=header, rows=rows, align="llrrrrrl", footnote=footnote)


def _worst_papers_table(figures: Figures, facts: Facts, marks: Marks) -> TextTable:
    rows = [
        [
            facts.with_title(low.paper),
            number(low.score),
            _reviewers_cell(low.paper, low.reviewers, facts, marks),
        ]
        for low in figures.worst_papers
    ]
    return TextTable(
        title="Worst-served papers",
        header=["Paper", "Score", "Reviewers"],
        rows=rows,
        align="lrl",
        papers=[low.paper for low in figures.worst_papers],
    )


def _recruiting_table(figures: Figures, facts: Facts, front_end: FrontEnd) -> TextTable:
    papers = figures.needs_recruiting
    rows = [
        [facts.with_title(unsuited.paper), number(unsuited.score), number(unsuited.best_possible)]
        for unsuited in papers[:MOST_ROWS]
    ]
    footnote = (
        "No solver can help these: their best eligible reviewers score under half of what a "
        "typical paper's do. Recruit for them."
    )
    if len(papers) > len(rows):
        footnote = front_end.word(_cut_short(footnote, which=f"all {len(papers):,}"))
    return TextTable(
        title="Papers with no good reviewer",
        header=["Paper", "Score", "Best possible"],
        rows=rows,
        align="lrr",
        footnote=footnote,
        papers=[unsuited.paper for unsuited in papers[:MOST_ROWS]],
    )


def _worst_envy_table(figures: Figures, facts: Facts, marks: Marks) -> TextTable:
    rows = [
        [
            facts.with_short_title(case.paper),
            facts.with_short_title(case.envies),
            number(case.beyond_one_reviewer),
            _reviewers_cell(case.paper, case.own_reviewers, facts, marks),
            _reviewers_cell(case.envies, case.envied_reviewers, facts, marks),
        ]
        for case in figures.worst_envy
    ]
    footnote = "Scores are the envious paper's; 'By' is the envy left after removing one reviewer."
    return TextTable(
        title="Worst envy",
        header=["Paper", "Envies", "By", "Its reviewers", "The other's reviewers"],
        rows=rows,
        align="llrll",
        footnote=footnote,
        papers=[case.paper for case in figures.worst_envy],
    )


def _loads_table(figures: Figures) -> TextTable:
    rows = [[str(load), number(reviewers)] for load, reviewers in figures.loads.items()]
    return TextTable(title="Reviewer loads", header=["Papers", "Reviewers"], rows=rows, align="rr")


def _reviewer_scores_table(scores: ReviewerScores) -> TextTable:
    cells = {
        "Without a paper": number(scores.without_papers),
        "Mean": number(scores.statistics.mean_score),
        "Lowest": number(scores.statistics.min_score),
        "Lowest 10%": lowest_decile(scores.statistics),
    }
    return TextTable(
        title="Reviewers' scores",
        header=list(cells),
        rows=[list(cells.values())],
        align="rrrr",
        footnote="A reviewer's score is the mean of their scores for their papers.",
    )


def _reviewer_side_table(side: ReviewerSide) -> TextTable:
    cells = {
        "Mean": number(side.statistics.mean_score),
        "Lowest": number(side.statistics.min_score),
        "Lowest 10%": lowest_decile(side.statistics),
        "Lowest 25%": lowest_quartile(side.statistics),
        "EF1 violations": number(side.ef1_violations),
    }
    footnote = (
        "Payan and Zick count a review as a chore: its score less the highest of the venue. So "
        "these scores are never above 0, and having two papers more than a colleague may count "
        "as a violation. No solver aims at this, and it has no bearing on WEF1 for papers."
    )
    return TextTable(
        title="The reviewers' side, with reviews as chores",
        header=list(cells),
        rows=[list(cells.values())],
        align="rrrrr",
        footnote=footnote,
    )


def _reviewers_cell(
    paper: str, reviewers: Iterable[ScoredReviewer], facts: Facts, marks: Marks
) -> str:
    """Return a paper's reviewers with some scores: "ann (0.912), bob (0.870, likely conflict)"."""
    texts = []
    for each in reviewers:
        mark = marks.get((paper, each.reviewer))
        remark = f", {mark.label}" if mark else ""
        texts.append(f"{facts.with_name(each.reviewer)} ({number(each.score)}{remark})")
    return listed(texts, most=MOST_REVIEWERS_IN_CELL) or "no reviewer"


def _cut_short(text: str, which: str) -> Notice:
    """Return a footnote after which a front end says how to list `which`, such as "them all"."""
    return Notice(General.WARNING, text, {"which": which}, Remedy.LIST_THEM_ALL)
