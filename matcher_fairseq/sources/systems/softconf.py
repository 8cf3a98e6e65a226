"""Softconf's (START's) spreadsheets, and its import."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from ...conference.reviews import IdPair
from ...errors import refusal
from ...messages.kinds import BadFile
from ...spelling import escaped, plain_name
from ..tables.formats import Row
from ..tables.formats.sheets import is_xml
from ..tables.headers import columns, layouts
from ..tables.headers.layouts import BidScale, Layout, Likelihood
from ..tables.headers.request import Dialect
from ..tables.table import Table, TextColumn, Texts
from ..tables.words import BARRED
from .export import Export, Folder, without_tallies

BID_SCORES = {"1": 1, "2": 0.5, "3": -1, "4": BARRED}
BID_WORDS = {"1": "yes", "2": "maybe", "3": "no"}

SUBMISSIONS = without_tallies(layouts.PAPERS)
PROFILES = without_tallies(layouts.REVIEWERS.with_id_under("username")).with_columns(columns.ROLE)


def read_folder(folder: Folder) -> Export:
    """Read the submissions, profiles and bids, and any conflicts and quotas."""
    submissions = folder.tables(".*submissioninformation", SUBMISSIONS)
    profiles = folder.tables(".*profileinformation", PROFILES)
    bids = folder.tables(".*bidinformation", layouts.BIDS)
    if not (bids or (submissions and profiles)):
        raise folder.lacks("Bid_Information.csv")
    folder.warn_if_none(bids, "Bid_Information.csv, so only authors are in conflict")
    folder.warn_if_none(submissions, "Submission_Information.csv, so no author is known")

    tracks: set[str] = set()
    for table in submissions:
        tracks.update(name for cells in table.texts_under("track") for name in cells.names if name)
    return Export(
        papers=folder.members("paper", submissions),
        reviewers=folder.members("reviewer", [_committee(table, tracks) for table in profiles]),
        bids=bids,
        conflicts=folder.tables("conflicts?", layouts.CONSTRAINTS),
        quotas=folder.tables(".*quotas?", layouts.MAXIMUMS),
    )


def _committee(people: Table, tracks: Collection[str]) -> Table:
    """Return those whose roles include `committee`, `committee:TRACK` or a track's name."""
    if "role" not in people.details:
        return people
    (roles,) = people.details["role"]
    found = [_tracks_in(cell, tracks) for cell in roles.cells.cells()]
    from_roles = TextColumn(f"tracks in {roles.header}", Texts.of(own or "" for own in found))
    details = {**people.details, "track": [*people.details.get("track", ()), from_roles]}
    is_reviewer = np.array([own is not None for own in found], np.bool_)
    return replace(people, details=details).only(is_reviewer)


def _tracks_in(roles: str, tracks: Collection[str]) -> str | None:
    """Return the tracks in a cell of roles, with semicolons between them.

    That is "" for a reviewer of any track, and None for someone who is no reviewer.
    """
    found = []
    for track in sorted(tracks, key=len, reverse=True):  # a track's name may hold a separator
        role = rf"(?i)(^|[;,]|committee:)\s*{re.escape(track)}\s*(?=$|[;,:]|\scommittee|\sauthor)"
        roles, count = re.subn(role, ";", roles)
        if count:
            found.append(track)
    found += re.findall(r"(?i)committee:\s*([^;,:]+)", roles)
    if found or "committee" in roles.lower():
        return ";".join(found)
    return None


def _adapt(layout: Layout, path: Path, names: Collection[str]) -> Layout:
    """Say how likely a file's bids are to be Softconf's numbers."""
    if not layout.is_of_pairs:
        return layout
    has_submissions = any("submissionid" in name for name in names)
    has_usernames = any("username" in name for name in names)
    if "bidinformation" in plain_name(path.name) or (has_submissions and has_usernames):
        likelihood = Likelihood.CERTAIN
    else:
        likelihood = Likelihood.LIKELY if has_submissions else Likelihood.POSSIBLE
    return replace(layout, bid_scale=BidScale("Softconf", BID_SCORES, BID_WORDS, likelihood))


def _rows_between_colons(_path: Path, data: bytes, layout: Layout) -> list[Row]:
    """Return the pairs in lines of `id:user:user`, if this is an assignment in that form."""
    if layout.role != layouts.ASSIGNMENT.role or is_xml(data):
        return []
    lines = [line.strip(' \t,;"') for line in data.decode().split("\n")]
    if not any(":" in line for line in lines) or any(re.search(r"[,;|\t]", line) for line in lines):
        return []
    rows = [Row(0, ["paper", "reviewer"])]
    for number, line in enumerate(lines, 1):
        paper, *users = line.split(":")
        rows += [Row(number, [paper, user]) for user in users if user.strip()]
    return rows


DIALECT = Dialect("Softconf", adapt=_adapt, rows_in=_rows_between_colons)


def check_id(name: str) -> None:
    """Refuse an id that the import's lines cannot hold."""
    if re.search(r'[:,;|"\t\n]', name):
        text = f"Softconf's import, `id:user:user`, cannot hold the id {name!r}."
        raise refusal(BadFile.ID_DOES_NOT_FIT_FORMAT, text, id=name)


def as_import(pairs: Iterable[IdPair]) -> str:
    """Return pairs, which come paper by paper, as lines of `id:user:user`."""
    lines = []
    for paper, own in groupby(pairs, key=lambda pair: pair[0]):
        reviewers = [reviewer for _, reviewer in own]
        lines.append(":".join([escaped(paper), *reviewers]) + "\n")
    return "".join(lines)
