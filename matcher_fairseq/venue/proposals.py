"""The edges of one invitation under one title."""

import json
from collections import Counter
from typing import Any

import openreview.api

from ..errors import VenueError
from ..messages.progress import progress_bar
from .edges import Edge, EdgeQuery
from .live import Venue
from .waiting import WAITS, TransientError, retrying, wait

BATCH = 5000
MOST_SINGLE_DELETIONS = 10  # each is a request, and requests are limited
LATE_SECONDS = 60  # how long a write that got no answer is given to land
DELETION_WAITS = (*WAITS, *[120] * 15)


def identity(edge: Edge) -> tuple[Any, ...]:
    audiences = (frozenset(edge.get(field) or ()) for field in ("readers", "nonreaders", "writers"))
    return edge["head"], edge["tail"], edge.get("weight"), *audiences


def as_assignments_json(edges: list[Edge]) -> str:
    entries: dict[str, list[Any]] = {}
    for edge in sorted(edges, key=lambda edge: (edge["head"], edge["tail"])):
        entry = {"aggregate_score": edge.get("weight"), "user": edge["tail"]}
        entries.setdefault(edge["head"], []).append(entry)
    return json.dumps(entries, indent=2)


class Proposals:
    """`in_doubt` says that a write got no clear answer, and may yet take effect."""

    def __init__(self, venue: Venue, invitation: str, title: str) -> None:
        if not title.strip():
            raise VenueError("The title is empty, and an empty label would match every edge.")
        self.session, self.invitation, self.title = venue.session, invitation, title
        self._edges, self._papers = (
            EdgeQuery(venue.configuration, invitation, label=title),
            [*venue.papers],
        )
        self.in_doubt = False
        self._accepted: set[tuple[Any, ...]] = set()

    def read(self) -> list[Edge]:
        edges = self._edges.listed(None, self._papers)
        if self._edges.was_split and len(edges) != self._edges.count():
            raise VenueError(f"Not all edges of {self.invitation} under {self.title} can be read.")
        return edges

    def write(self, what: str, request: Any) -> None:
        """Tries once. Without a clear answer it waits, so that the next try sees the outcome."""
        try:
            self.session.call_once(what, request)
        except TransientError as error:
            self.in_doubt = True
            wait(LATE_SECONDS, f"{error} It may still take effect.")
            raise TransientError(str(error)) from None

    def delete_all(self) -> None:
        retrying(self._delete)
        self._accepted.clear()
        # The server deletes in the background, and would take new edges with the old.
        for seconds in DELETION_WAITS:
            if not self._edges.count():
                return
            wait(seconds, f"The server is deleting the edges of {self.invitation}.")
        raise VenueError(f"The server is still deleting the edges of {self.invitation}.")

    def _delete(self, **only: str) -> None:
        # Not `delete_edges`, which would poll for an hour through any error, an expired token too.
        query = {"invitation": self.invitation, "label": self.title, **only}
        body = {**query, "waitToFinish": bool(only), "softDelete": False}
        self.write(
            f"delete edges of {self.invitation}",
            lambda client: client.session.delete(
                client.edges_url, json=body, headers=client.headers
            ),
        )

    def make_equal(self, wanted: list[Edge]) -> bool:
        """Post what is missing and remove repeats. True if there was nothing to do.

        A failed post may have landed, so each try starts by reading.
        """
        readings: list[bool] = []

        def attempt() -> None:
            found = self.read()
            readings.append(Counter(map(identity, found)) == Counter(map(identity, wanted)))
            if not readings[-1]:
                self._mend(found, wanted)

        retrying(attempt)
        return all(readings)

    def _mend(self, found: list[Edge], wanted: list[Edge]) -> None:
        first = {identity(edge): edge for edge in sorted(found, key=lambda edge: edge["id"])}
        if first.keys() - set(map(identity, wanted)):
            raise VenueError(
                f"Other edges have appeared in {self.invitation} under the title {self.title}, "
                "from another run. When that has ended, run this again with --replace."
            )
        repeats = [edge for edge in found if first[identity(edge)] is not edge]
        if len(repeats) > MOST_SINGLE_DELETIONS:
            self.delete_all()
            first, repeats = {}, []
        for edge in repeats:
            self._delete(id=edge["id"])
        # What the server accepted but does not show may be hidden, so it is never posted again.
        missing = [edge for edge in wanted if identity(edge) not in first]
        if not self._accepted.isdisjoint(map(identity, missing)):
            raise TransientError(
                f"The {len(found):,} edges read back from {self.invitation} are not the "
                f"{len(wanted):,} that were posted."
            )
        self._post(missing)

    def _post(self, edges: list[Edge]) -> None:
        with progress_bar(
            f"Posting {self.invitation.rpartition('/')[2]}", len(edges), shown=True
        ) as bar:
            for start in range(0, len(edges), BATCH):
                self._post_batch(edges[start : start + BATCH])
                bar.update(min(BATCH, len(edges) - start))

    def _post_batch(self, edges: list[Edge]) -> None:
        batch = [openreview.api.Edge(**edge) for edge in edges]
        self.write(f"post edges to {self.invitation}", lambda client: client.post_edges(batch))
        self._accepted.update(map(identity, edges))
