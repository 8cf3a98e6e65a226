"""Reads where a venue's people belong: their institutions, countries, positions and relations."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from ...conference.affiliations import plain_key
from ...conference.facts import Facts, ListHeader
from ...conference.members import Paper, Person
from ...settings.venue import RELATIONS
from .. import ApiProfile, Json, JsonObject
from ..live import Venue
from ..people import read_profiles


class _Places(NamedTuple):
    """Someone's present institutions."""

    names: tuple[str, ...] = ()
    domains: tuple[str, ...] = ()
    countries: tuple[str, ...] = ()


def with_profiles(facts: Facts, venue: Venue, *, of_authors: bool) -> Facts:
    """Return the facts with what the profiles and the submissions say of their people.

    Args:
        facts: The venue's facts so far.
        venue: The venue.
        of_authors: Whether to read the profiles of the authors whose papers give no institution.
    """
    profiles = venue.reviewers.profiles()
    members = {each.id: _member(each, profiles[each.id], venue) for each in facts.committee}
    places = {name: _places_in(profile) for name, profile in profiles.items()}
    fields = venue.fields_of_papers()
    given = {paper: _places_in_note(fields.get(paper, {})) for paper in facts.papers}
    if of_authors and any(own.names for own in places.values()):  # else there is none to compare
        lacking = _authors_without_places(facts.papers.values(), given) - places.keys()
        found = read_profiles(venue.session, sorted(lacking), "the authors") if lacking else {}
        places |= {name: _places_in(profile) for name, profile in found.items() if profile}

    papers = {}
    outsiders = {}
    for name, paper in facts.papers.items():
        of_profiles = {each: places[each] for each in paper.authors if each in places}
        by_author = of_profiles | given[name]
        papers[name] = _paper(paper, by_author.values(), fields.get(name, {}))
        for author in by_author.keys() & set(paper.authors) - members.keys():
            outsiders[author] = replace(facts.people[author], institutions=by_author[author].names)
    return replace(
        facts,
        papers=papers,
        people={**facts.people, **members, **outsiders},
        lists=ListHeader.over(members.values(), "the venue's profiles"),
    )


def _authors_without_places(
    papers: Iterable[Paper], given: Mapping[str, Mapping[str, _Places]]
) -> set[str]:
    return {name for paper in papers for name in paper.authors if name not in given[paper.id]}


def _member(person: Person, profile: ApiProfile, venue: Venue) -> Person:
    places = _places_in(profile)
    history = _objects(profile.content.get("history"))
    position = _texts(history[:1], "position")
    relations = _current(profile.content.get("relations"))
    related = map(venue.id_of, (*_texts(relations, "username"), *_texts(relations, "email")))
    members = venue.reviewers.id_set
    columns = {
        "institution": places.names,
        "domain": places.domains,
        "country": places.countries,
        "position": position,
        # As ACL Rolling Review has it.
        "level": tuple("student" if "student" in each.lower() else "senior" for each in position),
        RELATIONS: tuple(dict.fromkeys(name for name in related if name in members)),
    }
    filled = {header: entries for header, entries in columns.items() if entries}
    return replace(person, institutions=places.names, domains=places.domains, columns=filled)


def _paper(paper: Paper, of_authors: Iterable[_Places], fields: JsonObject) -> Paper:
    everywhere = zip(_Places(), *of_authors, strict=True)
    names, domains, countries = (tuple(dict.fromkeys(chain(*each))) for each in everywhere)
    # A column, and so no bar: the form's filter decides which tracks are matched.
    columns = {"track": _texts([fields], "track"), "country": countries}
    filled = {header: entries for header, entries in columns.items() if entries}
    return replace(paper, institutions=names, domains=domains, columns=filled)


def _places_in(profile: ApiProfile) -> _Places:
    """Return a profile's present institutions; or if all have ended, its latest."""
    history = profile.content.get("history")
    posts = _current(history) or _objects(history)[:1]
    return _places_of([post.get("institution") for post in posts])


def _places_in_note(fields: JsonObject) -> dict[str, _Places]:
    """Return the institutions that a newer submission gives beside its authors' usernames."""
    authors = _objects(fields.get("authors"))
    places = {str(each.get("username")): _places_of(each.get("institutions")) for each in authors}
    return {author: own for author, own in places.items() if own.names}


def _places_of(institutions: Json) -> _Places:
    listed = _objects(institutions)
    named = [{"name": each.get("name") or each.get("domain")} for each in listed]
    return _Places(
        names=tuple(filter(plain_key, _texts(named, "name"))),
        domains=tuple(domain.lower() for domain in _texts(listed, "domain")),
        countries=_texts(listed, "country"),
    )


def _current(entries: Json) -> list[JsonObject]:
    """Return the entries of a history or of relations that did not end before this year."""
    year = datetime.datetime.now().astimezone().year
    ends = [(entry, str(entry.get("end"))) for entry in _objects(entries)]
    return [entry for entry, end in ends if not end.isdecimal() or int(end) >= year]


def _objects(value: Json) -> list[JsonObject]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def _texts(entries: Iterable[JsonObject], key: str) -> tuple[str, ...]:
    """Return the distinct texts that some objects have under a key."""
    texts = (value.strip() for entry in entries if isinstance(value := entry.get(key), str))
    return tuple(dict.fromkeys(filter(None, texts)))
