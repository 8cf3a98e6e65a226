"""Works out who takes part, from the lists of members and the ids in the scores and constraints."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ...messages.wording import counted, listed
from ...problem.validation import check_size
from ..kinds import AboutFile, BadFile, doubt, refusal
from ..tables.headers.layouts import GROUPS
from ..tables.reader import Reader
from ..tables.table import OrderFrom, Table
from . import Roster
from .caveats import Caveats
from .members import Members
from .orientation import check_fit, look_of, settled, settled_reviewers
from .pair_checks import check_conflicts, check_pairs

NOUNS = ("paper", "reviewer")


def roster_of_members(papers: Members | None, reviewers: Members | None, reader: Reader) -> Roster:
    """Return the roster of those who are listed. A side without a list starts empty."""
    return Roster(
        papers=papers.ids if papers else [],
        reviewers=reviewers.ids if reviewers else [],
        reader=reader,
        aliases=reviewers.aliases if reviewers else {},
        institutions=reviewers.institutions if reviewers else {},
        reviewer_lists=reviewers.tables if reviewers else (),
        paper_lists=papers.whole_tables if papers else (),
        papers_left_out=papers.gone if papers else frozenset(),
        same_people=reviewers.same_people if reviewers else (),
        caveats=Caveats(scores_decide=reviewers is None),
    )


def is_beyond_doubt(table: Table) -> bool:
    """Return whether a table's order is sure enough to show that of another."""
    if table.form.has_lists:
        return False
    is_named = table.order_from in (OrderFrom.HEADER, OrderFrom.CERTAIN)
    look = look_of(table)
    return look > 0 or (is_named and look == 0)


def with_scored(
    roster: Roster,
    scores: Sequence[Table],
    witnesses: Sequence[Table],
) -> tuple[Roster, list[Table]]:
    """Return the roster with whoever has a score, where no list decides; and the tables, settled.

    Args:
        roster: Those who are listed.
        scores: The tables of scores and bids.
        witnesses: Tables that can show which way round the first of those is.
    """
    unlisted = [noun for noun in NOUNS if not roster.ids(noun)]
    is_guessed = any(table.form.has_guessed_encoding for table in scores)
    roster = replace(roster, has_guessed_encoding=is_guessed)
    tables = []
    for given in scores:
        is_first = given is scores[0]
        others = [each for each in witnesses if each is not given] if is_first else []
        table = settled(given, roster, others)
        if table.form.first_row and table.first_column != "paper":
            roster = replace(roster, has_reviewers_first=True)
        if not is_first:
            check_pairs(table, roster)
        # The files of an export are each about different people.
        remark = None if is_first or roster.export else "A missing score is 0"
        roster = with_newcomers(roster, table, unlisted, remark)
        _check_against_lists(table, roster, unlisted)
        tables.append(table)
    return roster, tables


def _check_against_lists(table: Table, roster: Roster, unlisted: Collection[str]) -> None:
    check_size(roster.shape)
    with_lists = [noun for noun in NOUNS if noun not in unlisted]
    is_sure = table.order_from in (OrderFrom.FLAG, OrderFrom.CERTAIN)
    if len(with_lists) == 1 and table.form.first_row and not is_sure:
        check_fit(table, with_lists[0], roster.names(with_lists[0]))
    if with_lists:
        check_conflicts(table, roster)


def with_constrained(roster: Roster, tables: Iterable[Table], unlisted: Collection[str]) -> Roster:
    """Return the roster with whoever is in a file of three columns, as the matcher has it."""
    for table in tables:
        if "constraint" in table.numbers:
            before = roster
            roster = with_newcomers(roster, table, unlisted, "They have no score")
            for noun in NOUNS:
                newcomers = roster.ids(noun)[len(before.ids(noun)) :]
                roster.caveats.unscored[noun].update(dict.fromkeys(newcomers, table.path))
    return roster


def with_newcomers(
    roster: Roster, table: Table, nouns: Collection[str], remark: str | None
) -> Roster:
    """Return the roster with a table's unknown ids of these sides. With a remark, warn of them."""
    everyone = {noun: list(roster.ids(noun)) for noun in NOUNS}
    for noun in nouns:
        new = [name for name in table.ids[noun].names if not roster.knows(name, noun)]
        if new and remark:
            text = (
                f"{table.path} names {counted(len(new), f'unknown {noun}')}: {listed(new)}. "
                f"{remark}; as in the matcher they take part, unless --{noun}s lists who does."
            )
            roster.reader.warn(doubt(AboutFile.NEW_IDS, text, noun=noun, ids=new))
        everyone[noun] += new
    if (len(everyone["paper"]), len(everyone["reviewer"])) == roster.shape:
        return roster
    return replace(roster, papers=everyone["paper"], reviewers=everyone["reviewer"])


def in_order(roster: Roster, *, are_positions: bool) -> Roster:
    """Return the roster with its ids sorted as text, as in the matcher; or as a matrix has them."""
    key = (lambda name: (len(name), name)) if are_positions else None
    return replace(
        roster, papers=sorted(roster.papers, key=key), reviewers=sorted(roster.reviewers, key=key)
    )


def without(
    roster: Roster, *, papers: Collection[str] = (), reviewers: Collection[str] = ()
) -> Roster:
    """Return the roster with these left out, but still known."""
    if not papers and not reviewers:
        return roster
    return replace(
        roster,
        papers=[name for name in roster.papers if name not in papers],
        reviewers=[name for name in roster.reviewers if name not in reviewers],
        papers_left_out=roster.papers_left_out.union(papers),
        reviewers_left_out=roster.reviewers_left_out.union(reviewers),
    )


def warn_of_twins(roster: Roster) -> None:
    """Warn of ids that differ only in spelling."""
    for noun in NOUNS:
        if twins := roster.names(noun).twins():
            examples = listed((" and ".join(map(repr, names)) for names in twins), 3)
            text = (
                f"Some {noun} ids differ only in case, spaces or Unicode form, and are kept apart "
                f"but share their conflicts: {examples}."
            )
            roster.reader.warn(doubt(AboutFile.TWIN_IDS, text, noun=noun, twins=twins))


def only_group(roster: Roster, group: str | None, path: Path | None) -> Roster:
    """Return the roster with only those reviewers whom a file puts in one group."""
    if path is None:
        if group is not None:
            text = "--user_group needs --user_group_file, with rows of group,reviewer."
            raise refusal(BadFile.FLAGS_DO_NOT_FIT, text)
        return roster

    table = roster.reader.table(path, GROUPS)
    if group is None:
        groups = listed(table.ids["group"].names)
        text = (
            f"{path} has no effect without --user_group, so everyone takes part. It has {groups}."
        )
        roster.reader.warn(doubt(AboutFile.UNUSED_FILE, text, path=path))
        return roster

    table = settled_reviewers(table, roster, "group")
    indices = roster.indices(table, "reviewer")[table.ids["group"].equal_to(group)]
    members = {roster.reviewers[index] for index in indices[indices >= 0].tolist()}
    if not members:
        text = (
            f"{path} puts no reviewer with scores in the group {group}. "
            f"Its groups are: {listed(table.ids['group'].names)}."
        )
        raise refusal(BadFile.NOBODY_TAKES_PART, text, path=path)
    return without(roster, reviewers=set(roster.reviewers) - members)
