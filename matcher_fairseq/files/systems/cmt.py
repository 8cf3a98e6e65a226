"""Microsoft CMT's exports, and its XML import."""

import re
from collections.abc import Iterable
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...errors import InputError
from ..tables.layouts import BIDS, CONSTRAINTS, MAXIMUMS, PAPERS, REVIEWERS
from .export import Export, Folder

BY_EMAIL = REVIEWERS._replace(names={"reviewer": "email"})


def read_folder(folder: Folder) -> Export:
    papers = folder.members("paper", folder.tables("papers|submissions", PAPERS))
    reviewers = folder.members("reviewer", folder.tables("reviewers", BY_EMAIL))
    if papers is None or reviewers is None:
        raise folder.lacks("Reviewers.txt" if papers else "Papers.xls or Papers.txt")
    conflicts = folder.tables("(reviewer)?conflicts", CONSTRAINTS)
    folder.warn_if_none(conflicts, "ReviewerConflicts.txt, so only authors are in conflict")
    bids, quotas = folder.tables(".*bids?", BIDS), folder.tables(".*quotas?", MAXIMUMS)
    return Export(papers, reviewers, bids, conflicts, quotas)


def check_id(name: str) -> None:
    if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", name):
        raise InputError(f"XML, and so CMT's import, cannot hold the id {name!r}.")


def as_import(pairs: Iterable[tuple[str, str]]) -> str:
    root = Element("assignments")
    for paper, own in groupby(pairs, key=lambda pair: pair[0]):
        submission = SubElement(root, "submission", submissionId=paper)
        for _, reviewer in own:
            SubElement(submission, "user", email=reviewer)
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, "unicode")}\n'
