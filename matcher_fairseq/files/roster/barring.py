"""Finds everyone whom a conflict names. Where a name fits several people, all are barred."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...messages.wording import counted, listed, named
from ...problem.arrays import Flags
from ...problem.edges import are_conflicts
from ...problem.pairs import Pairs
from ..kinds import AboutFile, BadFile, doubt
from ..tables.table import Table
from . import Roster
from .domains import as_domain, by_domain, is_surely_domain

AtDomains = Mapping[str, Sequence[str]]  # from a domain to the ids that belong to it


def with_domains_spelled_out(table: Table, roster: Roster, authors: Sequence[Table]) -> Table:
    """Return a table of conflicts in which each domain has become the ids that belong to it.

    A reviewer belongs to the domains of their addresses, and a paper to those of its `authors`.
    """
    if table.person == "author":
        return table
    table = _spell_out(table, "paper", roster, lambda: _papers_at_domains(authors))
    return _spell_out(table, "reviewer", roster, lambda: _reviewers_at_domains(roster))


def _reviewers_at_domains(roster: Roster) -> AtDomains:
    """Return who is at each domain, by an address or by an institution that is given as one."""
    addresses = [*roster.names("reviewer").with_owners()]
    for reviewer, institutions in roster.institutions.items():
        addresses += [
            (f"@{domain}", reviewer) for domain in filter(None, map(as_domain, institutions))
        ]
    return by_domain(addresses)


def _papers_at_domains(authors: Sequence[Table]) -> AtDomains:
    addresses: list[tuple[str, str]] = []
    for table in authors:
        addresses += zip(table.ids["author"].cells(), table.ids["paper"].cells(), strict=True)
    return by_domain(addresses)


def _spell_out(table: Table, kind: str, roster: Roster, find: Callable[[], AtDomains]) -> Table:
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
        roster.reader.mention("domains", table.path, content)
    return _spread_conflicts(table, kind, members)


def _warn_of_missing_addresses(table: Table, at_domains: AtDomains, roster: Roster) -> None:
    placed = {reviewer for found in at_domains.values() for reviewer in found}
    if others := [reviewer for reviewer in roster.reviewers if reviewer not in placed]:
        text = (
            f"{table.path} bars e-mail domains, but no address is known for "
            f"{named('reviewer', others)}."
        )
        roster.reader.warn(doubt(AboutFile.DOUBTFUL_CONFLICT, text, path=table.path, ids=others))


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
        roster.reader.warn(doubt(AboutFile.SHARED_NAME, text, path=table.path, names=shared))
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
