"""Works out who takes part, from the ids in the scores and the constraints."""

from collections.abc import Iterable
from pathlib import Path

from ...errors import InputError
from ...messages.wording import counted, listed
from ...problem.validation import check_size
from ..tables.layouts import GROUPS
from ..tables.reader import Reader
from ..tables.table import Table
from . import Roster
from .pair_checks import check_conflicts, check_pairs


def gather_roster(scores: list[Table], constraints: list[Table], reader: Reader) -> Roster:
    """As in the matcher, an id in its own kind of constraints file takes part without a score."""
    first, *others = scores
    numbered = all(table.numbered for table in scores)
    everyone = [first.ids(column).names for column in ("paper", "reviewer")]
    check_size((len(everyone[0]), len(everyone[1])))
    roster = Roster(everyone[0], everyone[1], reader)
    roster.guessed_encoding = any(table.guessed_encoding for table in scores)
    for table in others:
        check_pairs(roster, table)
        roster = _with_newcomers(roster, table)
    if not roster.papers or not roster.reviewers:
        raise InputError(f"There are no scores in {listed(table.path for table in scores)}.")
    _warn_of_twins(roster)
    for table in constraints:
        check_conflicts(roster, table)
    for table in (table for table in constraints if "constraint" in table.columns):
        roster = _with_newcomers(roster, table)
    return _renamed(roster, _sorted(roster.papers, numbered), _sorted(roster.reviewers, numbered))


def _sorted(names: Iterable[str], numbered: bool) -> list[str]:
    """The positions of a matrix stay in their order; ids are sorted as text, as in the matcher."""
    return sorted(names, key=(lambda name: (len(name), name)) if numbered else None)


def _renamed(
    roster: Roster, papers: list[str], reviewers: list[str], left_out: Iterable[str] = ()
) -> Roster:
    other = Roster(papers, reviewers, roster.reader, set(left_out))
    other.guessed_encoding = roster.guessed_encoding
    return other


def _with_newcomers(roster: Roster, table: Table) -> Roster:
    everyone = []
    for column in ("paper", "reviewer"):
        known = roster.names(column)
        new = [name for name in table.ids(column).names if not known.same_as(name)]
        if new:
            roster.reader.warn(
                f"{table.path} names {counted(len(new), f'unknown {column}')}: {listed(new)}. "
                "As in the matcher, they take part; a missing score is 0."
            )
        everyone.append([*known.names, *new])
    return _renamed(roster, *everyone)


def _warn_of_twins(roster: Roster) -> None:
    for column in ("paper", "reviewer"):
        if twins := roster.names(column).twins():
            examples = listed((" and ".join(map(repr, names)) for names in twins), 3)
            roster.reader.warn(
                f"Some {column} ids differ only in case, spaces or Unicode form, and are kept "
                f"apart but share their conflicts: {examples}."
            )


def only_group(roster: Roster, group: str | None, path: Path | None) -> Roster:
    if group is None:
        return roster
    if path is None:
        raise InputError("--user_group needs --user_group_file, with rows of group,reviewer.")
    table = roster.reader.table(path, GROUPS)
    chosen = roster.indices(table, "reviewer")[table.ids("group").where(group.__eq__)]
    members = [roster.reviewers[index] for index in sorted(set(chosen[chosen >= 0].tolist()))]
    if not members:
        raise InputError(
            f"{path} puts no reviewer with scores in the group {group}. "
            f"Its groups are: {listed(table.ids('group').names)}."
        )
    return _renamed(roster, list(roster.papers), members, set(roster.reviewers) - set(members))
