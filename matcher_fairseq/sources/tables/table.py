"""A file's rows as typed columns, each known by its kind."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...conference.reviews import KnownReviews
from ...errors import InputError, refusal
from ...messages.kinds import BadFile
from ...messages.wording import counted
from ...problem.arrays import Flags, Floats, Ints
from .formats import Row


class Texts(NamedTuple):
    """A column in which row i holds `names[codes[i]]`."""

    codes: Ints
    names: list[str]

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Texts":
        """Return the column with these cells."""
        code_of: dict[str, int] = {}
        codes = [code_of.setdefault(cell, len(code_of)) for cell in cells]
        return cls(np.array(codes, np.int32), list(code_of))

    def at(self, row: int) -> str:
        """Return one row's cell."""
        return self.names[self.codes[row]]

    def cells(self) -> list[str]:
        """Return every row's cell."""
        return [self.names[code] for code in self.codes.tolist()]

    def where(self, test: Callable[[str], object]) -> Flags:
        """Return which rows pass a test. It is called once for each distinct text."""
        passes = np.array([bool(test(name)) for name in self.names], np.bool_)
        return passes[self.codes]

    def equal_to(self, text: str) -> Flags:
        """Return which rows hold exactly this text."""
        return self.where(lambda name: name == text)

    def rewritten(self, rewrite: Callable[[str], str]) -> "Texts":
        """Return the column with each text rewritten. Its `names` may then have repeats."""
        return Texts(self.codes, [rewrite(name) for name in self.names])

    def take(self, rows: Ints | slice) -> "Texts":
        """Return these rows, without the names that none of them has."""
        codes = self.codes[rows]
        is_used = np.zeros(len(self.names), np.bool_)
        is_used[codes] = True
        if is_used.all():
            return Texts(codes, self.names)
        new_codes = np.cumsum(is_used, dtype=np.int32) - 1
        names = [self.names[code] for code in np.flatnonzero(is_used).tolist()]
        return Texts(new_codes[codes], names)


def joined_names(first_names: Texts, last_names: Texts) -> list[str]:
    """Return each row's first and last name as one."""
    halves = zip(first_names.cells(), last_names.cells(), strict=True)
    return [f"{first} {last}".strip() for first, last in halves]


class Hint(Enum):
    """Each value is a pattern that is searched for in a header's plain name."""

    BID = "^bid$"
    PREFERENCE = "^pref(erence)?$"  # a bid on an open scale, on which a blank is 0
    CONFLICT_TYPE = "^conflicttype$"  # a row is a conflict even if its type is blank
    EMAIL = "^email$"
    TAGS = "^tags?$"  # which spaces may separate
    TITLE = "title"
    PROSE = "title|abstract|keyword|topic|subject|area|name|track"  # may say "conflict" idly
    DESCRIPTION = "title|abstract|keyword|^topic|name|initial|country|webpage|subject|role"
    ABOUT_CONFLICTS = "conflict|constraint|^coi(?!n)|cois?$"
    ABOUT_AUTHORS = "^(?!.*review).*(author|writer|applicant|proposer|submitter|investigator)"
    ABOUT_CO_AUTHORS = "coauthor|collaborator|keepapart"
    ABOUT_REVIEWERS = r"^(r|rev|reviewer|referee|user|member)\w?\d*$|second|third|tertiary|2nd|3rd"


class Lines(NamedTuple):
    """Where a table's rows came from."""

    path: Path
    place_of: Callable[[int], str]  # from a row's index to words such as "line 12"

    def error(self, row: int, kind: BadFile, cause: str) -> InputError:
        """Return the error that blames one row. The cause has no closing full stop."""
        place = self.place_of(int(row))
        return refusal(kind, f"{self.path}, {place}: {cause}.", path=self.path, place=place)

    def refuse(self, is_bad: Flags, kind: BadFile, cause: str | Callable[[int], str]) -> None:
        """Raise the error for the first bad row, if there is one. The cause may depend on it."""
        if is_bad.any():
            row = int(is_bad.argmax())
            raise self.error(row, kind, cause if isinstance(cause, str) else cause(row))

    def take(self, rows: Ints) -> "Lines":
        """Return the places of a table that has only these rows."""
        return Lines(self.path, lambda row: self.place_of(int(rows[row])))


BLANK = -np.inf  # a count that is left to the default


class OrderFrom(Enum):
    """What tells which of a table's columns holds the papers, and which the people."""

    POSITION = auto()  # nothing yet, so the paper is taken to come first
    UNKNOWN_CORNER = auto()  # of a grid; it says something, but only the ids can show what
    ENTITIES = auto()  # the headers entityA and entityB, which have been used both ways round
    HEADER = auto()
    IDS = auto()
    FLAG = auto()  # --reviewer_first
    CERTAIN = auto()  # --columns, or the system whose export it is


REASONS = {
    OrderFrom.POSITION: "as usual",
    OrderFrom.ENTITIES: "as is usual under entityA",
    OrderFrom.HEADER: "by its header",
    OrderFrom.IDS: "by its ids",
    OrderFrom.FLAG: "by --reviewer_first",
}


class TextColumn(NamedTuple):
    """A column that is kept as text, with its header for messages and what that header hints at."""

    header: str
    cells: Texts
    hints: frozenset[Hint] = frozenset()

    def take(self, rows: Ints) -> "TextColumn":
        """Return these rows of it."""
        return self._replace(cells=self.cells.take(rows))


@dataclass(frozen=True, kw_only=True)
class FileForm:
    """How a table was laid out in its file.

    Attributes:
        is_grid: Whether one side's ids were the header, and the other's the first column.
        corner: What a grid's corner says.
        is_json: Whether it was a JSON object, which has no header, wide rows or escaped formulas.
        is_exported: Whether a conference system wrote it, so that no id in it was typed.
        is_numbered: Whether its ids are only the positions in a matrix.
        has_lists: Whether a cell may hold several ids, whatever they look like.
        has_tags: Whether its groups are tags, of which a cell may have several.
        lists_own_papers: Whether its conflicts are the papers that each reviewer wrote.
        omits_neutral: Whether a pair that it leaves out had no bid, and is no worse for that.
        has_guessed_encoding: Whether its accented letters may have been misread.
        first_row: The cells of its first row, if it has no header that we know.
        titles: The rows above its header or its data.
    """

    is_grid: bool = False
    corner: str = ""
    is_json: bool = False
    is_exported: bool = False
    is_numbered: bool = False
    has_lists: bool = False
    has_tags: bool = False
    lists_own_papers: bool = False
    omits_neutral: bool = False
    has_guessed_encoding: bool = False
    first_row: Sequence[str] = ()
    titles: Sequence[Row] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Table:
    """What was read from one file. Every step makes a new table, and changes none.

    Attributes:
        lines: Where each row came from.
        role: What the file is, such as "scores".
        ids: Its columns of ids, by kind.
        numbers: Its columns of numbers, by kind.
        details: Its optional columns of text, by kind. A kind may have several.
        spare: The columns that its layout does not read.
        all_columns: For a list of reviewers, every column that has a header, for selecting by.
        form: How it was laid out.
        order_from: What tells which column of ids is which.
        first_column: The kind of the ids that come first in the file.
        conflicts: The conflicts that it marks, or None if it has no way to mark any.
        is_barred: For a table of scores, which rows are those conflicts.
        reviews: What it says of reviews that a conference system already holds.
    """

    lines: Lines
    role: str
    ids: Mapping[str, Texts]
    numbers: Mapping[str, Floats] = field(default_factory=dict)
    details: Mapping[str, Sequence[TextColumn]] = field(default_factory=dict)
    spare: Sequence[TextColumn] = ()
    all_columns: Sequence[TextColumn] = ()
    form: FileForm = field(default_factory=FileForm)
    order_from: OrderFrom = OrderFrom.POSITION
    first_column: str = "paper"
    conflicts: "Table | None" = None
    is_barred: Flags | None = None
    reviews: KnownReviews = field(default_factory=KnownReviews)

    def __len__(self) -> int:
        first = next(iter(self.ids.values()))
        return len(first.codes)

    @property
    def path(self) -> Path:
        """The file that it was read from."""
        return self.lines.path

    @property
    def person(self) -> str:
        """The kind of its column of people."""
        return "author" if "author" in self.ids else "reviewer"

    @property
    def names_authors(self) -> bool:
        """Whether its pairs say who wrote what."""
        return self.person == "author" or self.form.lists_own_papers

    def is_from(self, path: Path) -> bool:
        """Return whether it was read from this file, under whatever name."""
        return self.path.resolve() == path.resolve()

    def understood(self) -> tuple[str, Path, str]:
        """Return its role, its file, and its order and size in words, for `Notices.mention`."""
        has_pairs = len(self.ids) > 1
        counts = [counted(len(self), "pair" if has_pairs else "row")]
        counts += [counted(len(cells.names), kind) for kind, cells in self.ids.items()]
        if self.conflicts is not None and len(self.conflicts):
            counts.append(counted(len(self.conflicts), "conflict"))
        content = ", ".join(counts)
        return self.role, self.path, f"{self._order()}; {content}" if has_pairs else content

    def _order(self) -> str:
        if self.form.is_grid:
            order = f"a grid, a row per {self.first_column}"
        else:
            order = f"{self.first_column} first"
        return f"{order}, {REASONS[self.order_from]}" if self.order_from in REASONS else order

    def finite(self, kind: str) -> Floats:
        """Return a column of numbers, or refuse the first that is infinite or NaN."""
        values = self.numbers[kind]
        self.lines.refuse(
            ~np.isfinite(values),
            BadFile.BAD_VALUE,
            lambda row: f"the {kind} {values[row]} is not a finite number",
        )
        return values

    def texts_under(self, kind: str) -> list[Texts]:
        """Return the cells of each optional column of this kind. There may be none."""
        return [column.cells for column in self.details.get(kind, ())]

    def filled_cells(self, kind: str) -> Iterator[tuple[str, str]]:
        """Yield each cell that is not empty in a roster's columns of one kind, after its id."""
        ids = self.ids[self.first_column].cells()
        for cells in self.texts_under(kind):
            for name, cell in zip(ids, cells.cells(), strict=True):
                if cell:
                    yield name, cell

    def take(self, rows: Ints) -> "Table":
        """Return the table of these rows, in this order. Its `conflicts` stay whole."""
        details = {}
        for kind, columns in self.details.items():
            details[kind] = [column.take(rows) for column in columns]
        return replace(
            self,
            lines=self.lines.take(rows),
            ids={kind: cells.take(rows) for kind, cells in self.ids.items()},
            numbers={kind: values[rows] for kind, values in self.numbers.items()},
            details=details,
            spare=[column.take(rows) for column in self.spare],
            all_columns=[column.take(rows) for column in self.all_columns],
            is_barred=None if self.is_barred is None else self.is_barred[rows],
        )

    def only(self, is_wanted: Flags) -> "Table":
        """Return the table of the wanted rows."""
        return self if is_wanted.all() else self.take(np.flatnonzero(is_wanted))

    def with_ids(self, kind: str, cells: Texts) -> "Table":
        """Return the table with other ids in one column."""
        return replace(self, ids={**self.ids, kind: cells})

    def spread(self, kind: str, ids_by_row: Sequence[Sequence[str]]) -> "Table":
        """Return the table in which each row is repeated once for each of its new ids."""
        counts = np.array([len(ids) for ids in ids_by_row], np.intp)
        repeated = self.take(np.repeat(np.arange(len(counts)), counts))
        return repeated.with_ids(kind, Texts.of(name for ids in ids_by_row for name in ids))

    def conflicts_at(self, is_conflict: Flags) -> "Table":
        """Return some rows as a table of conflicts.

        It keeps the names of all this table's ids, which tell which way round it is.
        """
        rows = np.flatnonzero(is_conflict)
        ids = {}
        for kind in ("paper", "reviewer"):
            ids[kind] = Texts(self.ids[kind].codes[rows], self.ids[kind].names)
        form = FileForm(
            is_grid=self.form.is_grid,
            corner=self.form.corner,
            is_exported=self.form.is_exported,
            has_guessed_encoding=self.form.has_guessed_encoding,
        )
        return Table(
            lines=self.lines.take(rows),
            role="conflicts",
            ids=ids,
            form=form,
            order_from=self.order_from,
            first_column=self.first_column,
        )

    def ordered_by(self, reason: OrderFrom) -> "Table":
        """Return the table with another reason for the order of its columns."""
        conflicts = None if self.conflicts is None else self.conflicts.ordered_by(reason)
        return replace(self, order_from=reason, conflicts=conflicts)

    def swapped(self, one: str, other: str) -> "Table":
        """Return the table in which two columns of ids have changed places."""
        return replace(
            self,
            ids={**self.ids, one: self.ids[other], other: self.ids[one]},
            first_column=other if self.first_column == one else one,
            conflicts=None if self.conflicts is None else self.conflicts.swapped(one, other),
        )


def hints_in(names: Collection[str]) -> frozenset[Hint]:
    """Return the hints in any of the plain names that a column goes by."""
    found = set()
    for hint in Hint:
        if any(re.search(hint.value, name) for name in names):
            found.add(hint)
    return frozenset(found)
