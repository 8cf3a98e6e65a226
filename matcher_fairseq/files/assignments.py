"""Reads an assignment that was made anywhere: JSON, rows of paper,reviewer, or a system's form."""

from pathlib import Path
from typing import Any

import numpy as np

from ..assignment.submission import Submission, from_ids, pairs_in_mapping
from ..errors import InputError
from ..problem import Problem
from ..problem.pairs import Pairs
from .roster import Roster
from .roster.orientation import evidence_of, settle
from .roster.pair_checks import check_pairs
from .tables.layouts import ASSIGNMENT
from .tables.table import Ids, Table


def read_assignment(path: Path, problem: Problem, roster: Roster) -> Submission:
    return from_ids(problem, read_assigned_ids(path, roster, problem.conflicts))


def read_previous(path: Path, problem: Problem, roster: Roster) -> Submission:
    """People and papers may have gone since, so unknown ids cast no doubt on its header."""
    return from_ids(problem, read_assigned_ids(path, roster, problem.conflicts, trusts_header=True))


def read_kept(path: Path | None, roster: Roster, conflicts: Pairs) -> Pairs:
    entries = read_assigned_ids(path, roster, conflicts) if path else []
    papers = roster.look_up([paper for paper, _ in entries], "paper", str(path))
    reviewers = roster.look_up([reviewer for _, reviewer in entries], "reviewer", str(path))
    return roster.known_pairs(papers, reviewers)


def read_assigned_ids(
    path: Path, roster: Roster, conflicts: Pairs, trusts_header: bool = False
) -> list[tuple[str, str]]:
    """In the venue's spelling, where the id is known."""
    content = roster.reader.json_or_table(path, ASSIGNMENT)
    is_table = isinstance(content, Table)
    table = content if isinstance(content, Table) else _from_json(path, content)
    is_easychairs = roster.reader.system == "easychair" or "easychair" in path.name.lower()
    settle(table, roster, reviewer_first=is_table and is_easychairs)
    if trusts_header and table.order_from == "header" and not evidence_of(table, roster).says_swap:
        table.order_from = "certain"
    if is_table or (evidence := evidence_of(table, roster)).wrong > evidence.right:
        check_pairs(roster, table)
    if table.attached is not None:
        _check_declared(table.attached, roster, conflicts)

    def spelled(noun: str) -> list[str]:
        ids = table.ids(noun)
        return ids._replace(names=[roster.spelling(n, noun, is_table) for n in ids.names]).texts()

    return list(zip(spelled("paper"), spelled("reviewer"), strict=True))


def _from_json(path: Path, content: dict[str, Any]) -> Table:
    """The matcher's is keyed by paper. Plain lists, as pretalx takes them, may be either way."""
    try:
        entries = list(pairs_in_mapping(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    columns = {"paper": Ids.of(p for p, _ in entries), "reviewer": Ids.of(r for _, r in entries)}
    table = Table(path, columns, lambda row: f"under {entries[row][0]}")
    is_matchers = any(isinstance(entry, dict) for listed in content.values() for entry in listed)
    table.role, table.order_from = "assignment", "certain" if is_matchers else "position"
    return table


def _check_declared(declared: Table, roster: Roster, conflicts: Pairs) -> None:
    papers, reviewers = roster.indices(declared, "paper"), roster.indices(declared, "reviewer")
    known = (papers >= 0) & (reviewers >= 0)
    declared.refuse(
        known & ~conflicts.contains(np.maximum(papers, 0), reviewers),
        lambda row: "this row declares a conflict; give the file to --constraints as well",
    )
