"""Microsoft CMT's exports, and its XML import."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...conference.reviews import IdPair
from ...errors import refusal
from ...messages.kinds import BadFile
from ..tables.formats import Row
from ..tables.formats.sheets import is_xml, tag_of, xml_events
from ..tables.headers import layouts
from ..tables.headers.layouts import Layout
from ..tables.headers.request import Dialect
from .export import Export, Folder, without_tallies

ROLE_OF_XML = {"assignments": layouts.ASSIGNMENT.role, "conflicts": layouts.CONSTRAINTS.role}
NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _with_conflicts_counted(roster: Layout) -> Layout:
    """Return a roster's layout whose column of conflicts may only say how many there are."""
    return roster.with_columns(replace(roster.column("conflict"), may_be_tally=True))


PAPERS = _with_conflicts_counted(without_tallies(layouts.PAPERS))
REVIEWERS = _with_conflicts_counted(without_tallies(layouts.REVIEWERS.with_id_under("email")))


def read_folder(folder: Folder) -> Export:
    """Read the papers, reviewers and conflicts, and any bids and quotas."""
    papers = folder.members("paper", folder.tables("papers|submissions", PAPERS))
    reviewers = folder.members("reviewer", folder.tables("reviewers", REVIEWERS))
    if papers is None or reviewers is None:
        raise folder.lacks("Reviewers.txt" if papers else "Papers.xls or Papers.txt")
    conflicts = folder.tables("(reviewer)?conflicts", layouts.CONSTRAINTS)
    folder.warn_if_none(conflicts, "ReviewerConflicts.txt, so only authors are in conflict")
    return Export(
        papers=papers,
        reviewers=reviewers,
        bids=folder.tables(".*bids?", layouts.BIDS),
        conflicts=conflicts,
        quotas=folder.tables(".*quotas?", layouts.MAXIMUMS),
    )


def _adapt(layout: Layout, _path: Path, names: Collection[str]) -> Layout:
    """Know CMT's list of papers after `--papers`."""
    if layout is not layouts.PAPERS:
        return layout
    if "primarycontactauthoremail" in names:
        return PAPERS
    return _with_conflicts_counted(layout) if "authoremails" in names else layout


def _rows_in_xml(path: Path, data: bytes, layout: Layout) -> list[Row]:
    """Return the pairs in CMT's XML of assignments or conflicts, if this is that."""
    if not is_xml(data):
        return []
    events = xml_events(path, data)
    _, root = next(events)
    if ROLE_OF_XML.get(tag_of(root)) != layout.role:
        return []

    rows = [Row(0, ["paper", "reviewer"])]
    paper = ""
    for event, element in events:
        given = {name.lower(): value for name, value in element.items()}
        if tag_of(element) == "submission":
            paper = given.get("submissionid", "") if event == "start" else ""
        elif tag_of(element) == "user" and event == "start":
            rows.append(Row(len(rows), [paper, given.get("email", "")]))
        elif event == "start":
            text = f"{path} has <{tag_of(element)}>; expected <submission> and <user>."
            raise refusal(BadFile.MALFORMED, text, path=path)
    return rows


DIALECT = Dialect(
    "CMT",
    bids={"eager": 1, "willing": 0.5, "in a pinch": 0.25, "not entered": 0, "not willing": -1},
    adapt=_adapt,
    rows_in=_rows_in_xml,
)


def check_id(name: str) -> None:
    """Refuse an id that XML cannot hold."""
    if NOT_IN_XML.search(name):
        text = f"XML, and so CMT's import, cannot hold the id {name!r}."
        raise refusal(BadFile.ID_DOES_NOT_FIT_FORMAT, text, id=name)


def as_import(pairs: Iterable[IdPair]) -> str:
    """Return pairs, which come paper by paper, as CMT imports them."""
    root = Element("assignments")
    for paper, own in groupby(pairs, key=lambda pair: pair[0]):
        submission = SubElement(root, "submission", submissionId=paper)
        for _, reviewer in own:
            SubElement(submission, "user", email=reviewer)
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, "unicode")}\n'
