"""Reads all the edges of a query in as few requests as the server allows, and misses none.

One grouped request usually brings everything; it is parsed as it arrives. A reply that is short is
continued, and one that fails is asked for in ever smaller pages, and at last paper by paper.

Scores that are recomputed are as many as before. So a caller may name a few *spot checks*: papers
whose edges, with their times of change, must stay the same from the first request to the last.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import Generic, TypeVar

import ijson

from ..messages.kinds import RequestFailed
from ..messages.logs import log
from ..messages.notices import General, Notice
from ..messages.progress import progress_bar
from . import ApiClient, JsonObject, StoredEdge
from .configuration import Configuration
from .journal import EdgesOfHead, Journal
from .replies import RETRY_WAITS, RefusedError, TransientError, retrying, wait

Row = TypeVar("Row")  # what a caller makes of one head's edges

# Heads in one request, after 0, 1, 2... failures that brought nothing; None asks for them all.
# Smaller pages are likelier to arrive, and use up more of the rate limit.
PAGE_SIZES = (None, None, None, 1000, 200, 40, 5)
# Seconds before each new reading of edges whose count was wrong.
RECOUNT_WAITS = RETRY_WAITS[:4]
# Bytes of a reply that are parsed at a time. More take fewer steps, and more memory.
CHUNK_BYTES = 1 << 16

TOO_LARGE_STATUSES = (HTTPStatus.BAD_REQUEST, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)


class MiscountError(TransientError):
    """The edges listed do not fit together: they are being changed, or some are hidden."""


def short_name(invitation: str) -> str:
    """Return the last part of an invitation's id, such as "Bid"."""
    return invitation.rpartition("/")[2]


class EdgeQuery:
    """The edges of an invitation; with the filters `head`, `tail` or `label`, those that match.

    Attributes:
        session: The connection through which they are read.
        invitation: The invitation's id.
        parameters: The query, as the server takes it.
        was_read_by_paper: Whether a reading had to ask paper by paper, and so left out any edges
            with other heads.
        resumed_edges: How many edges the latest reading took from a journal.
    """

    def __init__(self, configuration: Configuration, invitation: str, **filters: str) -> None:
        self.session = configuration.session
        self.invitation = invitation
        self.parameters = {"invitation": invitation, "domain": configuration.domain, **filters}
        self.was_read_by_paper = False
        self.resumed_edges = 0

    def count(self, **more_filters: str) -> int:
        """Return the number of edges by the server's count, which may include hidden ones."""
        return self.session.call(
            f"count the edges of {self.invitation}",
            lambda client: int(client.get_edges_count(**self.parameters, **more_filters)),
        )

    def state_of(self, papers: Sequence[str], select: str | None) -> list[str]:
        """Return a text for each of these papers' edges, which differs once it is posted anew."""
        fields = select and f"{select},tmdate"  # with no selection, all fields come

        def read(paper: str, client: ApiClient) -> list[str]:
            parameters = {**self.parameters, "groupBy": "head", "select": fields, "head": paper}
            texts = []
            for entry in _stream_edges(client, parameters):
                texts += [json.dumps([paper, edge], sort_keys=True) for edge in entry.edges]
            return texts

        texts = []
        for paper in papers:
            texts += self.session.call(f"read the edges of {self.invitation}", partial(read, paper))
        return sorted(texts)

    def read(self, select: str | None = None, papers: Sequence[str] = ()) -> list[StoredEdge]:
        """Return the edges in one list, each with its head. The arguments are `read_by_head`'s."""

        def with_head(head: str, edges: list[StoredEdge]) -> list[StoredEdge]:
            return [{**edge, "head": head} for edge in edges]

        rows = self.read_by_head(with_head, select=select, papers=papers)
        return [edge for row in rows.values() for edge in row]

    def read_by_head(
        self,
        pack: Callable[[str, list[StoredEdge]], Row],
        *,
        select: str | None,
        papers: Sequence[str] = (),
        journals: Path | None = None,
        spot_checks: Sequence[str] = (),
    ) -> dict[str, Row]:
        """Return a row for each head that has edges.

        Args:
            pack: Makes a row of a head and its edges as they arrive, so that they need not be kept.
            select: The fields of an edge to ask for, with commas between; None for all.
            papers: The heads to ask for one by one, if all else fails. Only these are then sure to
                be in the result.
            journals: A folder in which to keep what arrives, and from which to resume.
            spot_checks: The papers by which to tell that the edges were replaced meanwhile.

        Raises:
            MiscountError: If, in several readings, the server does not list what it counts, or
                the spot checks change.
        """
        reading = partial(_EdgeReading, self, pack, select, journals, spot_checks)
        for seconds in RECOUNT_WAITS:
            try:
                return reading().read_all(papers)
            except MiscountError as error:
                wait(seconds, reason=str(error))
        return reading().read_all(papers)


class _EdgeReading(Generic[Row]):
    """One try at reading all of a query's edges, checked against their count at its start."""

    def __init__(
        self,
        query: EdgeQuery,
        pack: Callable[[str, list[StoredEdge]], Row],
        select: str | None,
        journals: Path | None,
        spot_checks: Sequence[str],
    ) -> None:
        self._query = query
        self._pack = pack
        self._parameters = {**query.parameters, "groupBy": "head", "select": select}
        self._rows: dict[str, Row] = {}
        self._edges_found = 0
        self._edges_expected = query.count()
        self._requests = 0
        self._read_state = partial(query.state_of, spot_checks, select)
        self._first_state = self._read_state()
        # With this key, a journal is not resumed once edges were added, removed or recomputed.
        key = (query.session.baseurl, self._parameters, self._edges_expected, self._first_state)
        self._journal = Journal(journals, key)
        label = f"Reading {short_name(query.invitation)}"
        self._bar = progress_bar(label, self._edges_expected, shown=True)

    def read_all(self, papers: Sequence[str]) -> dict[str, Row]:
        """Return every head's row; or, if that is too much to ask, at least those of `papers`."""
        with self._bar:
            self._resume()
            try:
                self._read_pages()
            except (TransientError, RefusedError) as error:
                if not papers or not _may_be_too_large(error):
                    raise
                self._read_paper_by_paper(papers)
            else:
                self._check_count(expected=self._edges_expected, found=self._edges_found)
        self._check_unchanged()
        return self._rows

    def _resume(self) -> None:
        """Take over what the journal holds from an earlier run."""
        for entry in self._journal.replay():
            self._take(entry)
        self._query.resumed_edges = self._edges_found
        if self._rows:
            log.info(
                "Resuming %s: %d of %d edges were read.",
                self._query.invitation,
                self._edges_found,
                self._edges_expected,
            )

    def _read_pages(self) -> None:
        """Ask for the heads after those that we have, until all edges are here or no more come."""
        failures = 0
        # A count of 0 is checked too: better one more request than a conflict missed.
        has_had_reply = bool(self._rows)
        while self._edges_found < self._edges_expected or not has_had_reply:
            heads_before = len(self._rows)
            try:
                self._request(limit=PAGE_SIZES[failures], offset=heads_before or None)
            except (TransientError, RefusedError) as error:
                is_smallest_page = failures + 1 == len(PAGE_SIZES)
                if is_smallest_page or not _may_be_too_large(error):
                    raise
                wait(RETRY_WAITS[failures], reason=str(error))
                if len(self._rows) == heads_before:  # a reply that broke off was still progress
                    failures += 1
                continue
            has_had_reply = True
            if len(self._rows) == heads_before:
                return

    def _read_paper_by_paper(self, papers: Sequence[str]) -> None:
        """Ask for the edges of each paper that has no row yet, and check that none is missing."""
        log.info("Reading %s paper by paper.", self._query.invitation)
        self._query.was_read_by_paper = True
        edges_of_paper = {}
        for paper in papers:
            if paper not in self._rows:
                edges_before = self._edges_found
                retrying(partial(self._request, head=paper))
                edges_of_paper[paper] = self._edges_found - edges_before
        if self._edges_found == self._edges_expected:
            return
        # The total is short by any edges of withdrawn papers, so only each paper's count can tell.
        for paper, found in edges_of_paper.items():
            self._check_count(expected=self._query.count(head=paper), found=found)

    def _request(self, **more_parameters: str | int | None) -> None:
        """Make one request, and keep each new head as it arrives, even if the reply breaks off."""

        def read(client: ApiClient) -> None:
            for entry in _stream_edges(client, {**self._parameters, **more_parameters}):
                if entry.head not in self._rows:  # a server may ignore the offset
                    self._take(entry)
                    self._journal.add(entry)

        self._requests += 1
        self._query.session.call_once(f"read the edges of {self._query.invitation}", read)

    def _take(self, entry: EdgesOfHead) -> None:
        """Pack one head's edges into its row, and count them."""
        self._rows[entry.head] = self._pack(entry.head, entry.edges)
        self._edges_found += len(entry.edges)
        self._bar.update(len(entry.edges))

    def _check_unchanged(self) -> None:
        """Raise a `MiscountError`, and discard the journal, if old and new edges may be mixed."""
        is_one_reply = self._requests == 1 and not self._query.resumed_edges
        if is_one_reply or self._read_state() == self._first_state:
            return
        self._journal.discard()
        invitation = self._query.invitation
        text = f"The edges of {invitation} were changed while they were being read."
        facts = {"invitation": invitation}
        raise MiscountError(Notice(General.VENUE_FAILED, text, facts))

    def _check_count(self, *, expected: int, found: int) -> None:
        """Raise a `MiscountError`, and discard the journal, unless the two numbers agree."""
        if found == expected:
            return
        self._journal.discard()
        invitation = self._query.invitation
        may_be_hidden = found < expected and not self._query.session.acting_as
        cause = "they are being changed"
        if may_be_hidden:
            cause += ", or some are hidden from this account"
        text = f"{invitation} counts {expected:,} edges but lists {found:,}: {cause}."
        facts = {
            "invitation": invitation,
            "counted": expected,
            "listed": found,
            "may_be_hidden": may_be_hidden,
        }
        raise MiscountError(Notice(RequestFailed.MISCOUNT, text, facts))


def _may_be_too_large(error: TransientError | RefusedError) -> bool:
    """Say whether a request that failed in this way might succeed if it asked for less."""
    if isinstance(error, RefusedError):
        return error.status in TOO_LARGE_STATUSES
    return True


def _stream_edges(client: ApiClient, parameters: JsonObject) -> Iterator[EdgesOfHead]:
    """Yield each head's edges as the reply arrives.

    The client's own `get_grouped_edges` would hold a gigabyte of reply several times over.
    """
    parsed = ijson.sendable_list()
    parser = ijson.items_coro(parsed, "groupedEdges.item", use_float=True)
    with client.session.get(
        client.edges_url, params=parameters, headers=client.headers, stream=True
    ) as reply:
        for chunk in reply.iter_content(CHUNK_BYTES):
            parser.send(chunk)
            for group in parsed:
                yield EdgesOfHead(group["id"]["head"], group["values"])
            parsed.clear()
    parser.close()
