"""A column of the lists, as a flag names it: who has which value, and when two are the same."""

import re
from collections.abc import Iterable, Sequence

from ..errors import refusal
from ..messages.kinds import BadFile
from ..messages.wording import joined, listed
from ..settings.choices import kind_of_column
from ..spelling import as_mark, is_blank, trimmed
from .affiliations import plain_key
from .facts import Facts, ListHeader
from .members import Paper, Person

COLUMNS_LISTED = 40  # in an error; the rest are only counted
NORTH_AMERICA = "NA"  # which as a label is more often that than a blank
_TAGS_WEIGHT = re.compile(r"(?<=\S)#-?[\d.]+$")  # as in ml#2
_BETWEEN_VALUES = re.compile(r",(?![^,]* of\s*(?:,|$))")  # not that of "Korea, Republic of"


class Column:
    """One column of the lists of reviewers, as a flag names it.

    Attributes:
        entries: Those of each member who has any, even one who is left out. Of two lists that
            both fill in a member's cell, the later one decides.
    """

    def __init__(self, name: str, facts: Facts, flag: str) -> None:
        """Find the column, or raise an `InputError` that starts with what the user typed."""
        headers_by_list = [headers for each in facts.lists if (headers := each.named(name))]
        self._kind = kind_of_column(name)
        # A list may have a column for each topic, in place of one for all.
        has_interests = self._kind == "topic" and any(each.topics for each in facts.people.values())
        if not (headers_by_list or has_interests):
            text = f"{flag}: there is no column {name}. {columns_on_offer(facts)}"
            raise refusal(BadFile.MISSING_COLUMN, text, column=name, headers=headers_in(facts))
        self._name = name
        self._kind_in_lists = _kind_of(name, facts.lists)
        self._facts = facts
        self._institutions = facts.institutions if self._kind == "institution" else None
        self.entries: dict[str, list[str]] = {}
        for person in () if headers_by_list else facts.people.values():
            self.entries[person.id] = self._as_parsed(person, self._kind)
        for headers in headers_by_list:
            for person in facts.people.values():
                if own := [each for header in headers for each in person.columns.get(header, ())]:
                    self.entries[person.id] = own

    def key(self, value: str) -> str:
        """Return the form in which values are compared: without case, spaces, "#" or full stop."""
        if self._institutions is not None and (key := plain_key(value)):
            return key
        return as_mark(value).removeprefix("#").removesuffix(".") or value

    def labels_of(self, person: str) -> list[str]:
        """Return a member's entries without any such as N/A, or the institutions that they name."""
        return self._labels_among(self.entries.get(person, []))

    def all_labels_of(self, person: Person) -> list[str]:
        """Return a member's labels as a rule compares them: each by itself, and with no weight."""
        return self._as_parsed(person, self._kind) or self._one_by_one(
            self.entries.get(person.id, [])
        )

    def labels_of_papers(self) -> list[list[str]]:
        """Return each paper's own labels, or else its authors'. Institutions are those of both."""
        papers = self._facts.papers.values()
        headers = list(dict.fromkeys(header for paper in papers for header in paper.columns))
        meant = ListHeader("the papers", headers).named(self._name)
        # The reviewers' "expertise" may be the papers' "keywords".
        kind = self._kind or (None if meant else self._kind_in_lists)
        labels = []
        for paper in papers:
            entries = [entry for header in meant for entry in paper.columns.get(header, ())]
            own = self._as_parsed(paper, kind) or self._one_by_one(entries)
            if not own or self._institutions is not None:
                authors = (self._facts.people[author] for author in paper.authors)
                members = (author for author in authors if author.is_member)
                own += [label for member in members for label in self.all_labels_of(member)]
            labels.append(own)
        return labels

    def _as_parsed(self, member: Paper | Person, kind: str | None) -> list[str]:
        """Return the labels of a column that was read for its meaning, or none for any other."""
        if kind == "topic":
            return [topic for topic, weight in member.topics.items() if weight > 0]
        if kind == "track":
            return list(member.tracks)
        if kind == "domain":
            return list(member.domains)
        return self._labels_among(member.institutions) if kind == "institution" else []

    def _one_by_one(self, entries: Sequence[str]) -> list[str]:
        if self._institutions is not None:
            return self._labels_among(entries)
        parts = [part for entry in entries for part in _BETWEEN_VALUES.split(entry)]
        return self._labels_among([_TAGS_WEIGHT.sub("", trimmed(part)) for part in parts])

    def _labels_among(self, entries: Sequence[str]) -> list[str]:
        if self._institutions is None:
            return [each for each in entries if each == NORTH_AMERICA or not is_blank(each)]
        return list(map(self._institutions.name_of, self._institutions.keys_among(entries, ())))

    def keys_meant_by(self, value: str) -> list[str]:
        """Return the keys that a selector's value means. A bare name means all its institution."""
        if self._institutions is None or "," in value:
            return [self.key(value)]
        return [self.key(value), *self._institutions.keys_of(value)]

    def holders(self) -> dict[str, set[str]]:
        """Return who has each value, by its key."""
        holders: dict[str, set[str]] = {}
        for person, entries in self.entries.items():
            for part in values_among(entries):
                holders.setdefault(self.key(part), set()).add(person)
            for key in self._institutions.keys_among(entries, ()) if self._institutions else ():
                holders.setdefault(key, set()).add(person)
        return holders

    def distinct_values(self) -> list[str]:
        """Return the entries in order, each in its first spelling."""
        spellings: dict[str, str] = {}
        for entries in self.entries.values():
            for entry in entries:
                spellings.setdefault(self.key(entry), entry)
        return [spellings[key] for key in sorted(spellings)]


def _kind_of(name: str, lists: Iterable[ListHeader]) -> str | None:
    """Return what the lists of reviewers take a named column for, if anything."""
    for each in lists:
        for kind, headers in each.of_kind.items():
            if set(headers) & set(each.named(name)):
                return kind
    return None


def values_among(entries: Iterable[str]) -> list[str]:
    """Return some entries, their parts between commas, and each of those without a weight."""
    parts = [trimmed(part) for entry in entries for part in (entry, *entry.split(","))]
    return list(filter(None, (*parts, *(_TAGS_WEIGHT.sub("", each) for each in parts))))


def headers_in(facts: Facts) -> list[str]:
    """Return the headers of all the lists of reviewers."""
    return list(dict.fromkeys(header for each in facts.lists for header in each.headers))


def columns_on_offer(facts: Facts) -> str:
    """Return a sentence for an error, on the columns that a flag could name."""
    if not facts.lists:
        return "No file lists the reviewers, so give --reviewers one that has the column."
    files = joined(dict.fromkeys(each.source for each in facts.lists))
    if headers := headers_in(facts):
        return f"The columns of {files} are {listed(headers, COLUMNS_LISTED)}."
    return f"No header is understood in {files}."
