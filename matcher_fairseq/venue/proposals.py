"""The edges of one invitation under one title."""

import json
import time
from collections import Counter
from typing import Any

import openreview.api

from ..errors import VenueError
from ..messages.progress import progress_bar
from .configuration import Configuration
from .session import TransientError, retrying
from .templates import Edge

BATCH = 5000
DELETION_SECONDS = 1800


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
    def __init__(self, configuration: Configuration, invitation: str, title: str) -> None:
        if not title.strip():
            raise VenueError("The title is empty, and an empty label would match every edge.")
        self.configuration, self.invitation, self.title = configuration, invitation, title
        self.session, self.client = configuration.session, configuration.session.client

    def count(self) -> int:
        query = {
            "invitation": self.invitation,
            "label": self.title,
            "domain": self.configuration.domain,
        }
        what = f"count the edges of {self.invitation}"
        return self.session.call(what, lambda: self.client.get_edges_count(**query))

    def read(self) -> list[Edge]:
        def read_all() -> list[Edge]:
            edges, count = self.configuration.edges(self.invitation, label=self.title), self.count()
            if len(edges) != count:
                raise TransientError(
                    f"{self.invitation} counts {count} edges but lists {len(edges)}."
                )
            return edges

        return retrying(read_all)

    def delete_all(self) -> None:
        self._delete()
        # The server deletes in the background, and would take new edges with the old.
        deadline = time.monotonic() + DELETION_SECONDS
        while self.count():
            if time.monotonic() > deadline:
                raise VenueError(f"The server is still deleting the edges of {self.invitation}.")
            time.sleep(2)

    def _delete(self, **only: str) -> None:
        # Not `delete_edges`, which would poll for an hour through any error, an expired token too.
        client, query = self.client, {"invitation": self.invitation, "label": self.title, **only}
        body = {**query, "waitToFinish": bool(only), "softDelete": False}
        self.session.call(
            f"delete edges of {self.invitation}",
            lambda: client.session.delete(client.edges_url, json=body, headers=client.headers),
        )

    def make_equal(self, wanted: list[Edge]) -> None:
        """Post what is missing. A failed post may have landed, so each try starts by reading."""

        def attempt() -> None:
            present = self._without_repeats(self.read())
            self._post([edge for edge in wanted if identity(edge) not in present])
            if Counter(map(identity, found := self.read())) != Counter(map(identity, wanted)):
                raise TransientError(
                    f"The {len(found):,} edges read back from {self.invitation} are not the "
                    f"{len(wanted):,} that were posted."
                )

        retrying(attempt)

    def _without_repeats(self, edges: list[Edge]) -> set[tuple[Any, ...]]:
        present = set()
        for edge in edges:
            if identity(edge) in present:
                self._delete(id=edge["id"])
            present.add(identity(edge))
        return present

    def _post(self, edges: list[Edge]) -> None:
        with progress_bar(f"Posting {self.invitation.rpartition('/')[2]}", len(edges), True) as bar:
            for start in range(0, len(edges), BATCH):
                self._post_batch([openreview.api.Edge(**e) for e in edges[start : start + BATCH]])
                bar.update(min(BATCH, len(edges) - start))

    def _post_batch(self, batch: list[Any]) -> None:
        what = f"post edges to {self.invitation}"
        self.session.call_once(what, lambda: self.client.post_edges(batch))
