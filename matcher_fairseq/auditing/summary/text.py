"""Tables for the terminal."""

from textwrap import fill

from tabulate import tabulate

from ...messages.wording import counted, listed, printable
from .tables import Figures, Table, detail_tables, headline_cells, number, verdict

MOST_BETTER_REVIEWERS = 200


def table_as_text(table: Table) -> str:
    grid = tabulate(
        [[printable(cell) for cell in row] for row in table.rows],
        table.header,
        disable_numparse=True,
        colalign=[{"l": "left", "r": "right"}[side] for side in table.align]
        if table.rows
        else None,
    )
    notes = (fill(note, 100) for note in table.footnote.split("\n"))
    return "\n".join(filter(None, [table.title, grid, *notes]))


def audit_as_text(figures: Figures) -> str:
    rows = [list(pair) for pair in headline_cells(figures).items()]
    tables = [Table("", ["Papers' figures", "Value"], rows, "lr"), *detail_tables(figures)]
    return "\n\n".join([fill(verdict(figures), 100), *map(table_as_text, tables)])


def explanation_as_text(case: Figures) -> str:
    """Of a paper or of a reviewer."""
    if "reviewer" in case:
        other, load = "paper", counted(case["load"], "paper")
        limits = f"{case['min_papers']} to {case['max_papers']}"
        title = f"Reviewer {case['reviewer']} has {load}, and may have {limits}."
    else:
        other, demand = "reviewer", counted(case["demand"], "review")
        title = f"Paper {case['paper']} needs {demand}, and scores {number(case['score'])}."
    got = [
        [e[other], number(e["score"]), number(e["rank"]), "forced" if e["forced"] else ""]
        for e in case[f"{other}s"]
    ]
    better = [
        [
            e[other],
            number(e["score"]),
            ": ".join(filter(None, [e["reason"], listed(e["papers"], 30)])),
        ]
        for e in case[f"better_{other}s"][:MOST_BETTER_REVIEWERS]
    ]
    rest, name = len(case[f"better_{other}s"]) - len(better), other.title()
    footnote = f"And {rest:,} more; --json lists them all." if rest else ""
    heading = "Better reviewers" if other == "reviewer" else "The best papers that they did not get"
    passed = Table(heading, [name, "Score", "Why not"], better, "lrl", footnote)
    return "\n\n".join(
        [
            table_as_text(Table(printable(title), [name, "Score", "Rank", ""], got, "lrrl")),
            table_as_text(passed) if better else f"No other {other} scores higher.",
        ]
    )


def suggestions_as_text(suggestions: list[Figures]) -> str:
    note = ["Each paper's first suggestion is counted as taken for the papers after it."]
    return "\n\n".join([*map(_suggestion_as_text, suggestions), *note * (len(suggestions) > 1)])


def _suggestion_as_text(found: Figures) -> str:
    title, header = f"Paper {printable(found['paper'])}", ["Reviewer", "Score", "Load"]
    rows = [
        [e["reviewer"], number(e["score"]), f"{e['load']} of {e['max_papers']}"]
        for e in found["reviewers"] or found["chain"]
    ]
    if found["reviewers"]:
        return table_as_text(Table(f"{title}: the best with room", header, rows, "lrr"))
    if not rows:
        return (
            f"{title}: nobody eligible has room, and no chain of swaps was found. Recruit for it."
        )
    steps = [
        [e["paper"], *row, e["replaces"] or ""] for e, row in zip(found["chain"], rows, strict=True)
    ]
    title += ": nobody eligible has room; the shortest chain of swaps"
    return table_as_text(Table(title, ["Paper", *header, "In place of"], steps, "llrrl"))
