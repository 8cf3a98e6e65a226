"""From the ids in a table to the conference's papers and reviewers.

The `Roster` here looks ids up, and gives each the one value that a table has for it. The modules
beside it fit a table to the roster:

    orientation     decides which way round a table is
    first_rows      keeps an unknown header from becoming a paper, a person or a pair
    cell_lists      splits the cells that list several ids
    checks          refuses a table that would lose a pair
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np

from ...conference.facts import Caveats
from ...conference.names import Aliases, Names, in_any_order
from ...errors import InputError, refusal
from ...messages.kinds import AboutFile, BadFile
from ...messages.logs import Notices
from ...messages.wording import counted, listed
from ...problem.arrays import Floats, Ints
from ...problem.edges import Edges
from ...problem.pairs import Pairs
from ...problem.validation import LARGEST_COUNT
from ...spelling import loosely
from ..tables.table import BLANK, Table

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
        notices: Where the warnings of unknown and respelled ids go.
        aliases: Other names of the reviewers.
        paper_aliases: Other names of the papers, which are people where groups are matched.
        papers_left_out: Papers that are known but take no part. Their rows pass unremarked.
        reviewers_left_out: Likewise.
        same_people: Groups of reviewers' ids, each of which is one person.
        caveats: Who takes part, or does not, only by the way.
        has_guessed_encoding: Whether the ids' accented letters may have been misread.
        has_reviewers_first: Whether a file of scores without a header had the reviewer first.
    """

    papers: Sequence[str]
    reviewers: Sequence[str]
    notices: Notices
    aliases: Aliases = field(default_factory=dict)
    paper_aliases: Aliases = field(default_factory=dict)
    papers_left_out: frozenset[str] = frozenset()
    reviewers_left_out: frozenset[str] = frozenset()
    same_people: Sequence[Sequence[str]] = ()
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

        return self._look_up(names, noun, source, blame, is_escaped=False, typed=names)

    def indices(self, table: Table, kind: str, *, is_escaped: bool = False) -> Ints:
        """Look up a table's column of ids, row by row."""
        ids = table.ids[kind]
        blame = blame_in(table, kind)
        typed = () if is_escaped else _typed_ids(table, kind)
        found = self._look_up(
            ids.names, kind, str(table.path), blame, is_escaped=is_escaped, typed=typed
        )
        return found[ids.codes]

    def pairs(self, table: Table) -> Pairs:
        """Return those of a table's pairs that take part."""
        return self.known_pairs(self.indices(table, "paper"), self.indices(table, table.person))

    def known_pairs(self, papers: Ints, reviewers: Ints) -> Pairs:
        """Return the pairs of these indices, without those that are unknown or left out."""
        is_known = (papers >= 0) & (reviewers >= 0)
        return Pairs.of(papers[is_known], reviewers[is_known], self.shape)

    def _look_up(
        self,
        names: Sequence[str],
        noun: str,
        source: str,
        blame: Blame,
        *,
        is_escaped: bool,
        typed: Collection[str],
    ) -> Ints:
        indices = []
        respelled = {}
        unknown: dict[str, None] = {}
        for name in names:
            matches = self.names(noun).same_as(name, is_escaped=is_escaped)
            if len(matches) > 1:
                cause = f"the {noun} {name!r} could be any of {listed(map(repr, matches))}"
                raise blame(name, BadFile.AMBIGUOUS_ID, f"{cause}; write the id of the one meant")
            indices.append(self.index_of(matches[0], noun) if matches else UNKNOWN)
            if not matches:
                unknown[name] = None
            elif indices[-1] >= 0 and _is_respelled(name, matches[0]):
                respelled[name] = matches[0]

        self._warn_of_respelled(respelled, noun, source)
        if unknown and noun != "author":  # most authors are no reviewers
            alike = self.names(noun).look_alikes([name for name in typed if name in unknown])
            self._warn_of_unknown(list(unknown), alike, noun, source)
        return np.array(indices, np.int32)

    def _warn_of_respelled(self, respelled: dict[str, str], noun: str, source: str) -> None:
        if respelled:
            examples = listed((f"{given!r} as {own!r}" for given, own in respelled.items()), 3)
            text = f"{source} spells {counted(len(respelled), noun)} differently; read {examples}."
            self.notices.warn(AboutFile.RESPELLED_IDS, text, ids=respelled)

    def _warn_of_unknown(
        self, unknown: list[str], alike: dict[str, str], noun: str, source: str
    ) -> None:
        if noun == "reviewer":
            self.caveats.note_unknown_reviewers(unknown, source)
        count = counted(len(unknown), f"unknown {noun}")
        text = f"{source} names {count}, ignored: {listed(unknown)}."
        if alike:
            examples = listed(f"{name!r} like {own!r}" for name, own in alike.items())
            text += f" Correct any that is a slip for a known one: {examples}."
        self.notices.warn(
            AboutFile.UNKNOWN_IDS, text, noun=noun, ids=unknown, alike=alike, ignored_in=source
        )


def _typed_ids(table: Table, kind: str) -> list[str]:
    """Return the ids in a column's rows, unless a program wrote them and so made no slip."""
    if table.form.is_exported or "score" in table.numbers:
        return []
    ids = table.ids[kind]
    return list(compress(ids.names, np.bincount(ids.codes, minlength=len(ids.names))))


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


def edges_in(table: Table, kind: str, roster: Roster, *, is_escaped: bool = False) -> Edges:
    """Return a table's scores, constraints or limits, for the pairs that take part."""
    papers = roster.indices(table, "paper", is_escaped=is_escaped)
    reviewers = roster.indices(table, "reviewer", is_escaped=is_escaped)
    keys = papers.astype(np.int64) * len(roster.reviewers) + reviewers
    keys[(papers < 0) | (reviewers < 0)] = -1
    if table.is_barred is not None and table.is_barred.any():
        # Beside a conflict, another row's bid on the pair is no contradiction.
        keys[table.is_barred & np.isin(keys, keys[~table.is_barred])] = -1
    keys, values = _one_value_each(table, kind, keys, table.finite(kind))
    return Edges(Pairs.from_keys(keys, roster.shape), values)


def counts_in(
    table: Table, kind: str, roster: Roster, *, is_escaped: bool = False
) -> dict[str, int]:
    """Return a table's demands, minimums or maximums by id. A blank cell gives none."""
    (noun,) = table.ids
    table = table.only(table.numbers[kind] != BLANK)
    values = table.finite(kind)
    _refuse_swapped(table, noun, values, roster)
    table.lines.refuse(
        (values < 0) | (values != np.floor(values)),
        BadFile.BAD_VALUE,
        lambda row: f"the {kind} {values[row]:g} is not a whole number, 0 or more",
    )
    indices = roster.indices(table, noun, is_escaped=is_escaped)
    indices, given = _one_value_each(table, kind, indices, values)
    ids = roster.ids(noun)
    counts = np.minimum(given, LARGEST_COUNT).astype(np.int64).tolist()
    return {ids[index]: count for index, count in zip(indices.tolist(), counts, strict=True)}


def _refuse_swapped(table: Table, noun: str, values: Floats, roster: Roster) -> None:
    if len(table) < 2 or any(roster.knows(name, noun) for name in table.ids[noun].names):
        return
    if all(roster.knows(f"{value:.0f}", noun) for value in values):
        raise table.lines.error(0, BadFile.SWAPPED_COLUMNS, "the columns seem swapped")


def _one_value_each(table: Table, kind: str, keys: Ints, values: Floats) -> tuple[Ints, Floats]:
    """Sort by key, dropping negative keys and repeats. Repeats that disagree are refused."""
    if len(keys) == 0 or (keys[0] >= 0 and (keys[1:] > keys[:-1]).all()):
        return keys, values
    rows = np.argsort(keys)[np.count_nonzero(keys < 0) :]
    keys = keys[rows]
    values = values[rows]
    is_new = np.ones(len(keys), np.bool_)
    is_new[1:] = keys[1:] != keys[:-1]

    clashes = ~is_new[1:] & (values[1:] != values[:-1])
    if clashes.any():
        clash = int(clashes.argmax())
        early, late = sorted((clash, clash + 1), key=lambda position: rows[position])
        cause = (
            f"the {kind} is {values[late]}, but {table.lines.place_of(int(rows[early]))} gives "
            f"{values[early]} for the same entry; remove one of them"
        )
        raise table.lines.error(rows[late], BadFile.CONTRADICTION, cause)
    if is_new.all():
        return keys, values
    return keys[is_new], values[is_new]
