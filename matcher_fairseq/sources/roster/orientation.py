"""Decides which of a table's columns holds the people, from the ids that are known and their look.

A table is turned only on clear evidence. Otherwise it is left for `check_pairs` to refuse.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...conference.names import Names
from ...errors import refusal
from ...messages.kinds import AboutFile, BadFile
from ...messages.wording import joined, named
from ...spelling import is_number, is_person
from ..tables import Reader
from ..tables.headers.layouts import SCORES
from ..tables.table import OrderFrom, Table
from . import Roster
from .cell_lists import with_lists_split, with_names_for_missing_addresses, without_nobody
from .first_rows import without_unknown_header

# Where some ids are both papers and people, this many in the wrong column, and this share of all,
# show a table to be swapped. With fewer, withdrawn papers and dropouts could turn it.
FEWEST_WRONG_AMONG_OVERLAPS = 3
SHARE_WRONG_AMONG_OVERLAPS = 1 / 3
# More unknown ids than this share, in a column whose neighbour fits wholly, show a swap.
MOST_STRANGERS = 1 / 5


class Evidence(NamedTuple):
    """Counts of the ids that can only be in the right column, or only in the wrong one."""

    right: int
    wrong: int
    is_clear: bool  # whether a withdrawn paper or a dropout cannot explain the wrong ones

    @property
    def says_swap(self) -> bool:
        """Whether the table is plainly the other way round."""
        return self.wrong > 0 and not self.right and self.is_clear


def oriented(
    table: Table,
    roster: Roster,
    reader: Reader,
    sure_tables: Sequence[Table] = (),
    *,
    reviewer_first: bool = False,
) -> Table:
    """Return the table with one pair in a row, and the right way round.

    Args:
        table: A table of papers and people.
        roster: The ids that are known so far.
        reader: What read it, for `--reviewer_first`.
        sure_tables: Other tables, whose order is known.
        reviewer_first: Whether the file is of a kind that has the reviewer first.
    """
    if "author" in table.ids:
        table = with_names_for_missing_addresses(table)
        table = table.only(table.ids["author"].where(bool))
    table = with_lists_split(without_nobody(table, roster), roster)
    if table.order_from in (OrderFrom.POSITION, OrderFrom.ENTITIES, OrderFrom.UNKNOWN_CORNER):
        is_told = reviewer_first or reader.choices.reviewer_first
        table = _by_evidence(table, roster, reader, sure_tables, is_told=is_told)
    elif table.order_from is OrderFrom.HEADER:
        table = _with_header_checked(table, roster, reader)
    reader.usage.needed_reviewer_first |= table.order_from is OrderFrom.FLAG
    if roster.papers and roster.reviewers:
        table = without_unknown_header(table, roster)
    roster.notices.mention(*table.understood())
    return table


def _by_evidence(
    table: Table, roster: Roster, reader: Reader, sure_tables: Sequence[Table], *, is_told: bool
) -> Table:
    evidence = evidence_of(table, roster)
    with_people = column_of_people(table)
    looks_right = with_people == table.person
    if sure_tables and not (evidence.right or evidence.wrong or with_people):
        evidence = _evidence_from(table, roster, sure_tables)

    if is_told and evidence.right <= evidence.wrong and not (looks_right and roster.papers):
        has_paper_first = (
            table.first_column == "paper" and table.order_from is not OrderFrom.ENTITIES
        )
        return (_turned(table) if has_paper_first else table).ordered_by(OrderFrom.FLAG)
    if (evidence.says_swap and not looks_right) or _looks_swapped(table, roster):
        if table.order_from is OrderFrom.ENTITIES:
            text = (
                f"{table.path} has its people under entityB, and is read paper first; usually "
                "the reviewer is under entityA."
            )
            roster.notices.warn(AboutFile.GUESSED_ORDER, text, path=table.path)
        return _turned(table).ordered_by(OrderFrom.IDS)
    if evidence.right > evidence.wrong or looks_right:
        return table.ordered_by(OrderFrom.IDS)
    if not evidence.wrong:
        _warn_of_guessed_order(table, roster, reader)
    return table


def _turned(table: Table) -> Table:
    return table.swapped("paper", table.person)


def _with_header_checked(table: Table, roster: Roster, reader: Reader) -> Table:
    """Return a table as its header has it, unless both the user and the ids say otherwise."""
    if reader.choices.reviewer_first and table.first_column == "paper":
        if evidence_of(table, roster).says_swap or _looks_swapped(table, roster):
            return _turned(table).ordered_by(OrderFrom.FLAG)
    elif _looks_swapped(table, roster):
        cause = (
            f"the columns seem swapped: by the header {table.ids['paper'].at(0)} is a paper, but "
            "it looks like a person. Correct the header, or give --reviewer_first; if the header "
            "is right, confirm it with --columns paper=NAME"
        )
        raise table.lines.error(0, BadFile.SWAPPED_COLUMNS, cause)
    return table


def evidence_of(table: Table, roster: Roster) -> Evidence:
    """Count the ids on each side. One in both columns, or on both sides, says nothing."""
    columns = {
        kind: set(table.ids[kind].names) for kind in ("paper", table.person) if kind in table.ids
    }
    shared = set.intersection(*columns.values()) if len(columns) > 1 else set()
    right = wrong = counted = 0
    has_overlaps = bool(shared)
    for kind, names in columns.items():
        for name in names - shared:
            is_paper, is_reviewer = _sides_of(name, roster)
            counted += 1
            has_overlaps |= is_paper and is_reviewer
            if is_paper != is_reviewer:
                fits = is_paper == (kind == "paper")
                right += fits
                wrong += not fits

    if has_overlaps:
        fewest = max(FEWEST_WRONG_AMONG_OVERLAPS, counted * SHARE_WRONG_AMONG_OVERLAPS)
    else:
        fewest = 1 if len(columns) > 1 else 2
    return Evidence(right, wrong, is_clear=wrong >= fewest)


def _sides_of(name: str, roster: Roster) -> tuple[bool, bool]:
    """Return whether an id is a paper, and whether a reviewer. An exact spelling goes first."""
    is_paper = name in roster.names("paper").exact
    is_reviewer = name in roster.names("reviewer").exact
    if is_paper or is_reviewer:
        return is_paper, is_reviewer
    return roster.knows(name, "paper"), roster.knows(name, "reviewer")


def column_of_people(table: Table) -> str | None:
    """Return the kind of the only column whose ids look like people's, or None if there is none."""
    papers = table.ids["paper"].names
    among_papers = sum(map(is_person, papers))
    among_people = sum(map(is_person, table.ids[table.person].names))
    if among_people and not among_papers:
        return table.person
    if among_papers and not among_people and 2 * among_papers >= len(papers):
        return "paper"
    return None


def _looks_swapped(table: Table, roster: Roster) -> bool:
    papers = table.ids["paper"].names
    return column_of_people(table) == "paper" and not any(
        roster.knows(name, "paper") for name in papers
    )


def _evidence_from(table: Table, roster: Roster, sure_tables: Sequence[Table]) -> Evidence:
    """Return how well other tables fit this one's ids, taken as they stand."""
    own = Roster(table.ids["paper"].names, table.ids[table.person].names, roster.notices)
    found = [evidence_of(other, own) for other in sure_tables]
    clear = [evidence for evidence in found if evidence.right or evidence.says_swap]
    return Evidence(
        right=sum(evidence.right for evidence in clear),
        wrong=sum(evidence.wrong for evidence in clear),
        is_clear=True,
    )


def _warn_of_guessed_order(table: Table, roster: Roster, reader: Reader) -> None:
    """Warn of an order for which there is no evidence, or refuse it if the scores have another."""
    path = table.path
    if table.order_from is OrderFrom.UNKNOWN_CORNER:
        text = (
            f"{path} is a grid whose rows may be papers or people. Say what its corner, "
            f"{table.form.corner!r}, means with --columns paper=NAME or --columns reviewer=NAME."
        )
        raise refusal(BadFile.TWO_READINGS, text, path=path)
    if table.order_from is OrderFrom.ENTITIES:
        text = f"{path}: entityA is read as the reviewer, and entityB as the paper."
        roster.notices.warn(AboutFile.GUESSED_ORDER, text, path=path)
        return
    if table.form.is_numbered or not len(table) or table.first_column != "paper":
        return

    ids = [*table.ids["paper"].names, *table.ids[table.person].names]
    if roster.has_reviewers_first and any(roster.knows(name, "paper") for name in ids):
        text = (
            f"{path} can be read paper first, as usual, or reviewer first, as the scores are. "
            "Add a header that names the columns, or give --reviewer_first."
        )
        raise refusal(BadFile.TWO_READINGS, text, path=path)
    systems = [dialect.system for dialect in reader.dialects if dialect.puts_reviewer_first]
    may_be_exported = table.role != SCORES.role or path.name.lower().startswith("bid")
    if systems and may_be_exported and all(map(is_number, ids)):
        text = (
            f"{path} has no header, and is read paper first. It looks like a file of "
            f"{joined(systems, 'or')}'s, which has the reviewer first; if so, give "
            "--reviewer_first."
        )
        roster.notices.warn(AboutFile.GUESSED_ORDER, text, path=path)


def check_fit(table: Table, noun: str, known: Names) -> None:
    """Refuse a table whose other column fits one side's list much better than its own does.

    Numbers may be both papers and people, and a list of one side then says little else.
    """
    own, other = ("paper", table.person) if noun == "paper" else (table.person, "paper")
    strangers = [name for name in table.ids[own].names if not known.same_as(name)]
    has_many_strangers = len(strangers) > MOST_STRANGERS * len(table.ids[own].names)
    if has_many_strangers and all(map(known.same_as, table.ids[other].names)):
        text = (
            f"{table.path}: the columns seem swapped, as {named(noun, strangers)} would be unknown "
            "while the other column fits. Add a header that names the columns."
        )
        raise refusal(BadFile.SWAPPED_COLUMNS, text, path=table.path)


def oriented_reviewers(table: Table, roster: Roster, other: str) -> Table:
    """As `oriented`, for a table of reviewers and their groups or institutions."""
    table = with_lists_split(table, roster)
    right = sum(roster.knows(name, "reviewer") for name in table.ids["reviewer"].names)
    wrong = sum(roster.knows(name, "reviewer") for name in table.ids[other].names)
    if wrong > right:
        if right or table.order_from is not OrderFrom.POSITION:
            cause = f"the columns seem swapped: the {other}s are reviewers"
            raise table.lines.error(0, BadFile.SWAPPED_COLUMNS, cause)
        table = table.swapped("reviewer", other).ordered_by(OrderFrom.IDS)
    roster.notices.mention(*table.understood())
    return table
