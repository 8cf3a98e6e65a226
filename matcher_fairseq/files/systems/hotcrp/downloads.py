"""Reads HotCRP's downloads."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from ...kinds import AboutFile, BadFile, doubt, refusal
from ...roster.members import Members
from ...tables.formats.decoding import read_bytes
from ...tables.headers import columns, layouts
from ...tables.headers.layouts import Layout, Warn
from ...tables.headers.request import Dialect
from ...tables.reviews import KnownReviews, Tally
from ...tables.table import Table
from ..export import Export, Folder, without_tallies
from .actions import apply_actions

ON_THE_COMMITTEE = re.compile(r"\b(pc|chair)\b", re.IGNORECASE)
UNLISTED = re.compile(
    r"\bunlisted ?pc\b", re.IGNORECASE
)  # HotCRP's own assigner gives them nothing
ROLE = re.compile(r"\b(?:pc|chair|sysadmin|unlisted ?pc)\b", re.IGNORECASE)
TALLY = re.compile(r"(\d+)(?:/(\d+))?")  # written, and assigned if that differs


def _with_tallies(papers: Table, _warn: Warn) -> Table:
    """Return data.csv with what it shows of the reviews.

    A paper that is hidden from the chair has no tally, and the chair's conflict.
    """
    ids = papers.ids["paper"].cells()
    tallies = {}
    hidden = set()
    for cells in papers.texts_under("reviews_done"):
        for paper, cell in zip(ids, cells.cells(), strict=True):
            if numbers := TALLY.fullmatch(cell):
                tallies[paper] = Tally(int(numbers[1]), int(numbers[2] or numbers[1]))
            elif not cell:
                hidden.add(paper)
    hidden &= _conflicts_of_chair([papers])
    return replace(papers, reviews=KnownReviews(tallies=tallies, hidden_papers=frozenset(hidden)))


def _with_tallies_announced(papers: Table, warn: Warn) -> Table:
    """As `_with_tallies`, for a file that only looks like data.csv."""
    for column in papers.details.get("reviews_done", ()):
        text = (
            f"{papers.path} looks like HotCRP's, so {column.header!r} counts the reviews so far. "
            "If it is each paper's demand, give --columns demand=NAME."
        )
        warn(doubt(AboutFile.UNREAD_COLUMNS, text, path=papers.path, headers=[column.header]))
    return _with_tallies(papers, warn)


def _conflicts_of_chair(lists: Sequence[Table]) -> set[str]:
    """Return the papers with which whoever downloaded these lists is in conflict."""
    papers = set()
    for table in lists:
        for cells in table.texts_under("own_review"):
            is_conflict = cells.where(lambda cell: re.search("conflict|author", cell.lower()))
            papers.update(table.only(is_conflict).ids["paper"].names)
    return papers


DATA = replace(without_tallies(layouts.PAPERS), finish=_with_tallies).with_columns(
    columns.REVIEWS_DONE, columns.OWN_REVIEW
)
PC_INFO = without_tallies(layouts.REVIEWERS.with_id_under("email")).with_columns(columns.ROLE)
PC_CONFLICTS = replace(  # every row is one, whatever its type
    layouts.CONSTRAINTS,
    by_position=(columns.PAPER, columns.REVIEWER),
    last_is_optional=False,
    by_header=(),
)
WRITTEN = Layout("written", (columns.PAPER, columns.REVIEWER))


def _with_roles_apart(people: Table, _warn: Warn) -> Table:
    """Return pcinfo.csv with `chair pc` as two values. In other lists, `Senior PC` is one."""
    all_columns = []
    for column in people.all_columns:
        has_other_words = any(ROLE.sub("", cell).strip() for cell in column.cells.names)
        if not has_other_words:
            cells = column.cells.rewritten(lambda cell: ";".join(ROLE.findall(cell)))
            column = column._replace(cells=cells)
        all_columns.append(column)
    return replace(people, all_columns=all_columns)


def _adapt(layout: Layout, _path: Path, names: Collection[str]) -> Layout:
    """Know HotCRP's rows of actions, its roles and its data.csv, after whatever flag."""
    if layout.role == layouts.REVIEWERS.role and "roles" in names:
        return replace(layout, finish=_with_roles_apart)
    if layout.role in (layouts.ASSIGNMENT.role, layouts.CONSTRAINTS.role) and "action" in names:
        return replace(layout, finish=apply_actions).with_columns(columns.ACTION, columns.ROUND)
    is_data = {"title", "status", "# reviews"} <= set(names) or "reviewsdone" in names
    if layout.role == layouts.PAPERS.role and is_data and not layout.has("reviews_done"):
        return replace(DATA, finish=_with_tallies_announced)
    return layout


DIALECT = Dialect("HotCRP", adapt=_adapt)


def read_folder(folder: Folder) -> Export:
    """Read the committee, the papers, the preferences and conflicts, and the reviews so far."""
    everyones_bids = folder.tables(".*allprefs", layouts.BIDS)
    own_bids = folder.tables(".*revprefs.*", layouts.BIDS)
    people = folder.tables(".*pcinfo", PC_INFO)
    if not (everyones_bids or own_bids or people):
        raise folder.lacks("allprefs.csv or pcinfo.csv")
    folder.warn_if_none(people, "pcinfo.csv, so members without a preference are left out")

    conflicts = folder.tables(".*pcconflicts", PC_CONFLICTS)
    folder.warn_if_none(conflicts, "pcconflicts.csv, so conflicts come only from the preferences")
    if everyones_bids:
        conflicts += folder.only_conflicts_of(own_bids, "allprefs.csv")
    authors = folder.tables(".*authors", layouts.AUTHORS)
    data = folder.tables(".*(data|papers)", DATA)
    folder.warn_if_none(data, "data.csv, so a paper that is hidden from you may go unnoticed")
    _refuse_differing_copies(data, "paper")
    _refuse_differing_copies(people, "reviewer")
    papers = folder.members("paper", data)
    of_papers = KnownReviews(
        hidden_papers=_hidden_from_authors(data, authors),
        live_papers=frozenset(papers.ids if papers else ()),
    )
    return Export(
        papers=papers,
        reviewers=_committee(people, folder),
        bids=everyones_bids or own_bids,
        conflicts=[*conflicts, *authors],
        topics=folder.topics(".*topics", layouts.PAPER_TOPICS),
        mentions=[*conflicts, *authors],
        reviews=_reviews_in(folder).joined(of_papers),
    )


def _refuse_differing_copies(tables: Sequence[Table], noun: str) -> None:
    """Refuse two downloads of one kind that overlap and differ, as an old and a new one do."""
    for one, other in combinations(tables, 2):
        overlap = set(one.ids[noun].names).intersection(other.ids[noun].names)
        if overlap and read_bytes(one.path) != read_bytes(other.path):
            text = (
                f"{one.path} and {other.path} both have the {noun} {min(overlap)}, and differ. "
                "Keep only the newer download in the folder."
            )
            raise refusal(BadFile.CONTRADICTION, text, path=other.path)


def _committee(people: Sequence[Table], folder: Folder) -> Members | None:
    """Return the members, without those who only administer. The unlisted ones are reserves."""
    tables = []
    unlisted = set()
    for table in people:
        for roles in table.texts_under("role"):
            is_listed = roles.where(ON_THE_COMMITTEE.search)
            is_unlisted = roles.where(UNLISTED.search)
            unlisted.update(table.only(is_unlisted).ids["reviewer"].names)
            if is_listed.any():
                table = table.only(is_listed | is_unlisted)
        tables.append(table)
    members = folder.members("reviewer", tables)
    return None if members is None else replace(members, reserves=frozenset(unlisted))


def _reviews_in(folder: Folder) -> KnownReviews:
    """Return the reviews that are assigned, and those that the downloads of reviews list."""
    reviews = KnownReviews()
    assigned = folder.tables(".*pcassignments", layouts.ASSIGNMENT, may_be_empty=True)
    _refuse_differing_copies(assigned, "paper")
    for table in assigned:
        reviews = reviews.joined(table.reviews)
    # The header decides, as a chair's own file of scores may have the same name.
    names = ".*(reviews|scores)"
    header = r"\breview\W+reviewername|reviewername\W+review\b"
    for table in folder.tables(names, WRITTEN, with_header=header, may_be_empty=True):
        pairs = zip(table.ids["paper"].cells(), table.ids["reviewer"].cells(), strict=True)
        reviews = reviews.joined(KnownReviews(named_as_written=frozenset(pairs)))
    return reviews


def _hidden_from_authors(data: Sequence[Table], authors: Sequence[Table]) -> frozenset[str]:
    """Return the chair's own conflicts whose authors the downloads leave out."""
    if not authors:
        return frozenset()
    with_authors = {paper for table in authors for paper in table.ids["paper"].names}
    return frozenset(_conflicts_of_chair(data) - with_authors)
