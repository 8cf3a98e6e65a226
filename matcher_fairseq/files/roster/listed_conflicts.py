"""Makes tables of pairs from the authors and conflicts that a roster lists in its cells."""

import re
from collections.abc import Iterator

import numpy as np

from ...problem.arrays import Flags
from ..tables.table import FileForm, OrderFrom, Table, TextColumn
from ..tables.texts import Texts
from ..tables.words import NO_CONFLICT, as_mark
from .cell_lists import parts_of

NOBODY = (*(mark for mark in NO_CONFLICT if mark != "0"), "-", "n/a", "[]")


def conflicts_listed_in(roster: Table, noun: str) -> Iterator[Table]:
    """Yield a table for each of a roster's columns of authors or conflicts."""
    if noun == "reviewer":
        for column in (*roster.details.get("conflict", ()), *roster.details.get("authored", ())):
            yield _pairs(roster, column, role="conflicts", listed="paper")
        return

    for column in (*roster.details.get("author", ()), *roster.details.get("coauthor", ())):
        yield _pairs(roster, column, role="authors", listed="author")
    for place in range(len(roster.details.get("author_name", ()))):
        incomplete = roster.only(_lacks_ids(roster))
        if len(incomplete):
            column = incomplete.details["author_name"][place]
            yield _pairs(incomplete, column, role="authors", listed="author")
    for column in roster.details.get("conflict", ()):
        yield _pairs(roster, column, role="conflicts", listed="reviewer")


def _pairs(roster: Table, column: TextColumn, *, role: str, listed: str) -> Table:
    (noun,) = roster.ids
    table = Table(
        lines=roster.lines,
        role=f"{role} ({column.header})",
        ids={noun: roster.ids[noun], listed: column.cells},
        form=FileForm(has_lists=True, has_guessed_encoding=roster.form.has_guessed_encoding),
        order_from=OrderFrom.CERTAIN,
        first_column=noun,
    )
    return table.only(column.cells.where(lambda cell: as_mark(cell) not in NOBODY))


def _lacks_ids(papers: Table) -> Flags:
    """Return which papers have more authors' names than addresses or ids.

    Only there are the names used, because an address tells namesakes apart.
    """
    most_ids = np.zeros(len(papers), np.int64)
    for cells in papers.texts_under("author"):
        most_ids += _entries_per_row(cells)
    names = np.zeros(len(papers), np.int64)
    for cells in papers.texts_under("author_name"):
        names = np.maximum(names, _entries_per_row(cells))
    return (names > most_ids) | (most_ids == 0)


def _entries_per_row(cells: Texts) -> np.ndarray:
    counts = []
    for cell in cells.names:
        # Where semicolons separate the entries, a comma is within one.
        entries = re.split(r";(?![^(]*\))", cell) if ";" in cell else parts_of(cell)
        counts.append(sum(bool(entry.strip()) for entry in entries))
    return np.array(counts, np.int64)[cells.codes]


def full_names_in(table: Table) -> list[str]:
    """Return each row's first and last name as one, or "" if the table lacks those columns."""
    first_names = table.texts_under("first_name")
    last_names = table.texts_under("last_name")
    if not first_names or not last_names:
        return [""] * len(table)
    halves = zip(first_names[0].cells(), last_names[0].cells(), strict=True)
    return [f"{first} {last}".strip() for first, last in halves]


def with_names_for_missing_addresses(authors: Table) -> Table:
    """Return a table of authors in which one who has no address goes by their name."""
    if "" not in authors.ids["author"].names:
        return authors
    cells = zip(authors.ids["author"].cells(), full_names_in(authors), strict=True)
    return authors.with_ids("author", Texts.of(address or name for address, name in cells))
