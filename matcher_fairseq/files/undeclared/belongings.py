"""Finds the institutions and the e-mail domains of each paper's authors, and of each reviewer."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..roster import Roster
from ..roster.cell_lists import BETWEEN_ENTRIES
from ..roster.descriptions import cells_in_lists
from ..roster.orientation import settled_reviewers
from ..tables.headers.layouts import INSTITUTIONS
from ..tables.hints import Hint
from ..tables.spelling import is_person
from ..tables.table import Table, TextColumn
from .affiliations import domain_in
from .authorships import Authorships

Belonging = tuple[str, str]  # a paper's or a reviewer's id, and what they belong to

BETWEEN_DOMAINS = re.compile(r"[;|,\s]+")
IN_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)")  # as in "Ann Ash (North (NU))"


class Sides(NamedTuple):
    """What the papers' authors belong to, and what the reviewers do."""

    papers: list[Belonging]
    reviewers: list[Belonging]


def institutions_of_both(authors: Authorships, path: Path | None, roster: Roster) -> Sides:
    """Return the institutions, given any file of `--institutions`."""
    of_reviewers = list(cells_in_lists("reviewer", "institution", roster))
    if path is not None:
        table = settled_reviewers(roster.reader.table(path, INSTITUTIONS), roster, "institution")
        of_reviewers += _cells(table, TextColumn("", table.ids["institution"]), roster)

    of_papers: list[Belonging] = []
    for table in (*roster.paper_lists, *authors.tables):
        for column in table.details.get("institution", ()):
            of_papers += _listed_institutions(table, column, roster)
    for kind in ("author", "author_name"):
        for paper, cell in cells_in_lists("paper", kind, roster):
            of_papers += [(paper, text) for text in IN_BRACKETS.findall(cell) if "@" not in text]
    return _sides(
        _split(of_papers, BETWEEN_ENTRIES), _split(of_reviewers, BETWEEN_ENTRIES), authors
    )


def domains_of_both(institutions: Sides, authors: Authorships, roster: Roster) -> Sides:
    """Return the domains of the addresses, those that are listed, and institutions that are one."""
    names = [(owner, name) for name, owner in roster.names("reviewer").with_owners()]
    of_reviewers = [
        *_addresses(names),
        *_split(cells_in_lists("reviewer", "domain", roster), BETWEEN_DOMAINS),
        *institutions.reviewers,
    ]
    of_papers = [
        *_addresses([*authors.by_others, *_unread_addresses(authors.tables, roster)]),
        *_split(cells_in_lists("paper", "domain", roster), BETWEEN_DOMAINS),
        *institutions.papers,
    ]
    return _sides(_domains(of_papers), _domains(of_reviewers), authors)


def _sides(papers: list[Belonging], reviewers: list[Belonging], authors: Authorships) -> Sides:
    """Return both sides. A paper also gets all that belongs to a reviewer who wrote it."""
    own: dict[str, list[str]] = {}
    for reviewer, text in reviewers:
        own.setdefault(reviewer, []).append(text)
    inherited = [(paper, text) for paper, who in authors.by_reviewers for text in own.get(who, ())]
    return Sides([*papers, *inherited], reviewers)


def _cells(table: Table, column: TextColumn, roster: Roster) -> Iterator[Belonging]:
    """Yield each cell of a column, after its paper; or in a table without papers, its reviewer."""
    noun = "paper" if "paper" in table.ids else "reviewer"
    for name, cell in zip(table.ids[noun].cells(), column.cells.cells(), strict=True):
        yield roster.spelling(name, noun), cell


def _listed_institutions(table: Table, column: TextColumn, roster: Roster) -> Iterator[Belonging]:
    """Yield a column's cells. Under a plural header, commas may stand between institutions too."""
    is_plural = column.header.lower().endswith("s")
    for paper, cell in _cells(table, column, roster):
        yield paper, cell
        if is_plural and "," in cell and not BETWEEN_ENTRIES.search(cell):
            yield paper, cell.replace(",", ";")


def _unread_addresses(tables: Iterable[Table], roster: Roster) -> Iterator[Belonging]:
    """Yield the e-mail column of each table whose authors go by a name or an id."""
    for table in tables:
        for column in table.spare:
            if Hint.EMAIL in column.hints:
                yield from _cells(table, column, roster)


def _split(cells: Iterable[Belonging], separator: re.Pattern[str]) -> list[Belonging]:
    parts = [(name, part.strip()) for name, cell in cells for part in separator.split(cell)]
    return [(name, part) for name, part in parts if part]


def _addresses(texts: Iterable[Belonging]) -> list[Belonging]:
    """Return only the addresses, as a username such as `ann.ash` would pass for a domain."""
    return [(name, text) for name, text in texts if is_person(text)]


def _domains(texts: Iterable[Belonging]) -> list[Belonging]:
    return [(name, domain) for name, text in texts if (domain := domain_in(text))]
