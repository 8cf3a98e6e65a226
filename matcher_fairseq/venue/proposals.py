"""Reads, posts and deletes the edges of one invitation under one title.

A write that gets no answer may still *land*, that is take effect, some time later. So no write is
blindly repeated: each try first reads what is there.
"""

import json
from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

import openreview.api

from ..errors import VenueError
from ..messages.kinds import RequestFailed, Unsafe
from ..messages.notices import General, Kind, Notice
from ..messages.progress import progress_bar
from . import ApiClient, Json, JsonObject, StoredEdge
from .edges import EdgeQuery, short_name
from .live import Venue
from .replies import RETRY_WAITS, TransientError, retrying, wait
from .templates import NewEdge

# Edges in one request. More use less of the rate limit, and are likelier to time out.
BATCH_SIZE = 5000
# Repeats that are deleted one by one. Each is a request, and requests are limited, so with more
# than this all the edges are deleted and posted again.
MOST_SINGLE_DELETIONS = 10
# Seconds that a write with no answer is given to land. More catch later ones, and delay the run.
LANDING_SECONDS = 60
# Seconds between looks at whether the server has finished deleting: about half an hour in all.
DELETION_WAITS = RETRY_WAITS + (120,) * 15


class EdgeContent(NamedTuple):
    """What makes two edges under a title the same, whether they are stored or yet to be posted."""

    head: str  # the paper
    tail: str  # the reviewer
    weight: float | None  # None if a stored edge has none
    readers: frozenset[str]
    nonreaders: frozenset[str]
    writers: frozenset[str]


def content_of_stored(edge: StoredEdge) -> EdgeContent:
    """Return what an edge on the server is compared by."""
    return _content(edge["head"], edge["tail"], edge.get("weight"), permissions=edge)


def content_of_new(edge: NewEdge) -> EdgeContent:
    """Return what an edge that is to be posted is compared by."""
    return _content(edge.head, edge.tail, edge.weight, edge.permissions)


def _content(
    head: str, tail: str, weight: float | None, permissions: Mapping[str, Json]
) -> EdgeContent:
    return EdgeContent(
        head=head,
        tail=tail,
        weight=weight,
        readers=frozenset(permissions.get("readers") or ()),
        nonreaders=frozenset(permissions.get("nonreaders") or ()),
        writers=frozenset(permissions.get("writers") or ()),
    )


def unwanted_contents(stored: list[StoredEdge], wanted: list[NewEdge]) -> set[EdgeContent]:
    """Return the contents of the stored edges that equal no wanted one."""
    return set(map(content_of_stored, stored)) - set(map(content_of_new, wanted))


def as_assignments_json(edges: list[StoredEdge]) -> str:
    """Return the text of an assignments.json that holds the edges' pairs and weights."""
    entries: dict[str, list[JsonObject]] = {}
    for edge in sorted(edges, key=lambda edge: (edge["head"], edge["tail"])):
        entry = {"aggregate_score": edge.get("weight"), "user": edge["tail"]}
        entries.setdefault(edge["head"], []).append(entry)
    return json.dumps(entries, indent=2)


class Proposals:
    """The edges of one invitation that have one title as their label.

    Attributes:
        invitation: The invitation's id.
        title: The label.
        has_write_in_doubt: Whether a write got no clear answer, and may yet land. The caller
            clears it, once it has waited.
    """

    def __init__(self, venue: Venue, invitation: str, title: str) -> None:
        if not title.strip():
            text = "The title is empty, and an empty label would match every edge."
            raise VenueError(Notice(Unsafe.EMPTY_TITLE, text))
        self.invitation = invitation
        self.title = title
        self.has_write_in_doubt = False
        self._session = venue.session
        self._query = EdgeQuery(venue.configuration, invitation, label=title)
        self._papers = list(venue.papers)
        self._accepted: set[EdgeContent] = set()  # what the server said that it has stored

    def read(self) -> list[StoredEdge]:
        """Return all the edges, with all their fields, whichever papers they are of."""
        edges = self._query.read(papers=self._papers)
        if self._query.was_read_by_paper and len(edges) != self._query.count():
            text = f"Not all edges of {self.invitation} under {self.title} can be read."
            raise VenueError(self._notice(General.VENUE_FAILED, text))
        return edges

    def write(self, action: str, request: Callable[[ApiClient], object]) -> None:
        """Try a write once.

        Raises:
            TransientError: If it got no clear answer; but only after a wait, so that the next try
                sees the outcome.
        """
        try:
            self._session.call_once(action, request)
        except TransientError as error:
            self.has_write_in_doubt = True
            wait(LANDING_SECONDS, reason=f"{error} It may still take effect.")
            raise TransientError(error.notice) from None

    def delete_all(self) -> None:
        """Delete all the edges, and wait until they are gone."""
        retrying(self._delete)
        self._accepted.clear()
        # The server deletes in the background, and would take new edges with the old.
        for seconds in DELETION_WAITS:
            if self._query.count() == 0:
                return
            wait(seconds, reason=f"The server is deleting the edges of {self.invitation}.")
        text = f"The server is still deleting the edges of {self.invitation}."
        raise VenueError(self._notice(General.VENUE_FAILED, text))

    def make_equal(self, wanted: list[NewEdge]) -> bool:
        """Post what is missing and remove repeats; say whether there was nothing to do."""
        had_to_mend = False

        def read_and_mend() -> None:
            nonlocal had_to_mend
            stored = self.read()  # in each try, since a post that failed may have landed
            if Counter(map(content_of_stored, stored)) != Counter(map(content_of_new, wanted)):
                had_to_mend = True
                self._mend(stored, wanted)

        retrying(read_and_mend)
        return not had_to_mend

    def _mend(self, stored: list[StoredEdge], wanted: list[NewEdge]) -> None:
        """Remove the repeats among the stored edges, and post the wanted ones that they lack."""
        if unwanted_contents(stored, wanted):
            text = (
                f"Other edges have appeared in {self.invitation} under the title {self.title}, "
                "from another run. When that has ended, run this again with --replace."
            )
            raise VenueError(self._notice(General.VENUE_FAILED, text))
        present = self._remove_repeats(stored)
        missing = [edge for edge in wanted if content_of_new(edge) not in present]
        # What the server accepted but does not show may be hidden, so it is never posted again.
        if any(content_of_new(edge) in self._accepted for edge in missing):
            text = (
                f"The {len(stored):,} edges read back from {self.invitation} are not the "
                f"{len(wanted):,} that were posted."
            )
            kind = RequestFailed.POSTED_EDGES_MISSING
            raise TransientError(self._notice(kind, text, read=len(stored), posted=len(wanted)))
        self._post(missing)

    def _remove_repeats(self, stored: list[StoredEdge]) -> set[EdgeContent]:
        """Delete edges until no two are the same, and return the contents of those that stay."""
        # Of equal edges, the one with the highest id stays, in whatever order they were listed.
        by_id = sorted(stored, key=lambda edge: edge["id"])
        kept = {content_of_stored(edge): edge for edge in by_id}
        repeats = [edge for edge in stored if kept[content_of_stored(edge)] is not edge]
        if len(repeats) > MOST_SINGLE_DELETIONS:
            self.delete_all()
            return set()
        for edge in repeats:
            self._delete(edge_id=edge["id"])
        return set(kept)

    def _delete(self, edge_id: str | None = None) -> None:
        """Delete one edge; or, with no id, have the server start to delete them all."""
        body: JsonObject = {"invitation": self.invitation, "label": self.title}
        if edge_id is not None:
            body["id"] = edge_id
        body["waitToFinish"] = edge_id is not None
        body["softDelete"] = False

        # Not `delete_edges`, which would poll for an hour through any error, an expired token too.
        def delete(client: ApiClient) -> None:
            client.session.delete(client.edges_url, json=body, headers=client.headers)

        self.write(f"delete edges of {self.invitation}", delete)

    def _post(self, edges: list[NewEdge]) -> None:
        with progress_bar(f"Posting {short_name(self.invitation)}", len(edges), shown=True) as bar:
            for start in range(0, len(edges), BATCH_SIZE):
                batch = edges[start : start + BATCH_SIZE]
                self._post_batch(batch)
                bar.update(len(batch))

    def _post_batch(self, edges: list[NewEdge]) -> None:
        batch = [_for_client(edge) for edge in edges]
        self.write(f"post edges to {self.invitation}", lambda client: client.post_edges(batch))
        self._accepted.update(map(content_of_new, edges))

    def _notice(self, kind: Kind, text: str, **facts: object) -> Notice:
        """Return a notice that has the invitation and the title among its facts."""
        return Notice(kind, text, {"invitation": self.invitation, "title": self.title, **facts})


def _for_client(edge: NewEdge) -> openreview.api.Edge:
    """Return an edge as openreview-py takes it."""
    return openreview.api.Edge(
        invitation=edge.invitation,
        head=edge.head,
        tail=edge.tail,
        label=edge.label,
        weight=edge.weight,
        **edge.permissions,
    )
