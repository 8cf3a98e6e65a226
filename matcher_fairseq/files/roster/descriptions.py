"""Finds what the input says about each paper and reviewer in words, such as titles and names."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...auditing.captions import Captions
from ..tables.headers import columns
from ..tables.spelling import plain_name
from ..tables.table import Table
from ..tables.texts import Texts
from . import Roster
from .listed_conflicts import full_names_in
from .reviewer_columns import columns_named
from .topic_cells import topics_of_papers


def captions_in(roster: Roster, of_pairs: Sequence[Table]) -> Captions:
    """Return the titles, names and topics. The lists go before what the files of pairs repeat."""
    titles: dict[str, str] = {}
    names: dict[str, str] = {}
    for table in of_pairs:
        titles.update(_spare_texts(table, "paper", columns.TITLE.headers, roster))
        names.update(_spare_names(table, roster))
    titles.update(text_of_papers("title", roster))
    names.update(names_in(roster))
    topics = {paper: list(own) for paper, own in topics_of_papers(roster).items()}
    return Captions(titles=_beyond_ids(titles), names=_beyond_ids(names), topics=topics)


def cells_in_lists(noun: str, kind: str, roster: Roster) -> Iterator[tuple[str, str]]:
    """Yield each filled cell of one kind in a side's lists, after its id as the venue has it."""
    for table in roster.lists(noun):
        for name, cell in table.filled_cells(kind):
            yield roster.spelling(name, noun), cell


def text_of_papers(kind: str, roster: Roster) -> dict[str, str]:
    """Return the titles or the abstracts. Of two lists that have one, the later decides."""
    return dict(cells_in_lists("paper", kind, roster))


def names_in(roster: Roster) -> dict[str, str]:
    """Return the names in the lists of reviewers. Of two lists that have one, the later decides."""
    names = {}
    for table in roster.reviewer_lists:
        whole_names = [column.cells.cells() for column in columns_named("name", table)]
        ids = table.ids["reviewer"].cells()
        for reviewer, *candidates in zip(ids, full_names_in(table), *whole_names, strict=True):
            if name := next(filter(None, candidates), ""):
                names[roster.spelling(reviewer, "reviewer")] = name
    return _beyond_ids(names)


def _spare_names(table: Table, roster: Roster) -> dict[str, str]:
    """Return the reviewers' names that a file of pairs has beside their ids."""
    first = _spare_texts(table, "reviewer", columns.FIRST_NAME.headers, roster)
    last = _spare_texts(table, "reviewer", columns.LAST_NAME.headers, roster)
    names = {reviewer: f"{first.get(reviewer, '')} {last[reviewer]}".strip() for reviewer in last}
    return names | _spare_texts(table, "reviewer", columns.NAMES.headers, roster)


def _spare_texts(table: Table, noun: str, headers: Sequence[str], roster: Roster) -> dict[str, str]:
    """Return what an unread column under one of these headers has in each id's first row."""
    if noun not in table.ids:
        return {}
    for column in table.spare:
        if plain_name(column.header) in headers:
            return _first_cells(table.ids[noun], column.cells, noun, roster)
    return {}


def _first_cells(ids: Texts, cells: Texts, noun: str, roster: Roster) -> dict[str, str]:
    _, first_rows = np.unique(ids.codes, return_index=True)
    found = {roster.spelling(ids.at(row), noun): cells.at(row) for row in first_rows.tolist()}
    return {name: cell for name, cell in found.items() if cell}


def _beyond_ids(texts: dict[str, str]) -> dict[str, str]:
    """Return the texts without those that only repeat their id."""
    return {name: text for name, text in texts.items() if text != name}
