"""Works out who takes part.

A venue from OpenReview decides that, and else a list of the papers or of the reviewers. Without
either, whoever has a score takes part; and as in the matcher, whoever is in a file of constraints
with three columns.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

from ..conference.columns import values_among
from ..conference.facts import Caveats, Facts
from ..conference.members import owners_of_other_names
from ..errors import refusal
from ..messages.kinds import AboutFile, BadFile
from ..messages.logs import Notices
from ..messages.notices import General
from ..messages.wording import counted, listed, named
from ..problem.validation import check_size
from .given import Given
from .lists import Members
from .roster import Roster
from .roster.cell_lists import parser_of_tags
from .roster.checks import check_conflicts, check_pairs
from .roster.orientation import check_fit, column_of_people, oriented, oriented_reviewers
from .tables import Reader
from .tables.table import OrderFrom, Table

NOUNS = ("paper", "reviewer")


def roster_of(facts: Facts, notices: Notices) -> Roster:
    """Return the roster of a conference that is known already."""
    return Roster(
        papers=list(facts.papers),
        reviewers=facts.reviewers,
        notices=notices,
        aliases=owners_of_other_names(facts.committee),
        paper_aliases=owners_of_other_names(facts.papers.values()),
    )


def listed_roster(given: Given, venue: Facts | None, notices: Notices) -> Roster:
    """Return the roster of a venue, or else of the lists. A side without a list starts empty."""
    papers, reviewers = given.papers, given.reviewers
    if venue is not None:
        roster = roster_of(venue, notices)
        return roster if reviewers is None else _with_list(roster, reviewers, venue)
    return Roster(
        papers=papers.ids if papers else [],
        reviewers=reviewers.ids if reviewers else [],
        notices=notices,
        aliases=reviewers.aliases if reviewers else {},
        papers_left_out=papers.gone if papers else frozenset(),
        same_people=reviewers.same_people if reviewers else (),
        caveats=Caveats(scores_decide=reviewers is None),
    )


def _with_list(roster: Roster, listed: Members, venue: Facts) -> Roster:
    """Return a venue's roster with the other names in the user's list of its reviewers."""
    own_names = owners_of_other_names(venue.committee)
    of_venue = Members(ids=roster.reviewers, tables=(), aliases=own_names)
    roster = replace(roster, aliases={**of_venue.informed_by(listed).aliases, **roster.aliases})
    _check_against_venue(listed, roster)
    return roster


def _check_against_venue(listed: Members, roster: Roster) -> None:
    """Warn of those who are only on the list or only in the venue, and of the list's tracks."""
    (table,) = listed.tables
    path = table.path
    if not any(roster.knows(name, "reviewer") for name in listed.ids):
        text = (
            f"{path} lists none of the venue's {named('reviewer', roster.reviewers)}. "
            "Give it a column of their profile ids or addresses."
        )
        raise refusal(BadFile.NOBODY_KNOWN, text, path=path)

    on_list = set(roster.indices(table, "reviewer").tolist())
    if missing := [name for index, name in enumerate(roster.reviewers) if index not in on_list]:
        text = (
            f"{path} does not list the venue's {named('reviewer', missing)}. The venue decides "
            "who takes part, so only their profiles describe them."
        )
        roster.notices.warn(AboutFile.NOT_ON_LIST, text, path=path, ids=missing)
    if any(table.filled_cells("track")):
        text = (
            f"The tracks in {path} keep nobody from a paper; on OpenReview, the form's filter does."
        )
        roster.notices.warn(General.WARNING, text, path=path)


def _has_sure_order(table: Table) -> bool:
    """Return whether a table's order is sure enough to show that of another."""
    if table.form.has_lists:
        return False
    with_people = column_of_people(table)
    if with_people is None:
        return table.order_from in (OrderFrom.HEADER, OrderFrom.CERTAIN)
    return with_people == table.person


def with_scored(
    roster: Roster, given: Given, reader: Reader, *, is_export: bool
) -> tuple[Roster, list[Table]]:
    """Return the roster with whoever has a score, where no list decides; and the tables, oriented.

    Raises:
        InputError: If one side still has nobody.
    """
    unlisted = unlisted_sides(roster)
    is_guessed = any(table.form.has_guessed_encoding for table in given.scores)
    roster = replace(roster, has_guessed_encoding=is_guessed)
    sure_tables = [*filter(_has_sure_order, (*given.scores[1:], *given.conflicts)), *given.counts]
    tables: list[Table] = []
    for as_read in given.scores:
        is_first = not tables
        table = oriented(as_read, roster, reader, sure_tables if is_first else ())
        if table.form.first_row and table.first_column != "paper":
            roster = replace(roster, has_reviewers_first=True)
        if not is_first:
            check_pairs(table, roster)
        # The files of an export are each about different people.
        remark = None if is_first or is_export else "A missing score is 0"
        roster = _with_newcomers(roster, table, unlisted, remark)
        _check_against_lists(table, roster, unlisted)
        tables.append(table)

    for table in given.mentions if "paper" in unlisted else ():
        roster = _with_newcomers(roster, table, ["paper"], remark=None)
    if unlisted_sides(roster):
        text = "Without scores or bids, give both --papers and --reviewers."
        if tables:
            text = f"There are no scores in {listed(table.path for table in tables)}."
        raise refusal(BadFile.NOBODY_TAKES_PART, text)
    _warn_of_twins(roster)
    return roster, tables


def unlisted_sides(roster: Roster) -> list[str]:
    """Return the nouns of the sides that have nobody so far."""
    return [noun for noun in NOUNS if not roster.ids(noun)]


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
            roster = _with_newcomers(roster, table, unlisted, "They have no score")
            for noun in NOUNS:
                newcomers = roster.ids(noun)[len(before.ids(noun)) :]
                roster.caveats.unscored[noun].update(dict.fromkeys(newcomers, table.path))
    return roster


def _with_newcomers(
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
            roster.notices.warn(AboutFile.NEW_IDS, text, noun=noun, ids=new)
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


def _without(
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


def _warn_of_twins(roster: Roster) -> None:
    """Warn of ids that differ only in spelling."""
    for noun in NOUNS:
        if twins := roster.names(noun).twins():
            examples = listed((" and ".join(map(repr, names)) for names in twins), 3)
            text = (
                f"Some {noun} ids differ only in case, spaces or Unicode form, and are kept apart "
                f"but share their conflicts: {examples}."
            )
            roster.notices.warn(AboutFile.TWIN_IDS, text, noun=noun, twins=twins)


def without_hidden(roster: Roster, hidden_papers: frozenset[str]) -> Roster:
    """Return the roster without the papers that an export hides from whoever made it."""
    if hidden := sorted(hidden_papers - roster.papers_left_out):
        text = (
            f"Your own conflict hides {named('paper', hidden)} from the downloads, with all "
            "conflicts and preferences. Such a paper is left out: its administrator must assign it."
        )
        roster.notices.warn(AboutFile.PAPERS_HIDDEN, text, ids=hidden)
    roster = _without(roster, papers=hidden_papers)
    if not roster.papers:
        raise refusal(BadFile.NOBODY_TAKES_PART, "Every paper is left out.")
    return roster


def only_group(roster: Roster, group: str | None, table: Table | None) -> Roster:
    """Return the roster with only those reviewers whom a table puts in one group."""
    if table is None:
        if group is not None:
            text = "--user_group needs --user_group_file, with rows of group,reviewer."
            raise refusal(BadFile.FLAGS_DO_NOT_FIT, text)
        return roster
    path = table.path
    if group is None:
        groups = listed(table.ids["group"].names)
        text = (
            f"{path} has no effect without --user_group, so everyone takes part. It has {groups}."
        )
        roster.notices.warn(AboutFile.UNUSED_FILE, text, path=path)
        return roster

    table = oriented_reviewers(table, roster, "group")
    cells = table.ids["group"]
    is_in_group = cells.equal_to(group)
    if table.form.has_tags:
        tags_in = parser_of_tags(cells.names)
        is_in_group |= cells.where(lambda cell: group in values_among(tags_in(cell)))
    indices = roster.indices(table, "reviewer")[is_in_group]
    members = {roster.reviewers[index] for index in indices[indices >= 0].tolist()}
    if not members:
        text = (
            f"{path} puts no reviewer with scores in the group {group}. "
            f"Its groups are: {listed(table.ids['group'].names)}."
        )
        raise refusal(BadFile.NOBODY_TAKES_PART, text, path=path)
    return _without(roster, reviewers=set(roster.reviewers) - members)
