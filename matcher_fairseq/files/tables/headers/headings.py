"""How well one cell of a header fits one kind of column, and which cells each column gets."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..choices import Choices, ColumnChoice
from ..column_kinds import KINDS
from ..spelling import plain_name
from .columns import Column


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
