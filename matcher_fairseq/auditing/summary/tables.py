"""The tables that the terminal and the page both show, as rows of text."""

from typing import Any, NamedTuple

from ...messages.wording import counted, listed

Figures = dict[str, Any]
MOST_ROWS = 20
AS_CHORES = "The reviewers' side, with reviews as chores"
BOUND = "That is measured against an upper bound, which ignores the rules."


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    align: str  # one letter a column: l or r
    footnote: str = ""


def number(value: float | None) -> str:
    if value is None:
        return "n/a"
    if isinstance(value, int):
        return f"{value:,}"
    if value and not 0.01 <= abs(value) < 1e12:
        return f"{value:.3g}"
    return f"{value:,.2f}" if abs(value) >= 100 else f"{value:.3f}"


def percent(share: float | None) -> str:
    return "n/a" if share is None else f"{share:.2%}"


def share_of_optimum(figures: Figures) -> str:
    share = figures["share_of_optimum"]
    return "at least " * (figures["optimum_is_bound"] and share is not None) + percent(share)


def certificate(figures: Figures) -> str:
    lowest, bound = number(figures["min_score"]), number(figures["min_score_bound"])
    return f"Lowest paper {lowest}; no assignment can give more than {bound}."


def _spread(figures: Figures, part: str) -> str:
    return f"{number(figures[f'lowest_{part}_mean'])} ± {number(figures[f'lowest_{part}_std'])}"


def headline_cells(figures: Figures) -> dict[str, str]:
    loads = [int(load) for load in figures["loads"]]
    return {
        "Welfare": number(figures["welfare"]),
        "Of optimum": share_of_optimum(figures),
        "Lowest": number(figures["min_score"]),
        "Lowest 10%": _spread(figures, "decile"),
        "Lowest 25%": _spread(figures, "quartile"),
        "Gini": number(figures["gini"]),
        "Nash": number(figures["nash_welfare"]),
        "Total envy": number(figures["total_envy"]),
        "WEF1 violations": number(figures["wef1_violations"]),
        "Envious": number(figures["envious_papers"]),
        "Envied": number(figures["envied_papers"]),
        "Loads": f"{min(loads)} to {max(loads)}",
    }


def breaches_table(figures: Figures) -> Table:
    """A few of every kind, so that one common kind cannot hide the others."""
    by_kind: dict[str, list[str]] = {}
    for breach in figures["breaches"]:
        by_kind.setdefault(breach["kind"], []).append(breach["message"])
    rows = [[kind, text] for kind, texts in by_kind.items() for text in texts[:MOST_ROWS]]
    rest = len(figures["breaches"]) - len(rows)
    footnote = f"And {rest:,} more; `audit --json` lists them all." if rest else ""
    return Table("Breaches", ["Kind", "Breach"], rows, "ll", footnote)


def loads_table(figures: Figures) -> Table:
    rows = [[load, number(count)] for load, count in figures["loads"].items()]
    return Table("Reviewer loads", ["Papers", "Reviewers"], rows, "rr")


def reviewer_scores_table(figures: Figures) -> Table:
    scores = figures["reviewer_scores"]
    cells = {
        "Without a paper": number(scores["without_papers"]),
        "Mean": number(scores["mean_score"]),
        "Lowest": number(scores["min_score"]),
        "Lowest 10%": _spread(scores, "decile"),
    }
    footnote = "A reviewer's score is the mean of their scores for their papers."
    return Table("Reviewers' scores", list(cells), [list(cells.values())], "rrrr", footnote)


def reviewer_table(figures: Figures) -> Table:
    side = figures["reviewer_side"]
    cells = {
        "Mean": number(side["mean_score"]),
        "Lowest": number(side["min_score"]),
        "Lowest 10%": _spread(side, "decile"),
        "Lowest 25%": _spread(side, "quartile"),
        "EF1 violations": number(side["ef1_violations"]),
    }
    footnote = (
        "Payan and Zick count a review as a chore: its score less the highest of the venue. So "
        "these scores are never above 0, and having two papers more than a colleague may count "
        "as a violation. No solver aims at this, and it has no bearing on WEF1 for papers."
    )
    return Table(AS_CHORES, list(cells), [list(cells.values())], "rrrrr", footnote)


def _bundle(entries: list[Figures]) -> str:
    return listed((f"{entry['reviewer']} ({number(entry['score'])})" for entry in entries), 8)


def worst_papers_table(figures: Figures) -> Table:
    rows = [
        [e["paper"], number(e["score"]), _bundle(e["reviewers"])] for e in figures["worst_papers"]
    ]
    return Table("Worst-served papers", ["Paper", "Score", "Reviewers"], rows, "lrl")


def recruiting_table(figures: Figures) -> Table:
    papers = figures["needs_recruiting"]
    rows = [
        [e["paper"], number(e["score"]), number(e["best_possible"])] for e in papers[:MOST_ROWS]
    ]
    footnote = (
        "No solver can help these: their best eligible reviewers score under half of what a "
        "typical paper's do. Recruit for them."
    ) + f" `audit --json` lists all {len(papers):,}." * (len(papers) > len(rows))
    return Table(
        "Papers with no good reviewer", ["Paper", "Score", "Best possible"], rows, "lrr", footnote
    )


def worst_envy_table(figures: Figures) -> Table:
    rows = [
        [
            entry["paper"],
            entry["envies"],
            number(entry["beyond_one_reviewer"]),
            _bundle(entry["own_reviewers"]),
            _bundle(entry["envied_reviewers"]),
        ]
        for entry in figures["worst_envy"]
    ]
    header = ["Paper", "Envies", "By", "Its reviewers", "The other's reviewers"]
    footnote = "Scores are the envious paper's; 'By' is the envy left after removing one reviewer."
    return Table("Worst envy", header, rows, "llrll", footnote)


def topics_table(figures: Figures) -> Table:
    topics = figures["topics"]
    columns = {
        "Papers": "papers",
        "Mean score": "mean_score",
        "Envious": "envious_papers",
        "Qualified reviewers": "qualified_reviewers",
        "Per paper": "qualified_per_paper",
    }
    rows = [
        [
            str(index),
            cluster["typical_paper"],
            *(number(cluster[key]) for key in columns.values()),
            listed(cluster["lowest_papers"]),
        ]
        for index, cluster in enumerate(topics["clusters"], 1)
    ]
    footnote = (
        "Recruit where there are few qualified reviewers per paper. Qualified: a mean score of "
        f"{number(topics['threshold'])} or more for their best four papers of the topic."
    ) + " Topics were found on a sample of the papers." * topics["sampled"]
    return Table(
        "Topics",
        ["Topic", "Typical paper", *columns, "Its lowest papers"],
        rows,
        "rlrrrrrl",
        footnote,
    )


def detail_tables(figures: Figures) -> list[Table]:
    of_papers = breaches_table, topics_table, worst_papers_table, recruiting_table, worst_envy_table
    tables = (
        make(figures) for make in (*of_papers, loads_table, reviewer_scores_table, reviewer_table)
    )
    return [table for table in tables if table.rows]


def verdict(figures: Figures) -> str:
    """In plain words."""
    faults = len(figures["breaches"])
    validity = f"Not valid: it breaks {counted(faults, 'requirement')}." if faults else "Valid."
    fairness = "No paper envies another's reviewers by more than one reviewer (WEF1 holds)."
    if figures["wef1_violations"]:
        fairness = (
            f"WEF1 does not hold: {counted(figures['envious_papers'], 'paper')} would prefer "
            "another paper's reviewers even with the best of those removed "
            f"({counted(figures['wef1_violations'], 'violation')})."
        )
    sentences = [validity, fairness]
    if figures["share_of_optimum"] is not None:
        sentences.append(f"Its total score is {share_of_optimum(figures)} of the best possible.")
        sentences += [BOUND] * figures["optimum_is_bound"]
    return " ".join(sentences + [certificate(figures)] * (figures["min_score"] is not None))
