"""Reads the rules that files spell out: groups, authors, and people who must not share a paper."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path

from ..conference.facts import Facts, GivenRules
from ..conference.institutions import names_an_institution
from ..errors import refusal
from ..messages.kinds import AboutFile, BadFile
from ..messages.logs import Notices
from ..messages.wording import counted, listed, named
from ..problem.pairs import Pairs
from ..settings import Settings
from ..settings.venue import RELATIONS
from ..spelling import plain_name
from .conflicts import shared_among_twins, warn_of_unmatched_authors
from .given import Given
from .roster import Roster, edges_in
from .roster.cell_lists import entries_in, people_in
from .roster.checks import check_conflicts, check_pairs
from .roster.first_rows import has_only_words, without_first_row
from .roster.orientation import oriented
from .systems.openreview import attribute_rules
from .tables import Reader
from .tables.headers.columns import REMARKS
from .tables.headers.layouts import KEEP_APART
from .tables.headers.resolver import columns_to_name
from .tables.table import Table
from .unread import warn_of_unread_columns

Meant = Mapping[str, Sequence[str]]  # from a name to the reviewers whom it may mean


def rules_in(
    given: Given, authorships: Table | None, roster: Roster, reader: Reader, settings: Settings
) -> GivenRules:
    """Return the user's rules, given the table of `--authors` with everyone whom it may name."""
    has_authors = given.authors is not None or settings.policy.no_reciprocal
    if given.reciprocal_bids is not None and not has_authors:
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, "--reciprocal_bids needs --authors.")

    rules = GivenRules()
    if given.attribute_constraints is not None:
        source = str(settings.sources.attribute_constraints)
        rules = rules._replace(groups=attribute_rules(given.attribute_constraints, roster, source))
    if given.authors is not None and authorships is not None:
        _check_authors(given.authors, roster)
        rules = rules._replace(authors=shared_among_twins(roster.pairs(authorships), roster))
    if given.reciprocal_bids is not None:
        rules = rules._replace(bids=_positive_bids(given.reciprocal_bids, roster, reader))
    if given.keep_apart is not None:
        is_a_list = any(given.keep_apart.is_from(each.path) for each in given.lists("reviewer"))
        rules = rules._replace(keep_apart=_couples(given.keep_apart, roster, is_a_list=is_a_list))
    return rules


def related_reviewers(facts: Facts, notices: Notices) -> Pairs:
    """Return each two reviewers of whom one's profile names the other, the lower index first."""
    if facts.form is None:
        text = f"--keep_apart {RELATIONS} needs a venue from OpenReview, or a file of that name."
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, text)
    related = [facts.columns_of(person.columns.get(RELATIONS, ())) for person in facts.committee]
    pairs = Pairs.from_lists(related, (len(related), len(related)))
    pairs = pairs.union(pairs.transposed)
    pairs = pairs.only(pairs.rows < pairs.columns)
    notices.mention_flag("keep apart", RELATIONS, f"{counted(len(pairs), 'pair')} of reviewers")
    if not pairs:
        text = f"--keep_apart {RELATIONS} keeps nobody apart, as no profile names another member."
        notices.warn(AboutFile.NOBODY_KEPT_APART, text)
    return pairs


def same_institutions_in(table: Table) -> list[list[str]]:
    """Return the distinct names and domains in each row, or refuse one that is no institution."""
    others = [each.cells for each in table.spare if plain_name(each.header) not in REMARKS]
    groups = []
    for row in range(len(table)):
        cells = [column.at(row) for column in (table.ids["institution"], *others)]
        names = dict.fromkeys(name for cell in cells for name in entries_in(cell))
        for name in names:
            if not names_an_institution(name):
                cause = (
                    f"{name!r:.60} is no institution; if it is part of a name, put that in quotes"
                )
                raise table.lines.error(row, BadFile.BAD_VALUE, cause)
        if names:
            groups.append(list(names))
    return groups


def warn_of_unknown_institutions(table: Table, facts: Facts, notices: Notices) -> None:
    """Warn of the names in `--same_institution` that nobody has, as they may be misspelled."""
    domains = [domain for person in facts.people.values() for domain in person.all_domains]
    domains += [domain for paper in facts.papers.values() for domain in paper.domains]
    if unknown := facts.institutions.listed_in_vain(domains):
        text = f"{table.path} lists what no author or reviewer has: {listed(map(repr, unknown))}."
        notices.warn(AboutFile.UNKNOWN_IDS, text, noun="institution", ids=unknown)


def _check_authors(table: Table, roster: Roster) -> None:
    check_conflicts(table, roster)
    others = [name for name in table.ids["author"].names if not roster.knows(name, "author")]
    if others:
        text = f"{table.path} names {named('author', others)} not among the reviewers."
        roster.notices.warn(AboutFile.UNKNOWN_IDS, text, noun="author", ids=others)
    warn_of_unmatched_authors([table], roster)


def _positive_bids(table: Table, roster: Roster, reader: Reader) -> Pairs:
    table = oriented(table, roster, reader)
    check_pairs(table, roster)
    bids = edges_in(table, "score", roster)
    return bids.pairs.only(bids.values > 0)


def _couples(table: Table, roster: Roster, *, is_a_list: bool) -> Pairs:
    """Return the pairs of reviewers whom a file keeps apart, each with the lower index first."""
    table = _without_unknown_header(table, roster)
    path = table.path
    _refuse_third_person(table, roster)
    if not is_a_list:  # a list of reviewers has its other columns for other ends
        warn_of_unread_columns(table, roster.notices)
    listed_in = _people_by_cell(table, roster)
    names = list(dict.fromkeys(name for people in listed_in.values() for name in people))
    meant = _reviewers_meant(names, path, roster)
    pairs = _as_pairs(table, _indices_by_cell(listed_in, meant, roster), roster)

    outsiders = [name for name in names if not meant[name]]
    _warn_of_lookalikes(outsiders, table, roster)
    content = f"{counted(len(table), 'row')}, {counted(len(pairs), 'pair')} of reviewers"
    roster.notices.mention(table.role, path, content)
    if len(table) and not pairs:
        _warn_of_no_pair(path, outsiders, roster)
    return pairs


def _without_unknown_header(table: Table, roster: Roster) -> Table:
    """Drop a first row such as `person A,person B`, which names nobody that we know.

    Raises:
        InputError: If it has more columns, as the second could then be anything.
    """
    first = [cell.strip() for cell in table.form.first_row if cell.strip()]
    people = [name for cell in first for name in people_in(cell, roster)]
    if not has_only_words(first) or any(roster.knows(name, "reviewer") for name in people):
        return table
    if len(first) > len(KEEP_APART.by_position):
        cause = f"this header is not understood; {columns_to_name(first, 'coauthor')}"
        raise table.lines.error(0, BadFile.UNKNOWN_HEADER, cause)
    return without_first_row(table, roster) if len(table) > 1 else table


def _refuse_third_person(table: Table, roster: Roster) -> None:
    """Refuse a third reviewer in a row without a header."""
    if table.form.first_row:
        for column in table.spare:
            table.lines.refuse(
                column.cells.where(lambda cell: _names_a_reviewer(cell, roster)),
                BadFile.EXTRA_COLUMN,
                "this row has more than two people. Give each pair a row, or list the first "
                "one's co-authors in the second cell, with semicolons between them",
            )


def _names_a_reviewer(cell: str, roster: Roster) -> bool:
    return any(roster.knows(name, "reviewer") for name in people_in(cell, roster))


def _people_by_cell(table: Table, roster: Roster) -> dict[str, list[str]]:
    """Return the people whom each distinct cell lists."""
    people = {}
    for cells in (table.ids["reviewer"], *table.texts_under("coauthor")):
        for cell in cells.names:
            people[cell] = people_in(cell, roster)
    return people


def _reviewers_meant(names: Sequence[str], path: Path, roster: Roster) -> Meant:
    """Return whom each name may mean. As with a conflict, one that fits several means them all."""
    meant = {name: roster.names("reviewer").all_meant_by(name) for name in names}
    if shared := {name: ids for name, ids in meant.items() if len(ids) > 1}:
        examples = listed((f"{name!r} ({', '.join(ids)})" for name, ids in shared.items()), 3)
        text = f"In {path}, some names fit several ids, and stand for all of those: {examples}."
        roster.notices.warn(AboutFile.SHARED_NAME, text, path=path, names=shared)
    # This warns of those that are unknown, or spelled differently.
    roster.look_up([name for name in names if name not in shared], "reviewer", str(path))
    return meant


def _indices_by_cell(
    listed_in: Mapping[str, Sequence[str]], meant: Meant, roster: Roster
) -> dict[str, list[int]]:
    """Return the reviewers who take part in each cell, under every id that they have."""
    other_ids: dict[str, list[str]] = {}
    for group in (*roster.same_people, *roster.names("reviewer").twins()):
        for name in group:
            other_ids.setdefault(name, []).extend(group)

    by_cell = {}
    for cell, people in listed_in.items():
        ids = [own for name in people for own in meant[name]]
        ids += [other for own in ids for other in other_ids.get(own, ())]
        by_cell[cell] = [index for own in ids if (index := roster.index_of(own, "reviewer")) >= 0]
    return by_cell


def _rows(table: Table) -> Iterator[tuple[str, str]]:
    for cells in table.texts_under("coauthor"):
        yield from zip(table.ids["reviewer"].cells(), cells.cells(), strict=True)


def _as_pairs(table: Table, indices: Mapping[str, Sequence[int]], roster: Roster) -> Pairs:
    lower = []
    higher = []
    for own_cell, other_cell in _rows(table):
        for one, other in product(indices[own_cell], indices[other_cell]):
            if one != other:
                lower.append(min(one, other))
                higher.append(max(one, other))
    return Pairs.of(lower, higher, (len(roster.reviewers), len(roster.reviewers)))


def _warn_of_lookalikes(outsiders: Sequence[str], table: Table, roster: Roster) -> None:
    """Warn of those who match no reviewer, though they may be one."""
    names = roster.names("reviewer")
    is_guessed = table.form.has_guessed_encoding or roster.has_guessed_encoding
    alike = {}
    for name in outsiders:
        if similar := names.alike(name):
            alike[name] = similar[0]
        elif original := names.damaged_from(name, has_guessed_encoding=is_guessed):
            alike[name] = original
    if alike:
        examples = listed((f"{name!r} like {own!r}" for name, own in alike.items()), 3)
        text = (
            f"Some people in {table.path} are kept from nobody, though they look like a reviewer: "
            f"{examples}. If they are the same people, correct them, or put their spelling or "
            "address in a column `aliases` of --reviewers."
        )
        roster.notices.warn(AboutFile.AUTHORS_NOT_MATCHED, text, alike=alike)


def _warn_of_no_pair(path: Path, outsiders: Sequence[str], roster: Roster) -> None:
    text = f"{path} keeps nobody apart, as no row has two reviewers who take part."
    if outsiders:
        text += (
            f" It names {listed(map(repr, outsiders), 3)}, and the venue has "
            f"{named('reviewer', roster.reviewers)}. If they go by other names there, give "
            "--reviewers a column `email`, `name` or `aliases`."
        )
    roster.notices.warn(AboutFile.NOBODY_KEPT_APART, text, path=path)
