"""What the sources say about a conference, whichever they are.

Only papers and people are objects. Scores and pairs are arrays, with a row for each of the `papers`
and a column for each of the `reviewers`.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..errors import InputError, refusal
from ..messages.kinds import CommandRefused
from ..messages.notices import Notice
from ..messages.wording import listed, named
from ..problem.arrays import Flags, Floats, Ints
from ..problem.pairs import Pairs
from ..problem.probability_limits import Limits
from ..problem.scores import Scores
from ..settings.choices import kind_named
from ..settings.venue import Form
from ..spelling import plain_name
from .institutions import Institutions
from .members import Paper, Person, owners_of_other_names
from .names import Names
from .reviews import IdPair, KnownReviews

# A `name`, a `comparator`, a `bound` and `members`, as the matcher has it. `Problem` checks it.
GroupRule: TypeAlias = dict[str, Any]

# Characters of a title that stands among others in one cell. More tell similar papers apart, and
# make wider tables.
SHORT_TITLE = 48

NO_PAIRS = Pairs.empty((0, 0))


class Bids(NamedTuple):
    """The bids that went into some scores.

    Attributes:
        pairs: The pairs with a bid that differs from having none.
        values: How far each bid lies above that, before it is weighed.
        without: Each of these pairs' score, were it not for the bid.
    """

    pairs: Pairs
    values: Floats
    without: Floats

    def only(self, keep: Flags) -> "Bids":
        """Return the bids at whose positions `keep` is true."""
        return Bids(self.pairs.only(keep), self.values[keep], self.without[keep])


class ScoreSet(NamedTuple):
    """The scores or the bids from one source, before they are weighed.

    Attributes:
        source: What messages call it.
        scores: Its score for each pair.
        are_bids: Whether it was given as bids, whose weight may be left out.
        omits_neutral: Whether a pair that it leaves out had no bid, and is no worse for that.
        bids: The bids that it is made of or includes, if it is known to have any.
    """

    source: str
    scores: Scores
    are_bids: bool = False
    omits_neutral: bool = False
    bids: Bids | None = None


class GivenRules(NamedTuple):
    """The rules that a source spells out, person by person. None is a rule that is not wanted.

    Attributes:
        groups: Bounds on groups, whose members are ids.
        keep_apart: The couples of reviewers who must not share a paper.
        authors: The authorships of those who must not review each other.
        bids: The positive bids, if that holds only where both bid.
    """

    groups: Sequence[GroupRule] = ()
    keep_apart: Pairs | None = None
    authors: Pairs | None = None
    bids: Pairs | None = None


class GivenAssignments(NamedTuple):
    """The assignments that came with a conference. They may name ids that it does not have.

    Attributes:
        kept: The pairs that are to be kept.
        immovable: Those of an assignment in progress that are written, or are a reserve's.
        deployed: The pairs on OpenReview that stand: an earlier round's, or those written.
        movable: The other deployed pairs, if those are to be revised; and else None.
        invited: The pairs whose invitations are pending there.
        previous: The assignment to revise.
        judged: The assignment to audit, to post or to find replacements in.
        compared: Those to compare, each after its name.
        order: A picking order, as indices of papers.
    """

    kept: Sequence[IdPair] = ()
    immovable: Sequence[IdPair] = ()
    deployed: Sequence[IdPair] = ()
    movable: Sequence[IdPair] | None = None
    invited: Sequence[IdPair] = ()
    previous: Sequence[IdPair] = ()
    judged: Sequence[IdPair] = ()
    compared: Sequence[tuple[str, Sequence[IdPair]]] = ()
    order: Sequence[int] | None = None


class Amendment(NamedTuple):
    """One change that the chair has asked for since the first match.

    Attributes:
        action: One of `amendments.ACTIONS`.
        paper: The paper's id, or "" if it is about a reviewer alone.
        reviewer: Likewise.
        date: When it was made.
        note: Any remark.
        place: Where it was given, for an error.
        is_new: Whether this run makes it.
        is_edit: Whether it is new, and comes from an edited assignment.
    """

    action: str
    paper: str
    reviewer: str
    date: str = ""
    note: str = ""
    place: str = ""
    is_new: bool = False
    is_edit: bool = False

    @property
    def pair(self) -> IdPair:
        """Its paper and its reviewer."""
        return self.paper, self.reviewer

    def error(self, cause: str) -> InputError:
        """Return the error that blames it. The cause has no closing full stop."""
        return refusal(CommandRefused.BAD_AMENDMENT, f"{self.place}: {cause}.", place=self.place)


class ListHeader(NamedTuple):
    """The columns of one list of reviewers.

    Attributes:
        source: What messages call the list.
        headers: Its headers, as it writes them.
        of_kind: For each kind of column that it has, such as "institution", their headers.
    """

    source: str
    headers: Sequence[str]
    of_kind: Mapping[str, Sequence[str]] = {}

    @classmethod
    def over(cls, people: Iterable[Person], source: str) -> list["ListHeader"]:
        """Return the header of the columns that some people have, if they have any."""
        headers = list(dict.fromkeys(header for person in people for header in person.columns))
        of_kind = {kind: [header] for header in headers if (kind := kind_named(header))}
        return [cls(source, headers, of_kind)] if headers else []

    def named(self, name: str) -> Sequence[str]:
        """Return the headers that a name means: itself, or its plural or singular, or its kind.

        They are compared without case, spaces or punctuation.
        """
        plain = plain_name(name)
        for spellings in ([plain], [f"{plain}s", plain.removesuffix("s")]):
            if found := [header for header in self.headers if plain_name(header) in spellings]:
                return found
        return self.of_kind.get(kind_named(name.lower()) or "", ())


class UnreadConflicts(NamedTuple):
    """Pairs that a file calls conflicts where it is not read for them. Something must bar each.

    Attributes:
        pairs: Their ids.
        error_at: Returns the error for the pair at an index.
    """

    pairs: Sequence[IdPair]
    error_at: Callable[[int], InputError]


@dataclass
class Caveats:
    """What was noticed in the files, and matters only once they are matched.

    Attributes:
        scores_decide: Whether no list says who reviews, so that a missing score leaves one out.
        unscored: For papers and for reviewers, the ids that only a constraint brought in, each
            with that file.
        passed_over: The reviewers who were left out for want of a score, each with a file that
            names them.
        unread_conflicts: The conflicts that would be lost, unless they are barred anyway.
        unread_members: Warnings of columns that name members, each with the pairs. If those are
            barred anyway, it is not given.
        advice: Warnings for whoever matches, and not for whoever only reads or scores.
    """

    scores_decide: bool = False
    unscored: dict[str, dict[str, Path]] = field(
        default_factory=lambda: {"paper": {}, "reviewer": {}}
    )
    passed_over: dict[str, str] = field(default_factory=dict)
    unread_conflicts: list[UnreadConflicts] = field(default_factory=list)
    unread_members: list[tuple[Notice, Sequence[IdPair]]] = field(default_factory=list)
    advice: list[Notice] = field(default_factory=list)

    def note_unknown_reviewers(self, names: Iterable[str], source: str) -> None:
        """Note reviewers whom a file names in vain."""
        if self.scores_decide:
            self.passed_over.update(dict.fromkeys(names, source))

    def on_unscored(self, papers: Iterable[str] = (), reviewers: Iterable[str] = ()) -> str:
        """Return sentences, each after a space, on any of these that have only a constraint."""
        sentences = ""
        for noun, names in (("paper", papers), ("reviewer", reviewers)):
            sources = self.unscored[noun]
            if found := [name for name in names if name in sources]:
                files = listed(dict.fromkeys(sources[name] for name in found))
                sentences += (
                    f" Only {files}, and no score, brings in {named(noun, found)}; if no longer "
                    f"part of the venue, give --{noun}s with those who are."
                )
        return sentences

    def on_shortage(self) -> str:
        """Return sentences, each after a space, on how the files may have caused a shortage."""
        sentences = self.on_unscored(papers=sorted(self.unscored["paper"]))
        if self.passed_over:
            files = listed(dict.fromkeys(self.passed_over.values()))
            sentences += (
                f" For want of a score, this leaves out {named('reviewer', self.passed_over)}, "
                f"named in {files}; --reviewers decides who takes part."
            )
        return sentences


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Facts:
    """All that is known of a conference, before the chair's policy is applied.

    Attributes:
        papers: The papers that need reviews, by id.
        people: The committee and the authors, by id.
        reviewers: The ids of the members who are matched, or would be but for the policy.
        other_papers: The submissions that are withdrawn, hidden or of another match.
        scores: The scores, and then the bids.
        conflicts: The pairs that are declared to be conflicts.
        forced: The pairs that must be assigned.
        limits: Each pair's greatest chance, or None if there are no limits.
        rules: The rules that are given person by person.
        same_people: Groups of ids, each of which is one person.
        same_institutions: Groups of names and domains, each of which is one institution.
        lists: The headers over the people's `columns`. A later list goes before an earlier one.
        reviews: What the conference system already holds.
        assignments: The assignments that came with it.
        amendments: The chair's later changes, in their order. The other facts include them.
        form: The venue's form, if it is from OpenReview.
        own_papers: The papers whose reviewers whoever runs the match must not learn, with
            their numbers.
        caveats: What was noticed on the way.
        digests: The SHA-256 of each file that it was read from, if a record needs that.
    """

    papers: Mapping[str, Paper] = field(default_factory=dict)
    people: Mapping[str, Person] = field(default_factory=dict)
    reviewers: Sequence[str] = ()
    other_papers: Mapping[str, Paper] = field(default_factory=dict)
    scores: Sequence[ScoreSet] = ()
    conflicts: Pairs = NO_PAIRS
    forced: Pairs = NO_PAIRS
    limits: Limits | None = None
    rules: GivenRules = field(default_factory=GivenRules)
    same_people: Sequence[Sequence[str]] = ()
    same_institutions: Sequence[Sequence[str]] = ()
    lists: Sequence[ListHeader] = ()
    reviews: KnownReviews = field(default_factory=KnownReviews)
    assignments: GivenAssignments = field(default_factory=GivenAssignments)
    amendments: Sequence[Amendment] = ()
    form: Form | None = None
    own_papers: Mapping[str, int] = field(default_factory=dict)
    caveats: Caveats = field(default_factory=Caveats)
    digests: Mapping[Path, str] = field(default_factory=dict)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of papers and of reviewers."""
        return len(self.papers), len(self.reviewers)

    @property
    def bids(self) -> list[Bids]:
        """The bids in those of the `scores` that have any."""
        return [each.bids for each in self.scores if each.bids is not None]

    @cached_property
    def committee(self) -> list[Person]:
        """The `reviewers` as people, in their order."""
        return [self.people[reviewer] for reviewer in self.reviewers]

    @cached_property
    def submissions(self) -> dict[str, Paper]:
        """The `papers`, and then the `other_papers`."""
        return {**self.papers, **self.other_papers}

    @cached_property
    def institutions(self) -> Institutions:
        """Which of the affiliations of its papers and people are of one institution."""
        members: list[Paper | Person] = [*self.people.values(), *self.papers.values()]
        affiliations = (text for member in members for text in member.institutions)
        return Institutions(affiliations, self.same_institutions)

    @cached_property
    def row_of(self) -> dict[str, int]:
        """Each paper's index."""
        return {paper: row for row, paper in enumerate(self.papers)}

    @cached_property
    def column_of(self) -> dict[str, int]:
        """Each reviewer's index."""
        return {reviewer: column for column, reviewer in enumerate(self.reviewers)}

    def columns_of(self, people: Iterable[str]) -> list[int]:
        """Return the indices of those of these people who are `reviewers`."""
        return [self.column_of[person] for person in people if person in self.column_of]

    def indices_of(self, pairs: Sequence[IdPair]) -> tuple[Ints, Ints]:
        """Return the row and the column of each pair. Either is -1 for an id that has none."""
        rows = [self.row_of.get(paper, -1) for paper, _ in pairs]
        columns = [self.column_of.get(reviewer, -1) for _, reviewer in pairs]
        return np.array(rows, np.int64), np.array(columns, np.int64)

    def pairs_of(self, pairs: Sequence[IdPair]) -> Pairs:
        """Return those of these pairs that have a row and a column."""
        rows, columns = self.indices_of(pairs)
        is_inside = (rows >= 0) & (columns >= 0)
        return Pairs.of(rows[is_inside], columns[is_inside], self.shape)

    def ids_of(self, pairs: Pairs) -> list[IdPair]:
        """Return the paper's id and the reviewer's for each pair."""
        papers = list(self.papers)
        return [(papers[row], self.reviewers[column]) for row, column in pairs.as_tuples()]

    @cached_property
    def authorships(self) -> Pairs:
        """Each paper with the reviewers who wrote it."""
        by_paper = [self.columns_of(paper.authors) for paper in self.papers.values()]
        return Pairs.from_lists(by_paper, self.shape)

    def ids_of_person(self, reviewer: str) -> Sequence[str]:
        """Return all the ids of whoever has this one."""
        return next((ids for ids in self.same_people if reviewer in ids), [reviewer])

    def paper_id(self, name: str) -> str:
        """Return the id of the one paper that a user means, or else their text as it is."""
        return _id_among(self.papers.values(), name, are_people=False)

    def reviewer_id(self, name: str) -> str:
        """Return the id of the one reviewer whom a user means, or else their text as it is."""
        return _id_among(self.committee, name, are_people=True)

    def title_of(self, paper: str) -> str:
        """Return a paper's title on one line, or "" if it has none beyond its id."""
        title = self.submissions[paper].title if paper in self.submissions else ""
        return "" if title == paper else _on_one_line(title)

    def name_of(self, reviewer: str) -> str:
        """Return a person's name on one line, or "" if they have none beyond their id."""
        name = self.people[reviewer].name if reviewer in self.people else ""
        return "" if name == reviewer else _on_one_line(name)

    @cached_property
    def has_titles(self) -> bool:
        """Whether any paper has a title to show."""
        return any(map(self.title_of, self.papers))

    @cached_property
    def has_names(self) -> bool:
        """Whether any reviewer has a name to show."""
        return any(map(self.name_of, self.reviewers))

    def with_title(self, paper: str) -> str:
        """Return a paper's id with its title: `412 "On Envy"`."""
        title = self.title_of(paper)
        return f'{paper} "{title}"' if title else paper

    def with_short_title(self, paper: str) -> str:
        """As `with_title`, with a long title cut short."""
        title = self.title_of(paper)
        if len(title) > SHORT_TITLE:
            return f'{paper} "{title[:SHORT_TITLE].rstrip()}..."'
        return self.with_title(paper)

    def with_name(self, reviewer: str) -> str:
        """Return a reviewer's id with their name: `37 "Ann Ash"`."""
        name = self.name_of(reviewer)
        return f'{reviewer} "{name}"' if name else reviewer


def _id_among(members: Collection[Paper | Person], name: str, *, are_people: bool) -> str:
    ids = [member.id for member in members]
    matches = Names(ids, owners_of_other_names(members), are_people=are_people).same_as(name)
    return matches[0] if len(matches) == 1 else name


def _on_one_line(text: str) -> str:
    """Return text on one line, without what a server's JSON can hold and a file cannot."""
    writable = text.encode(errors="replace").decode().replace("\0", " ")
    return " ".join(writable.split())
