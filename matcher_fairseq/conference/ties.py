"""The three things that may tie a reviewer to a paper's authors, as sets of pairs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..messages.wording import joined, named
from ..problem.arrays import Flags, Ints
from ..problem.pairs import Pairs
from ..problem.rules import Labels
from .domains import domain_in
from .facts import Facts
from .institutions import Institutions
from .members import Paper, Person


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
        keys: The keys, by their numbers in those two.
        reason_for: Returns the words for sharing a key.
        can_show_any: Whether both sides have any of its evidence.
        unknown_papers: Which papers have none.
        unknown_reviewers: Likewise the reviewers.
    """

    kind: TieKind
    of_papers: Pairs
    of_keys: Pairs
    keys: Sequence[str]
    reason_for: Callable[[str], str]
    can_show_any: bool
    unknown_papers: Flags
    unknown_reviewers: Flags

    def unknown_ids(self, facts: Facts) -> dict[str, list[str]]:
        """Return the papers and the reviewers that have none of its evidence, by that noun."""
        return {
            "paper": list(compress(facts.papers, self.unknown_papers)),
            "reviewer": list(compress(facts.reviewers, self.unknown_reviewers)),
        }

    def unknown_in_words(self, facts: Facts) -> str:
        """Return those as a phrase, or "" if there are none."""
        phrases = [named(noun, ids) for noun, ids in self.unknown_ids(facts).items() if ids]
        return joined(phrases) if phrases else ""

    def pairs(self) -> Pairs:
        """Return every pair of a paper and a reviewer that share a key."""
        positions, reviewers = self.of_keys.expand(self.of_papers.columns)
        shape = (self.of_papers.shape[0], self.of_keys.width)
        return Pairs.of(self.of_papers.rows[positions], reviewers, shape)

    def first_shared(self, pairs: Pairs) -> Ints:
        """Return for each pair the first key that its paper and reviewer share, or else -1."""
        return Labels(self.of_papers, self.of_keys).first_shared(pairs.rows, pairs.columns)


class _Evidence(NamedTuple):
    """Where a paper's authors belong, or where a reviewer does."""

    affiliations: Sequence[str]
    domains: Sequence[str]


class _Sides(NamedTuple):
    """The evidence of each paper and of each reviewer."""

    papers: Sequence[_Evidence]
    reviewers: Sequence[_Evidence]


def ties_in(facts: Facts) -> list[Tie]:
    """Return the three kinds of tie."""
    of_people = {person.id: _evidence_of(person) for person in facts.people.values()}
    sides = _Sides(
        papers=[_evidence_of_paper(paper, of_people) for paper in facts.papers.values()],
        reviewers=[of_people[reviewer] for reviewer in facts.reviewers],
    )
    return [
        _tie_by_institution(sides, facts),
        _tie_by_domain(sides, facts),
        _tie_by_submission(facts),
    ]


def _evidence_of(person: Person) -> _Evidence:
    """Return a person's. An outsider's institutions count only for the paper that gives them."""
    affiliations = person.institutions if person.is_member else ()
    return _Evidence(affiliations, [*person.all_domains, *_domains_among(affiliations)])


def _evidence_of_paper(paper: Paper, of_people: Mapping[str, _Evidence]) -> _Evidence:
    affiliations = list(paper.institutions)
    domains = [*paper.domains, *_domains_among(paper.institutions)]
    for author in paper.authors:
        affiliations += of_people[author].affiliations
        domains += of_people[author].domains
    return _Evidence(affiliations, domains)


def _domains_among(affiliations: Iterable[str]) -> list[str]:
    return [domain for text in affiliations if "." in text and (domain := domain_in(text))]


def _tie_by_institution(sides: _Sides, facts: Facts) -> Tie:
    """Tie by affiliation. Whoever gives only a department is tied by that, but is not checked."""
    has_both = all(any(each.affiliations for each in side) for side in sides)
    if not (has_both or facts.same_institutions):
        return _tie(INSTITUTION, sides, lambda _: (), str)
    institutions = facts.institutions
    tie = _tie(INSTITUTION, sides, lambda own: institutions.keys_among(*own), institutions.name_of)
    is_telling = np.array([not institutions.is_vague(key) for key in tie.keys] or [False])
    of_reviewers = tie.of_keys.transposed
    return replace(
        tie,
        unknown_papers=tie.of_papers.only(is_telling[tie.of_papers.columns]).per_row() == 0,
        unknown_reviewers=of_reviewers.only(is_telling[of_reviewers.columns]).per_row() == 0,
    )


def _tie_by_domain(sides: _Sides, facts: Facts) -> Tie:
    """Tie by domain. An affiliation counts if the chair has joined it to one."""
    has_both = all(any(each.domains for each in side) for side in sides)
    if not (has_both or facts.same_institutions):
        return _tie(DOMAIN, sides, lambda _: (), str)
    institutions = facts.institutions

    def keys_of(own: _Evidence) -> list[str]:
        keys = [key for domain in own.domains for key in institutions.keys_of_domain(domain)]
        for text in own.affiliations if facts.same_institutions else ():
            keys += filter(institutions.has_domain, institutions.keys_of(text))
        return keys

    tie = _tie(DOMAIN, sides, keys_of, institutions.domain_of)
    # Where all use public mail, there is nothing to find, and the flag is not at fault.
    return replace(tie, can_show_any=has_both or tie.can_show_any)


def _tie(
    kind: TieKind,
    sides: _Sides,
    keys_of: Callable[[_Evidence], Sequence[str]],
    name_of: Callable[[str], str],
) -> Tie:
    """Return the tie between those whose evidence gives the same key."""
    numbers: dict[str, int] = {}

    def numbered(own: _Evidence) -> list[int]:
        return [numbers.setdefault(key, len(numbers)) for key in keys_of(own)]

    of_reviewers = [numbered(each) for each in sides.reviewers]
    of_papers = [numbered(each) for each in sides.papers]
    return Tie(
        kind=kind,
        of_papers=_as_pairs(of_papers, len(numbers)),
        of_keys=_as_pairs(of_reviewers, len(numbers)).transposed,
        keys=list(numbers),
        reason_for=cache(lambda key: f"{kind.word}: {name_of(key)}"),
        can_show_any=any(of_papers) and any(of_reviewers),
        unknown_papers=np.array([not own for own in of_papers], np.bool_),
        unknown_reviewers=np.array([not own for own in of_reviewers], np.bool_),
    )


def _as_pairs(lists: Sequence[Sequence[int]], width: int) -> Pairs:
    return Pairs.from_lists(lists, (len(lists), max(width, 1)))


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
        keys=list(facts.submissions),
        reason_for=lambda paper: f"{COAUTHORS.word}: wrote paper {paper} with an author",
        can_show_any=bool(authors),
        unknown_papers=np.array([not paper.authors for paper in facts.papers.values()], np.bool_),
        unknown_reviewers=np.zeros(len(facts.reviewers), np.bool_),
    )


def near_misses(tie: Tie, institutions: Institutions) -> Tie:
    """Return the tie between the institutions of a tie that may be one, but are not taken for one.

    Its keys name an author's institution and a reviewer's.
    """
    number_of = {key: number for number, key in enumerate(tie.keys)}
    has_reviewers = tie.of_keys.per_row() > 0
    ours = []
    theirs = []
    for own in np.unique(tie.of_papers.columns).tolist() if tie.keys else ():
        for key in sorted(institutions.near_misses.get(tie.keys[own], ())):
            if key in number_of and has_reviewers[number_of[key]]:
                ours.append(own)
                theirs.append(number_of[key])

    names = [institutions.name_of(key) for key in tie.keys]
    couples = [
        f"{names[own]!r} and {names[other]!r}" for own, other in zip(ours, theirs, strict=True)
    ]
    width = max(len(couples), 1)
    of_couples, papers = tie.of_papers.transposed.expand(np.array(ours, np.int64))
    positions, reviewers = tie.of_keys.expand(np.array(theirs, np.int64))
    return replace(
        tie,
        of_papers=Pairs.of(papers, of_couples, (tie.of_papers.shape[0], width)),
        of_keys=Pairs.of(positions, reviewers, (width, tie.of_keys.width)),
        keys=couples,
        reason_for=lambda couple: f"near miss: {couple}",
    )
