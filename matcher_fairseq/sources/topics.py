"""Finds the papers' and the reviewers' topics, and how much each counts for its owner."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..errors import InputError
from ..messages.kinds import AboutFile, BadFile
from ..spelling import as_number, in_plain_letters, is_blank, trimmed
from .given import Given
from .roster import Roster
from .roster.cell_lists import BETWEEN_ENTRIES, entries_in
from .tables.table import Table, TextColumn

Topics = dict[str, dict[str, float]]  # by id and then by topic, a weight from -1 to 1

PRIMARY = 1.0
# The weight of any other listed topic, in a list that marks primary ones. Raising it makes the
# primary ones matter less.
SECONDARY = 0.5
HIGHEST_INTEREST = 2  # in a column for one topic; its negative is the lowest

COLUMN_OF_INTEREST = re.compile(r"topic\s*:\s*(\S.*)", re.IGNORECASE | re.DOTALL)
NO_TOPIC = ("", "none", "na")


class Mention(NamedTuple):
    """One topic of one paper or reviewer, or with `may_be_several` a list with commas."""

    owner: str
    topic: str
    weight: float
    may_be_several: bool = False


def topics_in(given: Given, roster: Roster, *, are_needed: bool) -> tuple[Topics, Topics]:
    """Return the papers' topics and the reviewers', in one spelling.

    Raises:
        InputError: If they `are_needed`, and a cell under "topic: NAME" is no interest.
    """
    of_papers = list(_mentions("paper", given, roster))
    of_reviewers = list(_mentions("reviewer", given, roster))
    try:
        of_reviewers += list(_interests(given, roster))
    except InputError as error:
        if are_needed:
            raise
        text = f"{error.notice.text} The interests in such columns are left out."
        roster.notices.warn(AboutFile.UNREAD_COLUMNS, text)
    for table in given.topics if are_needed else ():
        roster.indices(table, table.first_column)  # for its warning of unknown ids

    whole = _whole_topics([*of_papers, *of_reviewers])
    spellings: dict[str, str] = {}
    return _gathered(of_papers, whole, spellings), _gathered(of_reviewers, whole, spellings)


def _key(topic: str) -> str:
    """Return a topic without case, accents, spaces or punctuation. C++ and C# stay apart."""
    return re.sub(r"[^\w+#]|_", "", in_plain_letters(topic))


def _whole_topics(mentions: Collection[Mention]) -> set[str]:
    """Return the keys of the topics that are surely one, even if they have a comma."""
    return set(map(_key, {mention.topic for mention in mentions if not mention.may_be_several}))


def _gathered(mentions: list[Mention], whole: set[str], spellings: dict[str, str]) -> Topics:
    """Return each owner's topics, at their strongest weights. New spellings join `spellings`."""
    parts = {text: _topics_in(text, whole, spellings) for text in _distinct_texts(mentions)}
    topics: Topics = {}
    for mention in mentions:
        for topic in parts[mention.topic]:
            own = topics.setdefault(mention.owner, {})
            own[topic] = max(own.get(topic, 0.0), mention.weight, key=abs)
    return topics


def _distinct_texts(mentions: list[Mention]) -> list[str]:
    return list(dict.fromkeys(mention.topic for mention in mentions))


def _topics_in(text: str, whole: set[str], spellings: dict[str, str]) -> list[str]:
    parts = [text] if _key(text) in whole else text.split(",")
    topics = []
    for part in parts:
        if (key := _key(part)) not in NO_TOPIC:
            topics.append(spellings.setdefault(key, trimmed(part).strip("*")))
    return topics


def _mentions(noun: str, given: Given, roster: Roster) -> Iterator[Mention]:
    """Yield the topics in one side's lists, and in an export's rows of single topics."""
    for table in given.lists(noun):
        primary = table.details.get("primary_topic", ())
        for column in primary:
            for mention in _listed(table, column, PRIMARY, roster):
                yield mention._replace(may_be_several=False)
        for column in table.details.get("topic", ()):
            yield from _listed(table, column, SECONDARY if primary else PRIMARY, roster)
    for table in given.topics:
        if noun in table.ids:
            for name, topic in table.filled_cells("topic"):
                yield Mention(roster.spelling(name, noun), topic, PRIMARY)


def _listed(table: Table, column: TextColumn, weight: float, roster: Roster) -> Iterator[Mention]:
    """Yield the topics in a column. Commas separate none in a cell that has other separators."""
    (noun,) = table.ids
    for name, cell in zip(table.ids[noun].cells(), column.cells.cells(), strict=True):
        entries = entries_in(cell)
        is_whole = len(entries) > 1 or BETWEEN_ENTRIES.search(cell) is not None
        for topic in entries:
            owner = roster.spelling(name, noun)
            yield Mention(owner, topic, weight, may_be_several=not is_whole)


def _interests(given: Given, roster: Roster) -> Iterator[Mention]:
    """Yield the reviewers' interests that are not 0, from the columns headed "topic: NAME"."""
    for table in given.lists("reviewer"):
        for column in table.all_columns:
            if header := COLUMN_OF_INTEREST.fullmatch(column.header.strip()):
                _check_interests(table, column)
                ids = table.ids["reviewer"].cells()
                for name, cell in zip(ids, column.cells.cells(), strict=True):
                    if interest := as_number(cell):
                        owner = roster.spelling(name, "reviewer")
                        yield Mention(owner, header[1], interest / HIGHEST_INTEREST)


def _check_interests(table: Table, column: TextColumn) -> None:
    def is_faulty(cell: str) -> bool:
        interest = 0 if is_blank(cell) else as_number(cell)
        return interest is None or abs(interest) > HIGHEST_INTEREST

    table.lines.refuse(
        column.cells.where(is_faulty),
        BadFile.BAD_VALUE,
        lambda row: (
            f"{column.cells.at(row)!r} under {column.header!r} is no interest from "
            f"-{HIGHEST_INTEREST} to {HIGHEST_INTEREST}"
        ),
    )
