"""Reads the files of rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages.wording import named
from ..problem.pairs import Pairs
from .roster import Roster
from .roster.orientation import settle, settle_reviewers
from .roster.pair_checks import check_conflicts, check_pairs
from .systems.matcher import attribute_rules
from .tables.layouts import AUTHORS, BIDS, INSTITUTIONS
from .tables.names import loosely


@dataclass
class RuleFiles:
    """The fields are named after the flags."""

    attribute_constraints: Path | None = None
    institutions: Path | None = None
    max_per_institution: int | None = None
    authors: Path | None = None
    reciprocal_bids: Path | None = None


def read_rules(
    files: RuleFiles, roster: Roster, institutions: Mapping[str, list[str]] | None = None
) -> dict[str, Any]:
    """Keyword arguments for `Problem`. `institutions` are those that a list of reviewers gives."""
    if files.max_per_institution is not None and not (files.institutions or institutions):
        raise InputError("--max_per_institution needs --institutions.")
    if files.reciprocal_bids and not files.authors:
        raise InputError("--reciprocal_bids needs --authors.")
    rules: dict[str, Any] = {}
    if path := files.attribute_constraints:
        rules["attribute_constraints"] = attribute_rules(
            roster.reader.json(path), roster, str(path)
        )
    if files.institutions or institutions:
        rules["institutions"] = _institutions(files.institutions, roster, institutions or {})
    if files.max_per_institution is not None:
        rules["max_per_institution"] = files.max_per_institution
    if files.authors:
        rules["authors"] = _authors(files.authors, roster)
    if files.reciprocal_bids:
        rules["bids"] = _bids(files.reciprocal_bids, roster)
    return rules


def _institutions(
    path: Path | None, roster: Roster, listed: Mapping[str, list[str]]
) -> list[list[str]]:
    institutions = [list(listed.get(reviewer, ())) for reviewer in roster.reviewers]
    if path:
        table = roster.reader.table(path, INSTITUTIONS)
        settle_reviewers(table, roster, "institution")
        names = table.ids("institution").texts()
        for reviewer, name in zip(roster.indices(table, "reviewer"), names, strict=True):
            if reviewer >= 0 and name:
                institutions[reviewer].append(name)
    if without := [r for r, own in zip(roster.reviewers, institutions, strict=True) if not own]:
        source = path or "The list of reviewers"
        roster.reader.warn(f"{source} gives no institution for {named('reviewer', without)}.")
    everywhere = sorted({name for own in institutions for name in own}, reverse=True)
    spellings = {loosely(name): name for name in everywhere}
    return [[spellings[loosely(name)] for name in own] for own in institutions]


def _authors(path: Path, roster: Roster) -> Pairs:
    table = roster.reader.table(path, AUTHORS)
    settle(table, roster)
    check_conflicts(roster, table, "author")
    authors, names = roster.pairs(table, "author"), table.ids("author").names
    if others := [name for name in names if not roster.names("author").same_as(name)]:
        roster.reader.warn(f"{path} names {named('author', others)} not among the reviewers.")
    return authors


def _bids(path: Path, roster: Roster) -> Pairs:
    table = roster.reader.table(path, BIDS)
    settle(table, roster)
    check_pairs(roster, table)
    bids = roster.edges(table, "score")
    return bids.pairs.only(bids.values > 0)
