"""Finds any column of the lists of reviewers by its name, and the values in its cells."""

import re
from collections.abc import Sequence

from ...messages.wording import joined, listed
from ..kinds import BadFile, refusal
from ..tables.column_kinds import kind_named
from ..tables.spelling import plain_name, trimmed
from ..tables.table import Table, TextColumn
from ..tables.words import as_mark
from . import Roster
from .cell_lists import BETWEEN_ENTRIES

COLUMNS_LISTED = 40  # in an error; the rest are only counted
OF_TAGS = ("tag", "tags")

_TAGS_WEIGHT = re.compile(r"(?<=\S)#-?[\d.]+$")  # as in ml#2


def columns_named(name: str, table: Table) -> Sequence[TextColumn]:
    """Return a list's columns under a header; or else its plural or singular; or else of that kind.

    Headers are compared without case, spaces or punctuation.
    """
    plain = plain_name(name)
    for spellings in ([plain], [f"{plain}s", plain.removesuffix("s")]):
        if found := [each for each in table.all_columns if plain_name(each.header) in spellings]:
            return found
    return table.details.get(kind_named(name.lower()) or "", ())


def entries_under(name: str, roster: Roster, flag: str) -> dict[str, list[str]]:
    """Return the entries in one column, for each reviewer who has any, even one who is left out.

    Of two lists that both fill in a reviewer's cell, the later one decides.

    Args:
        name: The column's name.
        roster: The venue's ids, with its lists of reviewers.
        flag: What the user typed to ask for it, for an error.
    """
    tables = [table for table in roster.reviewer_lists if columns_named(name, table)]
    if not tables:
        text = f"{flag}: there is no column {name}. {columns_on_offer(roster)}"
        raise refusal(BadFile.MISSING_COLUMN, text, column=name, headers=headers_in(roster))
    entries = {}
    for table in tables:
        entries.update(_entries_by_reviewer(table, columns_named(name, table), roster))
    return entries


def headers_in(roster: Roster) -> list[str]:
    """Return the header of each column in the lists of reviewers, once."""
    columns = [column for table in roster.reviewer_lists for column in table.all_columns]
    return list(dict.fromkeys(column.header for column in columns))


def columns_on_offer(roster: Roster) -> str:
    """Return a sentence for an error, on the columns that a flag could name."""
    if not roster.reviewer_lists:
        return "No file lists the reviewers, so give --reviewers one that has the column."
    files = joined(dict.fromkeys(str(table.path) for table in roster.reviewer_lists))
    if headers := headers_in(roster):
        return f"The columns of {files} are {listed(headers, COLUMNS_LISTED)}."
    return f"No header is understood in {files}."


def value_key(value: str) -> str:
    """Return the form in which values are compared: without case, spaces, a "#" or a full stop."""
    return as_mark(value).removeprefix("#").removesuffix(".") or value


def values_in(entry: str) -> set[str]:
    """Return the keys of the values that select an entry: itself, and its parts between commas."""
    parts = [trimmed(part) for part in (entry, *entry.split(","))]
    parts += [_TAGS_WEIGHT.sub("", part) for part in parts]
    return {value_key(part) for part in parts if part}


def _entries_by_reviewer(
    table: Table, columns: Sequence[TextColumn], roster: Roster
) -> dict[str, list[str]]:
    names = roster.names("reviewer")
    entries: dict[str, list[str]] = {}
    for column in columns:
        by_cell = _entries_by_cell(column)
        for name, cell in zip(table.ids["reviewer"].cells(), column.cells.cells(), strict=True):
            if by_cell[cell]:
                for reviewer in names.same_as(name):
                    entries.setdefault(reviewer, []).extend(by_cell[cell])
    return entries


def _entries_by_cell(column: TextColumn) -> dict[str, list[str]]:
    """Split each cell at semicolons, bars and line ends; or, for plain tags, at spaces."""
    cells = column.cells.names
    has_separators = any(re.search(r"[;|,]", cell) for cell in cells)
    are_plain_tags = plain_name(column.header) in OF_TAGS and not has_separators
    separator = r"\s+" if are_plain_tags else BETWEEN_ENTRIES.pattern

    entries = {}
    for cell in cells:
        pieces = map(trimmed, re.split(separator, without_brackets(cell)))
        entries[cell] = [piece for piece in pieces if piece]
    return entries


def without_brackets(cell: str) -> str:
    """Return a list that a program wrote, such as `['ml', 'theory']`, as `ml;theory`."""
    if not (cell.startswith("[") and cell.endswith("]")):
        return cell
    return re.sub(r"""["']\s*,\s*["']""", ";", cell[1:-1]).strip("\"' ")
