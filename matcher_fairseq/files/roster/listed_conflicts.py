"""Makes tables of pairs from the authors and conflicts that a roster lists in its cells."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...problem.arrays import Flags, Ints
from ..tables.table import FileForm, OrderFrom, Table, TextColumn
from ..tables.texts import Texts
from ..tables.words import NO_CONFLICT, as_mark
from .cell_lists import parts_of

NOBODY = (*(mark for mark in NO_CONFLICT if mark != "0"), "-", "n/a", "[]")


def conflicts_listed_in(roster: Table, noun: str) -> Iterator[Table]:
    """Yield a table for each of a roster's columns of authors or conflicts."""
    if noun == "reviewer":
        for column in roster.details.get("conflict", ()):
            yield _pairs(roster, column, role="conflicts", listed="paper")
        for column in roster.details.get("authored", ()):
            own = _pairs(roster, column, role="conflicts", listed="paper")
            yield replace(own, form=replace(own.form, lists_own_papers=True))
        return

    for column in (*roster.details.get("author", ()), *roster.details.get("coauthor", ())):
        yield _pairs(roster, column, role="authors", listed="author")
    if _columns_of_names(roster):
        incomplete = roster.only(_lacks_ids(roster))
        if len(incomplete):
            yield from names_of_authors(incomplete)
    for column in roster.details.get("conflict", ()):
        yield _pairs(roster, column, role="conflicts", listed="reviewer")


def names_of_authors(table: Table) -> Iterator[Table]:
    """Yield a table for each column of authors' names, in a list of papers or of authors."""
    for column in _columns_of_names(table):
        yield _pairs(table, column, role="authors", listed="author")


def _columns_of_names(table: Table) -> list[TextColumn]:
    """Return the columns of authors' names, with each first and last name joined."""
    columns = list(table.details.get("author_name", ()))
    halves = zip(
        table.details.get("first_name", ()), table.details.get("last_name", ()), strict=False
    )
    for first, last in halves:
        names = Texts.of(_joined(first.cells, last.cells))
        columns.append(TextColumn(f"{first.header} and {last.header}", names))
    return columns


def _joined(first_names: Texts, last_names: Texts) -> list[str]:
    halves = zip(first_names.cells(), last_names.cells(), strict=True)
    return [f"{first} {last}".strip() for first, last in halves]


def _pairs(roster: Table, column: TextColumn, *, role: str, listed: str) -> Table:
    noun = "reviewer" if listed == "paper" else "paper"
    table = Table(
        lines=roster.lines,
        role=role if column.header.lower() == role else f"{role} ({column.header})",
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
    ids = np.zeros(len(papers), np.int64)
    for cells in papers.texts_under("author"):
        ids += _entries_per_row(cells)
    names = np.array([_entries_per_row(column.cells) for column in _columns_of_names(papers)])
    # Columns of one name each are of different authors; lists are of the same ones.
    has_lists = (names > 1).any() or len(papers.texts_under("author")) == 1
    return (names.max(axis=0) if has_lists else names.sum(axis=0)) > ids


def _entries_per_row(cells: Texts) -> Ints:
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
    return _joined(first_names[0], last_names[0])


def with_names_for_missing_addresses(authors: Table) -> Table:
    """Return a table of authors in which one who has no address goes by their name."""
    if "" not in authors.ids["author"].names:
        return authors
    cells = zip(authors.ids["author"].cells(), full_names_in(authors), strict=True)
    return authors.with_ids("author", Texts.of(address or name for address, name in cells))
