"""EasyChair's two exports, the short files and the conference data; and its import."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...conference.names import Names
from ...conference.reviews import IdPair
from ...spelling import is_person, loosely
from ..lists import Members, members_in
from ..roster.orientation import check_fit
from ..tables.formats import csv_text
from ..tables.headers import columns, layouts
from ..tables.headers.layouts import Layout
from ..tables.headers.request import Dialect
from ..tables.table import Table, TextColumn
from .export import Export, Folder, without_tallies

DIALECT = Dialect("EasyChair", bids={"yes": 1, "maybe": 0.5, "no": -1}, puts_reviewer_first=True)


def _reviewer_first(layout: Layout) -> Layout:
    paper, reviewer, value = layout.by_position
    return replace(layout, by_position=(reviewer, paper, value))


BIDS = _reviewer_first(layouts.BIDS)
CONFLICTS = _reviewer_first(layouts.CONSTRAINTS)
SUBMISSIONS = without_tallies(layouts.PAPERS)
AUTHORS = layouts.AUTHORS.with_columns(columns.PERSON_NUMBER)
COMMITTEE = without_tallies(layouts.REVIEWERS.with_id_under("#")).with_columns(
    columns.PERSON_NUMBER
)
MEMBER_TOPICS = Layout("topics", (columns.REVIEWER.preferring("member #"), columns.ONE_TOPIC))
SHORT_HEADERS = ("#", "name", "email", "role")  # of reviewer.csv, which has none


def read_folder(folder: Folder) -> Export:
    """Read either export, or both."""
    committee = [_with_headers(each) for each in folder.tables("committee|reviewers?", COMMITTEE)]
    if not committee:
        raise folder.lacks("reviewer.csv or committee.csv")
    reviewers = members_in(committee, "reviewer", folder.reader.notices)
    reviewers = replace(reviewers, same_people=_same_people(reviewers))

    long_bids = folder.tables("bidding", BIDS)
    short_bids = folder.tables("bids?", BIDS)
    conflicts = folder.tables("conflicts?", CONFLICTS)
    folder.warn_if_none([*conflicts, *long_bids], "conflict.csv, so no declared conflict is known")
    for table in (*short_bids, *conflicts):
        if table.form.first_row:
            check_fit(table, "reviewer", Names(reviewers.ids, reviewers.aliases))
    if long_bids:  # both exports have the same bids
        conflicts += folder.only_conflicts_of(short_bids, "bidding.csv")

    authors = folder.tables("authors?", AUTHORS)
    for table in authors:
        conflicts += [table, _members_among(table, committee)]
    papers = folder.members("paper", folder.tables("submissions?", SUBMISSIONS))
    if papers is not None and authors:  # they are surer than the names in the list of papers
        declared = [table for table in papers.conflicts if table.person != "author"]
        papers = replace(papers, conflicts=declared)
    of_papers = folder.tables("submissiontopics?", layouts.PAPER_TOPICS, may_be_empty=True)
    of_members = folder.topics("(reviewer|committee)topics?", MEMBER_TOPICS)
    return Export(
        papers=papers,
        reviewers=reviewers,
        bids=long_bids or short_bids,
        conflicts=conflicts,
        topics=[*of_papers, *of_members],
        mentions=[*of_papers, *conflicts],
    )


def _with_headers(committee: Table) -> Table:
    """Return the short list of reviewers with names for its columns, to select by."""
    if not committee.form.first_row:
        return committee
    in_order = [committee.ids["reviewer"], *(column.cells for column in committee.spare)]
    named = zip(SHORT_HEADERS, in_order, strict=False)
    return replace(committee, all_columns=[TextColumn(header, cells) for header, cells in named])


def _members_by_person_number(committee: Sequence[Table]) -> dict[str, list[str]]:
    members: dict[str, list[str]] = {}
    for table in committee:
        for numbers in table.texts_under("person"):
            for number, member in zip(numbers.cells(), table.ids["reviewer"].cells(), strict=True):
                if number:
                    members.setdefault(number, []).append(member)
    return members


def _same_people(reviewers: Members) -> list[list[str]]:
    """Return the member ids of each person who has several, as one with two roles does."""
    found = [set(members) for members in _members_by_person_number(reviewers.tables).values()]
    by_address: dict[str, set[str]] = {}
    for alias, owners in reviewers.aliases.items():
        if is_person(alias):
            by_address.setdefault(loosely(alias), set()).update(owners)

    groups: list[set[str]] = []
    for members in (each for each in (*found, *by_address.values()) if len(each) > 1):
        overlapping = [group for group in groups if group & members]
        groups = [group for group in groups if not group & members]
        groups.append(members.union(*overlapping))
    return sorted(sorted(group) for group in groups)


def _members_among(authors: Table, committee: Sequence[Table]) -> Table:
    """Return the authors who are members by their person number, whatever address they gave."""
    members = _members_by_person_number(committee)
    numbers = authors.texts_under("person")
    by_row = [members.get(number, []) for number in numbers[0].cells()] if numbers else []
    return replace(authors, role="authors (person #)", spare=()).spread("author", by_row)


def as_import(pairs: Iterable[IdPair]) -> str:
    """Return pairs as EasyChair imports them: the member first."""
    return csv_text((reviewer, paper) for paper, reviewer in pairs)
