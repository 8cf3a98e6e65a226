"""Parses the cells of the lists into papers and people. Nothing looks at those cells again.

Of two lists that both fill in someone's cell, the later one decides; but institutions, domains and
authors add up, as each may show a conflict.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from ..conference.affiliations import plain_key
from ..conference.domains import domain_in
from ..conference.facts import Facts
from ..conference.members import Paper, Person
from ..conference.names import as_written
from ..messages.kinds import AboutFile
from ..messages.wording import listed
from ..spelling import is_blank, is_person, loosely, plain_name
from .given import Given
from .lists import header_of
from .roster import Roster, counts_in
from .roster.cell_lists import affiliations_in, entries_in, full_names_in, parser_of_tags
from .tables.headers import columns
from .tables.table import Hint, Table, TextColumn, Texts, hints_in
from .topics import topics_in
from .tracks import split_tracks

Member = TypeVar("Member", bound=Paper | Person)
ByMember: TypeAlias = Mapping[str, Any]  # the values of one field of `Paper` or `Person`, by id
Entries: TypeAlias = dict[str, tuple[str, ...]]  # by id

BETWEEN_DOMAINS = re.compile(r"[;|,\s]+")
# The kinds of column that are read for their meaning, and that a rule may name by their header too.
LABELS_OF_PAPERS = (columns.TOPICS.kind, columns.PRIMARY_TOPIC.kind, "track", "status")


class Described(NamedTuple):
    """Every paper and person that is known, whether or not they take part, by id."""

    papers: dict[str, Paper]
    people: dict[str, Person]


def describe(
    given: Given, roster: Roster, venue: Facts, authorships: Sequence[Table], *, for_scoring: bool
) -> Described:
    """Return the papers and the people, with what the user's tables add to a venue's own.

    Args:
        given: The user's tables, the right way round.
        roster: All the known ids.
        venue: What a server says, if anything.
        authorships: The tables of who wrote what, with one author in a row.
        for_scoring: Whether the topics are needed, so that a fault in them is an error.
    """
    authors, outsiders = _authors_in(authorships, roster, venue)
    paper_topics, interests = topics_in(given, roster, are_needed=for_scoring)
    paper_tracks, own_tracks = _tracks_in(given, roster) if venue.form is None else ({}, {})
    counts = () if for_scoring else given.counts
    names = _names_in(given, roster)
    papers = _filled(
        Paper,
        [*roster.names("paper").ids, *venue.other_papers, *authors],
        venue.submissions,
        title=_titles_in(given, roster),
        abstract=dict(_cells("paper", "abstract", given, roster)),
        authors=authors,
        institutions=_institutions_of_papers(given, authorships, roster),
        domains=_domains_of_papers(given, authorships, roster),
        tracks=paper_tracks,
        topics=paper_topics,
        columns=_columns_in(given.lists("paper"), roster),
        demand=_counts_in(counts, "demand", roster),
    )
    members = given.reviewers
    people = _filled(
        Person,
        roster.names("reviewer").ids,
        venue.people,
        name=names,
        other_names=_other_names(roster),
        institutions=institutions_of_reviewers(given, roster),
        domains=_gathered(_cells("reviewer", "domain", given, roster), _domains_in),
        tracks=own_tracks,
        topics=interests,
        columns=_columns_in(given.lists("reviewer"), roster),
        min_papers=_counts_in(counts, "minimum", roster),
        max_papers=_counts_in(counts, "maximum", roster),
        is_disabled=_marked(members.disabled if members else (), roster),
        is_reserve=_marked(members.reserves if members else (), roster),
    )
    # An earlier assignment may have those who have since left the list.
    assigned = (
        name for table in given.assignments.values() for name in table.ids["reviewer"].names
    )
    for name in assigned:
        if name in names and name not in people and name not in outsiders:
            outsiders[name] = Person(name, name=names[name], is_member=False)
    return Described(papers, people | outsiders)


def _filled(
    kind: Callable[..., Member], ids: Iterable[str], known: Mapping[str, Member], **fields: ByMember
) -> dict[str, Member]:
    """Return a paper or a person for each id, with the values that the fields have for it."""
    members = {}
    for name in dict.fromkeys(ids):
        values = {field: by_id[name] for field, by_id in fields.items() if name in by_id}
        members[name] = _added_to(known[name], values) if name in known else kind(name, **values)
    return members


def _added_to(member: Member, values: dict[str, Any]) -> Member:
    """Return a venue's paper or person with the user's values.

    Entries join those that it has, but a member's institutions and domains replace their profile's.
    """
    for field, value in values.items():
        if isinstance(member, Person) and field in ("institutions", "domains") and value:
            continue
        if isinstance(value, tuple):
            values[field] = tuple(dict.fromkeys([*getattr(member, field), *value]))
        elif isinstance(value, dict):
            values[field] = {**getattr(member, field), **value}
    return replace(member, **values)


def _beside_ids(table: Table, cells: Texts, roster: Roster) -> Iterator[tuple[str, str]]:
    """Yield each filled cell after its paper; or in a table without papers, after its reviewer."""
    noun = "paper" if "paper" in table.ids else "reviewer"
    names = roster.names(noun)
    for name, cell in zip(table.ids[noun].cells(), cells.cells(), strict=True):
        if cell and name in names.exact:
            yield name, cell
        elif cell:
            for own in names.same_as(name) or [name]:
                yield own, cell


def _cells(noun: str, kind: str, given: Given, roster: Roster) -> Iterator[tuple[str, str]]:
    """Yield each filled cell of one kind in a side's lists, after its id."""
    for table in given.lists(noun):
        for cells in table.texts_under(kind):
            yield from _beside_ids(table, cells, roster)


def _gathered(cells: Iterable[tuple[str, str]], parse: Callable[[str], list[str]]) -> Entries:
    """Return the distinct entries in each one's cells. A cell that repeats is parsed once."""
    parsed: Entries = {}
    entries: Entries = {}
    for name, cell in cells:
        if cell not in parsed:
            parsed[cell] = tuple(dict.fromkeys(parse(cell)))
        if name in entries:
            entries[name] = tuple(dict.fromkeys(entries[name] + parsed[cell]))
        else:
            entries[name] = parsed[cell]
    return entries


def _marked(names: Iterable[str], roster: Roster) -> dict[str, bool]:
    return {roster.spelling(name, "reviewer"): True for name in names}


def _counts_in(tables: Sequence[Table], kind: str, roster: Roster) -> dict[str, int]:
    counts = {}
    for table in tables:
        if kind in table.numbers:
            counts.update(counts_in(table, kind, roster))
    return counts


def _other_names(roster: Roster) -> Entries:
    owned = roster.names("reviewer").with_owners()
    return _gathered(((owner, name) for name, owner in owned if name != owner), lambda name: [name])


def _titles_in(given: Given, roster: Roster) -> dict[str, str]:
    """Return the titles. The lists go before what the files of pairs repeat."""
    titles: dict[str, str] = {}
    for table in (*given.scores, *given.conflicts):
        titles.update(_spare_texts(table, "paper", columns.TITLE.headers, roster))
    titles.update(_cells("paper", "title", given, roster))
    return titles


def _names_in(given: Given, roster: Roster) -> dict[str, str]:
    """Return the reviewers' names. The lists go before what the files of pairs repeat."""
    names: dict[str, str] = {}
    for table in (*given.scores, *given.conflicts):
        first = _spare_texts(table, "reviewer", columns.FIRST_NAME.headers, roster)
        for reviewer, last in _spare_texts(
            table, "reviewer", columns.LAST_NAME.headers, roster
        ).items():
            names[reviewer] = f"{first.get(reviewer, '')} {last}".strip()
        names.update(_spare_texts(table, "reviewer", columns.NAMES.headers, roster))

    for table in given.lists("reviewer"):
        headers = header_of(table).named("name")
        whole = [each.cells.cells() for each in _named_columns(table) if each.header in headers]
        ids = table.ids["reviewer"].cells()
        for reviewer, *candidates in zip(ids, full_names_in(table), *whole, strict=True):
            if own := [name for name in candidates if not is_blank(name)]:
                names[roster.spelling(reviewer, "reviewer")] = own[0]
    return names


def _spare_texts(table: Table, noun: str, headers: Sequence[str], roster: Roster) -> dict[str, str]:
    """Return what an unread column under one of these headers has in each id's first row."""
    for column in table.spare if noun in table.ids else ():
        if plain_name(column.header) in headers:
            ids = table.ids[noun]
            rows = np.unique(ids.codes, return_index=True)[1].tolist()
            found = {roster.spelling(ids.at(row), noun): column.cells.at(row) for row in rows}
            return {name: cell for name, cell in found.items() if cell}
    return {}


def _named_columns(table: Table) -> list[TextColumn]:
    """Return every column of a list of reviewers; or of the papers, any that may hold labels."""
    if "paper" in table.ids:
        read = [column for kind in LABELS_OF_PAPERS for column in table.details.get(kind, ())]
        return [column for column in (*table.spare, *read) if column.header]
    headers = {column.header for column in table.all_columns}
    derived = [each for own in table.details.values() for each in own if each.header not in headers]
    return [*table.all_columns, *derived]


def _columns_in(lists: Sequence[Table], roster: Roster) -> dict[str, Entries]:
    """Return the entries in each one's cells, by id and then by header."""
    by_id: dict[str, Entries] = defaultdict(dict)
    for table in lists:
        by_header: dict[str, list[TextColumn]] = defaultdict(list)
        for column in _named_columns(table):
            by_header[column.header].append(column)
        for header, own in by_header.items():
            cells = [pair for column in own for pair in _beside_ids(table, column.cells, roster)]
            are_tags = Hint.TAGS in hints_in([plain_name(header)])
            parse = parser_of_tags(cell for _, cell in cells) if are_tags else entries_in
            for name, entries in _gathered(cells, parse).items():
                if entries:
                    by_id[name][header] = entries
    return by_id


def _tracks_in(given: Given, roster: Roster) -> tuple[Entries, Entries]:
    """Return the papers' tracks and the reviewers'. Each side shows how the other's are split."""
    sides = []
    for noun in ("paper", "reviewer"):
        cells: Entries = {}
        for table in given.lists(noun):
            of_table = [
                pair
                for each in table.texts_under("track")
                for pair in _beside_ids(table, each, roster)
            ]
            cells.update(_gathered(of_table, lambda cell: [cell]))
        sides.append([cells.get(name, ()) for name in roster.ids(noun)])
    if not any(map(any, sides)):
        return {}, {}

    split = split_tracks(*sides)
    if split.at_spaces:
        examples = listed(map(repr, split.at_spaces), 3)
        text = f"Some cells are read as several tracks, with spaces between them: {examples}."
        roster.notices.warn(AboutFile.TRACKS_SPLIT, text, cells=split.at_spaces)
    of_papers = zip(roster.papers, split.of_papers, strict=True)
    of_reviewers = zip(roster.reviewers, split.of_reviewers, strict=True)
    return (
        {name: tuple(sorted(tracks)) for name, tracks in of_papers},
        {name: tuple(sorted(tracks)) for name, tracks in of_reviewers},
    )


def institutions_in(cell: str) -> list[str]:
    """Return the institutions that a cell lists, without placeholders such as N/A."""
    return [entry for entry in entries_in(cell) if plain_key(entry) is not None]


def institutions_of_reviewers(given: Given, roster: Roster) -> Entries:
    """Return each reviewer's institutions, from the lists and from `--institutions`."""
    cells = list(_cells("reviewer", "institution", given, roster))
    if (table := given.institutions) is not None:
        cells += _beside_ids(table, table.ids["institution"], roster)
    return _gathered(cells, institutions_in)


def _institutions_of_papers(given: Given, authorships: Sequence[Table], roster: Roster) -> Entries:
    """Return the institutions in columns of their own, and beside authors' names."""
    cells: list[tuple[str, str]] = []
    for table in (*given.lists("paper"), *authorships):
        for column in table.details.get("institution", ()) if "paper" in table.ids else ():
            cells += _beside_ids(table, column.cells, roster)
    for kind in ("author", "author_name", "coauthor"):
        for paper, cell in _cells("paper", kind, given, roster):
            cells += [(paper, text) for text in affiliations_in(cell)]
    return _gathered(cells, institutions_in)


def _domains_in(cell: str) -> list[str]:
    return [domain for text in BETWEEN_DOMAINS.split(cell) if (domain := domain_in(text))]


def _domains_of_papers(given: Given, authorships: Sequence[Table], roster: Roster) -> Entries:
    """Return the listed domains, and those of addresses beside authors who go by a name or id."""
    cells = list(_cells("paper", "domain", given, roster))
    for table in authorships:
        for column in table.spare:
            if Hint.EMAIL in column.hints:
                addresses = _beside_ids(table, column.cells, roster)
                cells += [(paper, cell) for paper, cell in addresses if is_person(cell)]
    return _gathered(cells, _domains_in)


def _authors_in(
    tables: Sequence[Table], roster: Roster, venue: Facts
) -> tuple[Entries, dict[str, Person]]:
    """Return the ids of each paper's authors, and those of them who are no members.

    Such an author goes by the first of their spellings. "Anonymous" is nobody.
    """
    outsiders = {
        _key_of(name): person
        for person in venue.people.values()
        if not person.is_member
        for name in (person.id, *person.other_names)
    }
    members_named = cache(roster.names("reviewer").same_as)
    authorships = []
    for table in tables:
        papers = table.ids["paper"].rewritten(lambda paper: roster.spelling(paper, "paper"))
        rows = zip(papers.cells(), table.ids[table.person].cells(), strict=True)
        names = full_names_in(table)
        # Beside a list of authors, an institution could be any one's.
        institutions = [] if table.form.has_lists else table.texts_under("institution")
        for row, (paper, author) in enumerate(rows):
            if members := members_named(author):
                authorships += [(paper, member) for member in members]
            elif plain_key(author) is not None:
                key = _key_of(author)
                if key not in outsiders:
                    own = [
                        name for cells in institutions for name in institutions_in(cells.at(row))
                    ]
                    name = names[row] or (author if as_written(author) else "")
                    outsiders[key] = Person(
                        author, name=name, institutions=tuple(own), is_member=False
                    )
                authorships.append((paper, outsiders[key].id))
    return _gathered(authorships, lambda name: [name]), {
        each.id: each for each in outsiders.values()
    }


def _key_of(author: str) -> str:
    return as_written(author) or loosely(author)
