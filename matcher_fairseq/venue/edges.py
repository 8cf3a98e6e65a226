"""Reads all the edges of a query in as few requests as the server allows, and misses none.

One grouped request usually brings everything; it is parsed as it arrives. A reply that is short is
continued, and one that fails is asked for in ever smaller pages, and at last paper by paper.
"""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, Generic, TypeVar

import ijson

from ..messages.logs import log
from ..messages.progress import progress_bar
from .configuration import Configuration
from .journal import Group, Journal
from .replies import RefusedError
from .waiting import WAITS, TransientError, retrying, wait

Edge = dict[str, Any]
Row = TypeVar("Row")

PAGES = (None, None, None, 1000, 200, 40, 5)  # heads in a request, after each failure
TOO_LARGE = (400, 413)


class MiscountError(TransientError):
    """The edges are being changed, or some are hidden."""


class EdgeQuery:
    """`filters` are `head`, `tail` and `label`."""

    def __init__(self, configuration: Configuration, invitation: str, **filters: str) -> None:
        self.configuration, self.invitation = configuration, invitation
        self.was_split = False  # into papers, so that other heads were not read
        self.query = {"invitation": invitation, "domain": configuration.domain, **filters}

    def count(self, **more: str) -> int:
        return self.configuration.session.call(
            f"count the edges of {self.invitation}",
            lambda client: int(client.get_edges_count(**self.query, **more)),
        )

    def listed(self, select: str | None = None, papers: Sequence[str] = ()) -> list[Edge]:
        rows = self.by_head(
            lambda head, edges: [{**edge, "head": head} for edge in edges], select, papers
        )
        return [edge for row in rows.values() for edge in row]

    def by_head(
        self,
        pack: Callable[[str, list[Edge]], Row],
        select: str | None,
        papers: Sequence[str] = (),
        journals: Path | None = None,
    ) -> dict[str, Row]:
        """Each head's edges, packed as they arrive. With `papers`, only those are sure to be in."""
        for seconds in WAITS[:4]:
            try:
                return _Reading(self, pack, select, journals).finish(papers)
            except MiscountError as error:
                wait(seconds, str(error))
        return _Reading(self, pack, select, journals).finish(papers)


class _Reading(Generic[Row]):
    def __init__(
        self,
        edges: EdgeQuery,
        pack: Callable[[str, list[Edge]], Row],
        select: str | None,
        journals: Path | None,
    ) -> None:
        self.edges, self.pack, self.session = edges, pack, edges.configuration.session
        self.query = {**edges.query, "groupBy": "head", "select": select}
        self.expected, self.found = edges.count(), 0
        self.journal = Journal(journals, (self.session.baseurl, self.query, self.expected))
        self.rows: dict[str, Row] = {}

    def finish(self, papers: Sequence[str]) -> dict[str, Row]:
        name = self.edges.invitation
        with progress_bar(
            f"Reading {name.rpartition('/')[2]}", self.expected, shown=True
        ) as self.bar:
            for group in self.journal.replay():
                self._take(group)
            if self.rows:
                log.info("Resuming %s: %d of %d edges were read.", name, self.found, self.expected)
            try:
                self._read_pages()
            except (TransientError, RefusedError) as error:
                if not (papers and _may_be_too_large(error)):
                    raise
                return self._read_each(papers)
        self._check_count(self.expected, self.found)
        return self.rows

    def _read_pages(self) -> None:
        # A count of 0 is checked too: better one more request than a conflict missed.
        failures, is_checked = 0, bool(self.rows)
        while self.found < self.expected or not is_checked:
            before = len(self.rows)
            try:
                self._request(limit=PAGES[failures], offset=before or None)
            except (TransientError, RefusedError) as error:
                if not _may_be_too_large(error) or failures + 1 == len(PAGES):
                    raise
                wait(WAITS[failures], str(error))
                failures += len(self.rows) == before
                continue
            is_checked = True
            if len(self.rows) == before:
                return

    def _read_each(self, papers: Sequence[str]) -> dict[str, Row]:
        log.info("Reading %s paper by paper.", self.edges.invitation)
        sizes, self.edges.was_split = {}, True
        for paper in (paper for paper in papers if paper not in self.rows):
            before = self.found
            retrying(lambda: self._request(head=paper))  # noqa: B023
            sizes[paper] = self.found - before
        # The total is short by any edges of withdrawn papers, so only each paper's count can tell.
        for paper, size in sizes.items() if self.found != self.expected else ():
            self._check_count(self.edges.count(head=paper), size)
        return self.rows

    def _request(self, **more: Any) -> None:
        def read(client: Any) -> None:
            for group in _streamed(client, self.query | more):
                if group[0] not in self.rows:  # a server may ignore the offset
                    self._take(group)
                    self.journal.add(group)

        self.session.call_once(f"read the edges of {self.edges.invitation}", read)

    def _take(self, group: Group) -> None:
        self.rows[group[0]] = self.pack(*group)
        self.found += len(group[1])
        self.bar.update(len(group[1]))

    def _check_count(self, expected: int, found: int) -> None:
        if found != expected:
            self.journal.discard()
            hidden = found < expected and not self.session.acting_as
            raise MiscountError(
                f"{self.edges.invitation} counts {expected:,} edges but lists {found:,}: they are "
                f"being changed{', or some are hidden from this account' * hidden}."
            )


def _may_be_too_large(error: Exception) -> bool:
    return isinstance(error, TransientError) or getattr(error, "status", 0) in TOO_LARGE


def _streamed(client: Any, query: dict[str, Any]) -> Iterator[Group]:
    """Not the client's `get_grouped_edges`, which would hold a gigabyte of reply several times."""
    groups = ijson.sendable_list()
    parser = ijson.items_coro(groups, "groupedEdges.item", use_float=True)
    request = {"params": query, "headers": client.headers, "stream": True}
    with client.session.get(client.edges_url, **request) as reply:
        for chunk in reply.iter_content(1 << 16):
            parser.send(chunk)
            yield from ((group["id"]["head"], group["values"]) for group in groups)
            groups.clear()
    parser.close()
