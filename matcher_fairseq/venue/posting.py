"""Posts an assignment as a configuration's proposed assignments. It never deploys."""

import json
import secrets
import time
from collections.abc import Collection
from functools import partial
from pathlib import Path

from openreview.api import Note

from ..errors import VenueError
from ..files.atomic import prepare_folder, write_files
from ..files.systems.matcher import scored_ids
from ..messages.logs import log, warn
from ..messages.wording import counted
from ..problem import Problem
from .configuration import Configuration, values_of
from .edges import Edge
from .live import ASK_FOR_RIGHTS, Venue
from .people import members_of
from .proposals import LATE_SECONDS, Proposals, as_assignments_json, identity
from .session import unless_missing
from .templates import EdgeTemplate
from .waiting import retrying, wait

FIELDS = ("assignment_invitation", "aggregate_score_invitation")
SAFE_STATUSES = (None, "Initialized", "Error", "No Solution", "Complete", "Cancelled")
# Not "Running": if this process dies, that status would lock the configuration.
UNFINISHED = "matcher_fairseq began posting and has not finished. If it has stopped, run it again."
MOST_CHECKS = 6


def check_idle(before: Configuration) -> Configuration:
    """Edges are tied to a title, so every configuration that shares ours must be idle."""
    now = Configuration(before.session, before.id)
    if (now.title, now.settings()) != (before.title, before.settings()):
        raise VenueError("Posting stops: the configuration was edited meanwhile.")
    ours = {now.text(field) for field in FIELDS}
    forms = [f"{name.partition('/-/')[0]}/-/Assignment_Configuration" for name in sorted(ours)]
    notes = [now.note]
    for form in dict.fromkeys([*now.forms(), *forms]):
        notes += unless_missing(partial(now.notes_of, form)) or []
    for note in notes:
        values = values_of(note)
        shares = values.get("title") == now.title and {*ours, None} & {*map(values.get, FIELDS)}
        if shares and values.get("status") not in SAFE_STATUSES:
            raise VenueError(
                f"Posting is not safe: the configuration {now.title} ({note.id}) has the status "
                f"{values['status']}. Make a new one with another title."
            )
    return now


def check_visible(venue: Venue, edge: Edge) -> None:
    """A group's members all get one paper's number, and this account may be its author."""
    session = venue.session
    for group in (
        edge.get("nonreaders", ()) if venue.group_as_papers and not session.acting_as else ()
    ):
        if {*venue.own_names} & {*(unless_missing(partial(members_of, session, group)) or ())}:
            raise VenueError(
                f"Nothing was posted: the edges would be hidden from {group}, and so from this "
                f"account, which could not check them. {ASK_FOR_RIGHTS}"
            )


class Poster:
    """Checks at once all that it can, so that a refusal does not wait for a long download.

    With a folder for `backups`, other edges under the title are saved and replaced. Those of the
    papers in `unseen` are not saved.
    """

    def __init__(self, venue: Venue, backups: Path | None, unseen: Collection[str] = ()) -> None:
        self.configuration, self.numbers = venue.configuration, venue.papers
        self.backups, self.unseen = backups, unseen
        self.templates = [EdgeTemplate(self.configuration, field) for field in FIELDS]
        self.targets = [Proposals(venue, t.invitation, t.label) for t in self.templates]
        for template in self.templates:
            check_visible(venue, template.edge(*next(iter(self.numbers.items())), "anyone", 0))
        check_idle(self.configuration)

    def post(self, problem: Problem, proposed: list[list[int]], alternates: list[list[int]]) -> str:
        scored = [own + more for own, more in zip(proposed, alternates, strict=True)]
        lists = zip(self.templates, (proposed, scored), strict=True)
        wanted = [self._edges(template, problem, reviewers) for template, reviewers in lists]
        self._make_room(wanted)
        self._settle(wanted)
        check_idle(self.configuration)
        self._set_status("Complete")
        return (
            f"Posted {counted(len(wanted[0]), 'proposed assignment')} and "
            f"{counted(len(wanted[1]), 'score')} under the title {self.configuration.title}, and "
            "counted back the same. Its status is Complete."
        )

    def _make_room(self, wanted: list[list[Edge]]) -> None:
        """Mark the configuration as unfinished, and replace what else is under its title."""
        if self.configuration.values.get("error_message") == UNFINISHED:
            wait(LATE_SECONDS, "An earlier run did not finish, and its last write may still land.")
        existing = [target.read() for target in self.targets]
        pairs = zip(existing, wanted, strict=True)
        foreign = sum(len({*map(identity, old)} - {*map(identity, new)}) for old, new in pairs)
        if foreign:
            self._back_up(existing, foreign)
        check_idle(self.configuration)  # again, as any request may have waited for an hour
        self._set_status("Error", UNFINISHED)
        for target in self.targets if foreign else ():
            check_idle(self.configuration)
            target.delete_all()

    def _set_status(self, status: str, message: str = "") -> None:
        venue, content = self.configuration.signature, {"status": status, "error_message": message}
        note = Note(id=self.configuration.id, content={k: {"value": v} for k, v in content.items()})
        what = f"set the configuration's status to {status}"
        edit = f"{venue}/-/Edit", [venue], note
        retrying(lambda: self.targets[0].write(what, lambda client: client.post_note_edit(*edit)))

    def _settle(self, wanted: list[list[Edge]]) -> None:
        """Post until one reading of everything is right, after a pause if a write got no answer."""
        for _ in range(MOST_CHECKS):
            if any(target.in_doubt for target in self.targets):
                wait(LATE_SECONDS, "A last check follows, in case a write lands late.")
            for target in self.targets:
                target.in_doubt = False
            checks = [t.make_equal(edges) for t, edges in zip(self.targets, wanted, strict=True)]
            if all(checks):
                return
        raise VenueError("The edges under the title keep changing; is another run posting them?")

    def _edges(
        self, template: EdgeTemplate, problem: Problem, reviewers: list[list[int]]
    ) -> list[Edge]:
        entries = list(scored_ids(problem, reviewers))
        edges = [template.edge(p, self.numbers[p], r, score) for p, r, score in entries]
        if clipped := sum(e["weight"] != s for e, (*_, s) in zip(edges, entries, strict=True)):
            low, high = template.weights
            warn(
                [
                    f"{template.invitation} takes weights from {low:g} to {high:g}, so "
                    f"{counted(clipped, 'score')} will show as the nearest of those."
                ]
            )
        return edges

    def _back_up(self, existing: list[list[Edge]], foreign: int) -> None:
        if self.backups is None:
            raise VenueError(
                f"Nothing was posted: the title {self.configuration.title} already has "
                f"{counted(foreign, 'other edge')}. Add --replace to save and replace them."
            )
        prepare_folder(self.backups)
        pairs, scores = ([e for e in edges if e["head"] not in self.unseen] for edges in existing)
        stem = self.backups / f"replaced-{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}"
        write_files(
            {
                Path(f"{stem}.json"): as_assignments_json(pairs),
                Path(f"{stem}-edges.json"): json.dumps([*pairs, *scores], indent=2),
            }
        )
        apart = ", your own papers' apart" * bool(self.unseen)
        log.info("Saved the old assignment%s as %s.json, and its edges beside it.", apart, stem)
