"""Reads HotCRP's downloads. Its rows of `paper,action,email` act from top to bottom."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...conference.reviews import HeldReview, KnownReviews, ReviewRole, Tally
from ...errors import refusal
from ...messages.kinds import AboutFile, BadFile
from ...messages.logs import Notices
from ...spelling import loosely, plain_name
from ..lists import Members
from ..tables import Files
from ..tables.headers import columns, layouts
from ..tables.headers.layouts import CONSTRAINTS, Layout
from ..tables.headers.request import Dialect
from ..tables.table import Table
from ..tables.words import CLEARED, mentions_conflict
from .export import Export, Folder, without_tallies

ASSIGNING = ("primary", "secondary", "optional", "external", "meta", "review", "pcreview")
CLEARING = ("clearreview", "noreview", "unassignreview", "clearprimary", "clearsecondary")
DOWNLOADED = ("primaryreview", "secondaryreview", "pcreview", "metareview", "externalreview")
NO_ACTION = "none"  # stands for a paper that the chair may not see
EVERYONE = ("", "#pc", "pc", "any", "all")
MANY_PAPERS = re.compile(r"all|#\d+|\d+-\d+")


class ActionRow(NamedTuple):
    """One row, with its words in the form in which they are compared."""

    number: int  # its index in the table
    action: str
    paper: str
    person: str


@dataclass
class _Standing:
    """What the rows so far leave standing, each by the index of its row."""

    reviews: dict[str, dict[str, int]] = field(default_factory=dict)  # by paper, then by person
    conflicts: dict[tuple[str, str], int] = field(default_factory=dict)
    hidden: list[int] = field(default_factory=list)

    def clear_reviews(self, row: ActionRow) -> None:
        """Remove the reviews that a row names."""
        papers = list(self.reviews) if row.paper == "all" else [row.paper]
        for reviews in (self.reviews.get(paper, {}) for paper in papers):
            if row.person in EVERYONE:
                reviews.clear()
            else:
                reviews.pop(row.person, None)


ON_THE_COMMITTEE = re.compile(r"\b(pc|chair)\b", re.IGNORECASE)
UNLISTED = re.compile(
    r"\bunlisted ?pc\b", re.IGNORECASE
)  # HotCRP's own assigner gives them nothing
ROLE = re.compile(r"\b(?:pc|chair|sysadmin|unlisted ?pc)\b", re.IGNORECASE)
TALLY = re.compile(r"(\d+)(?:/(\d+))?")  # written, and assigned if that differs


def _with_tallies(papers: Table, _notices: Notices) -> Table:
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


def _with_tallies_announced(papers: Table, notices: Notices) -> Table:
    """As `_with_tallies`, for a file that only looks like data.csv."""
    for column in papers.details.get("reviews_done", ()):
        text = (
            f"{papers.path} looks like HotCRP's, so {column.header!r} counts the reviews so far. "
            "If it is each paper's demand, give --columns demand=NAME."
        )
        notices.warn(AboutFile.UNREAD_COLUMNS, text, path=papers.path, headers=[column.header])
    return _with_tallies(papers, notices)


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


def _with_roles_apart(people: Table, _notices: Notices) -> Table:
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
    _refuse_differing_copies(data, "paper", folder.reader.files)
    _refuse_differing_copies(people, "reviewer", folder.reader.files)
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


def _refuse_differing_copies(tables: Sequence[Table], noun: str, files: Files) -> None:
    """Refuse two downloads of one kind that overlap and differ, as an old and a new one do."""
    for one, other in combinations(tables, 2):
        overlap = set(one.ids[noun].names).intersection(other.ids[noun].names)
        if overlap and files.content(one.path) != files.content(other.path):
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
    _refuse_differing_copies(assigned, "paper", folder.reader.files)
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


def apply_actions(table: Table, notices: Notices) -> Table:
    """Return the table of the reviews that stand and may fill a seat, with the conflicts apart."""
    if "action" not in table.details:
        return table
    standing = _Standing()
    for row in _rows_of(table):
        _apply(row, standing, table)

    rows = sorted(index for reviews in standing.reviews.values() for index in reviews.values())
    held = {_pair_at(table, index): _review_at(table, index) for index in rows}
    hidden = frozenset(table.ids["paper"].at(index) for index in standing.hidden)
    seated = [index for index in rows if held[_pair_at(table, index)].role is not ReviewRole.META]
    if table.role == CONSTRAINTS.role and seated:
        text = f"{table.path} also assigns reviews; to hold on to them, give it to --keep as well."
        notices.warn(AboutFile.REVIEWS_NOT_KEPT, text, path=table.path)

    barred = table.take(np.array(sorted(standing.conflicts.values()), np.intp))
    return replace(
        table.take(np.array(seated, np.intp)),
        conflicts=barred.conflicts_at(np.ones(len(barred), np.bool_)),
        reviews=KnownReviews(held=held, hidden_papers=hidden),
    )


def _rows_of(table: Table) -> list[ActionRow]:
    (actions,) = table.texts_under("action")
    cells = zip(
        actions.rewritten(plain_name).cells(),
        table.ids["paper"].rewritten(loosely).cells(),
        table.ids["reviewer"].rewritten(loosely).cells(),
        strict=True,
    )
    return [ActionRow(index, *row) for index, row in enumerate(cells)]


def _apply(row: ActionRow, standing: _Standing, table: Table) -> None:
    if row.action in CLEARED:
        standing.conflicts.pop((row.paper, row.person), None)
    elif row.action in CLEARING:
        standing.clear_reviews(row)
    elif row.action == NO_ACTION:
        if not row.person:
            standing.hidden.append(row.number)
    elif not row.person:
        raise table.lines.error(row.number, BadFile.EMPTY_CELL, "the reviewer is empty")
    elif row.action.startswith(ASSIGNING) and not mentions_conflict(row.action):
        standing.reviews.setdefault(row.paper, {})[row.person] = row.number
    elif MANY_PAPERS.fullmatch(row.paper) or row.person in EVERYONE:
        cause = "this names many papers or people at once; give each a row"
        raise table.lines.error(row.number, BadFile.BAD_VALUE, cause)
    elif table.role == CONSTRAINTS.role or mentions_conflict(row.action):
        standing.conflicts[row.paper, row.person] = row.number
    else:
        cause = f"the action {row.action!r} assigns no review; remove the row"
        raise table.lines.error(row.number, BadFile.BAD_VALUE, cause)


def _pair_at(table: Table, index: int) -> tuple[str, str]:
    return table.ids["paper"].at(index), table.ids["reviewer"].at(index)


def _review_at(table: Table, index: int) -> HeldReview:
    action = plain_name(table.texts_under("action")[0].at(index))
    rounds = table.texts_under("round")
    if action.startswith("meta"):
        role = ReviewRole.META
    elif action.startswith("external"):
        role = ReviewRole.EXTERNAL
    else:
        role = ReviewRole.ORDINARY
    return HeldReview(
        role=role,
        action=action,
        round=rounds[0].at(index) if rounds else "",
        is_downloaded=action in DOWNLOADED,
    )
