"""Reads the files of rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from ..messages.wording import named
from ..problem.pairs import Pairs
from .column_rules import bounds_on_selected, labels_under
from .keep_apart import is_same_file, read_keep_apart
from .kinds import AboutFile, BadFile, doubt, refusal
from .roster import Roster
from .roster.barring import everyone_barred, shared_among_twins
from .roster.orientation import settled, settled_reviewers
from .roster.pair_checks import check_conflicts, check_pairs
from .roster.reviewer_columns import columns_named, columns_on_offer, headers_in
from .roster.unmatched_authors import warn_of_unmatched_authors
from .roster.values_by_id import edges_in
from .selectors import CountedSelector, Selector
from .systems.openreview import attribute_rules
from .tables.formats.json_files import JsonObject
from .tables.headers.layouts import AUTHORS, BIDS, INSTITUTIONS, KEEP_APART
from .tables.reader import Reader
from .tables.spelling import loosely
from .tables.table import Table

Institutions = Mapping[str, Sequence[str]]  # by the reviewer's id


@dataclass(frozen=True, kw_only=True)
class RuleFiles:
    """What the flags say about rules, and about the reviewers' columns.

    The fields are named after them.
    """

    attribute_constraints: Path | None = None
    institutions: Path | None = None
    max_per_institution: int | None = None
    authors: Path | None = None
    reciprocal_bids: Path | None = None
    keep_apart: Path | None = None
    conflicts_from: Sequence[str] = ()
    only: Sequence[Selector] = ()
    at_least: Sequence[CountedSelector] = ()
    at_most: Sequence[CountedSelector] = ()
    max_papers_for: Sequence[CountedSelector] = ()
    diversity: str | None = None
    diversity_reward: float | None = None


class RuleArguments(TypedDict, total=False):
    """The keywords of `Problem` that make rules, and the wish for diversity."""

    attribute_constraints: list[JsonObject]
    institutions: list[list[str]]
    max_per_institution: int
    authors: Pairs
    bids: Pairs
    keep_apart: Pairs
    diversity: list[str | None]
    diversity_reward: float


def headers_used(files: RuleFiles, reviewers: Table, reader: Reader) -> set[str]:
    """Return the headers of those columns in a list of reviewers that the flags make use of."""
    counted = (*files.at_least, *files.at_most, *files.max_papers_for)
    names = [selector.column for selector in (*files.only, *(each.selector for each in counted))]
    if files.diversity is not None:
        names.append(files.diversity)
    columns = [column for name in names for column in columns_named(name, reviewers)]
    if files.keep_apart and is_same_file(files.keep_apart, reviewers.path):
        columns += reader.table(files.keep_apart, KEEP_APART).details["coauthor"]
    return {column.header for column in columns}


def read_rules(files: RuleFiles, roster: Roster, in_roster: Institutions) -> RuleArguments:
    """Read the rules, given any institutions that the list of reviewers has."""
    if files.max_per_institution is not None and not (files.institutions or in_roster):
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, "--max_per_institution needs --institutions.")
    if files.reciprocal_bids and not files.authors:
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, "--reciprocal_bids needs --authors.")
    if files.diversity_reward is not None and files.diversity is None:
        text = f"--diversity_reward needs --diversity COLUMN. {columns_on_offer(roster)}"
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, text, headers=headers_in(roster))

    rules = RuleArguments()
    if path := files.attribute_constraints:
        content = roster.reader.json(path)
        rules["attribute_constraints"] = attribute_rules(content, roster, str(path))
    if bounds := bounds_on_selected(files.at_least, files.at_most, roster):
        rules["attribute_constraints"] = [*rules.get("attribute_constraints", []), *bounds]
    if files.institutions or in_roster:
        rules["institutions"] = _institutions(files.institutions, roster, in_roster)
    if files.max_per_institution is not None:
        rules["max_per_institution"] = files.max_per_institution
    if files.authors:
        rules["authors"] = _authors(files.authors, roster)
    if files.reciprocal_bids:
        rules["bids"] = _positive_bids(files.reciprocal_bids, roster)
    if files.keep_apart:
        rules["keep_apart"] = read_keep_apart(files.keep_apart, roster)
    if files.diversity is not None:
        rules["diversity"] = labels_under(files.diversity, roster)
    if files.diversity_reward is not None:
        rules["diversity_reward"] = files.diversity_reward
    return rules


def with_one_seat_a_person(rules: RuleArguments, roster: Roster) -> RuleArguments:
    """Return the rules, and one more for each person with several ids: never two on a paper."""
    more = []
    for ids in roster.same_people:
        members = [index for name in ids if (index := roster.index_of(name, "reviewer")) >= 0]
        if len(members) > 1:
            name = f"one person's ids {', '.join(ids)}"
            more.append({"name": name, "comparator": "<=", "bound": 1, "members": members})
    if not more:
        return rules
    return {**rules, "attribute_constraints": [*rules.get("attribute_constraints", []), *more]}


def _institutions(path: Path | None, roster: Roster, in_roster: Institutions) -> list[list[str]]:
    """Return each reviewer's institutions, each in one spelling."""
    institutions = [list(in_roster.get(reviewer, ())) for reviewer in roster.reviewers]
    if path is not None:
        table = settled_reviewers(roster.reader.table(path, INSTITUTIONS), roster, "institution")
        names = table.ids["institution"].cells()
        for reviewer, name in zip(roster.indices(table, "reviewer"), names, strict=True):
            if reviewer >= 0 and name:
                institutions[reviewer].append(name)

    lacking = [name for name, own in zip(roster.reviewers, institutions, strict=True) if not own]
    if lacking:
        source = path or "The list of reviewers"
        text = f"{source} gives no institution for {named('reviewer', lacking)}."
        roster.reader.warn(doubt(AboutFile.NO_INSTITUTION, text, ids=lacking))
    spellings: dict[str, str] = {}
    for name in sorted({name for own in institutions for name in own}):
        spellings.setdefault(loosely(name), name)
    return [[spellings[loosely(name)] for name in own] for own in institutions]


def _authors(path: Path, roster: Roster) -> Pairs:
    table = settled(roster.reader.table(path, AUTHORS), roster)
    check_conflicts(table, roster)
    others = [name for name in table.ids["author"].names if not roster.knows(name, "author")]
    if others:
        text = f"{path} names {named('author', others)} not among the reviewers."
        roster.reader.warn(doubt(AboutFile.UNKNOWN_IDS, text, noun="author", ids=others))
    warn_of_unmatched_authors([table], roster)
    return shared_among_twins(roster.pairs(everyone_barred(table, roster)), roster)


def _positive_bids(path: Path, roster: Roster) -> Pairs:
    table = settled(roster.reader.table(path, BIDS), roster)
    check_pairs(table, roster)
    bids = edges_in(table, "score", roster)
    return bids.pairs.only(bids.values > 0)
