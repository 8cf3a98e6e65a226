"""Reads a list of the papers or of the reviewers: who is on it, and under what other names."""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace

import numpy as np

from ..conference.facts import ListHeader
from ..conference.names import Names, as_written, in_any_order
from ..conference.reviews import KnownReviews
from ..errors import refusal
from ..messages.kinds import AboutFile, BadFile
from ..messages.logs import Notices
from ..messages.wording import joined, listed
from ..problem.arrays import Flags
from ..spelling import is_blank, is_person, loosely
from .roster.cell_lists import (
    BETWEEN_ENTRIES,
    authors_listed_in,
    conflicts_listed_in,
    full_names_in,
    parts_of,
)
from .roster.first_rows import check_first_member
from .tables.formats import DATE_MARK
from .tables.table import Hint, Table, TextColumn, Texts
from .tables.words import yes_or_no

MERGED_LISTED = 20  # in a warning. More make it long, and fewer hide whom to look for.

IS_GONE = re.compile(
    r"(?<!not )\b(desk.?)?(withdraw|reject|delete)|^\W*(draft|no submission|not submitted)\W*$",
    re.IGNORECASE,
)

NO_DATE = re.compile(r"0000-00-00[ T0:.]*")  # as MySQL writes it
TICK_IN_OTHER_WORDS = re.compile(
    rf"""
    withdrawn | deleted | disabled | rejected
    | ( {re.escape(DATE_MARK)} | \d{{1,4}} [-/.] \d\d? [-/.] \d ) .*    # a date
    | (?= .* \d{{2}} ) .* \b (jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec) [a-z]* \b .*
    | [1-9] \d{{8,}}                                                 # seconds since 1970
    """,
    re.IGNORECASE | re.VERBOSE,
)


@dataclass(frozen=True, kw_only=True)
class Members:
    """One side of a venue, as its lists give it.

    Attributes:
        ids: Those who are listed, but for papers that are gone.
        tables: Their rows, which may have demands or loads.
        whole_tables: The same, with the rows of the papers that are gone.
        gone: The papers that are listed as withdrawn, rejected or drafts.
        disabled: The reviewers whose accounts are disabled.
        reserves: The reviewers who keep the reviews that they have, and get no others.
        same_people: Groups of ids, each of which is one person.
        aliases: For each other name of a reviewer, the ids that have it.
        conflicts: The authors and conflicts in the lists' cells, as tables of pairs.
        reviews: What the lists show of the reviews that a system holds.
    """

    ids: Sequence[str]
    tables: Sequence[Table]
    whole_tables: Sequence[Table] = ()
    gone: frozenset[str] = frozenset()
    disabled: frozenset[str] = frozenset()
    reserves: frozenset[str] = frozenset()
    same_people: Sequence[Sequence[str]] = ()
    aliases: Mapping[str, frozenset[str]] = field(default_factory=dict)
    conflicts: Sequence[Table] = ()
    reviews: KnownReviews = field(default_factory=KnownReviews)

    def informed_by(self, export: "Members | None") -> "Members":
        """Return a user's list with an export's columns, conflicts and names for its ids."""
        if export is None:
            return self
        aliases = _joined_aliases(self, export)
        same_people = [
            sorted({own for name in group for own in aliases[name]}) for group in export.same_people
        ]
        return replace(
            self,
            tables=[*export.tables, *self.tables],
            whole_tables=[*export.whole_tables, *self.whole_tables],
            aliases=aliases,
            same_people=same_people,
            conflicts=[*export.conflicts, *self.conflicts],
            reviews=export.reviews.joined(self.reviews),
        )


def members_in(
    tables: Sequence[Table], noun: str, notices: Notices, in_pairs: Set[str] = frozenset()
) -> Members:
    """Return the papers or the reviewers that some lists give, beside the ids in files of pairs."""
    for table in tables:
        check_first_member(table, noun, in_pairs, notices)
    whole_tables = tables
    if noun == "paper":
        tables = [_without_gone(table) for table in tables]
    else:
        tables = [_with_namesakes_apart(table, in_pairs, notices) for table in tables]
    for table in tables:
        _warn_of_merged(table, noun, notices)
    ids = _ids_in(tables, noun)
    if not ids:
        text = f"There is no {noun} in {listed(table.path for table in tables)}."
        raise refusal(BadFile.NOBODY_TAKES_PART, text)

    reviews = KnownReviews()
    for table in tables:
        notices.mention(*table.understood())
        reviews = reviews.joined(table.reviews)
    return Members(
        ids=ids,
        tables=tables,
        whole_tables=whole_tables,
        gone=frozenset(_ids_in(whole_tables, noun)) - set(ids) if noun == "paper" else frozenset(),
        disabled=frozenset(
            _ids_in([table.only(_ticked(table, "disabled")) for table in tables], noun)
        ),
        aliases=_aliases_in(tables) if noun == "reviewer" else {},
        conflicts=_conflicts_in(tables, whole_tables, noun),
        reviews=reviews,
    )


def _conflicts_in(tables: Sequence[Table], whole_tables: Sequence[Table], noun: str) -> list[Table]:
    """Return the pairs in the lists' cells. Who wrote a withdrawn paper are co-authors still."""
    conflicts: list[Table] = []
    for table, whole in zip(tables, whole_tables, strict=True):
        if noun == "paper":
            conflicts += authors_listed_in(whole)
        conflicts += conflicts_listed_in(table, noun)
    return conflicts


def _ids_in(tables: Sequence[Table], noun: str) -> list[str]:
    return list(dict.fromkeys(name for table in tables for name in table.ids[noun].cells()))


def _ticked(table: Table, kind: str) -> Flags:
    """Return which rows say yes in any column of this kind, or refuse one that says neither."""
    is_ticked = np.zeros(len(table), np.bool_)
    for column in table.details.get(kind, ()):
        answers = {cell: _says_yes(cell) for cell in column.cells.names}
        unknown = [cell for cell, answer in answers.items() if answer is None]
        if unknown:
            row = int(column.cells.equal_to(unknown[0]).argmax())
            cause = f"{unknown[0]!r:.60} under {column.header!r} is neither yes nor no"
            raise table.lines.error(row, BadFile.BAD_VALUE, cause)
        is_ticked |= column.cells.where(answers.get)
    return is_ticked


def _says_yes(cell: str) -> bool | None:
    """As `yes_or_no`. To say that someone is gone, or since when, says yes too."""
    if NO_DATE.fullmatch(cell):
        return False
    return True if TICK_IN_OTHER_WORDS.fullmatch(cell) else yes_or_no(cell)


def _without_gone(table: Table) -> Table:
    is_gone = _ticked(table, "withdrawn")
    for cells in table.texts_under("status"):
        is_gone |= cells.where(IS_GONE.search)
    return table.only(~is_gone)


def _joined_aliases(own: Members, export: Members) -> dict[str, frozenset[str]]:
    """Return the user's aliases, and each of the export's names for the user's ids."""
    ours = Names(own.ids, own.aliases, are_people=True)
    names_of = {name: [name] for name in export.ids}
    for alias, owners in export.aliases.items():
        for owner in owners:
            names_of[owner].append(alias)

    aliases = {alias: set(owners) for alias, owners in own.aliases.items()}
    for name, names in names_of.items():
        # The export's own id settles it. A name that its members share settles nothing.
        unshared = [each for each in names if len(export.aliases.get(each, ())) <= 1]
        found = {match for each in unshared for match in ours.same_as(each)}
        for alias in names:
            aliases.setdefault(alias, set()).update([name] if name in ours.exact else found)
    for group in export.same_people:  # so that a conflict under an id that is left out still holds
        present = {own for name in group for own in aliases[name]}
        for name in group:
            aliases[name] = aliases[name] or present
    return {alias: frozenset(owners) for alias, owners in aliases.items()}


def _aliases_in(tables: Sequence[Table]) -> dict[str, frozenset[str]]:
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
    yield from (each for each in zip(ids, full_names_in(table), strict=True) if each[1])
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
    return [name for name in names if not is_blank(name)]


def _with_namesakes_apart(table: Table, in_pairs: Set[str], notices: Notices) -> Table:
    """Return a list in which people who go by the same full name go by their addresses instead."""
    if "email" not in table.details:
        return table
    names = table.ids["reviewer"].cells()
    addresses = table.texts_under("email")[0].cells()
    by_name: dict[str, set[str]] = {}
    for name, address in zip(names, addresses, strict=True):
        by_name.setdefault(name, set()).add(address)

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
    notices.warn(AboutFile.SHARED_NAME, text, path=table.path, names=shared)
    ids = [own if name in shared else name for name, own in zip(names, addresses, strict=True)]
    as_names = [*table.details.get("name", ()), TextColumn("name", table.ids["reviewer"])]
    return replace(
        table, ids={"reviewer": Texts.of(ids)}, details={**table.details, "name": as_names}
    )


def _warn_of_merged(table: Table, noun: str, notices: Notices) -> None:
    """Warn of the rows that share an id, though they seem to be of different people or papers."""
    ids = table.ids[noun]
    if len(ids.names) == len(table):
        return
    kinds = ("title",) if noun == "paper" else ("name", "first_name", "last_name")
    merged = _with_several(ids, [cells for kind in kinds for cells in table.texts_under(kind)[:1]])
    if noun == "reviewer":  # where a name is the id, only the institution tells namesakes apart
        at_several = _with_several(ids, table.texts_under("institution")[:1])
        merged = {name: own for name, own in at_several.items() if as_written(name)} | merged
    if merged:
        examples = [f"{name!r} ({joined(own)})" for name, own in merged.items()]
        text = (
            f"In {table.path}, rows that differ share an id, and are taken for one {noun}: "
            f"{listed(examples, MERGED_LISTED)}. If they are several, give each an id of its own."
        )
        notices.warn(AboutFile.SHARED_NAME, text, path=table.path, names=merged)


def _with_several(ids: Texts, columns: Sequence[Texts]) -> dict[str, list[str]]:
    """Return what these columns say of each id for which they say different things."""
    said: dict[str, dict[str, str]] = {}
    for name, *cells in zip(ids.cells(), *(each.cells() for each in columns), strict=True):
        if text := " ".join(cell for cell in cells if not is_blank(cell)):
            said.setdefault(name, {}).setdefault(in_any_order(text) or loosely(text), text)
    return {name: list(own.values()) for name, own in said.items() if len(own) > 1}


def header_of(table: Table) -> ListHeader:
    """Return the columns that a flag can name in a list of reviewers."""
    return ListHeader(
        source=str(table.path),
        headers=list(dict.fromkeys(column.header for column in table.all_columns)),
        of_kind={kind: [each.header for each in own] for kind, own in table.details.items()},
    )
