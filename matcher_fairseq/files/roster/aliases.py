"""The other names by which files may know the people on a list of reviewers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...messages.wording import listed
from ..kinds import AboutFile, doubt
from ..tables.hints import Hint
from ..tables.reader import Reader
from ..tables.spelling import is_person, loosely
from ..tables.table import Table, TextColumn
from ..tables.texts import Texts
from .cell_lists import BETWEEN_ENTRIES, parts_of
from .listed_conflicts import full_names_in
from .personal_names import as_written


def aliases_in(tables: Sequence[Table]) -> dict[str, frozenset[str]]:
    """Return each other name or address in some lists of reviewers, with the ids that have it."""
    owners: dict[str, set[str]] = {}
    for table in tables:
        for name, cell in _cells_of_other_names(table):
            for alias in _names_in(cell):
                owners.setdefault(alias, set()).add(name)
    return {alias: frozenset(ids) for alias, ids in owners.items()}


def _cells_of_other_names(table: Table) -> Iterator[tuple[str, str]]:
    for kind in ("email", "name", "alias"):
        yield from table.filled_cells(kind)
    ids = table.ids["reviewer"].cells()
    yield from zip(ids, full_names_in(table), strict=True)
    # An address is one under whatever header, unless that shows it to be someone else's.
    for column in (each for each in table.spare if Hint.ABOUT_CO_AUTHORS not in each.hints):
        for name, cell in zip(ids, column.cells.cells(), strict=True):
            if is_person(cell):
                yield name, cell


def _names_in(cell: str) -> list[str]:
    """Return a cell and each name that it lists. The halves of "Ash, Ann" are no names."""
    names = [cell, *filter(is_person, cell.split())]
    for part in BETWEEN_ENTRIES.split(cell):
        entries = parts_of(part)
        names += [part.strip(), *(each for each in entries if is_person(each) or ", " not in part)]
    return [name for name in names if name]


def with_namesakes_apart(table: Table, reader: Reader) -> Table:
    """Return a list in which people who go by the same full name go by their addresses instead."""
    if "email" not in table.details:
        return table
    names = table.ids["reviewer"].cells()
    addresses = table.texts_under("email")[0].cells()
    by_name: dict[str, set[str]] = {}
    for name, address in zip(names, addresses, strict=True):
        by_name.setdefault(name, set()).add(address)

    in_pairs = reader.usage.ids_in_pairs
    shared = []
    for name, own in by_name.items():
        is_taken_for_one = name in in_pairs and in_pairs.isdisjoint(own)
        are_several = len(set(map(loosely, own))) > 1 and all(map(is_person, own))
        if are_several and as_written(name) and not is_taken_for_one:
            shared.append(name)
    if not shared:
        return table

    text = (
        f"{table.path} has members who share a name, and go by their addresses: {listed(shared)}."
    )
    reader.warn(doubt(AboutFile.SHARED_NAME, text, path=table.path, names=shared))
    ids = [own if name in shared else name for name, own in zip(names, addresses, strict=True)]
    as_names = [*table.details.get("name", ()), TextColumn("", table.ids["reviewer"])]
    return replace(
        table, ids={"reviewer": Texts.of(ids)}, details={**table.details, "name": as_names}
    )
