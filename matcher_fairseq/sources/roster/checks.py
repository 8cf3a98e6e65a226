"""Refuses a table of papers and people that would lose a pair, above all a conflict.

A row may go on after its first person, as `T-1,7,9,12` does, and none of those is ever dropped.
Where ids are numbers, such a column could as well hold a score or a round. It is taken for people
only if each paper has one row, and the numbers are mostly reviewers' ids.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import refusal
from ...messages.kinds import AboutFile, BadFile
from ...messages.wording import named
from ...problem.arrays import Flags
from ...spelling import is_number, is_person, trimmed
from ..tables.table import Hint, OrderFrom, Table, TextColumn
from . import Roster, blame_in

GIVE_A_HEADER = "Add a header: paper, Reviewer 1, Reviewer 2 and so on; or paper, reviewer, score"

FEW_ROWS = 3  # a file of more rows, none of which is known, is the wrong file


def check_pairs(table: Table, roster: Roster, *, is_order_sure: bool = False) -> Flags:
    """Refuse a table that may be misread, and return which of its rows have both ids known."""
    _check_matrix(table, roster)
    _check_titles(table, roster)
    refuse_people_in_other_columns(table, roster)
    has_paper = _known(table, "paper", roster, "paper")
    has_person = _known(table, table.person, roster, "reviewer")
    has_both = has_paper & has_person
    if not has_both.all():
        if not is_order_sure and table.order_from is not OrderFrom.CERTAIN:
            _check_order(table, roster, has_paper, has_person)
        _check_damage(table, "paper", has_paper, roster)
        _check_damage(table, table.person, has_person, roster)
    return has_both


def check_conflicts(table: Table, roster: Roster, *, may_name_others: bool = False) -> None:
    """As `check_pairs`, and refuse a table none of whose rows is about this venue.

    Args:
        table: A table of conflicts, or of scores or limits.
        roster: The venue's ids.
        may_name_others: Whether it lists authors, of whom perhaps none is a reviewer.
    """
    if check_pairs(table, roster).any() or not len(table):
        return
    if not may_name_others:
        refuse_grid_of_ids(table, roster)
    people = table.ids[table.person].names
    known = [name for name, _ in roster.names("reviewer").with_owners()]
    lacks_addresses = all(map(is_person, people)) and not any(map(is_person, known))
    is_of_counts = table.form.has_lists and all(map(is_number, people))
    is_wrong_file = not may_name_others and (len(table) > FEW_ROWS or is_of_counts)
    if lacks_addresses or is_wrong_file:
        cause = (
            f"no row of this file names a known paper and {table.person}; the venue has "
            f"{named('paper', roster.papers)} and {named('reviewer', roster.reviewers)}"
        )
        if lacks_addresses:
            cause += ". Give --reviewers a column of their e-mail addresses"
        raise table.lines.error(0, BadFile.NOBODY_KNOWN, cause)


def _known(table: Table, kind: str, roster: Roster, noun: str) -> Flags:
    """Return which rows have, in one column, a known id of one side."""
    return table.ids[kind].where(lambda name: roster.knows(name, noun))


def _check_order(table: Table, roster: Roster, has_paper: Flags, has_person: Flags) -> None:
    fits = has_paper & has_person
    fits_swapped = _known(table, "paper", roster, "reviewer")
    fits_swapped &= _known(table, table.person, roster, "paper")
    if fits_swapped.sum() > fits.sum():
        is_swapped = fits_swapped & ~fits
    elif table.order_from is OrderFrom.HEADER and (fits_swapped & fits).any():
        return  # among numbers, a dropout's row on a withdrawn paper may fit swapped by chance
    else:
        is_swapped = fits_swapped & ~has_paper & ~has_person
    table.lines.refuse(
        is_swapped,
        BadFile.SWAPPED_COLUMNS,
        lambda row: (
            f"the columns seem swapped: {table.ids['paper'].at(row)} is a reviewer and "
            f"{table.ids[table.person].at(row)} a paper. Add a header that is right for every row, "
            "or give --reviewer_first"
        ),
    )


def _check_matrix(table: Table, roster: Roster) -> None:
    if not table.form.is_numbered:
        return
    for noun in ("paper", "reviewer"):
        ids = table.ids[noun].names
        if set(ids) != set(roster.names(noun).ids):
            text = (
                f"{table.path} is a matrix without ids, whose {len(ids)} {noun}s are not those of "
                "the scores. Give it their shape, or ids in an .npz."
            )
            raise refusal(BadFile.UNKNOWN_ID, text, path=table.path)


def _check_titles(table: Table, roster: Roster) -> None:
    for line, cells in table.form.titles:
        names = [trimmed(cell) for cell in cells]
        has_paper = any(roster.knows(name, "paper") for name in names)
        if has_paper and any(roster.knows(name, "reviewer") for name in names):
            text = f"{table.path}, line {line}: a row of data above the header."
            raise refusal(BadFile.TWO_READINGS, text, path=table.path)


def _check_damage(table: Table, kind: str, is_known: Flags, roster: Roster) -> None:
    ids = table.ids[kind]
    is_guessed = table.form.has_guessed_encoding or roster.has_guessed_encoding
    for code in np.unique(ids.codes[~is_known]).tolist():
        name = ids.names[code]
        original = roster.names(kind).damaged_from(name, has_guessed_encoding=is_guessed)
        if original is not None:
            cause = (
                f"the {kind} {name!r} is unknown, but looks like {original!r}, and a conflict "
                "must not be lost. Correct the id or remove the row; or give --encoding"
            )
            raise blame_in(table, kind)(name, BadFile.DAMAGED_ID, cause)


def with_wide_rows_spread(table: Table, roster: Roster, largest_demand: int) -> Table:
    """Return an assignment in which each reviewer of a wide row has a row of their own."""
    refuse_grid_of_ids(table, roster)
    kind = "reviewer" if table.first_column == "paper" else "paper"
    columns = [each for each in table.spare if not each.header and any(each.cells.names)]
    of_ids = [column for column in columns if _holds_ids(column, kind, roster)]
    if not of_ids:
        return table

    if all(is_number(name) for column in of_ids for name in column.cells.names if name):
        is_ragged = any("" in column.cells.names for column in of_ids)
        has_repeats = _repeats_an_id(table, of_ids, kind)
        if has_repeats or not (is_ragged or _has_a_row_each(table)):
            return _without_other_numbers(table, roster)
        if len(of_ids) == 1 and not is_ragged:
            return _with_third_column_judged(table, of_ids[0], roster, largest_demand)
        if not _has_a_row_each(table):
            cause = f"the numbers after the second column may be ids or scores. {GIVE_A_HEADER}"
            raise table.lines.error(0, BadFile.TWO_READINGS, cause)
    elif not table.form.first_row or not _has_a_row_each(table):
        return table  # for `refuse_people_in_other_columns`

    # A column that names only people who have gone is still one of the row's.
    last = max(place for place, column in enumerate(columns) if any(column is c for c in of_ids))
    rest = [column for column in columns[last + 1 :] if _is_like(column, of_ids[0])]
    listed = [table.ids[kind], *(column.cells for column in (*columns[: last + 1], *rest))]
    rows = zip(*(cells.cells() for cells in listed), strict=True)
    wide = replace(table, spare=()).spread(kind, [list(filter(None, row)) for row in rows])
    roster.notices.mention(*wide.understood())
    return wide


def _holds_ids(column: TextColumn, kind: str, roster: Roster) -> bool:
    """Return whether a column has known ids of one side, and nothing that can only be a value."""
    cells = [name for name in column.cells.names if name]
    unknown = [name for name in cells if not roster.knows(name, kind)]
    has_fractions = any(is_number(name) and not name.isdecimal() for name in unknown)
    return len(unknown) < len(cells) and not has_fractions


def _is_like(column: TextColumn, of_ids: TextColumn) -> bool:
    """Return whether a column's cells look like another's ids: all addresses, or all numbers."""
    cells = [name for name in (*column.cells.names, *of_ids.cells.names) if name]
    return all(map(is_person, cells)) or all(name.isdecimal() for name in cells)


def _has_a_row_each(table: Table) -> bool:
    return len(table.ids[table.first_column].names) == len(table)


def _repeats_an_id(table: Table, columns: Sequence[TextColumn], kind: str) -> bool:
    """Return whether some row would name one id twice, if these columns of numbers were ids."""
    listed = [table.ids[kind], *(column.cells for column in columns)]
    for row in zip(*(cells.cells() for cells in listed), strict=True):
        ids = list(filter(None, row))
        if len(set(ids)) < len(ids):
            return True
    return False


def _with_third_column_judged(
    table: Table, column: TextColumn, roster: Roster, largest_demand: int
) -> Table:
    """Refuse a third column of reviewers' numbers, unless no paper could have a second reviewer."""
    is_flag = set(column.cells.names) == {"1"}
    if (largest_demand > 1 or table.first_column != "paper") and not is_flag:
        cause = f"{column.cells.at(0)} may be a second id or a score. {GIVE_A_HEADER}"
        raise table.lines.error(0, BadFile.TWO_READINGS, cause)
    return _without_other_numbers(table, roster)


def _without_other_numbers(table: Table, roster: Roster) -> Table:
    text = f"{table.path} has numbers after its second column, which are not read as ids."
    roster.notices.warn(AboutFile.UNREAD_COLUMNS, text, path=table.path)
    named = [column for column in table.spare if column.header]
    return replace(table, spare=named)


def refuse_grid_of_ids(table: Table, roster: Roster) -> None:
    """Refuse a supposed grid that has no known id on top, as `paper,R1,R2` over ids would."""
    top = table.person if table.first_column == "paper" else "paper"
    names = table.ids[top].names
    if table.form.is_grid and names and not any(roster.knows(name, top) for name in names):
        cause = (
            f"this is read as a grid, but {names[0]} is no {top}. If the cells are ids, head "
            f"their columns {top.title()} 1, {top.title()} 2 and so on"
        )
        raise table.lines.error(0, BadFile.TWO_READINGS, cause)


def refuse_people_in_other_columns(table: Table, roster: Roster) -> None:
    """Refuse a table of pairs that has a second person in a column that is not read."""
    if table.order_from is OrderFrom.CERTAIN:
        return
    if "constraint" in table.numbers and table.form.first_row:
        _refuse_reviewers_as_constraints(table, roster)
    if table.numbers:
        return
    for column in table.spare:
        table.lines.refuse(
            _has_other_person(table, column, roster),
            BadFile.EXTRA_COLUMN,
            lambda row, cells=column.cells: (  # type: ignore[misc]
                f"{cells.at(row)} is in an extra column; give each {table.person} a row, or head "
                f"the columns {table.person.title()} 1, {table.person.title()} 2 and so on"
            ),
        )


def _has_other_person(table: Table, column: TextColumn, roster: Roster) -> Flags:
    names = roster.names("reviewer")
    could_be_ids = not column.header or Hint.ABOUT_REVIEWERS in column.hints
    has_numeric_ids = (
        could_be_ids
        and table.first_column == "paper"
        and _holds_ids(column, "reviewer", roster)
        and _has_a_row_each(table)
        and not _repeats_an_id(table, [column], table.person)
    )
    is_known = column.cells.where(
        lambda cell: (has_numeric_ids or not is_number(cell)) and names.same_as(cell)
    )
    is_other = np.zeros(len(table), np.bool_)
    for row in np.flatnonzero(is_known).tolist():
        own = names.same_as(table.ids[table.person].at(row))
        is_other[row] = set(own).isdisjoint(names.same_as(column.cells.at(row)))
    return is_other


def _refuse_reviewers_as_constraints(table: Table, roster: Roster) -> None:
    """Refuse `T-1,7,9` where 9 is a reviewer, which as a constraint would bar only 7."""
    values = table.numbers["constraint"]
    unusual = np.unique(values[values > 1]).tolist()
    if unusual and all(roster.knows(f"{value:g}", "reviewer") for value in unusual):
        table.lines.refuse(
            values > 1,
            BadFile.TWO_READINGS,
            lambda row: (
                f"{values[row]:g} may be a second reviewer or a constraint. Add a header: paper, "
                "Reviewer 1, Reviewer 2; or paper, reviewer, constraint"
            ),
        )
