"""Turns the tables of constraints, conflicts, authors and limits into pairs of a venue."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..problem.edges import FORCED, split_constraints
from ..problem.pairs import Pairs
from ..problem.probability_limits import Limits
from .kinds import BadFile
from .roster import Roster
from .roster.barring import everyone_barred, shared_among_twins, with_domains_spelled_out
from .roster.orientation import settled
from .roster.pair_checks import check_conflicts
from .roster.unmatched_authors import by_name_if_need_be, warn_of_unmatched_authors
from .roster.values_by_id import edges_in
from .tables.headers.layouts import AUTHORS, LIMITS
from .tables.reviews import IdPair
from .tables.table import Table


class Constraints(NamedTuple):
    """The pairs that may not be assigned, and those that must be."""

    conflicts: Pairs
    forced: Pairs


def settled_conflicts(
    tables: Sequence[Table],
    roster: Roster,
    authors: Path | None,
    lists_of_papers: Sequence[Table] = (),
) -> list[Table]:
    """Return the tables the right way round and checked, with a row for everyone whom they bar.

    Args:
        tables: Tables of constraints, conflicts and authors.
        roster: The venue's ids.
        authors: The file of `--authors`, whose addresses also count for any domains.
        lists_of_papers: Rosters, whose authors' names are compared with the reviewers'.
    """
    tables = by_name_if_need_be(tables, lists_of_papers, roster)
    tables = [settled(table, roster) for table in tables]
    of_authors = [table for table in tables if table.person == "author"]
    with_addresses = list(of_authors)
    if authors is not None and tables:
        with_addresses.append(settled(roster.reader.table(authors, AUTHORS), roster))

    checked = []
    for table in tables:
        spelled_out = with_domains_spelled_out(table, roster, with_addresses)
        check_conflicts(spelled_out, roster, may_name_others=table.person == "author")
        checked.append(everyone_barred(spelled_out, roster))
    warn_of_unmatched_authors(of_authors, roster, lists_of_papers)
    return checked


def constraints_in(tables: Sequence[Table], roster: Roster) -> Constraints:
    """Return the pairs of settled tables. One without a column of constraints lists conflicts."""
    conflicts = Pairs.empty(roster.shape)
    forced = Pairs.empty(roster.shape)
    for table in tables:
        if "constraint" in table.numbers:
            more_conflicts, more_forced = split_constraints(edges_in(table, "constraint", roster))
            conflicts = conflicts.union(more_conflicts)
            forced = forced.union(more_forced)
        else:
            conflicts = conflicts.union(roster.pairs(table))
    return Constraints(shared_among_twins(conflicts, roster), forced)


def forced_ids(tables: Sequence[Table], roster: Roster) -> list[IdPair]:
    """Return the pairs that settled tables force, in the venue's spelling."""
    pairs = []
    for table in tables:
        if "constraint" in table.numbers:
            ids = table.only(table.numbers["constraint"] == FORCED).ids
            for paper, reviewer in zip(ids["paper"].cells(), ids["reviewer"].cells(), strict=True):
                pairs.append(
                    (roster.spelling(paper, "paper"), roster.spelling(reviewer, "reviewer"))
                )
    return pairs


def read_limits(given: float | Path, roster: Roster) -> Limits:
    """Return the probability limits: one for all pairs, or those in a file."""
    if not isinstance(given, Path):
        return Limits.uniform(given, roster.shape)
    table = settled(roster.reader.table(given, LIMITS), roster)
    limits = table.finite("limit")
    table.lines.refuse(
        (limits < 0) | (limits > 1),
        BadFile.BAD_VALUE,
        lambda row: f"the limit {limits[row]:g} is not between 0 and 1",
    )
    check_conflicts(table, roster)
    return Limits(*edges_in(table, "limit", roster), 1.0)
