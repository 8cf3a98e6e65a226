"""Gives each pair, paper or reviewer the one value that a table has for it."""

from collections.abc import Iterable

import numpy as np

from ...problem.arrays import Floats, Ints
from ...problem.edges import Edges
from ...problem.pairs import Pairs
from ..kinds import BadFile
from ..tables.table import BLANK, Table
from . import Roster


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


def counts_with(tables: Iterable[Table], kind: str, usual: int | Ints, roster: Roster) -> Ints:
    """Return the demands, minimums or maximums: the usual ones, but where a table has another."""
    noun = "paper" if kind == "demand" else "reviewer"
    counts: Ints = np.full(len(roster.ids(noun)), usual)
    for table in tables:
        if kind in table.numbers:
            counts = counts_in(table, kind, counts, roster)
    return counts


def counts_in(
    table: Table, kind: str, usual: int | Ints, roster: Roster, *, is_escaped: bool = False
) -> Ints:
    """Return a whole number for each paper or reviewer. A blank cell leaves the usual one."""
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
    counts = np.full(len(roster.ids(noun)), usual, np.int64)
    counts[indices] = np.minimum(given, np.iinfo(np.int32).max)
    return counts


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
