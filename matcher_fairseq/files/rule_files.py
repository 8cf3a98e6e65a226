"""Reads the files of rules."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages.wording import named
from ..problem.pairs import Pairs
from .roster import Roster
from .roster.pair_checks import check_conflicts, check_pairs
from .systems.matcher import attribute_rules
from .tables.layouts import AUTHORS, INSTITUTIONS, SCORES
from .tables.names import loosely


@dataclass
class RuleFiles:
    """The fields are named after the flags."""

    attribute_constraints: Path | None = None
    institutions: Path | None = None
    max_per_institution: int | None = None
    authors: Path | None = None
    reciprocal_bids: Path | None = None


def read_rules(files: RuleFiles, roster: Roster) -> dict[str, Any]:
    """Keyword arguments for `Problem`."""
    for flag, needed in (("max_per_institution", "institutions"), ("reciprocal_bids", "authors")):
        if getattr(files, flag) is not None and getattr(files, needed) is None:
            raise InputError(f"--{flag} needs --{needed}.")
    rules: dict[str, Any] = {}
    if path := files.attribute_constraints:
        rules["attribute_constraints"] = attribute_rules(
            roster.reader.json(path), roster, str(path)
        )
    if files.institutions:
        rules["institutions"] = _institutions(files.institutions, roster)
    if files.max_per_institution is not None:
        rules["max_per_institution"] = files.max_per_institution
    if files.authors:
        rules["authors"] = _authors(files.authors, roster)
    if files.reciprocal_bids:
        rules["bids"] = _bids(files.reciprocal_bids, roster)
    return rules


def _institutions(path: Path, roster: Roster) -> list[list[str]]:
    table = roster.reader.table(path, INSTITUTIONS)
    names = table.ids("institution")
    spellings: dict[str, str] = {}
    for name in sorted(names.names):
        spellings.setdefault(loosely(name), name)
    institutions: list[list[str]] = [[] for _ in roster.reviewers]
    for row, reviewer in enumerate(roster.indices(table, "reviewer").tolist()):
        if reviewer >= 0 and names.at(row):
            institutions[reviewer].append(spellings[loosely(names.at(row))])
    if without := [
        name for name, own in zip(roster.reviewers, institutions, strict=True) if not own
    ]:
        roster.reader.warn(f"{path} gives no institution for {named('reviewer', without)}.")
    return institutions


def _authors(path: Path, roster: Roster) -> Pairs:
    table = roster.reader.table(path, AUTHORS)
    check_conflicts(roster, table, "author")
    authors, names = roster.pairs(table, "author"), table.ids("author").names
    if others := [name for name in names if not roster.names("author").same_as(name)]:
        roster.reader.warn(f"{path} names {named('author', others)} not among the reviewers.")
    return authors


def _bids(path: Path, roster: Roster) -> Pairs:
    table = roster.reader.table(path, SCORES)
    check_pairs(roster, table)
    bids = roster.edges(table, "score")
    return bids.pairs.only(bids.values > 0)
