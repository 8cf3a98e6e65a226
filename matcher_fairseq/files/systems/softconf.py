"""Softconf's (START's) spreadsheets, and its import."""

import re
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from ...errors import InputError
from ..roster.members import TRACKS
from ..tables.layouts import BIDS, CONSTRAINTS, MAXIMUMS, PAPERS, REVIEWERS
from ..tables.names import escaped
from ..tables.table import Ids, Table
from .export import Export, Folder

BY_USERNAME = REVIEWERS._replace(names={"reviewer": "username"})


def read_folder(folder: Folder) -> Export:
    submissions = folder.tables(".*submissioninformation", PAPERS)
    profiles = folder.tables(".*profileinformation", BY_USERNAME)
    bids = folder.tables(".*bidinformation", BIDS)
    if not (bids or (submissions and profiles)):
        raise folder.lacks("Bid_Information.csv")
    folder.warn_if_none(bids, "Bid_Information.csv, so only authors are in conflict")
    folder.warn_if_none(submissions, "Submission_Information.csv, so no author is known")
    tracks = {
        t for table in submissions for cells in table.spare_named(TRACKS) for t in cells.names
    }
    return Export(
        folder.members("paper", submissions),
        folder.members("reviewer", [_committee(table, tracks - {""}) for table in profiles]),
        bids,
        folder.tables("conflicts?", CONSTRAINTS),
        folder.tables(".*quotas?", MAXIMUMS),
    )


def _committee(people: Table, tracks: set[str]) -> Table:
    """Those whose roles include `committee`, `committee:TRACK` or a track's name."""
    for roles in people.spare_named("roles"):
        found = [_tracks_in(cell, tracks) for cell in roles.texts()]
        people.spare = [*people.spare, ("track", Ids.of(own or "" for own in found))]
        return people.take(np.flatnonzero([own is not None for own in found]))
    return people


def _tracks_in(roles: str, tracks: set[str]) -> str | None:
    """With semicolons between them. Empty for a reviewer of any track; None for no reviewer."""
    found = []
    for track in sorted(tracks, key=len, reverse=True):  # a track's name may hold a separator
        role = rf"(?i)(^|[;,]|committee:)\s*{re.escape(track)}\s*(?=$|[;,:]|\scommittee|\sauthor)"
        roles, count = re.subn(role, ";", roles)
        found += [track] * bool(count)
    found += re.findall(r"(?i)committee:\s*([^;,:]+)", roles)
    return ";".join(found) if found or "committee" in roles.lower() else None


def check_id(name: str) -> None:
    if re.search(r'[:,;|"\t\n]', name):
        raise InputError(f"Softconf's import, `id:user:user`, cannot hold the id {name!r}.")


def as_import(pairs: Iterable[tuple[str, str]]) -> str:
    return "".join(
        ":".join([escaped(paper), *(reviewer for _, reviewer in own)]) + "\n"
        for paper, own in groupby(pairs, key=lambda pair: pair[0])
    )
