"""Reads an assignment that was made anywhere: JSON, rows of pairs, or a system's form."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..assignment.submission import Submission, from_ids, pairs_in_mapping
from ..errors import InputError
from ..problem import Problem
from ..problem.pairs import Pairs
from .kinds import BadFile
from .roster import Roster
from .roster.orientation import evidence_of, settled
from .roster.pair_checks import check_pairs
from .roster.wide_rows import with_wide_rows_spread
from .systems.table import has_reviewer_first
from .tables.formats.json_files import JsonObject
from .tables.headers.layouts import ASSIGNMENT
from .tables.lines import Lines
from .tables.reviews import IdPair, ReviewRole
from .tables.table import OrderFrom, Table
from .tables.texts import Texts


class AssignedIds(NamedTuple):
    """What a file of an assignment holds.

    Attributes:
        path: The file.
        pairs: Its pairs, in the venue's spelling where the ids are known.
        declared: Any conflicts that it also declares.
    """

    path: Path
    pairs: list[IdPair]
    declared: Table | None = None

    def check_declared(self, conflicts: Pairs, roster: Roster) -> None:
        """Refuse a declared conflict that is not among the venue's, as it would be lost."""
        if self.declared is None:
            return
        papers = roster.indices(self.declared, "paper")
        reviewers = roster.indices(self.declared, "reviewer")
        is_known = (papers >= 0) & (reviewers >= 0)
        self.declared.lines.refuse(
            is_known & ~conflicts.contains(np.maximum(papers, 0), reviewers),
            BadFile.UNDECLARED_CONFLICT,
            "this row declares a conflict; give the file to --constraints as well",
        )


def read_assignment(path: Path, problem: Problem, roster: Roster) -> Submission:
    """Read an assignment to judge."""
    assigned = read_assigned_ids(path, roster, int(problem.demands.max()))
    assigned.check_declared(problem.conflicts, roster)
    return from_ids(problem, assigned.pairs)


def read_previous(path: Path, problem: Problem, roster: Roster) -> Submission:
    """Read an assignment to revise."""
    assigned = read_earlier_ids(path, roster, int(problem.demands.max()), may_be_outdated=True)
    assigned.check_declared(problem.conflicts, roster)
    return from_ids(problem, assigned.pairs)


def read_earlier_ids(
    path: Path, roster: Roster, largest_demand: int, *, may_be_outdated: bool
) -> AssignedIds:
    """Read an assignment to keep or revise, without any pair that has become a metareview."""
    assigned = read_assigned_ids(path, roster, largest_demand, may_be_outdated=may_be_outdated)
    metareviews = set(roster.reviews.with_role(ReviewRole.META))
    return assigned._replace(pairs=[pair for pair in assigned.pairs if pair not in metareviews])


def read_assigned_ids(
    path: Path, roster: Roster, largest_demand: int, *, may_be_outdated: bool = False
) -> AssignedIds:
    """Read the pairs that fill a seat. Those on a hidden paper are its administrator's concern.

    Args:
        path: The file.
        roster: The venue's ids.
        largest_demand: The most reviewers that any paper needs, and so that a row can have.
        may_be_outdated: Whether people and papers may have gone since, so that unknown ids cast
            no doubt on its header.
    """
    content = roster.reader.json_or_table(path, ASSIGNMENT)
    is_table = isinstance(content, Table)
    if isinstance(content, Table):
        table = _settled_table(content, roster, largest_demand, may_be_outdated=may_be_outdated)
    else:
        table = _settled_json(_from_json(path, content), roster)

    def spelled(noun: str) -> list[str]:
        ids = table.ids[noun]
        return ids.rewritten(lambda name: roster.spelling(name, noun, is_escaped=is_table)).cells()

    outsiders = set()
    for paper, person in table.reviews.with_role(ReviewRole.EXTERNAL):
        if not roster.knows(person, "reviewer"):
            outsiders.add((roster.spelling(paper, "paper"), person))
    pairs = []
    for paper, reviewer in zip(spelled("paper"), spelled("reviewer"), strict=True):
        if paper not in roster.reviews.hidden_papers and (paper, reviewer) not in outsiders:
            pairs.append((paper, reviewer))
    return AssignedIds(path, pairs, table.conflicts)


def _settled_table(
    table: Table, roster: Roster, largest_demand: int, *, may_be_outdated: bool
) -> Table:
    reviewer_first = has_reviewer_first(table.path, roster.export)
    table = settled(table, roster, reviewer_first=reviewer_first)
    table = with_wide_rows_spread(table, roster, largest_demand)
    trusts_header = may_be_outdated and table.order_from is OrderFrom.HEADER
    is_trusted = trusts_header and not evidence_of(table, roster).says_swap
    check_pairs(table, roster, is_order_sure=is_trusted)
    return table


def _settled_json(table: Table, roster: Roster) -> Table:
    table = settled(table, roster)
    evidence = evidence_of(table, roster)
    if evidence.wrong > evidence.right:
        check_pairs(table, roster)
    return table


def _from_json(path: Path, content: JsonObject) -> Table:
    """Return JSON as a table. Plain lists may be by paper or by reviewer, but entries by paper."""
    try:
        pairs = list(pairs_in_mapping(content))
    except InputError as error:
        error.restate(replace(error.notice, text=f"{path}: {error.notice.text}"))
        raise
    has_entries = any(isinstance(entry, Mapping) for own in content.values() for entry in own)
    return Table(
        lines=Lines(path, lambda row: f"under {pairs[row][0]}"),
        role=ASSIGNMENT.role,
        ids={
            "paper": Texts.of(paper for paper, _ in pairs),
            "reviewer": Texts.of(reviewer for _, reviewer in pairs),
        },
        order_from=OrderFrom.CERTAIN if has_entries else OrderFrom.POSITION,
    )


def kept_pairs(assigned: AssignedIds, roster: Roster) -> Pairs:
    """Return the pairs of `--keep` that take part, and warn of its unknown ids."""
    source = str(assigned.path)
    papers = roster.look_up([paper for paper, _ in assigned.pairs], "paper", source)
    reviewers = roster.look_up([person for _, person in assigned.pairs], "reviewer", source)
    return roster.known_pairs(papers, reviewers)
