"""Posts an assignment as a configuration's proposed assignments. It never deploys."""

import json
import secrets
import time
from pathlib import Path

from ..assignment import Assignment
from ..errors import VenueError
from ..files.atomic import prepare_folder, write_files
from ..files.systems.matcher import scored_ids
from ..messages.wording import counted
from .configuration import Configuration, values_of
from .proposals import Proposals, as_assignments_json, identity
from .session import log
from .templates import Edge, EdgeTemplate

FIELDS = ("assignment_invitation", "aggregate_score_invitation")
SAFE_STATUSES = (None, "Initialized", "Error", "No Solution", "Complete", "Cancelled")
# Not "Running": if this process dies, that status would lock the configuration.
UNFINISHED = "matcher_fairseq began posting and has not finished. If it has stopped, run it again."


class Poster:
    """Checks at once all that it can, so that a refusal does not wait for a long download."""

    def __init__(self, configuration: Configuration, numbers: dict[str, int | None]) -> None:
        self.configuration, self.numbers = configuration, numbers
        self.templates = [EdgeTemplate(configuration, field) for field in FIELDS]
        self.targets = [Proposals(configuration, t.invitation, t.label) for t in self.templates]
        for template in self.templates:
            template.edge(*next(iter(numbers.items())), "anyone", 0)
        self._check_idle()

    def _check_idle(self) -> None:
        """Edges are tied to a title, so every configuration with this one must be idle."""
        before, session = self.configuration, self.configuration.session
        now = Configuration(session, before.id)
        if (now.title, now.settings()) != (before.title, before.settings()):
            raise VenueError("Nothing was posted: the configuration was edited meanwhile.")
        invitation = f"{now.committee}/-/Assignment_Configuration"
        notes = session.call(
            "read the other configurations",
            lambda: session.client.get_all_notes(invitation=invitation, domain=now.domain),
        )
        for note in (now.note, *notes):
            values = values_of(note)
            if values.get("title") == now.title and values.get("status") not in SAFE_STATUSES:
                raise VenueError(
                    f"Nothing was posted: the configuration {now.title} ({note.id}) has the status "
                    f"{values['status']}. Make a new one with another title."
                )

    def post(
        self, assignment: Assignment, alternates: list[list[int]], backups: Path | None
    ) -> str:
        """With a folder for `backups`, other edges under the title are saved and replaced."""
        scored = [own + more for own, more in zip(assignment.reviewers, alternates, strict=True)]
        wanted = [
            self._edges(template, assignment, reviewers)
            for template, reviewers in zip(
                self.templates, (assignment.reviewers, scored), strict=True
            )
        ]
        existing = [target.read() for target in self.targets]
        foreign = sum(
            len({*map(identity, old)} - {*map(identity, new)})
            for old, new in zip(existing, wanted, strict=True)
        )
        self._check_idle()
        if foreign:
            self._back_up(existing, foreign, backups)
        self.configuration.set_status("Error", UNFINISHED)
        for target in self.targets if foreign else ():
            target.delete_all()
        for target, edges in zip(self.targets, wanted, strict=True):
            target.make_equal(edges)
        self.configuration.set_status("Complete")
        return (
            f"Posted {counted(len(wanted[0]), 'proposed assignment')} and "
            f"{counted(len(wanted[1]), 'score')} under the title {self.configuration.title}, and "
            "counted back the same. Its status is Complete; browse and deploy it in OpenReview."
        )

    def _edges(
        self, template: EdgeTemplate, assignment: Assignment, reviewers: list[list[int]]
    ) -> list[Edge]:
        entries = list(scored_ids(assignment.problem, reviewers))
        edges = [template.edge(p, self.numbers[p], r, score) for p, r, score in entries]
        if clipped := sum(
            edge["weight"] != s for edge, (*_, s) in zip(edges, entries, strict=True)
        ):
            log.warning(
                "warning: %s takes weights from %g to %g, so %s will show as the nearest of those.",
                *(template.invitation, *template.weights, counted(clipped, "score")),
            )
        return edges

    def _back_up(self, existing: list[list[Edge]], foreign: int, folder: Path | None) -> None:
        if folder is None:
            raise VenueError(
                f"Nothing was posted: the title {self.configuration.title} already has "
                f"{counted(foreign, 'other edge')}. Add --replace to save and replace them."
            )
        prepare_folder(folder)
        stem = folder / f"replaced-{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}"
        assignments = Path(f"{stem}.json")
        write_files(
            {
                assignments: as_assignments_json(existing[0]),
                Path(f"{stem}-edges.json"): json.dumps([*existing[0], *existing[1]], indent=2),
            }
        )
        log.info("Saved the old assignment as %s, and its edges beside it.", assignments)
