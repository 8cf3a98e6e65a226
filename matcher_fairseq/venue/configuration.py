"""The assignment configuration that the organizer filled in."""

import math
from typing import Any

from openreview.api import Note

from ..errors import InputError
from ..files.pulled.snapshot import Settings
from .session import V1_HINT, Session


def values_of(note: Any) -> dict[str, Any]:
    content = note.content or {}
    return {k: v["value"] for k, v in content.items() if isinstance(v, dict) and "value" in v}


class Configuration:
    def __init__(self, session: Session, note_id: str) -> None:
        self.session, self.id = session, note_id
        if not note_id.strip():
            raise InputError("The configuration's id is empty.")
        self.note = session.call(
            f"read the note {note_id}", lambda: session.client.get_note(note_id)
        )
        self.values = values_of(self.note)
        if self.note.content and not self.values:
            raise InputError(f"The note {note_id} is in the form of API v1. {V1_HINT}")
        self.committee = self.text("match_group")
        self.domain = self.note.domain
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
        )

    def edges(self, invitation: str, groupby: str = "head", **query: str) -> list[dict[str, Any]]:
        def read() -> list[dict[str, Any]]:
            groups = self.session.client.get_grouped_edges(
                invitation=invitation, groupby=groupby, domain=self.domain, **query
            )
            return [{**group.get("id", {}), **edge} for group in groups for edge in group["values"]]

        return self.session.call(f"read the edges of {invitation}", read)

    def set_status(self, status: str, message: str = "") -> None:
        venue = self.note.signatures[0]
        note = Note(
            id=self.id, content={"status": {"value": status}, "error_message": {"value": message}}
        )
        self.session.call(
            f"set the configuration's status to {status}",
            lambda: self.session.client.post_note_edit(f"{venue}/-/Edit", [venue], note),
        )
