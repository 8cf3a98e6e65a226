"""Posts an assignment as a configuration's proposed assignments. It never deploys."""

import json
import secrets
import time
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import NamedTuple

import openreview.api

from ..atomic import prepare_folder, write_files
from ..errors import VenueError
from ..messages.kinds import AboutVenue, Unsafe
from ..messages.logs import log, warn
from ..messages.notices import General, Notice
from ..messages.wording import counted
from ..problem import Problem
from ..sources.systems.spreadsheet import scored_ids
from . import ApiClient, StoredEdge
from .configuration import ASSIGNMENT_FIELD, SCORE_FIELD
from .live import Venue
from .proposals import LANDING_SECONDS, Proposals, as_assignments_json, unwanted_contents
from .replies import retrying, wait
from .safety import check_changeable, check_idle, check_visible
from .templates import EdgeTemplate, NewEdge

# The configuration's error message while we post. A later run, of any release, knows an unfinished
# one by these very words, so they must not change.
UNFINISHED = "matcher_fairseq began posting and has not finished. If it has stopped, run it again."
# Readings of all the edges, each with its mending, before we give up on their settling.
MOST_CHECKS = 6
SHARE_FIELD = "randomized_fraction_of_opt"  # which the statistics page shows for any solver


class _WantedEdges(NamedTuple):
    """The edges that a match must leave under the title."""

    assignments: list[NewEdge]  # one for each proposed pair
    scores: list[NewEdge]  # one for each proposed pair and each alternate


class Poster:
    """Posts one assignment to a venue.

    Making one checks all that it can at once, so that a refusal does not wait for a long download.

    Args:
        venue: The venue, with the configuration under whose title to post.
        backups: A folder in which to save any other edges under the title, which are then
            replaced. With None, such edges are a reason to refuse.
        unseen: The ids of papers whose edges are left out of what is saved there.
    """

    def __init__(self, venue: Venue, backups: Path | None, unseen: Collection[str] = ()) -> None:
        configuration = venue.configuration
        self.venue = venue
        self._configuration = configuration
        self._paper_numbers = venue.papers
        self._backups = backups
        self._unseen = unseen
        self._assignment_template = EdgeTemplate(configuration, ASSIGNMENT_FIELD)
        self._score_template = EdgeTemplate(configuration, SCORE_FIELD)
        title = configuration.title
        self._assignments = Proposals(venue, self._assignment_template.invitation, title)
        self._scores = Proposals(venue, self._score_template.invitation, title)

        for template in (self._assignment_template, self._score_template):
            check_visible(venue, template.sample_edge(venue.papers, reviewer="anyone"))
        check_changeable(venue)

    def post(
        self,
        problem: Problem,
        proposed: list[list[int]],
        alternates: list[list[int]],
        share_of_optimum: float | None = None,
    ) -> str:
        """Post each paper's proposed reviewers and alternates, and return a summary for the user.

        The status is Error from the first write until a reading finds each edge there once.

        Raises:
            VenueError: If the server fails or refuses, or it is no longer safe to post.
        """
        scored = [own + more for own, more in zip(proposed, alternates, strict=True)]
        wanted = _WantedEdges(
            assignments=self._build_edges(self._assignment_template, problem, proposed),
            scores=self._build_edges(self._score_template, problem, scored),
        )
        self._make_room(wanted)
        self._post_until_settled(wanted)
        check_idle(self._configuration)
        self._set_status("Complete", share=share_of_optimum)
        return (
            f"Posted {counted(len(wanted.assignments), 'proposed assignment')} and "
            f"{counted(len(wanted.scores), 'score')} under the title {self._configuration.title}, "
            "and counted back the same. Its status is Complete."
        )

    def _build_edges(
        self, template: EdgeTemplate, problem: Problem, reviewers: list[list[int]]
    ) -> list[NewEdge]:
        """Return an edge for each of each paper's reviewers; warn if scores had to be clipped."""
        edges = []
        clipped = 0
        for paper, reviewer, score in scored_ids(problem, reviewers):
            number = self._paper_numbers[paper]
            edge = template.edge(paper=paper, number=number, reviewer=reviewer, score=score)
            edges.append(edge)
            if edge.weight != score:
                clipped += 1
        if clipped:
            warn([_clipping_warning(template, clipped)])
        return edges

    def _make_room(self, wanted: _WantedEdges) -> None:
        """Mark the configuration as unfinished, and back up and delete what else its title has."""
        if self._configuration.values.get("error_message") == UNFINISHED:
            reason = "An earlier run did not finish, and its last write may still land."
            wait(LANDING_SECONDS, reason)
        old_assignments = self._assignments.read()
        old_scores = self._scores.read()
        other_edges = len(unwanted_contents(old_assignments, wanted.assignments))
        other_edges += len(unwanted_contents(old_scores, wanted.scores))
        if other_edges:
            if self._backups is None:
                raise self._refusal_to_replace(other_edges)
            self._back_up(self._backups, old_assignments, old_scores)

        check_changeable(self.venue)  # before each step, as any request may have waited an hour
        # Not "Running": if this process dies, that status would lock the configuration.
        self._set_status("Error", message=UNFINISHED)
        if other_edges:
            for proposals in (self._assignments, self._scores):
                check_changeable(self.venue)
                proposals.delete_all()

    def _refusal_to_replace(self, other_edges: int) -> VenueError:
        title = self._configuration.title
        text = (
            f"Nothing was posted: the title {title} already has "
            f"{counted(other_edges, 'other edge')}. Add --replace to save and replace them."
        )
        return VenueError(Notice(Unsafe.OTHER_EDGES, text, {"title": title, "edges": other_edges}))

    def _back_up(
        self, folder: Path, assignments: list[StoredEdge], scores: list[StoredEdge]
    ) -> None:
        """Save the old assignment in a form that `venue push` takes, and its edges beside it."""
        prepare_folder(folder)
        assignments = [edge for edge in assignments if edge["head"] not in self._unseen]
        scores = [edge for edge in scores if edge["head"] not in self._unseen]
        stem = folder / f"replaced-{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}"
        write_files(
            {
                Path(f"{stem}.json"): as_assignments_json(assignments),
                Path(f"{stem}-edges.json"): json.dumps(assignments + scores, indent=2),
            }
        )
        saved = "the old assignment"
        if self._unseen:
            saved += ", your own papers' apart"
        log.info("Saved %s as %s.json, and its edges beside it.", saved, stem)

    def _post_until_settled(self, wanted: _WantedEdges) -> None:
        """Post until one reading of everything is right, after a pause if a write got no answer."""
        for _ in range(MOST_CHECKS):
            if self._assignments.has_write_in_doubt or self._scores.has_write_in_doubt:
                wait(LANDING_SECONDS, reason="A last check follows, in case a write lands late.")
            self._assignments.has_write_in_doubt = False
            self._scores.has_write_in_doubt = False
            assignments_were_right = self._assignments.make_equal(wanted.assignments)
            scores_were_right = self._scores.make_equal(wanted.scores)
            if assignments_were_right and scores_were_right:
                return
        text = "The edges under the title keep changing; is another run posting them?"
        facts = {"title": self._configuration.title}
        raise VenueError(Notice(General.VENUE_FAILED, text, facts))

    def _set_status(self, status: str, message: str = "", share: float | None = None) -> None:
        """Set the configuration's status, its error message and any share of the optimum."""
        venue = self._configuration.signature
        content = {"status": {"value": status}, "error_message": {"value": message}}
        if share is not None or SHARE_FIELD in self._configuration.values:
            content[SHARE_FIELD] = {"value": "" if share is None else str(share)}
        note = openreview.api.Note(id=self._configuration.id, content=content)

        def edit(client: ApiClient) -> None:
            client.post_note_edit(invitation=f"{venue}/-/Edit", signatures=[venue], note=note)

        # Written as edges are, so that an "Error" that lands late cannot undo "Complete".
        action = f"set the configuration's status to {status}"
        retrying(partial(self._assignments.write, action, edit))


def _clipping_warning(template: EdgeTemplate, clipped: int) -> Notice:
    low, high = template.min_weight, template.max_weight
    text = (
        f"{template.invitation} takes weights from {low:g} to {high:g}, so "
        f"{counted(clipped, 'score')} will show as the nearest of those."
    )
    facts = {"invitation": template.invitation, "scores": clipped, "low": low, "high": high}
    return Notice(AboutVenue.SCORES_CLIPPED, text, facts)
