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
    return "\n".join(filter(None, [table.title, grid, fill(table.footnote, 100)]))


def audit_as_text(figures: Figures) -> str:
    rows = [list(pair) for pair in headline_cells(figures).items()]
    tables = [Table("", ["Papers' figures", "Value"], rows, "lr"), *detail_tables(figures)]
    return "\n\n".join([fill(verdict(figures), 100), *map(table_as_text, tables)])


def explanation_as_text(case: Figures) -> str:
    got = [
        [e["reviewer"], number(e["score"]), number(e["rank"]), "forced" if e["forced"] else ""]
        for e in case["reviewers"]
    ]
    better = [
        [
            e["reviewer"],
            number(e["score"]),
            ": ".join(filter(None, [e["reason"], listed(e["papers"], 30)])),
        ]
        for e in case["better_reviewers"][:MOST_BETTER_REVIEWERS]
    ]
    rest = len(case["better_reviewers"]) - len(better)
    footnote = f"And {rest:,} more; --json lists them all." if rest else ""
    title = (
        f"Paper {printable(case['paper'])} needs {counted(case['demand'], 'review')}, "
        f"and scores {number(case['score'])}."
    )
    passed = Table("Better reviewers", ["Reviewer", "Score", "Why not"], better, "lrl", footnote)
    return "\n\n".join(
        [
            table_as_text(Table(title, ["Reviewer", "Score", "Rank", ""], got, "lrrl")),
            table_as_text(passed) if better else "No other reviewer scores higher.",
        ]
    )
