"""Looks after the authors whose addresses or names match no reviewer, though they may be one."""

from collections.abc import Iterator, Sequence

from ...messages.wording import listed
from ..kinds import AboutFile, doubt
from ..tables.reviews import IdPair
from ..tables.spelling import is_person
from ..tables.table import Table
from . import Roster
from .cell_lists import with_lists_split
from .listed_conflicts import names_of_authors
from .personal_names import as_written


def by_name_if_need_be(
    tables: Sequence[Table], lists_of_papers: Sequence[Table], roster: Roster
) -> Sequence[Table]:
    """Return the tables with a list's authors by name, if no reviewer has an address to match."""
    by_name = [table for papers in lists_of_papers for table in names_of_authors(papers)]
    if not by_name or any(is_person(name) for name, _ in roster.names("reviewer").with_owners()):
        return tables
    replaced = {table.path for table in by_name}
    others = []
    for table in tables:
        is_of_addresses = table.person == "author" and all(
            "@" in each for each in table.ids["author"].names
        )
        if not (is_of_addresses and table.path in replaced):
            others.append(table)
    return [*others, *by_name] if len(others) < len(tables) else tables


def warn_of_unmatched_authors(
    tables: Sequence[Table], roster: Roster, lists_of_papers: Sequence[Table] = ()
) -> None:
    """Warn of authors who look like a reviewer, or who cannot be compared with any.

    Args:
        tables: The settled tables of authors, all of whom are barred.
        roster: The venue's ids.
        lists_of_papers: Rosters, which may give the names of authors who have addresses.
    """
    if not tables:
        return
    names = roster.names("reviewer")
    authors = list(_authorships(tables))
    barred = {(paper, own) for paper, author in authors for own in names.all_meant_by(author)}
    by_name = [each for table in (*tables, *lists_of_papers) for each in names_of_authors(table)]
    beside_addresses = _authorships([with_lists_split(table, roster) for table in by_name])

    alike: dict[str, str] = {}
    for paper, author in (*authors, *beside_addresses):
        for reviewer in names.same_as(author) or names.alike(author):
            if (paper, reviewer) not in barred:
                alike.setdefault(author, reviewer)

    files = listed(dict.fromkeys(table.path for table in tables))
    if alike:
        examples = listed((f"{author!r} like {own!r}" for author, own in alike.items()), 3)
        start = f"No author in {files} matches a reviewer, but some look like one"
        if barred:
            start = f"Some authors in {files} are not barred, though they look like a reviewer"
        text = (
            f"{start}: {examples}. If they are the same people, put the author's spelling or "
            "address in a column `aliases` of --reviewers, or list the conflict in --constraints."
        )
    elif not barred and not _can_be_compared([author for _, author in authors], roster):
        text = (
            f"No author in {files} matches a reviewer, so none is barred: they have only names, "
            f"such as {authors[0][1]!r}, and the reviewers have none. Give --reviewers a column "
            "`name`."
        )
    else:
        return
    roster.reader.warn(doubt(AboutFile.AUTHORS_NOT_MATCHED, text, alike=alike))


def _authorships(tables: Sequence[Table]) -> Iterator[IdPair]:
    for table in tables:
        yield from zip(table.ids["paper"].cells(), table.ids["author"].cells(), strict=True)


def _can_be_compared(authors: Sequence[str], roster: Roster) -> bool:
    """Return False if the authors have only full names, and no reviewer has one."""
    if any(map(is_person, authors)) or not any(map(as_written, authors)):
        return True
    return any(as_written(name) for name, _ in roster.names("reviewer").with_owners())
