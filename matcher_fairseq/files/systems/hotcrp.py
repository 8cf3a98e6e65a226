"""HotCRP's downloads, and its bulk assignment form."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ...assignment.changes import Change
from ..tables.csv_text import csv_text
from ..tables.layouts import AUTHORS, BIDS, CONSTRAINTS, PAPERS, REVIEWERS
from ..tables.table import Table
from .export import Export, Folder

HEADER = ("paper", "action", "email")
BY_EMAIL = REVIEWERS._replace(names={"reviewer": "email"})
EVERY_ROW = CONSTRAINTS._replace(columns=("paper", "reviewer"), last_is_optional=False, extras=())


def read_folder(folder: Folder) -> Export:
    everyones, own = folder.tables(".*allprefs", BIDS), folder.tables(".*revprefs.*", BIDS)
    committee = [_committee(table) for table in folder.tables(".*pcinfo", BY_EMAIL)]
    if not (everyones or own or committee):
        raise folder.lacks("allprefs.csv or pcinfo.csv")
    folder.warn_if_none(committee, "pcinfo.csv, so members without a preference are left out")
    conflicts = folder.tables(".*pcconflicts", EVERY_ROW)
    folder.warn_if_none(conflicts, "pcconflicts.csv, so conflicts come only from the preferences")
    conflicts += [table.attached for table in own if everyones and table.attached is not None]
    conflicts += folder.tables(".*authors", AUTHORS)
    papers = folder.members("paper", folder.tables(".*(data|papers)", PAPERS))
    reviewers = folder.members("reviewer", committee)
    return Export(papers, reviewers, everyones or own, conflicts, mentions=conflicts)


def _committee(people: Table) -> Table:
    """Without those who only administer."""
    for roles in people.spare_named("roles"):
        is_member = roles.where(lambda cell: re.search(r"(?i)\b(pc|chair)\b", cell))
        if is_member.any():
            return people.take(np.flatnonzero(is_member))
    return people


def as_import(pairs: Iterable[tuple[str, str]]) -> str:
    return csv_text([HEADER, *((paper, "primary", reviewer) for paper, reviewer in pairs)])


def changes_as_import(changes: Sequence[Change]) -> str:
    actions = {"remove": "clearreview", "add": "primary"}
    return csv_text([HEADER, *((c.paper, actions[c.action], c.reviewer) for c in changes)])
