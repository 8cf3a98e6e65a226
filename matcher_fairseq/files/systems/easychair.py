"""EasyChair's two exports (the short files and the conference data), and its import."""

from collections.abc import Iterable

import numpy as np

from ..roster.members import Members
from ..roster.orientation import check_fit
from ..tables.csv_text import csv_text
from ..tables.layouts import AUTHORS, BIDS, CONSTRAINTS, PAPERS, REVIEWERS
from ..tables.names import Names
from ..tables.table import Ids, Table
from .export import Export, Folder

THEIR_BIDS = BIDS._replace(columns=("reviewer", "paper", "score"))
THEIR_CONFLICTS = CONSTRAINTS._replace(columns=("reviewer", "paper", "constraint"))
COMMITTEE = REVIEWERS._replace(names={"reviewer": f"# {REVIEWERS.names['reviewer']}"})


def read_folder(folder: Folder) -> Export:
    committee = folder.tables("committee|reviewers?", COMMITTEE)
    if not committee:
        raise folder.lacks("reviewer.csv or committee.csv")
    long, short = folder.tables("bidding", THEIR_BIDS), folder.tables("bids?", THEIR_BIDS)
    conflicts = folder.tables("conflicts?", THEIR_CONFLICTS)
    folder.warn_if_none([*conflicts, *long], "conflict.csv, so no declared conflict is known")
    # Both exports may be there, with the same bids.
    conflicts += [table.attached for table in short if long and table.attached is not None]
    for authors in folder.tables("authors?", AUTHORS):
        conflicts += [authors, *(_by_person_number(authors, table) for table in committee)]
    papers = folder.members("paper", folder.tables("submissions?", PAPERS))
    if papers and any(table.person == "author" for table in conflicts):
        papers.conflicts = []  # its authors are only names
    mentions = [*folder.tables("submissiontopics?", PAPERS), *conflicts]
    folder.files("reviewertopics?")
    reviewers = Members("reviewer", committee, folder.reader)
    for table in (table for table in (*short, *conflicts) if table.first_row):
        check_fit(table, "reviewer", Names(reviewers.ids, reviewers.aliases))
    return Export(papers, reviewers, long or short, conflicts, mentions=mentions)


def _by_person_number(authors: Table, committee: Table) -> Table:
    """A member may have signed a paper with another address."""
    persons, theirs = committee.spare_named("person"), authors.spare_named("person")
    members: dict[str, list[str]] = {}
    for row in range(len(committee) if persons and theirs else 0):
        members.setdefault(persons[0].at(row), []).append(committee.ids("reviewer").at(row))
    numbers = theirs[0].texts() if theirs else []
    pairs = [(row, m) for row, n in enumerate(numbers) if n for m in members.get(n, ())]
    table = authors.take(np.array([row for row, _ in pairs], np.intp))
    table.columns["author"], table.spare = Ids.of(member for _, member in pairs), []
    table.role = "authors (person #)"
    return table


def as_import(pairs: Iterable[tuple[str, str]]) -> str:
    return csv_text((reviewer, paper) for paper, reviewer in pairs)
