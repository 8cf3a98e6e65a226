"""Refuses a table of papers and people that would lose a pair, above all a conflict."""

import numpy as np

from ...messages.wording import named
from ...problem.arrays import Flags
from ..kinds import BadFile, refusal
from ..tables.spelling import is_number, is_person, trimmed
from ..tables.table import OrderFrom, Table
from . import Roster, blame_in
from .wide_rows import refuse_grid_of_ids, refuse_people_in_other_columns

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
