"""Reports the columns of a roster that are not read, and refuses any that hides a conflict."""

from collections.abc import Collection

from ...messages.wording import listed
from ...problem.pairs import Pairs
from ..kinds import AboutFile, BadFile, doubt, refusal
from ..tables.headers.layouts import REVIEWERS
from ..tables.hints import Hint
from ..tables.reader import Reader
from ..tables.spelling import is_number, is_person
from ..tables.table import Table, TextColumn
from . import Roster
from .cell_lists import parts_of

MAY_BAR = {Hint.ABOUT_CONFLICTS, Hint.ABOUT_AUTHORS}


def warn_of_unread_columns(table: Table, reader: Reader, used: Collection[str] = ()) -> None:
    """Warn of the columns of a user's roster that are neither read nor plainly descriptive.

    The headers that are `used` are those that some flag reads.
    """
    unread = []
    for column in (each for each in table.spare if each.header not in used):
        filled = [cell for cell in column.cells.names if cell]
        is_of_aliases = table.role == REVIEWERS.role and all(map(is_person, filled))
        is_descriptive = Hint.DESCRIPTION in column.hints and not column.hints & MAY_BAR
        if filled and table.role == REVIEWERS.role and Hint.ABOUT_CO_AUTHORS in column.hints:
            _warn_of_co_authors(table, column, reader)
        elif filled and not (is_of_aliases or is_descriptive):
            unread.append(column.header or "one without a header")
    if unread:
        text = (
            f"{table.path} has columns that are not read: {listed(unread, 10)}. "
            "--columns KIND=NAME says what one is."
        )
        reader.warn(doubt(AboutFile.UNREAD_COLUMNS, text, path=table.path, headers=unread))


def _warn_of_co_authors(table: Table, column: TextColumn, reader: Reader) -> None:
    text = (
        f"{table.path} lists co-authors under {column.header!r}, and they may share a paper. To "
        f"keep them apart, give --keep_apart {table.path}; and --columns coauthor=NAME if the "
        "header is unusual."
    )
    facts = {"path": table.path, "header": column.header}
    reader.warn(doubt(AboutFile.CO_AUTHORS_NOT_KEPT_APART, text, **facts))


def refuse_unread_conflicts(table: Table, roster: Roster, conflicts: Pairs) -> None:
    """Refuse an unread column whose header speaks of conflicts, if it names a pair not barred."""
    is_of_papers = "paper" in table.ids
    for column in table.spare:
        is_of_authors = is_of_papers and Hint.ABOUT_AUTHORS in column.hints
        if not (is_of_authors or Hint.ABOUT_CONFLICTS in column.hints):
            continue
        is_a_count = is_of_papers and all(map(is_number, filter(None, column.cells.names)))
        if not is_a_count and len(_pairs_in(table, column, roster).without(conflicts)):
            kind = "author" if is_of_authors else "conflict"
            text = (
                f"{table.path}: the column {column.header!r} names "
                f"{'reviewers' if is_of_papers else 'papers'}, and is not read. To bar them, give "
                f"--columns {kind}=NAME; if they are no conflicts, rename it."
            )
            raise refusal(BadFile.EXTRA_COLUMN, text, path=table.path)


def _pairs_in(table: Table, column: TextColumn, roster: Roster) -> Pairs:
    """Return each row's own id with each known id of the other side that its cell lists."""
    (noun,) = table.ids
    other = "reviewer" if noun == "paper" else "paper"
    pairs = []
    for own, cell in zip(table.ids[noun].cells(), column.cells.cells(), strict=True):
        for entry in (cell, *parts_of(cell)):
            for name in roster.names(other).same_as(entry):
                pairs.append((own, name) if noun == "paper" else (name, own))
    return roster.pairs_of_ids(pairs)
