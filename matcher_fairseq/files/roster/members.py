"""A list of the papers or of the reviewers who take part, and what it says about each."""

import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ...errors import InputError
from ...messages.wording import counted, listed
from ..tables.layouts import (
    AUTHOR_LISTS,
    CONFLICTED_PAPERS,
    IN_CONFLICT,
    NAMES,
    USUAL_NAMES,
    is_number,
    plain_name,
)
from ..tables.names import Aliases, Names, is_person, loosely
from ..tables.plans import list_places, name_the_columns
from ..tables.reader import Reader
from ..tables.table import Ids, Table
from ..tables.values import read_counts
from .cell_lists import parts_of

TRACKS = "track tracks trackname"
OTHER_NAMES = (
    "alias aliases othername othernames otherid otherids alternateemail alternateemails "
    "otheremail otheremails emails email emailaddress revieweremail username profileid userid "
    "reviewerid openreviewid id name fullname reviewername"
)
COUNTS = {"paper": ("demand",), "reviewer": ("minimum", "maximum")}
STATUS, GONE = (
    "status acceptancestatus decision",
    re.compile(r"(?<!not )\b(desk.?)?(withdraw|reject|delete)", re.I),
)
DESCRIPTIVE = re.compile("title|abstract|keyword|name|initial|country|webpage|subject|role")


class Members:
    """`counts` and `conflicts` are tables like those of the flags for them."""

    def __init__(self, noun: str, tables: Iterable[Table], reader: Reader) -> None:
        self.noun, self.reader = noun, reader
        self.tracks: dict[str, set[str]] = defaultdict(set)
        self.institutions: dict[str, list[str]] = defaultdict(list)
        self.counts: list[Table] = []
        self.conflicts: list[Table] = []
        self._owners: dict[str, set[str]] = defaultdict(set)
        self._spellings: dict[str, None] = {}
        tables = list(tables)
        for table in tables:
            self._add(table)
        self.ids = list(self._spellings)
        if not self.ids:
            raise InputError(f"There is no {noun} in {listed(table.path for table in tables)}.")

    @property
    def aliases(self) -> Aliases:
        return {alias: tuple(owners) for alias, owners in self._owners.items()}

    def learn_from(self, others: "Members | None") -> None:
        """An export's tracks, quotas and names for the same ids; its conflicts go by those."""
        if others is None:
            return
        ours, groups = Names(self.ids, self.aliases), {name: [name] for name in others.ids}
        for alias, owners in others._owners.items():
            for owner in owners if len(owners) == 1 else ():
                groups[owner].append(alias)
        for group in groups.values():
            for alias in group:
                self._owners[alias].update(own for name in group for own in ours.same_as(name))
        for name, tracks in others.tracks.items():
            for own in self._owners[name]:
                self.tracks.setdefault(own, tracks)
        self.counts[:0] = others.counts

    def _add(self, table: Table) -> None:
        self._refuse_unknown_header(table)
        if self.noun == "paper":
            self._drop_withdrawn(table)
        ids, self._read = table.ids(self.noun).texts(), set[str]()
        self._spellings |= dict.fromkeys(ids)
        for name, track in self._cells(table, ids, TRACKS):
            parts = [track] if self.noun == "paper" else [track, *parts_of(track)]
            self.tracks[name].update(map(loosely, parts))
        for column in COUNTS[self.noun]:
            for cells in self._columns(table, NAMES[column])[:1]:
                counts = {
                    self.noun: table.ids(self.noun),
                    column: read_counts(table, column, cells),
                }
                self.counts.append(Table(table.path, counts, table.place_of))
        if self.noun == "reviewer":
            self._add_people(table, ids)
        self._add_conflicts(table)
        self.reader.note(table)
        self._warn_of_unread(table)

    def _columns(self, table: Table, names: str) -> list[Ids]:
        self._read.update(names.split())
        if self.reader.system and names in (NAMES["demand"], NAMES["maximum"]):
            names = "demand quota quotaforreview"  # their "Reviewers" and "Papers" are tallies
        return table.spare_named(names)

    def _cells(self, table: Table, ids: list[str], names: str) -> list[tuple[str, str]]:
        columns = (cells.texts() for cells in self._columns(table, names))
        return [row for cells in columns for row in zip(ids, cells, strict=True) if row[1]]

    def _add_people(self, table: Table, ids: list[str]) -> None:
        for name, cell in self._cells(table, ids, NAMES["institution"]):
            self.institutions[name] += filter(None, map(str.strip, cell.split(";")))
        aliases = self._cells(table, ids, OTHER_NAMES)
        for _, cells in table.spare:
            aliases += (row for row in zip(ids, cells.texts(), strict=True) if is_person(row[1]))
        first, last = (
            table.spare_named(names)
            for names in ("first firstname givenname", "last lastname familyname")
        )
        for row, name in enumerate(ids if first and last else ()):
            aliases.append((name, f"{first[0].at(row)} {last[0].at(row)}".strip()))
        for name, cell in aliases:
            parts = [part for part in parts_of(cell) if is_person(part) or ", " not in cell]
            for alias in filter(None, [cell, *parts, *filter(is_person, cell.split())]):
                self._owners[alias].add(name)

    def _add_conflicts(self, table: Table) -> None:
        header = [name for name, _ in table.spare]
        is_paper = self.noun == "paper"
        marks = f"{NAMES['conflict']} {IN_CONFLICT if is_paper else CONFLICTED_PAPERS}"
        kinds = (
            {"authors": AUTHOR_LISTS, "co-authors": "coauthors contactemail"} if is_paper else {}
        )
        for role, names in (kinds | {"conflicts": marks}).items():
            for name, cells in (table.spare[place] for place in list_places(header, names)):
                self._read.add(plain_name(name))
                is_cmts = self.reader.system == "cmt" or "authoremails" in map(plain_name, header)
                if (
                    is_cmts
                    and role == "conflicts"
                    and all(map(is_number, filter(None, cells.names)))
                ):
                    continue  # CMT's is a count
                other = "paper" if not is_paper else "reviewer" if role == "conflicts" else "author"
                columns = {self.noun: table.ids(self.noun), other: cells}
                pairs = Table(table.path, columns, table.place_of)
                pairs.role, pairs.has_lists, pairs.order_from = f"{role} ({name})", True, "certain"
                self.conflicts.append(pairs.take(np.flatnonzero(cells.where(bool))))

    def _drop_withdrawn(self, table: Table) -> None:
        gone = np.zeros(len(table), np.bool_)
        for cells in table.spare_named(STATUS):
            gone |= cells.where(GONE.search)
        for cells in table.spare_named("deleted withdrawn"):
            gone |= cells.where(
                lambda cell: loosely(cell) not in ("", "no", "n", "false", "0", "-")
            )
        if gone.any():
            names = table.ids("paper").take(np.flatnonzero(gone)).names
            self.reader.warn(
                f"{table.path} marks {counted(len(names), 'paper')} as deleted, withdrawn or "
                f"rejected, left out: {listed(names)}."
            )
            table.keep(np.flatnonzero(~gone))

    def _refuse_unknown_header(self, table: Table) -> None:
        first, ids = table.first_row, table.ids(self.noun)
        if not first or any(is_number(cell) or is_person(cell) for cell in first):
            return
        rest = ids.take(slice(1, None)).names
        known = {*USUAL_NAMES, *TRACKS.split()} - {"reviewer", "member", "pcmember"}
        if known.intersection(map(plain_name, first)) or (
            len(rest) > 1 and all(is_number(name) or is_person(name) for name in rest)
        ):
            raise table.error(0, f"this seems to be a header; {name_the_columns(first, self.noun)}")

    def _warn_of_unread(self, table: Table) -> None:
        read = {*self._read, *STATUS.split(), "deleted", "withdrawn"}
        unread = [
            name or "one without a header"
            for name, cells in table.spare
            if plain_name(name) not in read
            and not DESCRIPTIVE.search(plain_name(name))
            and (self.noun == "paper" or not all(map(is_person, filter(None, cells.names))))
        ]
        if unread and not self.reader.system:
            self.reader.warn(f"{table.path} has columns that are not read: {listed(unread, 10)}.")
