"""Gives each id a row of its own where a cell lists several, as in `a@x.org*; b@x.org`."""

import re
from collections.abc import Callable

import numpy as np

from ..tables.names import is_person, trimmed
from ..tables.table import Ids, Table
from . import Roster

MAY_BE_A_LIST = re.compile(r"[;,|\s\[{<*]")
AROUND = "[]{}\"'* "


def parts_of(cell: str) -> list[str]:
    """Of `Ann (ann@x.org)` the address, and of `Ann (MIT)*` the name."""
    parts = (trimmed(part).strip(AROUND) for part in re.split(r"[;,|\n]", cell))
    return [
        name
        for part in filter(None, parts)
        for name in re.findall(r"[<(]([^\s<(]+@[^\s>)]+)", part) or [re.sub(r" \(.*", "", part)]
    ]


def split_lists(table: Table, roster: Roster) -> None:
    def is_known(name: str) -> bool:
        return any(roster.names(noun).same_as(name) for noun in ("paper", "reviewer"))

    for part in (table,) if table.attached is None else (table, table.attached):
        for column in {"paper", part.person} & part.columns.keys():
            cells = [name for name in part.ids(column).names if MAY_BE_A_LIST.search(name)]
            lists = {cell: _ids_in(cell, table, is_known) for cell in cells if not is_known(cell)}
            if lists := {cell: ids for cell, ids in lists.items() if ids != [cell]}:
                _refuse_mixed(part, column, lists, roster)
                _spread(part, column, lists)


def _ids_in(cell: str, table: Table, is_known: Callable[[str], bool]) -> list[str]:
    def is_id(name: str) -> bool:
        return is_known(name) or is_person(name)

    if "score" in table.columns:  # here an id may be new, whatever it looks like
        parts = parts_of(cell)
        return parts if len(parts) > 1 and all(map(is_id, parts)) else [cell]
    parts = []
    for group in (g for part in re.split(r"[;|\n]", cell) for g in _whole(part, is_known)):
        words = [word.strip(AROUND) for word in group.split() if word != "and"]
        if is_known(group) or not all(is_id(word) or word.isdecimal() for word in words):
            words = [group] if is_known(group) else group.split(" and ")
        parts += words
    return parts if table.has_lists or cell[0] in "[{" or any(map(is_id, parts)) else [cell]


def _whole(part: str, is_known: Callable[[str], bool]) -> list[str]:
    """A known id may have a comma of its own."""
    return [part.strip(AROUND)] if is_known(part.strip(AROUND)) else parts_of(part)


def _refuse_mixed(table: Table, column: str, lists: dict[str, list[str]], roster: Roster) -> None:
    for cell, ids in lists.items():
        kinds = {
            tuple(bool(roster.names(n).same_as(i)) for n in ("paper", "reviewer")) for i in ids
        }
        if {(True, False), (False, True)} <= kinds and not any(map(str.isdecimal, ids[1:])):
            table.refuse(
                table.ids(column).where(cell.__eq__),
                lambda row: "one cell holds both a paper and a reviewer; put lists in quotes",
            )


def _spread(table: Table, column: str, lists: dict[str, list[str]]) -> None:
    cells = [lists.get(cell, [cell]) for cell in table.ids(column).texts()]
    table.keep(np.repeat(np.arange(len(cells)), np.array([*map(len, cells)], np.intp)))
    table.columns[column] = Ids.of(name for cell in cells for name in cell)
