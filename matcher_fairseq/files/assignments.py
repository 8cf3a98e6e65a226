"""Reads an assignment that was made anywhere: an assignments.json, or rows of paper,reviewer."""

from pathlib import Path

from ..auditing.submission import Submission, from_ids, pairs_in_mapping
from ..errors import InputError
from ..problem import Problem
from ..problem.pairs import Pairs
from .roster import Roster
from .roster.pair_checks import check_pairs
from .systems.hotcrp import HOTCRP_REVIEWS
from .tables.layouts import ASSIGNMENT
from .tables.names import loosely
from .tables.table import Table


def read_assignment(path: Path, problem: Problem, roster: Roster) -> Submission:
    return from_ids(problem, read_assigned_ids(path, roster))


def read_kept(path: Path | None, roster: Roster) -> Pairs:
    entries = read_assigned_ids(path, roster) if path else []
    papers = roster.look_up([paper for paper, _ in entries], "paper", str(path))
    reviewers = roster.look_up([reviewer for _, reviewer in entries], "reviewer", str(path))
    return roster.known_pairs(papers, reviewers)


def read_assigned_ids(path: Path, roster: Roster) -> list[tuple[str, str]]:
    """In the venue's spelling, where the id is known."""
    content = roster.reader.json_or_table(path, ASSIGNMENT)
    if isinstance(content, Table):
        check_pairs(roster, content)
        entries = _rows(content)
    else:
        try:
            entries = list(pairs_in_mapping(content))
        except InputError as error:
            raise InputError(f"{path}: {error}") from error

    def spelled(name: str, noun: str) -> str:
        matches = roster.names(noun).same_as(name, ours=isinstance(content, Table))
        return matches[0] if len(matches) == 1 else name

    return [(spelled(paper, "paper"), spelled(reviewer, "reviewer")) for paper, reviewer in entries]


def _rows(table: Table) -> list[tuple[str, str]]:
    if "action" in table.columns:
        actions = table.ids("action")
        table.refuse(
            actions.where(lambda action: not loosely(action).startswith(HOTCRP_REVIEWS)),
            lambda row: f"the action {actions.at(row)!r} assigns no review; remove the row",
        )
    papers, reviewers = table.ids("paper"), table.ids("reviewer")
    return [(papers.at(row), reviewers.at(row)) for row in range(len(table))]
