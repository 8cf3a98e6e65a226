"""Finds the institutions inside an affiliation, past its departments, addresses and countries.

An affiliation is cut into phrases, and each phrase into the names that it has. A name's *rank* says
how surely it is an institution, and not a part of one. Those of the highest rank are the
affiliation's own. A name's *key* has its own words in their order, and the common ones in any.
"""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import cache, lru_cache
from itertools import pairwise, product
from typing import NamedTuple

from ..spelling import in_plain_letters
from .affiliation_words import (
    BEFORE_A_PLACE,
    REMEMBERED,
    SHORT_PLACES,
    TWO_BY_WORD_ORDER,
    WITH_ANY_CAMPUS,
    Part,
    Word,
    campuses,
    countries,
    run_together,
    words_in,
)

# What people enter in place of an institution or an author, as `plain_key` gives it.
_PLACEHOLDERS = (
    "none na nil null nan unknown other tba tbd private self selfemployed freelance freelancer "
    "independent independentresearcher independentscholar individual unaffiliated noaffiliation "
    "notapplicable retired student anonymous anonymousauthor anonymousauthors etal "
    "independentresearcherorg"
)
PLACEHOLDERS = frozenset(["", *_PLACEHOLDERS.split()])

HEADS = (Part.UNIVERSITY, Part.INSTITUTE, Part.LAB, Part.DEPARTMENT)
# With only these beside its own words, a name is a firm's: Oak Research is Oak.
OF_A_FIRM = frozenset(["research", "lab", "ai", "inc"])
COMPASS = re.compile(r"(north|south|east|west)(ern)?|new")
MOST_WORDS_IN_SYSTEM = 4  # as in University of North Carolina
LONGEST = 1000  # characters that are looked at. No affiliation has more, and time grows with them.
FEWEST_DIGITS_IN_ADDRESS = 3  # fewer may belong to a name, as in Paris 13

_NUMBERING = re.compile(
    r"(?:^|(?<=[\s,]))(?:\d\d?\s?:|[(\[]?\d\d?[)\]])|^\d\d?\.?\s?(?=[A-Z][a-z])|[\u00b9\u00b2\u00b3\u2074-\u2079]"
)
_BETWEEN_PHRASES = re.compile(r"[,;:()\[\]\uff0c]|\s[-\u2013\u2014]+\s|\S+@\S+")
_NOT_TELLING = re.compile(r"(?<!\d)[\W_]|[\W_](?!\d)")  # the point in 1.1 tells it from 11
_CODE = re.compile(r"(?=\D*\d)[\w.-]+")
_BETWEEN_EQUALS = re.compile(r"[/+]")

Words = list[Word]


class Rank(IntEnum):
    """How surely a name is an institution's."""

    NONE = 0  # a department, a subject or an address
    BARE = 1  # only its own words, after other phrases: a firm, or more often a city
    LAB = 2  # or only its own words, at the start
    INSTITUTE = 3
    UNIVERSITY = 4


class Name(NamedTuple):
    """One name in an affiliation.

    Attributes:
        key: What all its spellings share.
        text: How it is written.
        words: The meanings of its words, in their order and without the small ones.
        own: Those of them that tell it from others.
    """

    key: str
    text: str
    words: tuple[str, ...]
    own: tuple[str, ...]


class Affiliation(NamedTuple):
    """The names in one affiliation.

    Attributes:
        sure: Its institutions.
        possible: Those that are institutions if someone else gives them as theirs, such as a lab.
        trailing: Likewise, unless they are places.
        is_vague: Whether it shows no institution, so that `sure` has only its whole text.
    """

    sure: tuple[Name, ...] = ()
    possible: tuple[Name, ...] = ()
    trailing: tuple[Name, ...] = ()
    is_vague: bool = False


@lru_cache(REMEMBERED)
def plain_key(text: str) -> str | None:
    """Return text without case, accents, spaces or punctuation; None if it names nothing."""
    plain = in_plain_letters(text).strip().replace("&", "and").removeprefix("the ")
    key = _NOT_TELLING.sub("", plain)
    return None if key in PLACEHOLDERS else key


@lru_cache(REMEMBERED)
def parse_affiliation(text: str) -> Affiliation:
    """Return the names in an affiliation. One that has only placeholders or countries has none."""
    whole = plain_key(text)
    if whole is None:
        return Affiliation()
    if _CODE.fullmatch(text):
        return Affiliation((Name(whole, text, (whole,), own=(whole,)),))
    numbered = [_phrases_in(each) for each in _NUMBERING.split(text[:LONGEST])]
    if not any(numbered):
        return Affiliation()

    found = [_names_in(phrases) for phrases in numbered]
    sure = [name for each in found for name in each.sure]
    is_vague = not sure
    if is_vague:
        words = tuple(word.meaning for word in words_in(text) if word.part is not Part.SMALL)
        sure = [Name(whole, text, words, own=())]
    elif plain_key(sure[0].text) == whole:  # so that it keeps its marks, as M.I.T. does
        sure[0] = sure[0]._replace(text=text)
    return Affiliation(
        sure=tuple(sure),
        possible=tuple(name for each in found for name in each.possible),
        trailing=tuple(name for each in found for name in each.trailing),
        is_vague=is_vague,
    )


class _Phrase(NamedTuple):
    """What stands between two commas."""

    text: str
    words: Words
    is_in_brackets: bool = False
    is_after_slash: bool = False


def _phrases_in(text: str) -> list[_Phrase]:
    """Return the phrases that are neither a placeholder nor a country."""
    phrases: list[_Phrase] = []
    gaps = [None, *_BETWEEN_PHRASES.finditer(text), None]
    for before, after in pairwise(gaps):
        between = text[before.end() if before else 0 : after.start() if after else None]
        is_in_brackets = before is not None and before[0] == "(" and bool(phrases)
        for number, part in enumerate(_BETWEEN_EQUALS.split(between) if plain_key(between) else ()):
            if words := _telling_words(part):
                phrases.append(_Phrase(part, words, is_in_brackets, is_after_slash=number > 0))
    return phrases


@lru_cache(REMEMBERED)
def _telling_words(phrase: str) -> Words:
    """Return a phrase's words, or none if it is a placeholder or a country."""
    words = words_in(phrase)
    return words if plain_key(phrase) and run_together(words) not in countries() else []


_Reading = tuple[Name, Rank, list[Name]]


class _Candidate(NamedTuple):
    """A name, before it is weighed against the others."""

    name: Name
    rank: Rank
    group: int  # those that "and" or a slash joins are of one group, and are equals


def _names_in(phrases: Sequence[_Phrase]) -> Affiliation:
    """Weigh the names in one affiliation against each other."""
    candidates: list[_Candidate] = []
    possible: list[Name] = []
    group = 0
    for number, phrase in enumerate(phrases):
        group += not phrase.is_after_slash
        later = phrases[number + 1 :]
        if later and (_may_need_place(phrase.text) or later[0].words[0].part is Part.LEGAL_FORM):
            readings = _readings(phrase, later, is_first=number == 0)
        else:
            readings = _readings_alone(
                phrase.text, is_in_brackets=phrase.is_in_brackets, is_first=number == 0
            )
        for name, rank, others in readings:
            candidates.append(_Candidate(name, rank, group))
            possible += others

    best = max((each.rank for each in candidates), default=Rank.NONE)
    groups = {each.group for each in candidates if each.rank == best > Rank.BARE}
    sure = []
    trailing = []
    for name, rank, group in candidates:
        if rank is Rank.NONE:
            continue
        if group in groups:
            sure.append(name)
        elif rank is Rank.BARE and group > min(groups, default=group):
            trailing.append(name)
        else:
            possible.append(name)
    return Affiliation(tuple(sure), tuple(possible), tuple(trailing))


def _readings(phrase: _Phrase, later: Sequence[_Phrase], *, is_first: bool) -> list[_Reading]:
    """Return each name in a phrase, with its rank and what else it may be."""
    readings = []
    for words in _equals_in(_without_department(phrase.words)):
        name, rank = _named(words, phrase, later, is_first=is_first)
        readings.append((name, rank, [*_other_readings(words, phrase)] if rank > Rank.NONE else []))
    return readings


@lru_cache(REMEMBERED)
def _readings_alone(text: str, *, is_in_brackets: bool, is_first: bool) -> list[_Reading]:
    return _readings(_Phrase(text, _telling_words(text), is_in_brackets), (), is_first=is_first)


@lru_cache(REMEMBERED)
def _may_need_place(text: str) -> bool:
    """Say whether a later phrase may complete a name in this one, with a campus or a city."""
    for name in _equals_in(_without_department(_telling_words(text))):
        words = _spelled_out(name)
        if _has(words, Part.UNIVERSITY, Part.INSTITUTE):
            own = _name_of(_without_rest(words), text)
            is_an_institute = _top_of(words) is None
            if is_an_institute or not own.own or own.key in _with_any_campus():
                return True
            if _system_of(words, text) is not None:
                return True
    return False


def _has(words: Words, *parts: Part) -> bool:
    return any(word.part in parts for word in words)


def _place_of(words: Words, *parts: Part) -> int | None:
    """Return the place of the first word that plays one of these parts."""
    return next((place for place, word in enumerate(words) if word.part in parts), None)


def _top_of(words: Words) -> int | None:
    """Return the place of the word that makes a name a university's, if there is one."""
    for place, word in enumerate(words):
        if word.part is Part.UNIVERSITY:
            return place
        if word.meaning == "institute":
            after = run_together(words[place + 1 : place + 3])
            if after.startswith("technology"):
                return place
    return None


def _without_department(words: Words) -> Words:
    """Return a phrase from where its university starts, if a department or a title comes first."""
    top = _top_of(words)
    if top is None:
        return words
    before = words[: max(top - 1, 0)]
    has_department = _has(before, Part.LAB, Part.DEPARTMENT) or any(
        one.part is Part.INSTITUTE and other.meaning in ("of", "for", "de", "fur")
        for one, other in pairwise(before + words[len(before) : top])
    )
    if not has_department and not any(word.meaning == "at" for word in words[:top]):
        return words

    start = top
    while start > 0 and words[start - 1].part is Part.QUALITY:
        start -= 1
    while start > 0 and (
        words[start - 1].part is Part.OWN or words[start - 1].meaning == "national"
    ):
        start -= 1
    return words[start:]


def _equals_in(words: Words) -> Iterator[Words]:
    """Yield the names that "and" joins. In "Science and Technology" it joins none."""
    start = 0
    for place, word in enumerate(words):
        if word.meaning != "and":
            continue
        left, right = words[start:place], words[place + 1 :]
        if right and right[0].meaning == "the":
            right = right[1:]
        is_whole = _has(left, Part.OWN) and _has(left, *HEADS)
        starts_anew = bool(right) and right[0].part in (Part.OWN, *HEADS)
        if is_whole and (starts_anew or _top_of(right) is not None) and _has(right, Part.OWN):
            yield left
            start = len(words) - len(right)
    yield words[start:]


def _other_readings(words: Words, phrase: _Phrase) -> Iterator[Name]:
    """Yield what else a name may be: two that "and" joins, or one with all its last words."""
    for place, word in enumerate(words):
        halves = [words[:place], words[place + 1 :]]
        if word.meaning == "and" and all(_has(half, Part.OWN) for half in halves):
            for half in halves:
                yield _name_of(_without_rest(half), phrase.text)
    if _without_rest(words) != words:
        yield _name_of(words, phrase.text)


def _named(
    words: Words, phrase: _Phrase, later: Sequence[_Phrase], *, is_first: bool
) -> tuple[Name, Rank]:
    """Return one name and its rank. The `later` phrases may say which campus or city it is."""
    words = _spelled_out(words)
    if of_campus := _campus_of(words, phrase, later):
        return of_campus, Rank.UNIVERSITY
    words = _without_rest(words)
    name = _name_of(words, phrase.text)
    if _is_address(words):
        return name, Rank.NONE

    is_top = _top_of(words) is not None
    head = _place_of(words, *HEADS)
    if is_top and (not name.own or name.key in _with_any_campus()):
        return _with_place(name, later, Rank.UNIVERSITY) or (
            name,
            Rank.LAB if name.own else Rank.NONE,
        )
    if is_top:
        return name, Rank.UNIVERSITY
    if head is not None:
        return _named_by_head(name, words, head, later)
    if not name.own:
        return name, Rank.NONE

    is_firm = _has([*words, *(later[0].words[:1] if later else ())], Part.LEGAL_FORM)
    if is_firm and not name.own[0].isdecimal():
        return name, Rank.INSTITUTE
    is_short_name = re.fullmatch(r"[A-Z]{3,}", name.text) and name.key not in SHORT_PLACES
    if is_short_name and not phrase.is_in_brackets:
        return name, Rank.INSTITUTE
    return name, Rank.LAB if is_first else Rank.BARE


def _named_by_head(
    name: Name, words: Words, head: int, later: Sequence[_Phrase]
) -> tuple[Name, Rank]:
    """Rank an institute or a lab. "Institute of X" is many a university's, whatever X is."""
    if _has(words, Part.DEPARTMENT) and words[-1].meaning != "group":
        return name, Rank.NONE
    is_national = words[0].meaning == "national" and "key" not in name.words
    is_of_subject = head + 1 < len(words) and words[head + 1].part is Part.SMALL
    has_own_name = _has(words[:head], Part.OWN) or (bool(name.own) and not is_of_subject)
    if has_own_name or (is_national and is_of_subject):
        return name, Rank.INSTITUTE if words[head].part is Part.INSTITUTE else Rank.LAB
    if words[head].meaning == "institute":
        return _with_place(name, later, Rank.LAB) or (name, Rank.NONE)
    return name, Rank.NONE


def _is_address(words: Words) -> bool:
    """Say whether a name is one such as "University Park" or "200 College Road"."""
    if not _has(words, Part.STREET):
        return False
    own = [word for word in words if word.part is Part.OWN]
    return not own or any(word.meaning.isdecimal() for word in own) or not _has(words, *HEADS)


def _without_rest(words: Words) -> Words:
    """Return a name without the school, the address or the country that runs on after it."""
    top = _top_of(words)
    for place in range(1, len(words)):
        word = words[place]
        is_whole = _has(words[:place], Part.OWN)
        is_number = word.meaning.isdecimal() and len(word.meaning) >= FEWEST_DIGITS_IN_ADDRESS
        if is_whole and is_number and _has(words[:place], *HEADS):
            return _without_country(words[:place])
        if top is None or place <= top or not is_whole:
            continue
        is_place = word.part is Part.OWN and not word.meaning.isdecimal()
        if place == top + 1 and (is_place or word.meaning == "in"):
            return words[:place]
        if word.part in HEADS[1:]:
            return _without_subject(words[:place], top)
    return _without_country(words)


def _without_subject(words: Words, top: int) -> Words:
    """Return "North University Medical", which went on with "School", as "North University"."""
    end = len(words)
    while end > top + 1 and words[end - 1].part is not Part.OWN:
        if words[end - 2].meaning == "of":
            break
        end -= 1
    return words[:end]


def _without_country(words: Words) -> Words:
    for start in range(1, len(words)):
        own = [word.meaning for word in words[:start] if word.part is Part.OWN]
        is_whole = not all(map(COMPASS.fullmatch, own)) and words[start - 1].part is not Part.SMALL
        if is_whole and run_together(words[start:]) in countries():
            return words[:start]
    return words


def _spelled_out(words: Words) -> Words:
    """Return "TU Delft" as "Technical University Delft". A short name alone stays as it is."""
    if len(words) < 2 or words[0].meaning not in BEFORE_A_PLACE or _has(words, *HEADS):
        return words
    short = words[0]
    in_full = words_in(BEFORE_A_PLACE[short.meaning])
    return [*(word._replace(start=short.start, end=short.end) for word in in_full), *words[1:]]


def _name_of(words: Words, text: str) -> Name:
    """Return the name that some words of a text make."""
    # A last word is never small, as the E in "Team E" is not.
    telling = [word for word in words if word.part is not Part.SMALL or word is words[-1]]
    own = [word.meaning for word in telling if word.part in (Part.OWN, Part.STREET, Part.SMALL)]
    common = {word.meaning for word in telling} - set(own)
    if len(own) > 1 and own[-1] == own[-2]:  # as in "University of Oslo Oslo"
        own.pop()
    common = set() if own and common <= OF_A_FIRM else common - {"inc"}
    key = "".join([*own, *sorted(common)])
    if (
        common == {"university"}
        and "".join(own) in TWO_BY_WORD_ORDER
        and telling[0].part is Part.OWN
    ):
        key = f"the{key}"
    written = text[words[0].start : words[-1].end] if words else ""
    meanings = tuple(
        word.meaning for word in telling if word.meaning in common or word.meaning in own
    )
    return Name(key, written, meanings, tuple(own))


def _with_place(name: Name, later: Sequence[_Phrase], rank: Rank) -> tuple[Name, Rank] | None:
    """Return a name that needs a place, as "Technical University, Munich" does, with that."""
    if not later or _has(later[0].words, *HEADS, Part.STREET):
        return None
    place = [each for each in later[0].words if each.part is Part.OWN and each.meaning.isalpha()]
    if not place:
        return None
    text = f"{name.text} {later[0].text[place[0].start : place[-1].end]}"
    return _name_of(_spelled_out(words_in(text)), text), rank


def _system_of(words: Words, text: str) -> tuple[Name, int] | None:
    """Return the university with several campuses that some words start with, and its length."""
    if not _has(words[:MOST_WORDS_IN_SYSTEM], Part.UNIVERSITY):
        return None
    for length in range(2, min(len(words), MOST_WORDS_IN_SYSTEM) + 1):
        system = _name_of(words[:length], text)
        if system.key in _campuses():
            return system, length
    return None


def _campus_of(words: Words, phrase: _Phrase, later: Sequence[_Phrase]) -> Name | None:
    """Return the name of a campus, if these words start with a university that has several."""
    found = _system_of(words, phrase.text)
    if found is None:
        return None
    system, length = found
    rest = run_together(words[length:])
    following = [rest, *(run_together(each.words) for each in later)]
    for place, (spelling, campus) in product(following, _campuses()[system.key]):
        if place.startswith(spelling):
            if campus is None:
                return system
            return campus._replace(text=f"{system.text}, {campus.text}")
    return None


@cache
def _campuses() -> dict[str, list[tuple[str, Name | None]]]:
    """Return each spelling of a campus with its name, by system. The main campus has none."""
    found: dict[str, list[tuple[str, Name | None]]] = {}
    for system, listed in campuses().items():
        own = found.setdefault(_name_of(words_in(system), system).key, [])
        for number, spellings in enumerate(listed):
            text = f"{system} {spellings[0]}"
            name = _name_of(words_in(text), text)._replace(text=spellings[0].title())
            own += [
                (run_together(words_in(each)), name if number else None)
                for each in spellings
                if each != "-"
            ]
    return found


@cache
def _with_any_campus() -> set[str]:
    return {_name_of(words_in(system), system).key for system in WITH_ANY_CAMPUS}
