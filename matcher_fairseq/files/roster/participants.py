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
from .members import Members
from .orientation import check_fit, look_of, settle, settle_reviewers
from .pair_checks import check_conflicts, check_pairs

Sides = tuple[Members | None, Members | None]
NOUNS = ("paper", "reviewer")


def gather_roster(
    scores: list[Table],
    constraints: list[Table],
    sides: Sides,
    mentions: list[Table],
    counts: list[Table],
    reader: Reader,
) -> Roster:
    """A list of the papers or reviewers decides. Without it, whoever has a score takes part; and
    as in the matcher, whoever is in its own kind of constraints file.
    """
    unlisted = [noun for noun, members in zip(NOUNS, sides, strict=True) if members is None]
    roster = Roster([], [], reader, aliases=sides[1].aliases if sides[1] else None)
    roster = roster.with_ids(*(members.ids if members else [] for members in sides))
    roster.guessed_encoding = any(table.guessed_encoding for table in scores)
    roster.passed_over = {} if "reviewer" in unlisted else None
    witnesses = [t for t in (*scores, *constraints) if _is_beyond_doubt(t)] + counts
    roster = _with_scored(roster, scores, witnesses, unlisted)
    for table in mentions if "paper" in unlisted else ():
        roster = _with_newcomers(roster, table, ["paper"], None)
    if not roster.papers or not roster.reviewers:
        raise InputError(
            f"There are no scores in {listed(table.path for table in scores)}."
            if scores
            else "Without scores or bids, give both --papers and --reviewers."
        )
    _warn_of_twins(roster)
    roster = _with_constrained(roster, constraints, unlisted)
    numbered = bool(scores) and all(table.numbered for table in scores)
    return roster.with_ids(_sorted(roster.papers, numbered), _sorted(roster.reviewers, numbered))


def _is_beyond_doubt(table: Table) -> bool:
    is_named = table.order_from in ("header", "certain")
    return not table.has_lists and (look_of(table) > 0 or (is_named and look_of(table) == 0))


def _with_scored(
    roster: Roster, scores: list[Table], witnesses: list[Table], unlisted: list[str]
) -> Roster:
    for table in scores:
        is_first = table is scores[0]
        settle(table, roster, [w for w in witnesses if is_first and w is not table])
        roster.has_reviewers_first |= bool(table.first_row) and table.first_column != "paper"
        if not is_first:
            check_pairs(roster, table)
        is_news = not (is_first or roster.reader.system)
        roster = _with_newcomers(
            roster, table, unlisted, "A missing score is 0" if is_news else None
        )
        check_size(roster.shape)
        if len(unlisted) == 1 and table.first_row and table.order_from not in ("flag", "certain"):
            (noun,) = set(NOUNS) - set(unlisted)
            check_fit(table, noun, roster.names(noun))
        if len(unlisted) < 2:
            check_conflicts(roster, table)
    return roster


def _with_constrained(roster: Roster, constraints: list[Table], unlisted: list[str]) -> Roster:
    for table in constraints:
        settle(table, roster)
        check_conflicts(roster, table, table.person, may_name_others=table.person == "author")
    for table in (table for table in constraints if "constraint" in table.columns):
        before, roster = roster, _with_newcomers(roster, table, unlisted, "They have no score")
        for noun in NOUNS:
            new = roster.names(noun).names[len(before.names(noun).names) :]
            roster.unscored[noun] |= dict.fromkeys(new, table.path)
    return roster


def _sorted(names: Iterable[str], numbered: bool) -> list[str]:
    """The positions of a matrix stay in their order; ids are sorted as text, as in the matcher."""
    return sorted(names, key=(lambda name: (len(name), name)) if numbered else None)


def _with_newcomers(roster: Roster, table: Table, nouns: list[str], remark: str | None) -> Roster:
    """Without a remark, nothing is said."""
    everyone = {noun: list(roster.names(noun).names) for noun in NOUNS}
    for noun in nouns:
        new = [name for name in table.ids(noun).names if not roster.names(noun).same_as(name)]
        if new and remark:
            roster.reader.warn(
                f"{table.path} names {counted(len(new), f'unknown {noun}')}: {listed(new)}. "
                f"{remark}; as in the matcher they take part, unless --{noun}s lists who does."
            )
        everyone[noun] += new
    return roster.with_ids(*everyone.values())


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
    settle_reviewers(table, roster, "group")
    chosen = roster.indices(table, "reviewer")[table.ids("group").where(group.__eq__)]
    members = [roster.reviewers[index] for index in sorted(set(chosen[chosen >= 0].tolist()))]
    if not members:
        raise InputError(
            f"{path} puts no reviewer with scores in the group {group}. "
            f"Its groups are: {listed(table.ids('group').names)}."
        )
    return roster.with_ids(roster.papers, members, set(roster.reviewers) - set(members))
