"""Makes sure that a header which we do not know becomes no paper, person or pair."""

import re
from collections.abc import Sequence, Set

import numpy as np

from ...conference.names import as_written
from ...messages.kinds import AboutFile, BadFile
from ...messages.logs import Notices
from ...spelling import is_blank, is_number, is_person, plain_name
from ..tables.headers import columns
from ..tables.headers.resolver import columns_to_name
from ..tables.table import Table
from . import Roster

# Whole cells that are headers. Those that are left out are also roles, which a row may well have.
HEADERS = {*columns.USUAL_HEADERS, *columns.TRACKS.headers} - {
    "reviewer",
    "member",
    "pcmember",
    *columns.KINDS_OF_PAPER.split(),
    *columns.KINDS_OF_REVIEWER.split(),
}
# A first cell that ends in one of these words, and has no digit, is a header.
HEADER_ENDING = re.compile(
    "#|ids?|no|nr|num|number|code|key|ref|reference|identifier|names?|title|list|e?mail|address"
    "|papers|submissions|proposals|applications|reviewers|members|committee|authors|judges|people"
)


def check_first_member(table: Table, noun: str, in_pairs: Set[str], notices: Notices) -> None:
    """Refuse a roster's first row if it seems to be a header, or warn if it may be one."""
    first = table.form.first_row
    if not has_only_words(first):
        return
    name = table.ids[noun].at(0)
    if name in in_pairs:
        return

    if _is_worded_as_header(first) or _stands_out(table, noun):
        advice = f"{columns_to_name(first, noun)}; if it is a {noun}, add a header"
        raise table.lines.error(0, BadFile.UNKNOWN_HEADER, f"this seems to be a header; {advice}")
    others = table.ids[noun].take(slice(1, None)).names
    is_among_names = len(others) > 1 and all(map(as_written, others)) and not as_written(name)
    if others and (set(others) <= in_pairs or (noun == "reviewer" and is_among_names)):
        text = (
            f"{table.path} starts with {name!r}, which no other file names. It takes part as a "
            f"{noun}; if it is a header, give --columns {noun}=NAME."
        )
        notices.warn(AboutFile.ROW_MAY_BE_HEADER, text, path=table.path, id=name)


def without_unknown_header(table: Table, roster: Roster) -> Table:
    """Return a table of pairs without a first row that can only be a header.

    Raises:
        InputError: If it has more columns, as the second could then be anything.
    """
    first = table.form.first_row
    if not len(table) or not has_only_words(first):
        return table
    people = table.ids[table.person]
    if roster.knows(table.ids["paper"].at(0), "paper") or roster.knows(people.at(0), "reviewer"):
        return table

    is_second_sure = any(
        not is_number(name) and roster.knows(name, "reviewer") for name in people.names
    )
    # Under the header "conflict", 1 would be a conflict; as a constraint it forces the pair.
    is_value_unsure = "constraint" in table.numbers and (table.numbers["constraint"] >= 0).any()
    if (table.spare and not is_second_sure) or is_value_unsure:
        cause = f"this header is not understood; {columns_to_name(first, table.person)}"
        raise table.lines.error(0, BadFile.UNKNOWN_HEADER, cause)
    is_header = _is_worded_as_header(first[:2]) or _stands_out(table, "paper")
    if "score" in table.numbers or not is_header:
        return table
    return without_first_row(table, roster)


def without_first_row(table: Table, roster: Roster) -> Table:
    """Return a table without its first row, and warn that this is taken for a header."""
    first = ", ".join(table.form.first_row)
    text = f"{table.path} starts with a row that is taken for a header: {first!r:.60}."
    roster.notices.warn(AboutFile.ROW_IS_NOT_DATA, text, path=table.path)
    return table.take(np.arange(1, len(table)))


def has_only_words(first: Sequence[str]) -> bool:
    """Return whether a first row has no number and no address, and so could be a header."""
    return bool(first) and not any(is_number(cell) or is_person(cell) for cell in first)


def _is_worded_as_header(first: Sequence[str]) -> bool:
    is_a_corner = any(plain_name(first[0]) in words for words in columns.CORNERS.values())
    if is_a_corner or HEADERS.intersection(map(plain_name, first)):
        return True
    words = re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][a-z]*|#", first[0].replace("(s)", "s"))
    if not words or _has_digit(first[0]):
        return False
    return HEADER_ENDING.fullmatch(words[-1].lower()) is not None


def _stands_out(table: Table, noun: str) -> bool:
    """Return whether the first row has words where all the others have numbers or addresses."""
    name = table.ids[noun].at(0)
    others = table.ids[noun].take(slice(1, None)).names
    is_enough = len(others) > 1 or (len(others) == 1 and len(table.form.first_row) > 1)
    if is_enough and all(is_number(each) or is_person(each) for each in others):
        return True
    if is_enough and all(map(_has_digit, others)):
        is_phrase_among_codes = " " in name and not any(" " in each for each in others)
        is_username = name.islower() and all(each.islower() for each in others)
        if is_phrase_among_codes or not (_has_digit(name) or is_username):
            return True
    for column in table.spare if len(others) > 1 else ():
        below = [each for each in column.cells.take(slice(1, None)).names if not is_blank(each)]
        are_values = bool(below) and all(is_number(each) or is_person(each) for each in below)
        if are_values and not is_blank(column.cells.at(0)):
            return True
    return False


def _has_digit(text: str) -> bool:
    return any(character.isdecimal() for character in text)
