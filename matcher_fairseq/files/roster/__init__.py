"""From the ids in tables to the venue's papers and reviewers.

The `Roster` here looks ids up. The modules beside it make one, or fit a table to one:

    members         reads a list of the papers or of the reviewers
    participants    works out who takes part
    selection       finds the reviewers whom COLUMN=VALUE means, through reviewer_columns
    orientation     decides which way round a table is
    first_rows      keeps an unknown header from becoming a paper, a person or a pair
    cell_lists      splits the cells that list several ids
    wide_rows       finds the further people in a row that runs on
    barring         finds everyone whom a conflict names, by a shared name or by a domain
    pair_checks     refuses a table that would lose a pair
    tracks          keeps reviewers to their tracks
    descriptions    finds the titles and names, and topic_cells the topics
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...messages.wording import counted, listed
from ...problem.arrays import Ints
from ...problem.pairs import Pairs
from ..kinds import AboutFile, BadFile, doubt, refusal
from ..tables.reader import Reader
from ..tables.reviews import KnownReviews
from ..tables.spelling import loosely
from ..tables.table import Table
from .caveats import Caveats
from .names import Aliases, Names
from .personal_names import in_any_order

UNKNOWN = -1
LEFT_OUT = -2

Blame = Callable[[str, BadFile, str], InputError]  # makes the error, from an id, a kind and a cause


@dataclass(frozen=True, eq=False)
class Roster:
    """The venue's ids, among which those of every file are looked up.

    A `noun` is "paper" for the papers, and "reviewer" or "author" for the reviewers.

    Attributes:
        papers: The ids of the papers that take part.
        reviewers: The ids of the reviewers who take part.
        reader: What reads the venue's files, and keeps the warnings.
        aliases: Other names of the reviewers.
        institutions: Those that the list of reviewers gives.
        reviewer_lists: The lists of reviewers, with any that the user made last.
        paper_lists: Likewise the lists of papers, with the rows of those that are gone.
        topic_lists: An export's rows of a paper or reviewer, and one topic.
        paper_aliases: Other names of the papers, which are people where groups are matched.
        papers_left_out: Papers that are known but take no part. Their rows pass unremarked.
        reviewers_left_out: Likewise.
        same_people: Groups of reviewers' ids, each of which is one person.
        export: The name in `--from`, if the venue is a system's export.
        reviews: What the conference system already holds, in these ids.
        caveats: Who takes part, or does not, only by the way.
        has_guessed_encoding: Whether the ids' accented letters may have been misread.
        has_reviewers_first: Whether a file of scores without a header had the reviewer first.
    """

    papers: Sequence[str]
    reviewers: Sequence[str]
    reader: Reader
    aliases: Aliases = field(default_factory=dict)
    institutions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    reviewer_lists: Sequence[Table] = ()
    paper_lists: Sequence[Table] = ()
    topic_lists: Sequence[Table] = ()
    paper_aliases: Aliases = field(default_factory=dict)
    papers_left_out: frozenset[str] = frozenset()
    reviewers_left_out: frozenset[str] = frozenset()
    same_people: Sequence[Sequence[str]] = ()
    export: str | None = None
    reviews: KnownReviews = field(default_factory=KnownReviews)
    caveats: Caveats = field(default_factory=Caveats)
    has_guessed_encoding: bool = False
    has_reviewers_first: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of papers and of reviewers."""
        return len(self.papers), len(self.reviewers)

    def ids(self, noun: str) -> Sequence[str]:
        """Return the ids of one side that take part."""
        return self.papers if noun == "paper" else self.reviewers

    def lists(self, noun: str) -> Sequence[Table]:
        """Return the lists of one side, with any that the user made last."""
        return self.paper_lists if noun == "paper" else self.reviewer_lists

    def names(self, noun: str) -> Names:
        """Return the known ids of one side. Those that take part come first."""
        return self._paper_names if noun == "paper" else self._reviewer_names

    @cached_property
    def _paper_names(self) -> Names:
        return Names([*self.papers, *sorted(self.papers_left_out)], self.paper_aliases)

    @cached_property
    def _reviewer_names(self) -> Names:
        everyone = [*self.reviewers, *sorted(self.reviewers_left_out)]
        return Names(everyone, self.aliases, are_people=True)

    def knows(self, name: str, noun: str) -> bool:
        """Return whether this is a spelling of a known id."""
        return bool(self.names(noun).same_as(name))

    def spelling(self, name: str, noun: str, *, is_escaped: bool = False) -> str:
        """Return the venue's spelling of an id if that is known, and else the id as it is."""
        matches = self.names(noun).same_as(name, is_escaped=is_escaped)
        return matches[0] if len(matches) == 1 else name

    def index_of(self, name: str, noun: str) -> int:
        """Return the index of an id in the venue's own spelling, or UNKNOWN or LEFT_OUT."""
        index = self.names(noun).exact.get(name, UNKNOWN)
        return index if index < len(self.ids(noun)) else LEFT_OUT

    def look_up(self, names: Sequence[str], noun: str, source: str) -> Ints:
        """Return each id's index, UNKNOWN or LEFT_OUT. Warn of respelled and unknown ids."""

        def blame(_name: str, kind: BadFile, cause: str) -> InputError:
            return refusal(kind, f"{source}: {cause}.")

        return self._look_up(names, noun, source, blame, is_escaped=False)

    def indices(self, table: Table, kind: str, *, is_escaped: bool = False) -> Ints:
        """Look up a table's column of ids, row by row."""
        ids = table.ids[kind]
        blame = blame_in(table, kind)
        found = self._look_up(ids.names, kind, str(table.path), blame, is_escaped=is_escaped)
        return found[ids.codes]

    def pairs(self, table: Table) -> Pairs:
        """Return those of a table's pairs that take part."""
        return self.known_pairs(self.indices(table, "paper"), self.indices(table, table.person))

    def pairs_of_ids(self, pairs: Sequence[tuple[str, str]]) -> Pairs:
        """Return those of these pairs, in the venue's own spelling, that take part."""
        papers = [self.index_of(paper, "paper") for paper, _ in pairs]
        reviewers = [self.index_of(reviewer, "reviewer") for _, reviewer in pairs]
        return self.known_pairs(np.array(papers, np.int32), np.array(reviewers, np.int32))

    def known_pairs(self, papers: Ints, reviewers: Ints) -> Pairs:
        """Return the pairs of these indices, without those that are unknown or left out."""
        is_known = (papers >= 0) & (reviewers >= 0)
        return Pairs.of(papers[is_known], reviewers[is_known], self.shape)

    def _look_up(
        self, names: Sequence[str], noun: str, source: str, blame: Blame, *, is_escaped: bool
    ) -> Ints:
        indices = []
        respelled = {}
        unknown = []
        for name in names:
            matches = self.names(noun).same_as(name, is_escaped=is_escaped)
            if len(matches) > 1:
                cause = f"the {noun} {name!r} could be any of {listed(map(repr, matches))}"
                raise blame(name, BadFile.AMBIGUOUS_ID, f"{cause}; write the id of the one meant")
            indices.append(self.index_of(matches[0], noun) if matches else UNKNOWN)
            if not matches:
                unknown.append(name)
            elif indices[-1] >= 0 and _is_respelled(name, matches[0]):
                respelled[name] = matches[0]

        self._warn_of_respelled(respelled, noun, source)
        if unknown and noun != "author":  # most authors are no reviewers
            self._warn_of_unknown(list(dict.fromkeys(unknown)), noun, source)
        return np.array(indices, np.int32)

    def _warn_of_respelled(self, respelled: dict[str, str], noun: str, source: str) -> None:
        if respelled:
            examples = listed((f"{given!r} as {own!r}" for given, own in respelled.items()), 3)
            text = f"{source} spells {counted(len(respelled), noun)} differently; read {examples}."
            self.reader.warn(doubt(AboutFile.RESPELLED_IDS, text, ids=respelled))

    def _warn_of_unknown(self, unknown: list[str], noun: str, source: str) -> None:
        if noun == "reviewer":
            self.caveats.note_unknown_reviewers(unknown, source)
        count = counted(len(unknown), f"unknown {noun}")
        text = f"{source} names {count}, ignored: {listed(unknown)}."
        self.reader.warn(doubt(AboutFile.UNKNOWN_IDS, text, noun=noun, ids=unknown))


def _is_respelled(given: str, own: str) -> bool:
    """Return whether an id is the venue's in another spelling, and not an alias of it."""
    if given == own:
        return False
    key = in_any_order(given)
    return loosely(given) == loosely(own) or (key is not None and key == in_any_order(own))


def blame_in(table: Table, kind: str) -> Blame:
    """Return what blames the first row of a table that has a given id."""

    def blame(name: str, fault: BadFile, cause: str) -> InputError:
        return table.lines.error(int(table.ids[kind].equal_to(name).argmax()), fault, cause)

    return blame
