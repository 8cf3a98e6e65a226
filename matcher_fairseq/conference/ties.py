"""The three things that may tie a reviewer to a paper's authors, as sets of pairs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..messages.wording import joined, named
from ..problem.arrays import Ints
from ..problem.pairs import Pairs
from ..spelling import is_person
from .facts import Facts
from .institutions import domain_in, institution_key, keys_of_parts, registered_part
from .members import Paper, Person

NOTHING_SHARED = -1
PAIRS_AT_ONCE = 2**14  # that are compared key by key. More save calls, and take more memory.

Side = Sequence[Sequence[str]]  # what each paper's authors belong to, or what each reviewer does


class TieKind(NamedTuple):
    """One value of `--conflicts_from`, with the words for it in messages.

    Attributes:
        word: That value.
        evidence: What a paper or a reviewer must have to be checked.
        needs: What the input must have for anyone to be checked.
    """

    word: str
    evidence: str
    needs: str


INSTITUTION = TieKind(
    "institution", "an institution", "the institutions of both the reviewers and the authors"
)
DOMAIN = TieKind(
    "domain",
    "an address at a domain of their own",
    "the e-mail addresses of both the reviewers and the authors",
)
COAUTHORS = TieKind("coauthors", "authors", "the papers' authors")
KINDS = (INSTITUTION, DOMAIN, COAUTHORS)


@dataclass(frozen=True, kw_only=True)
class Tie:
    """One kind of thing that a reviewer may share with a paper's authors. Each such is a key.

    Attributes:
        kind: Which of the three it is.
        of_papers: Each paper's keys.
        of_keys: Each key's reviewers.
        reasons: For each key, the words for sharing it.
        can_show_any: Whether both sides have any of its evidence.
        unknown_papers: The ids of the papers that have none.
        unknown_reviewers: Likewise the reviewers.
    """

    kind: TieKind
    of_papers: Pairs
    of_keys: Pairs
    reasons: Sequence[str]
    can_show_any: bool
    unknown_papers: Sequence[str]
    unknown_reviewers: Sequence[str]

    def unknown_in_words(self) -> str:
        """Return the papers and reviewers that have none of its evidence, or "" if all have."""
        sides = {"paper": self.unknown_papers, "reviewer": self.unknown_reviewers}
        phrases = [named(noun, ids) for noun, ids in sides.items() if ids]
        return joined(phrases) if phrases else ""

    def pairs(self) -> Pairs:
        """Return every pair of a paper and a reviewer that share a key."""
        positions, reviewers = self.of_keys.expand(self.of_papers.columns)
        shape = (self.of_papers.shape[0], self.of_keys.width)
        return Pairs.of(self.of_papers.rows[positions], reviewers, shape)

    def first_shared(self, pairs: Pairs) -> Ints:
        """Return for each pair the first key that its paper and reviewer share, or else -1."""
        shared = np.full(len(pairs), NOTHING_SHARED)
        papers = pairs.rows
        for start in range(0, len(pairs), PAIRS_AT_ONCE):
            positions, keys = self.of_papers.expand(papers[start : start + PAIRS_AT_ONCE])
            positions = start + positions.astype(np.int64)
            is_shared = self.of_keys.contains(keys, pairs.columns[positions])
            tied, first = np.unique(positions[is_shared], return_index=True)
            shared[tied] = keys[is_shared][first]
        return shared


def ties_in(facts: Facts) -> list[Tie]:
    """Return the three kinds of tie."""
    return [
        _tie(INSTITUTION, _institutions_of_both(facts), institution_key, facts),
        _tie(DOMAIN, _domains_of_both(facts), registered_part, facts),
        _tie_by_submission(facts),
    ]


def _authors_of(paper: Paper, facts: Facts) -> list[Person]:
    return [facts.people[author] for author in paper.authors]


def _institutions_of_both(facts: Facts) -> tuple[Side, Side]:
    """Return the papers' and the reviewers'. A paper also has those of a member who wrote it."""
    of_papers = []
    for paper in facts.papers.values():
        members = [author for author in _authors_of(paper, facts) if author.is_member]
        of_members = [name for member in members for name in member.institutions]
        of_papers.append([*paper.institutions, *of_members])
    return of_papers, [person.institutions for person in facts.committee]


def _domains_of_both(facts: Facts) -> tuple[Side, Side]:
    """Return the domains of the addresses, those that are listed, and institutions that are one."""
    of_people = {person.id: domains_of(person) for person in facts.people.values()}
    of_papers = []
    for paper in facts.papers.values():
        of_authors = [domain for author in paper.authors for domain in of_people[author]]
        of_papers.append([*of_authors, *paper.domains, *_domains_in(paper.institutions)])
    return of_papers, [of_people[reviewer] for reviewer in facts.reviewers]


def domains_of(person: Person) -> list[str]:
    """Return a person's e-mail domains. An outsider's institutions count only for their paper."""
    # A username such as ann.ash would pass for a domain.
    addresses = filter(is_person, (person.id, *person.other_names))
    institutions = person.institutions if person.is_member else ()
    return [*_domains_in(addresses), *person.domains, *_domains_in(institutions)]


def _domains_in(texts: Iterable[str]) -> list[str]:
    return [domain for text in texts if (domain := domain_in(text))]


def _tie(
    kind: TieKind, sides: tuple[Side, Side], key_of: Callable[[str], str | None], facts: Facts
) -> Tie:
    """Return the tie in which two texts are the same if their keys are. None ties nobody."""
    of_papers, of_reviewers = sides
    can_show_any = any(of_papers) and any(of_reviewers)
    numbers: dict[str, int] = {}
    reasons = []

    def numbered(texts: Sequence[str]) -> list[int]:
        own = []
        for text in texts if can_show_any else ():
            if (key := key_of(text)) is not None:
                if key not in numbers:
                    numbers[key] = len(numbers)
                    reasons.append(f"{kind.word}: {key if kind is DOMAIN else text}")
                own.append(numbers[key])
        return own

    keys_of_reviewers = [numbered(texts) for texts in of_reviewers]
    keys_of_papers = [numbered(texts) for texts in of_papers]
    return Tie(
        kind=kind,
        of_papers=_as_pairs(keys_of_papers, len(numbers)),
        of_keys=_as_pairs(keys_of_reviewers, len(numbers)).transposed,
        reasons=reasons,
        can_show_any=can_show_any,
        unknown_papers=_without_keys(facts.papers, keys_of_papers),
        unknown_reviewers=_without_keys(facts.reviewers, keys_of_reviewers),
    )


def _as_pairs(lists: Sequence[Sequence[int]], width: int) -> Pairs:
    return Pairs.from_lists(lists, (len(lists), max(width, 1)))


def _without_keys(ids: Iterable[str], keys: Sequence[Sequence[int]]) -> list[str]:
    return [name for name, own in zip(ids, keys, strict=True) if not own]


def _tie_by_submission(facts: Facts) -> Tie:
    """Tie each paper to the other submissions of its authors, and those to their reviewers."""
    submissions = list(facts.submissions.values())
    numbers = {person: number for number, person in enumerate(facts.people)}
    by_submission = [[numbers[author] for author in paper.authors] for paper in submissions]
    authors = _as_pairs(by_submission, len(numbers))

    positions, others = authors.transposed.expand(authors.columns)
    ones = authors.rows[positions]
    is_wanted = (ones != others) & (ones < len(facts.papers))
    shape = (len(facts.papers), len(submissions))
    reviewers = [facts.columns_of(paper.authors) for paper in submissions]
    return Tie(
        kind=COAUTHORS,
        of_papers=Pairs.of(ones[is_wanted], others[is_wanted], shape),
        of_keys=_as_pairs(reviewers, len(facts.reviewers)),
        reasons=[f"{COAUTHORS.word}: wrote paper {each.id} with an author" for each in submissions],
        can_show_any=bool(authors),
        unknown_papers=[paper.id for paper in facts.papers.values() if not paper.authors],
        unknown_reviewers=(),
    )


def near_misses(facts: Facts) -> Iterator[tuple[str, str]]:
    """Yield an author's institution and a reviewer's, where one is only a part of the other.

    That is left out if the paper has the reviewer's anyway.
    """
    of_papers, of_reviewers = _institutions_of_both(facts)
    theirs = list(dict.fromkeys(name for own in of_reviewers for name in own))
    by_whole = {institution_key(name): name for name in theirs}
    by_part: dict[str | None, list[str]] = {}
    for name in theirs:
        for key in keys_of_parts(name):
            by_part.setdefault(key, []).append(name)

    for institutions in of_papers:
        known = set(map(institution_key, institutions))
        for own in institutions:
            within_own = [by_whole[key] for key in sorted(keys_of_parts(own)) if key in by_whole]
            for other in (*within_own, *by_part.get(institution_key(own), ())):
                if institution_key(other) not in known:
                    yield own, other
