"""The three things that may tie a reviewer to a paper's authors, as sets of pairs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Ints
from ...problem.pairs import Pairs
from ..roster import Roster
from ..roster.personal_names import as_written
from ..tables.spelling import loosely
from ..tables.texts import Texts
from .affiliations import plain_key, registered_part
from .authorships import Authorships
from .belongings import Belonging, Sides, domains_of_both

KeyOf = Callable[[str], str | None]  # None for a text that ties nobody

NOTHING_SHARED = -1
PAIRS_AT_ONCE = 2**14  # that are compared key by key. More save calls, and take more memory.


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


def ties_in(authorships: Authorships, at_institutions: Sides, roster: Roster) -> list[Tie]:
    """Return the three kinds of tie."""
    at_domains = domains_of_both(at_institutions, authorships, roster)
    return [
        _tie(INSTITUTION, at_institutions, plain_key, roster),
        _tie(DOMAIN, at_domains, registered_part, roster),
        _tie_by_submission(authorships, roster),
    ]


def _tie(kind: TieKind, sides: Sides, key_of: KeyOf, roster: Roster) -> Tie:
    """Return the tie in which two texts are the same if their keys are."""
    of_papers = []
    of_reviewers = []
    can_show_any = bool(sides.papers and sides.reviewers)
    if can_show_any:
        of_papers = _keyed(sides.papers, "paper", key_of, roster)
        of_reviewers = _keyed(sides.reviewers, "reviewer", key_of, roster)

    spellings: dict[str, str] = {}
    for each in (*of_reviewers, *of_papers):
        spellings.setdefault(each.key, each.key if kind is DOMAIN else each.text)
    numbers = {key: number for number, key in enumerate(spellings)}
    return Tie(
        kind=kind,
        of_papers=_as_pairs(of_papers, len(roster.papers), numbers),
        of_keys=_as_pairs(of_reviewers, len(roster.reviewers), numbers).transposed,
        reasons=[f"{kind.word}: {spelling}" for spelling in spellings.values()],
        can_show_any=can_show_any,
        unknown_papers=_without_key(roster.papers, of_papers),
        unknown_reviewers=_without_key(roster.reviewers, of_reviewers),
    )


class _Keyed(NamedTuple):
    owner: int  # the index of a paper or a reviewer
    key: str
    text: str


def _keyed(belongings: list[Belonging], noun: str, key_of: KeyOf, roster: Roster) -> list[_Keyed]:
    """Return those belongings that have a key, and an owner who takes part."""
    keyed = []
    for name, text in belongings:
        owner = roster.index_of(name, noun)
        if owner >= 0 and (key := key_of(text)) is not None:
            keyed.append(_Keyed(owner, key, text))
    return keyed


def _without_key(ids: Sequence[str], keyed: list[_Keyed]) -> list[str]:
    owners = {each.owner for each in keyed}
    return [name for index, name in enumerate(ids) if index not in owners]


def _as_pairs(keyed: list[_Keyed], owners: int, numbers: dict[str, int]) -> Pairs:
    shape = (owners, max(len(numbers), 1))
    return Pairs.of([each.owner for each in keyed], [numbers[each.key] for each in keyed], shape)


def _tie_by_submission(authors: Authorships, roster: Roster) -> Tie:
    """Tie each paper to the other submissions of its authors, and those to their reviewers."""
    everyone = [*authors.by_reviewers, *_in_one_spelling(authors.by_others)]
    submissions = list(dict.fromkeys([*roster.papers, *(paper for paper, _ in everyone)]))
    numbers = {paper: number for number, paper in enumerate(submissions)}
    with_authors = {paper for paper, _ in everyone}
    wrote = [
        _Keyed(reviewer, paper, paper)
        for paper, name in authors.by_reviewers
        if (reviewer := roster.index_of(name, "reviewer")) >= 0
    ]
    return Tie(
        kind=COAUTHORS,
        of_papers=_with_a_common_author(everyone, numbers, len(roster.papers)),
        of_keys=_as_pairs(wrote, len(roster.reviewers), numbers).transposed,
        reasons=[f"{COAUTHORS.word}: wrote paper {paper} with an author" for paper in submissions],
        can_show_any=bool(everyone),
        unknown_papers=[paper for paper in roster.papers if paper not in with_authors],
        unknown_reviewers=(),
    )


def _with_a_common_author(
    authorships: list[Belonging], numbers: dict[str, int], papers: int
) -> Pairs:
    """Return for each of the first `papers` submissions the others that share an author with it."""
    people = Texts.of(author for _, author in authorships)
    submissions = [numbers[paper] for paper, _ in authorships]
    authors = Pairs.of(submissions, people.codes, (len(numbers), max(len(people.names), 1)))
    positions, others = authors.transposed.expand(authors.columns)
    ones = authors.rows[positions]
    is_wanted = (ones != others) & (ones < papers)
    return Pairs.of(ones[is_wanted], others[is_wanted], (papers, len(numbers)))


def _in_one_spelling(by_others: Iterable[Belonging]) -> Iterator[Belonging]:
    """Yield the authors who are no reviewers, each in one spelling. "Anonymous" is nobody."""
    for paper, author in by_others:
        if plain_key(author) is not None:
            yield paper, as_written(author) or loosely(author)
