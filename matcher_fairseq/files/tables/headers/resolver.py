"""Decides which of a header's cells is which of a layout's columns. Nothing else does.

A header that the user has named is read as if it were the usual one of its kind, so `--columns`
reaches every column of every layout.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ....messages.wording import joined
from ..choices import ColumnChoice
from ..column_kinds import KINDS
from ..hints import Hint, hints_in
from ..spelling import is_number, is_person, plain_name
from ..table import OrderFrom
from ..words import MARKS, as_mark
from .columns import USUAL_HEADERS, Column
from .plan import Plan
from .request import FileRequest

Rows = Sequence[Sequence[str]]
Places = dict[str, list[int]]


class Match(NamedTuple):
    """How well a header fits a column."""

    rank: int  # the lowest is the best; below 0 if the user chose the header for this very kind
    place: int
    choice: ColumnChoice | None  # the one through which it fits, if any


class Heading(NamedTuple):
    """One cell of a header.

    Attributes:
        place: Its column, counted from 0.
        name: Its plain name, or "" if the user has said that it is something else.
        choices: The user's choices that name it.
        numbered_choices: Those that name it but for its digits, as "Writer" does "Writer 2".
    """

    place: int
    name: str
    choices: Sequence[ColumnChoice]
    numbered_choices: Sequence[ColumnChoice]

    @property
    def names(self) -> set[str]:
        """Its own name, and the usual headers that the user has made it stand for."""
        names = {self.name}
        for choice in self.choices:
            names.update(KINDS[choice.kind].stands_for)
        return names


class Header:
    """A row of a file, taken as a header."""

    def __init__(self, cells: Sequence[str], request: FileRequest) -> None:
        self.cells = cells
        self._chosen = request.choices.chosen_columns
        self.headings = [_heading(place, cell, request) for place, cell in enumerate(cells)]
        names = {name for heading in self.headings for name in heading.names}
        self.layout = request.layout_under(names | {cell.strip().lower() for cell in cells})

    def plan(self, rows_below: Rows = ()) -> Plan | None:
        """Return where the layout's columns are, or None unless this row is a header for it."""
        found = self._columns()
        places = _places(found)
        unread = self._unread(places)
        if any(is_number(self.cells[at]) or is_person(self.cells[at].strip()) for at in unread):
            return None  # ids or values, which no header has

        missing = [column.kind for column in self.layout.required if column.kind not in places]
        as_lists = self._as_lists()
        if not missing:
            if as_lists and self._lists_add_to(as_lists, places):
                return as_lists
            return self._plan_of(found)

        can_fill_gap = len(missing) == len(unread) == 1 and self._leaves_no_doubt(places, unread[0])
        if as_lists and not (can_fill_gap and _are_marks(as_lists, unread[0], rows_below)):
            return as_lists
        if can_fill_gap:
            return self._plan_of({**found, missing[0]: [Match(0, unread[0], None)]})
        return None

    def _leaves_no_doubt(self, places: Places, unusual: int) -> bool:
        """Return whether the one unusual name must be the one column that is missing."""
        if self.layout.is_roster or Hint.TITLE in hints_in([self.headings[unusual].name]):
            return False
        return len(places.keys() - {"first_name", "last_name"}) >= 2

    def missing(self) -> list[str]:
        """Return the kinds of the required columns that this row does not name."""
        found = self._columns()
        return [column.kind for column in self.layout.required if column.kind not in found]

    def has_only_names_of_columns(self) -> bool:
        """Return whether this row is plainly a header, whether or not it fits the layout."""
        filled = [heading for heading in self.headings if heading.name]
        are_all_names = all(each.name in USUAL_HEADERS or each.choices for each in filled)
        return are_all_names and len({heading.name for heading in filled}) >= 2

    def contradicts_positions(self) -> bool:
        """Return whether some cell names another column than the one that belongs at its place."""
        for heading, expected in zip(self.headings, self.layout.by_position, strict=False):
            meanings = [each for each in self.layout.columns if self._matches(each, [heading])]
            if meanings and expected not in meanings:
                return True
        return False

    def id_named_by(self, place: int) -> tuple[str, ColumnChoice | None] | None:
        """Return the kind of id that one cell names, and through which choice; or None."""
        found = []
        for kind in sorted(self.layout.id_kinds, key=lambda kind: kind != "paper"):
            for match in self._matches(self.layout.column(kind), [self.headings[place]]):
                found.append((kind, match))
        if not found:
            return None
        chosen = [(kind, match) for kind, match in found if match.rank < 0]
        kind, match = (chosen or found)[0]
        return kind, match.choice

    def _columns(self) -> dict[str, list[Match]]:
        """Return the headings of each column that the row has.

        A header that the user named is at first only what they said. If that leaves a required
        column missing, the name was meant for another file, and it is also what it usually is.
        """
        as_said = self._assign(self.layout.columns, self._headings_as_said())
        if all(column.kind in as_said for column in self.layout.required):
            return as_said
        as_either = self._assign(self.layout.columns, self.headings)
        if all(column.kind in as_either for column in self.layout.required):
            return as_either
        return as_said

    def _headings_as_said(self) -> list[Heading]:
        headings = []
        for heading in self.headings:
            is_named_here = any(self.layout.has(choice.kind) for choice in heading.choices)
            headings.append(heading._replace(name="") if is_named_here else heading)
        return headings

    def _assign(
        self, columns: Sequence[Column], headings: Sequence[Heading]
    ) -> dict[str, list[Match]]:
        """Give each column in turn the best of the headings that are still free."""
        found = {}
        free = list(headings)
        for column in columns:
            if matches := _to_read(column, self._matches(column, free)):
                found[column.kind] = matches
                taken = {match.place for match in matches}
                free = [heading for heading in free if heading.place not in taken]
        return found

    def _matches(self, column: Column, headings: Sequence[Heading]) -> list[Match]:
        """Return the headings that fit a column, the best first."""
        matches = []
        for heading in headings:
            ways = self._ways_to_fit(column, heading)
            if ways:
                matches.append(min(ways, key=lambda way: way.rank))
        return sorted(matches, key=lambda match: (match.rank, match.place))

    def _ways_to_fit(self, column: Column, heading: Heading) -> list[Match]:
        names: list[tuple[str, ColumnChoice | None]] = []
        ways = []
        for choice in [*heading.choices, *(heading.numbered_choices if column.repeats else ())]:
            if choice.kind == column.kind:
                rank = self._chosen.index(choice) - len(self._chosen)
                ways.append(Match(rank, heading.place, choice))
            names += [(name, choice) for name in KINDS[choice.kind].stands_for]
        names.append((_without_digits(heading.name) if column.repeats else heading.name, None))
        if column.repeats and _without_digits(heading.name) != heading.name:
            names.append((f"{_without_digits(heading.name)}#", None))
        for name, through in names:
            if name in column.headers:
                ways.append(Match(column.headers.index(name), heading.place, through))
        return ways

    def _unread(self, places: Places) -> list[int]:
        read = {place for each in places.values() for place in each}
        return [
            heading.place
            for heading in self.headings
            if heading.place not in read and re.search(r"[^\W_]|#", heading.name)
        ]

    def _as_lists(self) -> Plan | None:
        """Return the plan of the first of the layout's list forms that this header fits."""
        for headings in (self._headings_as_said(), self.headings):
            for form in self.layout.list_forms:
                others = [each for each in self.layout.required if each.kind != form.kind]
                found = self._assign(others, headings)
                taken = {match.place for matches in found.values() for match in matches}
                free = [heading for heading in headings if heading.place not in taken]
                lists = {}
                for source in form.sources:
                    for match in _to_read(source, self._matches(source, free)):
                        lists[match.place] = match
                if found and lists:
                    found[form.kind] = [lists[place] for place in sorted(lists)]
                    return replace(self._plan_of(found), listed=form.kind, may_be_listed=None)
        return None

    def _lists_add_to(self, as_lists: Plan, places: Places) -> bool:
        """Return whether a row of two ids goes on, as in `paper, reviewer, reviewer 2`."""
        assert as_lists.listed is not None
        lists = as_lists.places[as_lists.listed]
        if set(places) != set(as_lists.places) or places[as_lists.listed][0] not in lists:
            return False
        headings = [self.headings[place] for place in lists]
        are_siblings = len({_without_digits(heading.name) for heading in headings}) == 1
        are_all_chosen = all(heading.choices for heading in headings)
        return len(lists) > 1 and (are_siblings or are_all_chosen)

    def _plan_of(self, found: dict[str, list[Match]]) -> Plan:
        matches = [match for each in found.values() for match in each]
        used = {match.choice for match in matches if match.choice is not None}
        weights = {}
        for match in matches:
            if match.choice is not None and match.choice.weight is not None:
                weights[match.place] = match.choice.weight
        for match in found.get("score", ()):  # both flags may name it
            used.update(each for each in self.headings[match.place].choices if each.kind == "score")
        if self.layout.has("conflict") and self.layout.is_of_pairs:  # any bids are searched
            for heading in self.headings:
                used.update(each for each in heading.choices if each.kind in ("bid", "preference"))

        return Plan(
            layout=self.layout,
            places=_places(found),
            rows_above=1,
            header=self.cells,
            hints=[hints_in(heading.names) for heading in self.headings],
            order_from=self._order_from(found),
            may_be_listed=self._may_be_listed(found),
            weights=weights,
            used=frozenset(used),
        )

    def _order_from(self, found: dict[str, list[Match]]) -> OrderFrom:
        if any(found[kind][0].rank < 0 for kind in self.layout.id_kinds):
            return OrderFrom.CERTAIN
        if "paper" in found and self.headings[found["paper"][0].place].name == "entityb":
            return OrderFrom.ENTITIES
        return OrderFrom.HEADER

    def _may_be_listed(self, found: dict[str, list[Match]]) -> str | None:
        """Return a kind whose header the user chose, and so cannot show whether it holds lists."""
        if set(found) == set(self.layout.id_kinds):
            for form in self.layout.list_forms:
                if found[form.kind][0].rank < 0:
                    return form.kind
        return None


def _heading(place: int, cell: str, request: FileRequest) -> Heading:
    name = plain_name(cell)
    stem = _without_digits(name)
    numbered = request.choices.choices_for(stem) if stem and stem != name else []
    return Heading(place, name, request.choices.choices_for(name), numbered)


def _without_digits(name: str) -> str:
    return re.sub(r"\d", "", name)


def _to_read(column: Column, matches: list[Match]) -> list[Match]:
    """Return which of the headings that fit a column, best first, are read for it."""
    weighted = [each for each in matches if each.choice and each.choice.weight is not None]
    if weighted:
        return weighted
    if not column.repeats:
        return matches[:1]
    chosen = [match for match in matches if match.rank < 0]
    to_read = chosen if chosen and not column.is_never_dropped else matches
    return sorted(to_read, key=lambda match: match.place)


def _places(found: dict[str, list[Match]]) -> Places:
    return {kind: [match.place for match in matches] for kind, matches in found.items()}


def _are_marks(as_lists: Plan, unusual: int, rows: Rows) -> bool:
    """Return whether the supposed lists are marks, such as 0 and 1, beside a column full of ids."""
    assert as_lists.listed is not None
    places = as_lists.places[as_lists.listed]
    marks = {as_mark(row[place].strip()) for row in rows for place in places if place < len(row)}
    is_full = all(unusual < len(row) and row[unusual].strip() for row in rows)
    return is_full and any(marks) and marks <= set(MARKS)


def columns_to_name(cells: Sequence[str], kind: str) -> str:
    """Return how to name one column of a header that is not understood, to end a message."""
    names = ", ".join(f"{cell.strip():.40}" for cell in cells[:40] if cell.strip())
    flag = "--score_columns NAME[=WEIGHT]" if kind == "score" else f"--columns {kind}=NAME"
    return f"the columns are {names}. Say which is the {kind}, with {flag}"


def advice_on_header(cells: Sequence[str], request: FileRequest) -> str:
    """Return how to name all that a first row lacks as a header, to end a message."""
    first, *others = Header(cells, request).missing() or [request.layout.required[0].kind]
    advice = columns_to_name(cells, first)
    if others:
        advice += f"; and likewise the {joined(others)}"
    if request.layout.is_of_pairs and len(cells) > 2:
        advice += ". If it is a grid, name its corner with --columns paper=NAME or reviewer=NAME"
    return advice
