"""Decides which of a table's columns holds the people, from the ids that are known and their look.

A table is turned only on clear evidence. Otherwise it is left for `check_pairs` to refuse.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...messages.wording import named
from ..tables.layouts import is_number
from ..tables.names import Names, is_person
from ..tables.table import Table
from . import Roster
from .cell_lists import split_lists

SAY_WHICH = "Add a header that names the columns, or give --reviewer_first"


class Evidence(NamedTuple):
    """Counts of the ids that can only be in the right column, or only in the wrong one."""

    right: int
    wrong: int
    is_clear: bool  # whether a withdrawn paper or a dropout cannot explain the wrong ones

    @property
    def says_swap(self) -> bool:
        return self.wrong > 0 and not self.right and self.is_clear


def settle(
    table: Table, roster: Roster, witnesses: Sequence[Table] = (), reviewer_first: bool = False
) -> None:
    """Leave the table with one pair a row, the right way round.

    `witnesses` are other tables whose columns are beyond doubt.
    """
    if "author" in table.columns and "" in table.ids("author").names:
        table.keep(np.flatnonzero(table.ids("author").where(bool)))
    split_lists(table, roster)
    if table.order_from in ("position", "entities"):
        _orient(table, roster, witnesses, reviewer_first or roster.reader.reviewer_first)
    elif table.order_from == "header":
        _check_header(table, roster)
    roster.reader.note(table)


def _orient(table: Table, roster: Roster, witnesses: Sequence[Table], is_told: bool) -> None:
    evidence, look, before = evidence_of(table, roster), look_of(table), table.order_from
    if not (evidence.right or evidence.wrong or look):
        evidence = _testimony(table, roster, witnesses) or evidence
    first = table.first_column
    if is_told and evidence.right <= evidence.wrong and (look <= 0 or not roster.papers):
        _turn(table, first == "paper" and before == "position", "flag")
    elif (evidence.says_swap and look <= 0) or _looks_swapped(table, roster):
        _turn(table, True, "ids")
    elif evidence.right > evidence.wrong or look > 0:
        table.order_from = "ids"
    elif not evidence.wrong:
        _warn_of_guess(table, roster)
    if before == "entities" and table.first_column != first:
        roster.reader.warn(
            f"{table.path} has its people under entityB, and is read paper first; "
            "openreview-expertise puts the reviewer under entityA."
        )


def _turn(table: Table, is_needed: bool, reason: str) -> None:
    if is_needed:
        table.swap("paper", table.person)
    table.order_from = reason
    if table.attached is not None:
        table.attached.order_from = reason


def _check_header(table: Table, roster: Roster) -> None:
    evidence = evidence_of(table, roster)
    if roster.reader.reviewer_first and table.first_column == "paper":
        if evidence.says_swap or _looks_swapped(table, roster):
            _turn(table, True, "flag")
    elif _looks_swapped(table, roster):
        raise table.error(
            0,
            f"the columns seem swapped: by the header {table.ids('paper').at(0)} is a paper, "
            "but it looks like a person. Correct the header, or give --reviewer_first; if the "
            "header is right, confirm it with --columns paper=NAME",
        )


def evidence_of(table: Table, roster: Roster) -> Evidence:
    """An id that is in both columns, or is both a paper and a reviewer, says nothing."""
    columns = [c for c in ("paper", table.person) if c in table.columns]
    sides = [set(table.ids(column).names) for column in columns]
    shared = set.intersection(*sides) if len(sides) > 1 else set()
    votes, overlaps = [], bool(shared)
    papers, people = roster.names("paper"), roster.names("reviewer")
    for column, names in zip(columns, sides, strict=True):
        for name in names - shared:
            is_paper, is_one = name in papers.exact, name in people.exact
            if not (is_paper or is_one):
                is_paper, is_one = bool(papers.same_as(name)), bool(people.same_as(name))
            votes.append((is_paper - is_one) * (1 if column == "paper" else -1))
            overlaps |= is_paper and is_one
    wrong = votes.count(-1)
    is_clear = wrong >= max(3, len(votes) / 3) if overlaps else wrong >= 3 - len(columns)
    return Evidence(votes.count(1), wrong, is_clear)


def look_of(table: Table) -> int:
    """1 if only the people's column looks like people, and -1 if only the papers' does."""
    papers, people = (table.ids(column).names for column in ("paper", table.person))
    among_papers, among_people = sum(map(is_person, papers)), sum(map(is_person, people))
    if among_papers and not among_people:
        return -(2 * among_papers >= len(papers))
    return int(among_people > 0 and not among_papers)


def _looks_swapped(table: Table, roster: Roster) -> bool:
    is_paper = roster.names("paper").same_as
    return look_of(table) < 0 and not any(map(is_paper, table.ids("paper").names))


def check_fit(table: Table, noun: str, listed: Names) -> None:
    """Numbers may be both papers and people, and a list of one side then says little else."""
    own, other = ("paper", table.person) if noun == "paper" else (table.person, "paper")
    strangers = [name for name in table.ids(own).names if not listed.same_as(name)]
    if 5 * len(strangers) > len(table.ids(own).names) and all(
        map(listed.same_as, table.ids(other).names)
    ):
        raise InputError(
            f"{table.path}: the columns seem swapped, as {named(noun, strangers)} would be unknown "
            "while the other column fits. Add a header that names the columns."
        )


def _testimony(table: Table, roster: Roster, witnesses: Sequence[Table]) -> Evidence | None:
    if not witnesses:
        return None
    own = Roster(table.ids("paper").names, table.ids(table.person).names, roster.reader)
    found = [evidence_of(witness, own) for witness in witnesses]
    clear = [evidence for evidence in found if evidence.right or evidence.says_swap]
    return Evidence(sum(e.right for e in clear), sum(e.wrong for e in clear), True)


def _warn_of_guess(table: Table, roster: Roster) -> None:
    reader, ids = roster.reader, [*table.ids("paper").names, *table.ids(table.person).names]
    if table.order_from == "entities":
        reader.warn(f"{table.path}: entityA is read as the reviewer, and entityB as the paper.")
    elif table.numbered or not len(table) or table.first_column != "paper":
        return
    elif roster.has_reviewers_first and any(map(roster.names("paper").same_as, ids)):
        raise InputError(
            f"{table.path} can be read paper first, as usual, or reviewer first, as the scores "
            f"are. {SAY_WHICH}."
        )
    elif all(map(is_number, ids)) and (
        table.role != "scores" or table.path.name.lower().startswith("bid")
    ):
        reader.warn(
            f"{table.path} has no header, and is read paper first. It looks like a file of "
            "EasyChair's, which has the reviewer first; if so, give --reviewer_first."
        )


def settle_reviewers(table: Table, roster: Roster, other: str) -> None:
    """For a table of reviewers and their groups or institutions."""
    split_lists(table, roster)
    right, wrong = (
        sum(bool(roster.names("reviewer").same_as(name)) for name in table.ids(column).names)
        for column in ("reviewer", other)
    )
    if wrong > right and (right or table.order_from != "position"):
        raise table.error(0, f"the columns seem swapped: the {other}s are reviewers")
    if wrong > right:
        table.swap("reviewer", other)
        table.order_from = "ids"
    roster.reader.note(table)
