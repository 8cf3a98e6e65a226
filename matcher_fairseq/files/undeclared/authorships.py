"""Gathers who wrote which paper, from every table that says so."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...problem.pairs import Pairs
from ..roster import Roster
from ..roster.barring import everyone_barred
from ..roster.orientation import settled
from ..tables.headers.layouts import AUTHORS
from ..tables.reviews import IdPair
from ..tables.table import Table


class Authorships(NamedTuple):
    """A venue's authors. Papers are in the venue's spelling, and may have been withdrawn.

    Attributes:
        tables: The tables that name them, with one author in a row.
        by_reviewers: Each paper with the id of each reviewer who wrote it.
        by_others: Each paper with the address, id or name of each of its other authors.
        own_papers: Those of `by_reviewers` that take part.
    """

    tables: Sequence[Table]
    by_reviewers: list[IdPair]
    by_others: list[IdPair]
    own_papers: Pairs


def authorships_in(conflicts: Sequence[Table], path: Path | None, roster: Roster) -> Authorships:
    """Return the authors among settled tables of conflicts, and those in a file of `--authors`."""
    tables = [each for each in conflicts if each.person == "author" or each.form.lists_own_papers]
    if path is not None:
        tables.append(everyone_barred(settled(roster.reader.table(path, AUTHORS), roster), roster))

    names = roster.names("reviewer")
    by_reviewers = []
    by_others = []
    for paper, author in _rows(tables, roster):
        reviewers = names.same_as(author)
        by_reviewers += [(paper, reviewer) for reviewer in reviewers]
        if not reviewers:
            by_others.append((paper, author))
    return Authorships(tables, by_reviewers, by_others, roster.pairs_of_ids(by_reviewers))


def _rows(tables: Sequence[Table], roster: Roster) -> Iterator[IdPair]:
    for table in tables:
        papers = table.ids["paper"].rewritten(lambda paper: roster.spelling(paper, "paper"))
        yield from zip(papers.cells(), table.ids[table.person].cells(), strict=True)
