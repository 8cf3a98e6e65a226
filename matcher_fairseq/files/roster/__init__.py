"""Looks up the ids in a file among the venue's papers and reviewers."""

from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from ...errors import InputError
from ...messages.wording import counted, listed
from ...problem.arrays import Floats, Ints
from ...problem.edges import Edges
from ...problem.pairs import Pairs
from ..tables.names import Names, loosely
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
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self.papers, self.reviewers, self.reader = papers, reviewers, reader
        self.shape = len(papers), len(reviewers)
        self._names = Names(papers, aliases), Names([*reviewers, *sorted(left_out)], aliases)
        self.guessed_encoding = False

    def names(self, noun: str) -> Names:
        return self._names[noun != "paper"]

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
        respelled = {f"{a!r} as {b!r}": 0 for a, b in pairs if loosely(b) == loosely(a) and b != a}
        if respelled:
            self.reader.warn(
                f"{source} spells {counted(len(respelled), noun)} differently; read "
                f"{listed(respelled, 3)}."
            )
        unknown = dict.fromkeys(n for n, i in zip(names, indices, strict=True) if i == UNKNOWN)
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
        keys, values = _one_value_each(table, column, keys, table.numbers(column))
        return Edges(Pairs.from_keys(keys, self.shape), values)

    def counts(self, table: Table, default: int | Ints, ours: bool = False) -> Ints:
        """One whole number per paper or per reviewer, from a table of ids and counts."""
        noun, column = table.columns
        values = table.numbers(column)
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
