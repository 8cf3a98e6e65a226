"""What a header suggests about its column, whether or not a layout reads that column."""

import re
from collections.abc import Collection
from enum import Enum


class Hint(Enum):
    """Each value is a pattern that is searched for in a header's plain name."""

    BID = "^bid$"
    PREFERENCE = "^pref(erence)?$"  # a bid on an open scale, on which a blank is 0
    CONFLICT_TYPE = "^conflicttype$"  # a row is a conflict even if its type is blank
    EMAIL = "^email$"
    TITLE = "title"
    PROSE = "title|abstract|keyword|topic|subject|area|name|track"  # may say "conflict" idly
    DESCRIPTION = "title|abstract|keyword|^topic|name|initial|country|webpage|subject|role"
    ABOUT_CONFLICTS = "conflict|constraint|^coi(?!n)|cois?$"
    ABOUT_AUTHORS = "^(?!.*review).*(author|writer|applicant|proposer|submitter|investigator)"
    ABOUT_CO_AUTHORS = "coauthor|collaborator|keepapart"
    ABOUT_REVIEWERS = r"^(r|rev|reviewer|referee|user|member)\w?\d*$|second|third|tertiary|2nd|3rd"


def hints_in(names: Collection[str]) -> frozenset[Hint]:
    """Return the hints in any of the plain names that a column goes by."""
    found = set()
    for hint in Hint:
        if any(re.search(hint.value, name) for name in names):
            found.add(hint)
    return frozenset(found)
