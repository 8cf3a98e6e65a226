"""A list of the papers or of the reviewers who take part, and what it says about each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...messages.wording import listed
from ...problem.arrays import Flags
from ..kinds import BadFile, refusal
from ..tables.reader import Reader
from ..tables.reviews import KnownReviews
from ..tables.table import Table
from ..tables.words import as_mark
from .aliases import aliases_in, with_namesakes_apart
from .first_rows import check_first_member
from .listed_conflicts import conflicts_listed_in
from .names import Names

IS_GONE = re.compile(
    r"(?<!not )\b(desk.?)?(withdraw|reject|delete)|^\W*(draft|no submission|not submitted)\W*$",
    re.IGNORECASE,
)
NOT_TICKED = ("", "no", "n", "false", "0", "-", "n/a", "none")

ByMember = Mapping[str, Sequence[str]]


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
        tracks: Each one's cells of tracks, not yet split.
        institutions: Each reviewer's institutions.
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
    tracks: ByMember = field(default_factory=dict)
    institutions: ByMember = field(default_factory=dict)
    conflicts: Sequence[Table] = ()
    reviews: KnownReviews = field(default_factory=KnownReviews)

    def informed_by(self, export: "Members | None") -> "Members":
        """Return a user's list with an export's tracks, loads, conflicts and names for its ids."""
        if export is None:
            return self
        aliases = _joined_aliases(self, export)
        tracks = dict(self.tracks)
        for name, cells in export.tracks.items():
            for own in aliases[name]:
                tracks.setdefault(own, cells)
        same_people = [
            sorted({own for name in group for own in aliases[name]}) for group in export.same_people
        ]
        return replace(
            self,
            tables=[*export.tables, *self.tables],
            whole_tables=[*export.whole_tables, *self.whole_tables],
            aliases=aliases,
            tracks=tracks,
            same_people=same_people,
            conflicts=[*export.conflicts, *self.conflicts],
            reviews=export.reviews.joined(self.reviews),
        )


def members_in(tables: Sequence[Table], noun: str, reader: Reader) -> Members:
    """Return the papers or the reviewers that some lists give."""
    for table in tables:
        check_first_member(table, noun, reader)
    whole_tables = tables
    if noun == "paper":
        tables = [_without_gone(table) for table in tables]
    else:
        tables = [with_namesakes_apart(table, reader) for table in tables]
    ids = _ids_in(tables, noun)
    if not ids:
        text = f"There is no {noun} in {listed(table.path for table in tables)}."
        raise refusal(BadFile.NOBODY_TAKES_PART, text)

    reviews = KnownReviews()
    for table in tables:
        reader.note(table)
        reviews = reviews.joined(table.reviews)
    return Members(
        ids=ids,
        tables=tables,
        whole_tables=whole_tables,
        gone=frozenset(_ids_in(whole_tables, noun)) - set(ids) if noun == "paper" else frozenset(),
        disabled=frozenset(
            _ids_in([table.only(_ticked(table, "disabled")) for table in tables], noun)
        ),
        aliases=aliases_in(tables) if noun == "reviewer" else {},
        tracks=_cells_by_member(tables, "track"),
        institutions=_institutions_in(tables) if noun == "reviewer" else {},
        conflicts=[each for table in tables for each in conflicts_listed_in(table, noun)],
        reviews=reviews,
    )


def _ids_in(tables: Sequence[Table], noun: str) -> list[str]:
    return list(dict.fromkeys(name for table in tables for name in table.ids[noun].cells()))


def _ticked(table: Table, kind: str) -> Flags:
    """Return which rows say yes, in any column of this kind."""
    is_ticked = np.zeros(len(table), np.bool_)
    for cells in table.texts_under(kind):
        is_ticked |= cells.where(lambda cell: as_mark(cell) not in NOT_TICKED)
    return is_ticked


def _without_gone(table: Table) -> Table:
    is_gone = _ticked(table, "withdrawn")
    for cells in table.texts_under("status"):
        is_gone |= cells.where(IS_GONE.search)
    return table.only(~is_gone)


def _cells_by_member(tables: Sequence[Table], kind: str) -> dict[str, list[str]]:
    by_member: dict[str, list[str]] = {}
    for table in tables:
        for name, cell in table.filled_cells(kind):
            by_member.setdefault(name, []).append(cell)
    return by_member


def _institutions_in(tables: Sequence[Table]) -> dict[str, list[str]]:
    institutions = {}
    for name, cells in _cells_by_member(tables, "institution").items():
        parts = [part.strip() for cell in cells for part in cell.split(";")]
        institutions[name] = [part for part in parts if part]
    return institutions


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
