"""Decides which of a header's cells is which of a layout's columns. Nothing else does.

A header that the user has named is read as if it were the usual one of its kind, so `--columns`
reaches every column of every layout.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ....messages.wording import joined
from ....settings.choices import KINDS, Choices, ColumnChoice
from ....spelling import is_number, is_person, plain_name
from ..table import Hint, OrderFrom, hints_in
from ..words import is_mark
from .columns import USUAL_HEADERS, Column
from .layouts import Layout
from .request import FileRequest, Plan


class Match(NamedTuple):
    """How well a heading fits a column."""

    rank: int  # the lowest is the best
    place: int
    choice: ColumnChoice | None  # the one through which it fits, if any

    @property
    def is_chosen(self) -> bool:
        """Whether the user named the heading for this very kind, which beats any usual header."""
        return self.rank < 0


Found = dict[str, list[Match]]  # the headings that are read for each kind of column


class Heading(NamedTuple):
    """One cell of a header.

    Attributes:
        place: Its column, counted from 0.
        name: Its plain name, or "" if the user has said that it is something else.
        choices: The user's choices that name it.
        numbered_choices: Those that name it but for its digits, as "Writer" does "Writer 2".
        all_choices: All the user's choices, the strongest first.
    """

    place: int
    name: str
    choices: Sequence[ColumnChoice]
    numbered_choices: Sequence[ColumnChoice]
    all_choices: Sequence[ColumnChoice]

    @classmethod
    def of(cls, cell: str, place: int, choices: Choices) -> "Heading":
        """Return a cell as a heading."""
        name = plain_name(cell)
        stem = re.sub(r"\d", "", name)
        numbered = choices.choices_for(stem) if stem and stem != name else []
        return cls(place, name, choices.choices_for(name), numbered, choices.chosen_columns)

    @property
    def stem(self) -> str:
        """Its name without digits."""
        return re.sub(r"\d", "", self.name)

    @property
    def names(self) -> set[str]:
        """Its own name, and the usual headers that the user has made it stand for."""
        names = {self.name}
        for choice in self.choices:
            names.update(KINDS[choice.kind].stands_for)
        return names

    def fit(self, column: Column) -> Match | None:
        """Return the best way in which it fits a column, if there is one."""
        ways = []
        names: list[tuple[str, ColumnChoice | None]] = []
        for choice in [*self.choices, *(self.numbered_choices if column.repeats else ())]:
            if choice.kind == column.kind:
                rank = self.all_choices.index(choice) - len(self.all_choices)
                ways.append(Match(rank, self.place, choice))
            names += [(name, choice) for name in KINDS[choice.kind].stands_for]

        if column.repeats and self.stem != self.name:
            names += [(self.stem, None), (f"{self.stem}#", None)]
        else:
            names.append((self.name, None))
        for name, through in names:
            if name in column.headers:
                ways.append(Match(column.headers.index(name), self.place, through))
        return min(ways, key=lambda way: way.rank, default=None)


_HALVES = {"first_name", "last_name"}

Rows = Sequence[Sequence[str]]
Places = dict[str, list[int]]


class Header:
    """A row of a file, taken as a header."""

    def __init__(self, cells: Sequence[str], request: FileRequest) -> None:
        self.cells = cells
        self._known_ids = request.known_ids
        self.headings = [
            Heading.of(cell, place, request.choices) for place, cell in enumerate(cells)
        ]
        names = {name for heading in self.headings for name in heading.names}
        self.layout = request.layout_under(names | {cell.strip().lower() for cell in cells})

    def plan(self, rows_below: Rows = ()) -> Plan | None:
        """Return where the layout's columns are, or None unless this row is a header for it."""
        found = _without_tallies(self._columns(), self.layout, rows_below)
        places = _places(found)
        unread = self._unread(places)
        if any(is_number(self.cells[at]) or is_person(self.cells[at].strip()) for at in unread):
            return None  # ids or values, which no header has

        missing = [column.kind for column in self.layout.required if column.kind not in places]
        if not missing:
            wider = (each for each in self._list_plans() if self._adds_to(each, found, rows_below))
            may_be_listed = self._may_be_listed(found, rows_below)
            as_rows = self._plan_of(self._with_asides(found))
            return next(wider, None) or replace(as_rows, may_be_listed=may_be_listed)

        if missing == ["reviewer"] and self.layout.is_roster and found.keys() >= _HALVES:
            both = [*found["first_name"], *found["last_name"]]
            return self._plan_of({**self._with_asides(found), "reviewer": both})

        as_lists = next(self._list_plans(), None)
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
        return len(places.keys() - _HALVES) >= 2

    def missing(self) -> list[str]:
        """Return the kinds of the required columns that this row does not name."""
        found = self._columns()
        return [column.kind for column in self.layout.required if column.kind not in found]

    def is_plainly_one(self) -> bool:
        """Return whether this row is plainly a header, whether or not it fits the layout."""
        filled = [heading for heading in self.headings if heading.name]
        if any(self._is_named_as_id(heading) for heading in filled):
            return True
        are_all_names = all(each.name in USUAL_HEADERS or each.choices for each in filled)
        return are_all_names and len({heading.name for heading in filled}) >= 2

    def _is_named_as_id(self, heading: Heading) -> bool:
        """Return whether the user has said that ids stand below a cell, which is no id itself."""
        cell = self.cells[heading.place].strip()
        is_named = any(choice.kind in self.layout.id_kinds for choice in heading.choices)
        return is_named and not (is_number(cell) or cell in self._known_ids)

    def contradicts_positions(self) -> bool:
        """Return whether some cell names another column than the one that belongs at its place."""
        for heading, expected in zip(self.headings, self.layout.by_position, strict=False):
            meanings = [each for each in self.layout.columns if heading.fit(each)]
            if meanings and expected not in meanings:
                return True
        return False

    def id_named_by(self, place: int) -> tuple[str, ColumnChoice | None] | None:
        """Return the kind of id that one cell names, and through which choice; or None."""
        found = []
        for kind in sorted(self.layout.id_kinds, key=lambda kind: kind != "paper"):
            if match := self.headings[place].fit(self.layout.column(kind)):
                found.append((kind, match))
        if not found:
            return None
        chosen = [(kind, match) for kind, match in found if match.is_chosen]
        kind, match = (chosen or found)[0]
        return kind, match.choice

    def _columns(self) -> Found:
        """Return the headings of each column that the row has.

        A header that the user named is at first only what they said. If that leaves a required
        column missing, the name was meant for another file, and it is also what it usually is.
        """
        deciding = [column for column in self.layout.columns if not column.is_aside]
        as_said = assign(deciding, self._headings_as_said())
        if all(column.kind in as_said for column in self.layout.required):
            return as_said
        as_either = assign(deciding, self.headings)
        if all(column.kind in as_either for column in self.layout.required):
            return as_either
        return as_said

    def _with_asides(self, found: Found) -> Found:
        """Return these columns, and those that only describe, such as a title."""
        taken = {match.place for matches in found.values() for match in matches}
        free = [heading for heading in self._headings_as_said() if heading.place not in taken]
        asides = [column for column in self.layout.columns if column.is_aside]
        return {**found, **assign(asides, free)}

    def _headings_as_said(self) -> list[Heading]:
        headings = []
        for heading in self.headings:
            is_named_here = any(self.layout.has(choice.kind) for choice in heading.choices)
            headings.append(heading._replace(name="") if is_named_here else heading)
        return headings

    def _unread(self, places: Places) -> list[int]:
        read = {place for each in places.values() for place in each}
        return [
            heading.place
            for heading in self.headings
            if heading.place not in read and re.search(r"[^\W_]|#", heading.name)
        ]

    def _list_plans(self) -> Iterator[Plan]:
        """Yield the plan of each of the layout's list forms that this header fits."""
        for headings in (self._headings_as_said(), self.headings):
            for form in self.layout.list_forms:
                others = [each for each in self.layout.required if each.kind != form.kind]
                found = assign(others, headings)
                taken = {match.place for matches in found.values() for match in matches}
                free = [heading for heading in headings if heading.place not in taken]
                lists = {}
                for source in form.sources:
                    for match in to_read(source, free):
                        lists[match.place] = match
                if found and lists:
                    found[form.kind] = [lists[place] for place in sorted(lists)]
                    yield replace(self._plan_of(found), listed=form.kind)

    def _adds_to(self, as_lists: Plan, found: Found, rows: Rows) -> bool:
        """Return whether more lists stand beside a pair's ids, like `reviewer 2` or `coauthors`."""
        assert as_lists.listed is not None
        own = found[as_lists.listed][0]
        lists = as_lists.places[as_lists.listed]
        others = [place for place in lists if place != own.place]
        with_values = {
            match.place for kind in found.keys() - as_lists.places.keys() for match in found[kind]
        }
        if own.place not in lists or not others or not with_values <= set(others):
            return False
        (key,) = as_lists.read_places - set(lists)
        if "" in _cells_at(key, rows):
            return False
        if with_values:  # its `conflicts` are marks, unless the rows cannot be pairs
            has_people = any(is_person(cell) for place in others for cell in _cells_at(place, rows))
            return "" in _cells_at(own.place, rows) or has_people

        headings = [self.headings[place] for place in lists]
        are_siblings = len({heading.stem for heading in headings}) == 1
        (form, *_) = (each for each in self.layout.list_forms if each.kind == as_lists.listed)
        barring = [
            each for each in form.sources if each.is_never_dropped and each.kind != form.kind
        ]
        return are_siblings or all(
            self.headings[place].choices
            or any(self.headings[place].fit(source) for source in barring)
            for place in others
        )

    def _plan_of(self, found: Found) -> Plan:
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
            weights=weights,
            used=frozenset(used),
        )

    def _order_from(self, found: Found) -> OrderFrom:
        if any(found[kind][0].is_chosen for kind in self.layout.id_kinds):
            return OrderFrom.CERTAIN
        if "paper" in found and self.headings[found["paper"][0].place].name == "entityb":
            return OrderFrom.ENTITIES
        return OrderFrom.HEADER

    def _may_be_listed(self, found: Found, rows: Rows) -> str | None:
        """Return a kind whose header the user chose, and so cannot show whether it holds lists."""
        if set(found) != set(self.layout.id_kinds):
            return None
        chosen = [form.kind for form in self.layout.list_forms if found[form.kind][0].is_chosen]
        with_blanks = [kind for kind in chosen if "" in _cells_at(found[kind][0].place, rows)]
        return next(iter(with_blanks or chosen), None)


def _cells_at(place: int, rows: Rows) -> set[str]:
    return {row[place].strip() if place < len(row) else "" for row in rows}


def _without_tallies(found: Found, layout: Layout, rows: Rows) -> Found:
    """Return the columns but for any that only count, unless the user chose them."""
    kept = {}
    for kind, matches in found.items():
        if layout.column(kind).may_be_tally:
            matches = [
                match
                for match in matches
                if match.is_chosen or not all(map(is_number, _cells_at(match.place, rows) - {""}))
            ]
        if matches:
            kept[kind] = matches
    return kept


def _places(found: Found) -> Places:
    return {kind: [match.place for match in matches] for kind, matches in found.items()}


def _are_marks(as_lists: Plan, unusual: int, rows: Rows) -> bool:
    """Return whether the supposed lists are marks, such as 0 and 1, beside a column full of ids."""
    assert as_lists.listed is not None
    places = as_lists.places[as_lists.listed]
    marks = {cell for place in places for cell in _cells_at(place, rows)}
    is_full = "" not in _cells_at(unusual, rows)
    return is_full and any(marks) and all(map(is_mark, marks))


def assign(columns: Sequence[Column], headings: Sequence[Heading]) -> Found:
    """Give each column in turn the best of the headings that are still free."""
    found = {}
    free = list(headings)
    for column in columns:
        if matches := to_read(column, free):
            found[column.kind] = matches
            taken = {match.place for match in matches}
            free = [heading for heading in free if heading.place not in taken]
    return found


def to_read(column: Column, headings: Sequence[Heading]) -> list[Match]:
    """Return which of these headings are read for a column, from left to right."""
    matches = [match for heading in headings if (match := heading.fit(column)) is not None]
    weighted = [each for each in matches if each.choice and each.choice.weight is not None]
    if weighted:
        return weighted
    if not column.repeats:
        return sorted(matches, key=lambda match: match.rank)[:1]
    chosen = [match for match in matches if match.is_chosen]
    return chosen if chosen and not column.is_never_dropped else matches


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
