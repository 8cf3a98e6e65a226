"""Says what the columns of a list that are not read may hold: conflicts, authors or co-authors."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise

from ..conference.facts import UnreadConflicts
from ..conference.reviews import IdPair
from ..errors import InputError, refusal
from ..messages.kinds import AboutFile, BadFile
from ..messages.logs import Notices
from ..messages.notices import Notice
from ..messages.wording import listed, named
from ..spelling import is_number, is_person
from .roster import Roster
from .roster.cell_lists import parts_of, people_in
from .tables.headers.layouts import REVIEWERS
from .tables.table import Hint, Table, TextColumn, Texts

MAY_BAR = {Hint.ABOUT_CONFLICTS, Hint.ABOUT_AUTHORS}
MOST_SPACES_IN_HALF_A_NAME = 2  # as in "van der Berg". More look for names across more columns.


def warn_of_unread_columns(table: Table, notices: Notices, used: Collection[str] = ()) -> None:
    """Warn of the columns of a user's roster that are neither read nor plainly descriptive.

    The headers that are `used` are those that some flag reads.
    """
    unread = []
    for column in (each for each in table.spare if each.header not in used):
        filled = [cell for cell in column.cells.names if cell]
        is_of_aliases = table.role == REVIEWERS.role and all(map(is_person, filled))
        is_descriptive = Hint.DESCRIPTION in column.hints and not column.hints & MAY_BAR
        if filled and table.role == REVIEWERS.role and Hint.ABOUT_CO_AUTHORS in column.hints:
            _warn_of_co_authors(table, column, notices)
        elif filled and not (is_of_aliases or is_descriptive):
            unread.append(column.header or "one without a header")
    if unread:
        text = (
            f"{table.path} has columns that are not read: {listed(unread, 10)}. "
            "--columns KIND=NAME says what one is."
        )
        notices.warn(AboutFile.UNREAD_COLUMNS, text, path=table.path, headers=unread)


def _warn_of_co_authors(table: Table, column: TextColumn, notices: Notices) -> None:
    text = (
        f"{table.path} lists co-authors under {column.header!r}, and they may share a paper. To "
        f"keep them apart, give --keep_apart {table.path}; and --columns coauthor=NAME if the "
        "header is unusual."
    )
    facts = {"path": table.path, "header": column.header}
    notices.warn(AboutFile.CO_AUTHORS_NOT_KEPT_APART, text, **facts)


def unread_conflicts_in(table: Table, roster: Roster) -> Iterator[UnreadConflicts]:
    """Yield the pairs in each unread column whose header speaks of conflicts or of authors."""
    is_of_papers = "paper" in table.ids
    for column in table.spare:
        is_of_authors = is_of_papers and Hint.ABOUT_AUTHORS in column.hints
        if not (is_of_authors or Hint.ABOUT_CONFLICTS in column.hints):
            continue
        is_a_count = is_of_papers and all(map(is_number, filter(None, column.cells.names)))
        if not is_a_count:
            kind = "author" if is_of_authors else "conflict"
            text = (
                f"{table.path}: the column {column.header!r} names "
                f"{'reviewers' if is_of_papers else 'papers'}, and is not read. To bar them, give "
                f"--columns {kind}=NAME; if they are no conflicts, rename it."
            )
            yield UnreadConflicts(_pairs_in(table, column, roster), _same_error(text, table))


def _same_error(text: str, table: Table) -> Callable[[int], InputError]:
    return lambda _index: refusal(BadFile.EXTRA_COLUMN, text, path=table.path)


def unread_members_in(papers: Table, roster: Roster) -> Iterator[tuple[Notice, Sequence[IdPair]]]:
    """Yield a warning for each unread column that names members, whatever its header.

    Numbers are passed over, as any count may happen to be an id.
    """
    for column in (*papers.spare, *_halves_joined(papers.spare)):
        words = column.cells.rewritten(lambda cell: "" if is_number(cell) else cell)
        pairs = _pairs_in(papers, column._replace(cells=words), roster)
        if members := dict.fromkeys(name for _, name in pairs if not is_number(name)):
            header = column.header or "without a header"
            text = (
                f"{papers.path}: the column {header!r} names {named('reviewer', members)}, and is "
                "not read, so they may get those papers. If they are authors, give --columns "
                "author=NAME, or first_name=NAME last_name=NAME."
            )
            facts = {"path": papers.path, "headers": [header]}
            yield Notice(AboutFile.AUTHORS_NOT_MATCHED, text, facts), pairs


def _halves_joined(columns: Sequence[TextColumn]) -> Iterator[TextColumn]:
    """Yield each two neighbouring columns as one, if they may be first and last names."""
    for one, other in pairwise(columns):
        cells = (*one.cells.names, *other.cells.names)
        if all(cell.count(" ") <= MOST_SPACES_IN_HALF_A_NAME and "@" not in cell for cell in cells):
            rows = zip(one.cells.cells(), other.cells.cells(), strict=True)
            names = Texts.of(" ".join(row) if all(row) else "" for row in rows)
            yield TextColumn(f"{one.header} + {other.header}", names)


def _pairs_in(table: Table, column: TextColumn, roster: Roster) -> list[IdPair]:
    """Return each row's own id with each known id of the other side that its cell lists."""
    (noun,) = table.ids
    other = "reviewer" if noun == "paper" else "paper"

    @cache
    def known_in(cell: str) -> list[str]:
        entries = {cell, *parts_of(cell), *(people_in(cell, roster) if noun == "paper" else ())}
        return sorted({name for each in entries for name in roster.names(other).same_as(each)})

    pairs = []
    for given, cell in zip(table.ids[noun].cells(), column.cells.cells(), strict=True):
        for name in known_in(cell) if cell else ():
            own = roster.spelling(given, noun)
            pairs.append((own, name) if noun == "paper" else (name, own))
    return pairs
