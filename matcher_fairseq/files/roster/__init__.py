"""Looks up the ids in a file among the venue's papers and reviewers."""

import copy
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...messages.wording import counted, listed, named
from ...problem.arrays import Floats, Ints
from ...problem.edges import Edges
from ...problem.pairs import Pairs
from ..tables.names import Aliases, Names, loosely
from ..tables.reader import Reader
from ..tables.table import Table

UNKNOWN, LEFT_OUT = -1, -2

Blame = Callable[[str, str], InputError]


class Roster:
    """`left_out` are reviewers who are known but take no part, so their rows pass unremarked."""

    def __init__(
        self,
        papers: Sequence[str],
        reviewers: Sequence[str],
        reader: Reader,
        left_out: Collection[str] = (),
        aliases: Aliases | None = None,
    ) -> None:
        self.papers, self.reviewers, self.reader = papers, reviewers, reader
        self.shape = len(papers), len(reviewers)
        self._names = (
            Names(papers, aliases),
            Names([*reviewers, *sorted(left_out)], aliases),
        )
        self.guessed_encoding = self.has_reviewers_first = False
        # Per noun: ids that take part only by a constraint, and ids that only lack a score to.
        self.unscored: dict[str, dict[str, Path]] = {"paper": {}, "reviewer": {}}
        self.passed_over: dict[str, str] | None = None

    def with_ids(
        self, papers: Sequence[str], reviewers: Sequence[str], left_out: Collection[str] = ()
    ) -> "Roster":
        other, aliases = copy.copy(self), self._names[1].aliases
        other.papers, other.reviewers = papers, reviewers
        other.shape = len(papers), len(reviewers)
        other._names = Names(papers), Names([*reviewers, *sorted(left_out)], aliases)
        return other

    def caveat(self, papers: Iterable[str] = (), reviewers: Iterable[str] = ()) -> str:
        """Sentences on those of these who take part only because a constraint names them."""
        sentences = ""
        for noun, names in (("paper", papers), ("reviewer", reviewers)):
            sources = self.unscored[noun]
            if found := [name for name in names if name in sources]:
                sentences += (
                    f" Only {listed({sources[name]: 0 for name in found})}, and no score, brings "
                    f"in {named(noun, found)}; if no longer part of the venue, give --{noun}s with "
                    "those who are."
                )
        return sentences

    def caveat_of_shortage(self) -> str:
        others = self.passed_over or {}
        return self.caveat(papers=self.papers) + (
            f" For want of a score, this leaves out {named('reviewer', others)}, named in "
            f"{listed({*others.values()})}; --reviewers decides who takes part."
        ) * bool(others)

    def names(self, noun: str) -> Names:
        return self._names[noun != "paper"]

    def spelling(self, name: str, noun: str, ours: bool = False) -> str:
        """The venue's, where the id is known."""
        matches = self.names(noun).same_as(name, ours)
        return matches[0] if len(matches) == 1 else name

    def find(self, name: str, noun: str, blame: Blame, ours: bool = False) -> int:
        """An index, UNKNOWN or LEFT_OUT. Case, spaces and Unicode form do not matter."""
        names = self.names(noun)
        matches = names.same_as(name, ours)
        if len(matches) > 1:
            raise blame(name, f"the {noun} {name!r} could be any of {listed(map(repr, matches))}")
        index = names.exact[matches[0]] if matches else UNKNOWN
        return index if index < self.shape[noun != "paper"] else LEFT_OUT

    def look_up(
        self,
        names: Sequence[str],
        noun: str,
        source: str,
        blame: Blame | None = None,
        ours: bool = False,
    ) -> Ints:
        """As `find`, reporting what was respelled and what is unknown."""
        blame = blame or (lambda _, cause: InputError(f"{source}: {cause}."))
        indices = [self.find(name, noun, blame, ours) for name in names]
        known = self.names(noun).names
        pairs = ((name, known[i]) for name, i in zip(names, indices, strict=True) if i >= 0)
        respelled = {f"{a!r} as {b!r}": 0 for a, b in pairs if b != a and loosely(b) == loosely(a)}
        if respelled:
            self.reader.warn(
                f"{source} spells {counted(len(respelled), noun)} differently; read "
                f"{listed(respelled, 3)}."
            )
        unknown = dict.fromkeys(n for n, i in zip(names, indices, strict=True) if i == UNKNOWN)
        if noun == "reviewer" and self.passed_over is not None:
            self.passed_over.update(dict.fromkeys(unknown, source))
        if unknown and noun != "author":  # most are no reviewers, which is said elsewhere
            self.reader.warn(
                f"{source} names {counted(len(unknown), f'unknown {noun}')}, ignored: "
                f"{listed(unknown)}."
            )
        return np.array(indices, np.int32)

    def indices(self, table: Table, column: str, ours: bool = False) -> Ints:
        """Row by row."""
        ids = table.ids(column)
        return self.look_up(ids.names, column, str(table.path), blame_for(table, column), ours)[
            ids.codes
        ]

    def with_twins(self, conflicts: Pairs) -> Pairs:
        """Ids that differ only in spelling may be one person or paper, so they share conflicts."""
        if not any(names.twins() for names in self._names):
            return conflicts
        for noun in ("paper", "reviewer"):
            names = self.names(noun)
            for twins in names.twins():
                indices = [i for i in map(names.exact.__getitem__, twins) if i < conflicts.shape[0]]
                partners = np.concatenate([np.zeros(0, np.int32), *map(conflicts.row, indices)])
                cells = np.repeat(indices, len(partners)), np.tile(partners, len(indices))
                conflicts = conflicts.union(Pairs.of(*cells, conflicts.shape))
            conflicts = conflicts.transposed
        return conflicts

    def pairs(self, table: Table, column: str = "reviewer") -> Pairs:
        return self.known_pairs(self.indices(table, "paper"), self.indices(table, column))

    def known_pairs(self, papers: Ints, reviewers: Ints) -> Pairs:
        known = (papers >= 0) & (reviewers >= 0)
        return Pairs.of(papers[known], reviewers[known], self.shape)

    def edges(self, table: Table, column: str, ours: bool = False) -> Edges:
        papers, reviewers = (
            self.indices(table, "paper", ours),
            self.indices(table, "reviewer", ours),
        )
        keys = papers.astype(np.int64) * len(self.reviewers) + reviewers
        keys[(papers < 0) | (reviewers < 0)] = -1
        if table.is_barred is not None and table.is_barred.any():
            # Beside a conflict, another row's bid on the pair is no contradiction.
            keys[table.is_barred & np.isin(keys, keys[~table.is_barred])] = -1
        keys, values = _one_value_each(table, column, keys, table.numbers(column))
        return Edges(Pairs.from_keys(keys, self.shape), values)

    def counts(
        self, table: Table, default: int | Ints, ours: bool = False, column: str | None = None
    ) -> Ints:
        """One whole number per paper or per reviewer. A blank leaves the default."""
        noun = "paper" if "paper" in table.columns else "reviewer"
        column = column or ("demand" if noun == "paper" else "maximum")
        table = table.take(np.flatnonzero(~np.isneginf(table.columns[column])))
        values, known = table.numbers(column), self.names(noun).same_as
        if len(table) > 1 and not any(map(known, table.ids(noun).names)):
            is_swapped = all(known(f"{value:.0f}") for value in values)
            table.refuse(np.array([is_swapped]), lambda row: "the columns seem swapped")
        table.refuse(
            (values < 0) | (values != np.floor(values)),
            lambda row: f"the {column} {values[row]:g} is not a whole number, 0 or more",
        )
        places, given = _one_value_each(table, column, self.indices(table, noun, ours), values)
        counts = np.full(self.shape[noun != "paper"], default, np.int64)
        counts[places] = np.minimum(given, np.iinfo(np.int32).max)
        return counts


def blame_for(table: Table, column: str) -> Blame:
    ids = table.ids(column)
    return lambda name, cause: table.error(int(ids.where(name.__eq__).argmax()), cause)


def _one_value_each(table: Table, column: str, keys: Ints, values: Floats) -> tuple[Ints, Floats]:
    """Sort by key, dropping negative keys and repeats. Repeats that disagree are refused."""
    if len(keys) == 0 or (keys[0] >= 0 and (keys[1:] > keys[:-1]).all()):
        return keys, values
    rows = np.argsort(keys)[np.count_nonzero(keys < 0) :]
    keys, values = keys[rows], values[rows]
    fresh = np.ones(len(keys), np.bool_)
    fresh[1:] = keys[1:] != keys[:-1]
    for clash in np.flatnonzero(~fresh[1:] & (values[1:] != values[:-1]))[:1]:
        early, late = sorted((clash, clash + 1), key=lambda place: rows[place])
        raise table.error(
            rows[late],
            f"the {column} is {values[late]}, but {table.place_of(int(rows[early]))} "
            f"gives {values[early]} for the same entry; remove one of them",
        )
    return (keys, values) if fresh.all() else (keys[fresh], values[fresh])
