"""Refuses a table of (paper, person) rows that would lose a pair, above all a conflict."""

import numpy as np

from ...errors import InputError
from ...messages.wording import named
from ...problem.arrays import Flags
from ..tables.layouts import ID_COLUMNS, is_number
from ..tables.names import is_person, trimmed
from ..tables.plans import name_the_columns
from ..tables.table import Table
from . import Roster, blame_for

FEW_ROWS = 3  # a file of more rows, none of which is known, is the wrong file


def check_pairs(roster: Roster, table: Table, column: str = "reviewer") -> Flags:
    """Returns which rows have both ids known."""
    _check_matrix(roster, table)
    _check_titles(roster, table)
    papers, people = _known(roster, table, "paper", "paper"), _known(roster, table, column, column)
    _check_header(table, column, papers, people)
    _check_one_person_a_row(roster, table, column)
    straight = papers & people
    if not straight.all():
        if table.order_from != "certain":
            _check_order(roster, table, column, papers, people)
        _check_damage(roster, table, "paper", papers)
        _check_damage(roster, table, column, people)
    return straight


def check_conflicts(
    roster: Roster, table: Table, column: str = "reviewer", may_name_others: bool = False
) -> None:
    """`may_name_others` is for an export's authors, of whom perhaps none is a reviewer."""
    if check_pairs(roster, table, column).any() or not len(table):
        return
    names = roster.names(column)
    is_other_kind = all(map(is_person, table.ids(column).names)) and not any(
        map(is_person, [*names.names, *names.aliases])
    )
    is_count = table.has_lists and all(map(is_number, table.ids(column).names))
    if is_other_kind or (not may_name_others and (len(table) > FEW_ROWS or is_count)):
        raise table.error(
            0,
            f"no row of this file names a known paper and {column}; the venue has "
            f"{named('paper', roster.papers)} and {named('reviewer', roster.reviewers)}"
            + ". Give --reviewers a column of their e-mail addresses"
            * is_other_kind,
        )


def _check_order(roster: Roster, table: Table, column: str, papers: Flags, people: Flags) -> None:
    straight = papers & people
    swapped = _known(roster, table, "paper", column) & _known(roster, table, column, "paper")
    is_mostly_swapped = swapped.sum() > straight.sum()
    # Among numbers, a dropout's row on a withdrawn paper may fit the other way round by chance.
    if is_mostly_swapped or table.order_from != "header" or not (swapped & straight).any():
        table.refuse(
            swapped & (~straight if is_mostly_swapped else ~papers & ~people),
            lambda row: (
                f"the columns seem swapped: {table.ids('paper').at(row)} is a reviewer and "
                f"{table.ids(column).at(row)} a paper. Add a header that is right for every row, "
                "or give --reviewer_first"
            ),
        )


def _check_header(table: Table, column: str, papers: Flags, people: Flags) -> None:
    """Under a header that we do not know, the second of many columns could be anything."""
    first = table.first_row
    if not table.spare or not first or not len(table) or papers[0] or people[0]:
        return
    is_header = not any(is_number(cell) or is_person(cell) for cell in first)
    if is_header and not (people & ~table.ids(column).where(is_number)).any():
        raise table.error(0, f"this header is not understood; {name_the_columns(first, column)}")


def _known(roster: Roster, table: Table, column: str, noun: str) -> Flags:
    return table.ids(column).where(roster.names(noun).same_as)


def _check_matrix(roster: Roster, table: Table) -> None:
    for column in ("paper", "reviewer") if table.numbered else ():
        if set(table.ids(column).names) != set(roster.names(column).names):
            raise InputError(
                f"{table.path} is a matrix without ids, whose {len(table.ids(column).names)} "
                f"{column}s are not those of the scores. Give it their shape, or ids in an .npz."
            )


def _check_titles(roster: Roster, table: Table) -> None:
    for line, cells in table.titles:
        sides = (roster.names(noun) for noun in ("paper", "reviewer"))
        if all(any(names.same_as(trimmed(cell)) for cell in cells) for names in sides):
            raise InputError(f"{table.path}, line {line}: a row of data above the header.")


def _check_one_person_a_row(roster: Roster, table: Table, column: str) -> None:
    if not all(name in ID_COLUMNS for name in table.columns):
        return
    names = roster.names(column)
    for _, spare in table.spare if table.order_from != "certain" else ():
        for row in np.flatnonzero(
            spare.where(lambda cell: not is_number(cell) and names.same_as(cell))
        ).tolist():
            if names.same_as(spare.at(row)) != names.same_as(table.ids(column).at(row)):
                raise table.error(
                    row, f"{spare.at(row)} is in an extra column; give each {column} a row"
                )


def _check_damage(roster: Roster, table: Table, column: str, known: Flags) -> None:
    ids, doubtful = table.ids(column), table.guessed_encoding or roster.guessed_encoding
    for name in (ids.names[code] for code in np.unique(ids.codes[~known])):
        if original := roster.names(column).damaged_from(name, doubtful):
            raise blame_for(table, column)(
                name,
                f"the {column} {name!r} is unknown, but looks like {original!r}, and a conflict "
                "must not be lost. Correct the id or remove the row; or give --encoding",
            )
