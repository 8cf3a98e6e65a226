"""Turns the tables of constraints, conflicts, authors and limits into pairs.

Where a name fits several people, or is an e-mail domain, all of them are barred.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from ..conference.domains import as_domain, by_domain, is_surely_domain
from ..conference.names import as_written
from ..conference.reviews import IdPair
from ..messages.kinds import AboutFile, BadFile
from ..messages.wording import counted, listed, named
from ..problem.arrays import Flags
from ..problem.edges import are_conflicts, split_constraints
from ..problem.pairs import Pairs
from ..problem.probability_limits import Limits
from ..spelling import is_person
from .descriptions import institutions_of_reviewers
from .given import Given
from .roster import Roster, edges_in
from .roster.cell_lists import names_of_authors, with_lists_split
from .roster.checks import check_conflicts
from .roster.orientation import oriented
from .tables import Reader
from .tables.table import Table
from .tables.words import names_nobody

AtDomains = Mapping[str, Sequence[str]]  # from a domain to the ids that belong to it


def checked_conflicts(given: Given, roster: Roster, reader: Reader) -> list[Table]:
    """Return the tables the right way round and checked, with a row for everyone whom they bar."""
    lists_of_papers = given.lists("paper")
    tables = _by_name_if_need_be(given.conflicts, lists_of_papers, roster)
    tables = [oriented(table, roster, reader) for table in tables]
    of_authors = [table for table in tables if table.person == "author"]
    with_addresses = of_authors if given.authors is None else [*of_authors, given.authors]

    checked = []
    for table in tables:
        if table.person != "author":
            table = _spell_out(table, "paper", roster, lambda: _papers_at_domains(with_addresses))
            table = _spell_out(
                table, "reviewer", roster, lambda: _reviewers_at_domains(given, roster)
            )
        check_conflicts(table, roster, may_name_others=table.person == "author")
        checked.append(everyone_barred(table, roster))
    warn_of_unmatched_authors(of_authors, roster, lists_of_papers)
    return checked


def constraints_in(tables: Sequence[Table], roster: Roster) -> tuple[Pairs, Pairs]:
    """Return the conflicts and the forced pairs. A table without constraints lists conflicts."""
    conflicts = Pairs.empty(roster.shape)
    forced = Pairs.empty(roster.shape)
    for table in tables:
        if "constraint" in table.numbers:
            more_conflicts, more_forced = split_constraints(edges_in(table, "constraint", roster))
            conflicts = conflicts.union(more_conflicts)
            forced = forced.union(more_forced)
        else:
            conflicts = conflicts.union(roster.pairs(table))
    return shared_among_twins(conflicts, roster), forced


def limits_in(table: Table, roster: Roster, reader: Reader) -> Limits:
    """Return the probability limits in a table."""
    table = oriented(table, roster, reader)
    limits = table.finite("limit")
    table.lines.refuse(
        (limits < 0) | (limits > 1),
        BadFile.BAD_VALUE,
        lambda row: f"the limit {limits[row]:g} is not between 0 and 1",
    )
    check_conflicts(table, roster)
    return Limits(*edges_in(table, "limit", roster), 1.0)


def _reviewers_at_domains(given: Given, roster: Roster) -> AtDomains:
    """Return who is at each domain, by an address or by an institution that is given as one."""
    addresses = [*roster.names("reviewer").with_owners()]
    for reviewer, own in institutions_of_reviewers(given, roster).items():
        if not roster.knows(reviewer, "reviewer"):
            continue
        addresses += [(f"@{domain}", reviewer) for domain in filter(None, map(as_domain, own))]
    return by_domain(addresses)


def _papers_at_domains(authors: Sequence[Table]) -> AtDomains:
    addresses: list[tuple[str, str]] = []
    for table in authors:
        addresses += zip(table.ids["author"].cells(), table.ids["paper"].cells(), strict=True)
    return by_domain(addresses)


def _spell_out(table: Table, kind: str, roster: Roster, find: Callable[[], AtDomains]) -> Table:
    """Return the table in which each domain in one column has become the ids that belong to it."""
    ids = table.ids[kind]
    candidates = [name for name in ids.names if as_domain(name) and not roster.knows(name, kind)]
    if not candidates:
        return table

    at_domains = find()
    members = {}
    for name in candidates:
        found = at_domains.get(as_domain(name) or "", [])
        if found or is_surely_domain(name):
            members[name] = found
    if not at_domains:
        _refuse_domains(table, kind, ids.where(members.__contains__) & _conflict_rows(table))
    if members and kind == "reviewer":
        _warn_of_missing_addresses(table, at_domains, roster)
    if members:
        everyone = {name for found in members.values() for name in found}
        content = f"{counted(len(members), 'domain')}, with {counted(len(everyone), kind)}"
        roster.notices.mention("domains", table.path, content)
    return _spread_conflicts(table, kind, members)


def _warn_of_missing_addresses(table: Table, at_domains: AtDomains, roster: Roster) -> None:
    placed = {reviewer for found in at_domains.values() for reviewer in found}
    if others := [reviewer for reviewer in roster.reviewers if reviewer not in placed]:
        text = (
            f"{table.path} bars e-mail domains, but no address is known for "
            f"{named('reviewer', others)}."
        )
        roster.notices.warn(AboutFile.DOUBTFUL_CONFLICT, text, path=table.path, ids=others)


def _refuse_domains(table: Table, kind: str, is_domain: Flags) -> None:
    whose = "paper's authors have" if kind == "paper" else "reviewer has"
    flag = "--papers" if kind == "paper" else "--reviewers"
    table.lines.refuse(
        is_domain,
        BadFile.NO_ADDRESSES,
        lambda row: (
            f"the conflict {table.ids[kind].at(row)} is an e-mail domain, but no {whose} an "
            f"address to compare with it; give {flag} a column of their addresses"
        ),
    )


def everyone_barred(table: Table, roster: Roster) -> Table:
    """Return a table of conflicts with a row for each id that its names may mean."""
    return _for_all_ids_of_each_person(_with_namesakes(table, roster), roster)


def _with_namesakes(table: Table, roster: Roster) -> Table:
    """Return a table of conflicts in which a name that fits several ids has become all of them."""
    for kind in ("paper", table.person):
        names = roster.names(kind)
        ids = table.ids[kind]
        in_use = ids.take(np.flatnonzero(_conflict_rows(table))).names
        shared = {name: found for name in in_use if len(found := names.all_meant_by(name)) > 1}
        if not shared:
            continue
        table = _spread_conflicts(table, kind, shared)
        examples = listed((f"{name!r} ({', '.join(all_)})" for name, all_ in shared.items()), 3)
        text = (
            f"In {table.path}, some names fit several ids, and all of those are barred: {examples}."
        )
        roster.notices.warn(AboutFile.SHARED_NAME, text, path=table.path, names=shared)
    return table


def _conflict_rows(table: Table) -> Flags:
    if "constraint" not in table.numbers:
        return np.ones(len(table), np.bool_)
    return are_conflicts(table.numbers["constraint"])


def _spread_conflicts(table: Table, kind: str, meant: Mapping[str, Sequence[str]]) -> Table:
    """Replace some cells by the ids that they mean, in the rows that are conflicts."""
    if not meant:
        return table
    ids_by_row = []
    for cell, is_conflict in zip(table.ids[kind].cells(), _conflict_rows(table), strict=True):
        ids_by_row.append(meant.get(cell, [cell]) if is_conflict else [cell])
    return table.spread(kind, ids_by_row)


def shared_among_twins(conflicts: Pairs, roster: Roster) -> Pairs:
    """Return the conflicts, shared among the ids that differ only in spelling."""
    paper_twins = roster.names("paper").twins()
    people = roster.names("reviewer").twins()
    if not paper_twins and not people:
        return conflicts
    conflicts = _shared_by_rows(conflicts, paper_twins, "paper", roster)
    return _shared_by_rows(conflicts.transposed, people, "reviewer", roster).transposed


def _shared_by_rows(
    conflicts: Pairs, groups: Sequence[Sequence[str]], noun: str, roster: Roster
) -> Pairs:
    for group in groups:
        rows = [index for name in group if (index := roster.index_of(name, noun)) >= 0]
        partners = np.concatenate([np.zeros(0, np.int32), *map(conflicts.row, rows)])
        shared = Pairs.of(
            np.repeat(rows, len(partners)), np.tile(partners, len(rows)), conflicts.shape
        )
        conflicts = conflicts.union(shared)
    return conflicts


def _for_all_ids_of_each_person(table: Table, roster: Roster) -> Table:
    """Return a table of conflicts that names every id of a person, even if one is left out."""
    if not roster.same_people:
        return table
    others = {name: group for group in roster.same_people for name in group}
    meant = {}
    for name in table.ids[table.person].names:
        if (own := roster.spelling(name, "reviewer")) in others:
            meant[name] = others[own]
    return _spread_conflicts(table, table.person, meant)


def _by_name_if_need_be(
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
            "@" in each or names_nobody(each) for each in table.ids["author"].names
        )
        if not (is_of_addresses and table.path in replaced):
            others.append(table)
    return [*others, *by_name] if len(others) < len(tables) else tables


def warn_of_unmatched_authors(
    tables: Sequence[Table], roster: Roster, lists_of_papers: Sequence[Table] = ()
) -> None:
    """Warn of authors who look like a reviewer, or who cannot be compared with any.

    Args:
        tables: The checked tables of authors, all of whom are barred.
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
    roster.notices.warn(AboutFile.AUTHORS_NOT_MATCHED, text, alike=alike)


def _authorships(tables: Sequence[Table]) -> Iterator[IdPair]:
    for table in tables:
        yield from zip(table.ids["paper"].cells(), table.ids["author"].cells(), strict=True)


def _can_be_compared(authors: Sequence[str], roster: Roster) -> bool:
    """Return False if the authors have only full names, and no reviewer has one."""
    if any(map(is_person, authors)) or not any(map(as_written, authors)):
        return True
    return any(as_written(name) for name, _ in roster.names("reviewer").with_owners())
