"""Microsoft CMT's exports, and its XML import."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...assignment import Assignment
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


def as_import(assignment: Assignment) -> str:
    problem, root = assignment.problem, Element("assignments")
    for paper, reviewers in zip(problem.papers, assignment.reviewers, strict=True):
        if reviewers:
            submission = SubElement(root, "submission", submissionId=paper)
            for reviewer in reviewers:
                SubElement(submission, "user", email=problem.reviewers[reviewer])
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, "unicode")}\n'
