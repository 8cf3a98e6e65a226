"""Reports the columns of a roster that are not read, and refuses any that hides a conflict."""

from ...messages.wording import listed
from ..kinds import AboutFile, BadFile, doubt, refusal
from ..tables.hints import Hint
from ..tables.reader import Reader
from ..tables.spelling import is_number, is_person
from ..tables.table import Table
from . import Roster
from .cell_lists import parts_of

MAY_BAR = {Hint.ABOUT_CONFLICTS, Hint.ABOUT_AUTHORS}


def warn_of_unread_columns(table: Table, reader: Reader) -> None:
    """Warn of the columns of a user's roster that are neither read nor plainly descriptive."""
    unread = []
    for column in table.spare:
        filled = [cell for cell in column.cells.names if cell]
        is_of_aliases = "reviewer" in table.ids and all(map(is_person, filled))
        is_descriptive = Hint.DESCRIPTION in column.hints and not column.hints & MAY_BAR
        if filled and not (is_of_aliases or is_descriptive):
            unread.append(column.header or "one without a header")
    if unread:
        text = (
            f"{table.path} has columns that are not read: {listed(unread, 10)}. "
            "--columns KIND=NAME says what one is."
        )
        reader.warn(doubt(AboutFile.UNREAD_COLUMNS, text, path=table.path, headers=unread))


def refuse_unread_conflicts(table: Table, roster: Roster) -> None:
    """Refuse a column that is not read, though its header and its ids speak of conflicts."""
    other_side = "reviewer" if "paper" in table.ids else "paper"
    for column in table.spare:
        is_of_authors = Hint.ABOUT_AUTHORS in column.hints and other_side == "reviewer"
        if Hint.ABOUT_CONFLICTS not in column.hints and not is_of_authors:
            continue
        if is_of_authors and ("author" in table.details or "author_name" in table.details):
            continue
        cells = [cell for cell in column.cells.names if cell]
        if other_side == "reviewer" and all(map(is_number, cells)):
            continue  # a count
        if any(roster.knows(name, other_side) for cell in cells for name in parts_of(cell)):
            kind = "author" if is_of_authors else "conflict"
            text = (
                f"{table.path}: the column {column.header!r} names {other_side}s, and is not read. "
                f"To bar them, give --columns {kind}=NAME; if they are no conflicts, rename it."
            )
            raise refusal(BadFile.EXTRA_COLUMN, text, path=table.path)
