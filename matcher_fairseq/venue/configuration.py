"""The assignment configuration that the organizer filled in."""

import math
from contextlib import suppress
from typing import Any

from ..errors import InputError, VenueError
from ..files.snapshot import Settings
from .session import V1_HINT, Session, unless_missing

MATCHERS_THRESHOLDS = [0.1, 0.5, 1.0]  # where the form has none
PAGE = 1000


def values_of(note: Any) -> dict[str, Any]:
    content = note.content or {}
    return {k: v["value"] for k, v in content.items() if isinstance(v, dict) and "value" in v}


class Configuration:
    def __init__(self, session: Session, note_id: str) -> None:
        self.session, self.id = session, note_id
        if not note_id.strip():
            raise InputError("The configuration's id is empty.")
        what = f"read the note {note_id}"
        self.note: Any = unless_missing(lambda: session.call(what, lambda c: c.get_note(note_id)))
        if self.note is None:
            raise VenueError(f"{session.baseurl} has no note {note_id}; check the id. {V1_HINT}")
        self.values = values_of(self.note)
        if self.note.content and not self.values:
            raise InputError(f"The note {note_id} is in the form of API v1. {V1_HINT}")
        self.committee = self.text("match_group")
        self.domain, self.signature = self.note.domain, self.note.signatures[0]
        self.title = str(self.values.get("title", ""))

    def error(self, cause: str) -> InputError:
        return InputError(f"The configuration {self.id}: {cause}.")

    def text(self, field: str) -> str:
        if not isinstance(self.values.get(field), str) or not self.values[field].strip():
            raise self.error(f"it has no {field}; is this an assignment configuration's id")
        return self.values[field]

    def number(self, value: Any, what: str) -> float:
        try:
            if math.isfinite(float(value)):
                return float(value)
        except (TypeError, ValueError):
            pass
        raise self.error(f"{what} is {value!r}, which is not a number")

    def count(self, field: str) -> int:
        value = self.number(self.values.get(field), field)
        if value < 0 or value != int(value):
            raise self.error(f"{field} is {value:g}, which is not a whole number, 0 or more")
        return int(value)

    def specification(self, field: str, kind: type) -> dict[str, Any]:
        entries = self.values.get(field) or {}
        if not isinstance(entries, dict) or not all(isinstance(v, kind) for v in entries.values()):
            raise self.error(f"{field} must map each invitation to a {kind.__name__}")
        return entries

    def settings(self) -> Settings:
        return Settings(
            self.id,
            self.title,
            self.count("user_demand" if "user_demand" in self.values else "max_users"),
            self.count("min_papers"),
            self.count("max_papers"),
            self.count("alternates"),
            self.values.get("allow_zero_score_assignments") == "Yes",
            str(self.values.get("solver") or ""),
            self._optional("randomized_probability_limits", 1.0),
            self._optional("perturbedmaximization_perturbation", 0.0),
            self._thresholds(),
        )

    def _optional(self, field: str, default: float) -> float:
        value = self.values.get(field)
        return default if value in (None, "") else self.number(value, field)

    def _thresholds(self) -> list[float]:
        field = "perturbedmaximization_bad_match_thresholds"
        values = self.values.get(field, MATCHERS_THRESHOLDS)
        return [self.number(v, field) for v in (values if isinstance(values, list) else [values])]

    def forms(self) -> list[str]:
        """The invitations that this note was made with."""
        names = [*(self.note.invitations or ()), self.values.get("config_invitation")]
        return [name for name in dict.fromkeys(names) if name and not name.endswith("/-/Edit")]

    def is_default(self, field: str, usual: str) -> bool:
        """Whether the field is as the form offered it; `usual` stands in if that does not say."""
        for form in filter(None, map(self.find_invitation, self.forms()[:1])):
            with suppress(KeyError, TypeError):
                usual = form.edit["note"]["content"][field]["value"]["param"]["default"]
        return self.values.get(field) == usual

    def find_invitation(self, name: str) -> Any:
        return unless_missing(lambda: self.session.invitation(name))

    def notes_of(self, invitation: str) -> list[Any]:
        """Page by page, so that a failure or a rate limit does not start them all again."""
        query = {"invitation": invitation, "domain": self.domain, "sort": "id", "limit": PAGE}
        what = f"read the notes of {invitation}"
        notes, count = self.session.call(what, lambda c: c.get_notes(**query, with_count=True))

        def next_page(client: Any) -> list[Any]:
            return client.get_notes(**query, after=notes[-1].id)

        while 0 < len(notes) < count and (page := self.session.call(what, next_page)):
            notes += page
        return notes
