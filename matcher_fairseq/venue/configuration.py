"""The assignment configuration that the organizer filled in, and what becomes of each field."""

import math
from collections.abc import Iterable
from functools import partial

from ..errors import InputError, VenueError
from ..messages.kinds import AboutVenue, BadConfiguration, BadSetup, RequestFailed
from ..messages.notices import General, Kind, Notice
from ..settings.venue import Form
from . import ApiClient, ApiInvitation, ApiNote, Json, JsonObject
from .replies import unless_missing
from .session import V1_HINT, Session

# The matcher's bad-match thresholds, for a form that has none.
MATCHERS_THRESHOLDS = [0.1, 0.5, 1.0]
# Notes in one request. More mean fewer requests, and more to read again after a failure.
NOTES_PER_PAGE = 1000

# The fields that name the invitations to which a match is posted.
ASSIGNMENT_FIELD = "assignment_invitation"
SCORE_FIELD = "aggregate_score_invitation"
OUTPUT_FIELDS = (ASSIGNMENT_FIELD, SCORE_FIELD)
# The field that names the invitation to which it is deployed.
DEPLOYED_FIELD = "deployed_assignment_invitation"

ALWAYS_USED = frozenset(
    {
        "title",
        "user_demand",
        "max_users",
        "min_papers",
        "max_papers",
        "alternates",
        "paper_invitation",
        "match_group",
        "status",
        "scores_specification",
        "constraints_specification",
        "assignment_invitation",
        "aggregate_score_invitation",
        "conflicts_invitation",
        "config_invitation",
        "error_message",
        "custom_user_demand_invitation",
        "custom_max_papers_invitation",
        "allow_zero_score_assignments",
    }
)

# The other fields that we know, each with the words that follow "FIELD is".
OTHER_USES = {
    "deployed_assignment_invitation": "used for what is deployed already",
    "randomized_probability_limits": "used by FairRandomized and the other randomized solvers",
    "perturbedmaximization_perturbation": "used by PerturbedMaximization, and by PLRA in its place",
    "perturbedmaximization_bad_match_thresholds": "used by PerturbedMaximization",
    "solver": "not used: --solver decides",
    "invite_assignment_invitation": "used: declines are barred, and pending invitations count",
    "randomized_fraction_of_opt": "set by posting, to the share of the best total score",
}

KNOWN_FIELDS = ALWAYS_USED.union(OTHER_USES)


def values_of(note: ApiNote) -> JsonObject:
    """Return a note's fields by name, without the {"value": ...} that API v2 wraps each in."""
    values = {}
    for field, wrapped in (note.content or {}).items():
        if isinstance(wrapped, dict) and "value" in wrapped:
            values[field] = wrapped["value"]
    return values


class Configuration:
    """One configuration note, as it was when this was made.

    The methods that return a field's value raise an `InputError` if it is missing or malformed.

    Attributes:
        session: The connection through which it was read.
        id: The note's id.
        note: The note itself.
        values: Its fields, by name.
        committee: The id of the group whose members are assigned: the reviewers.
        domain: The id of the venue that the note belongs to.
        signature: Who signed the note: the venue, in whose name the matcher acts.
        title: The label of the edges that are posted for it.
    """

    def __init__(self, session: Session, note_id: str) -> None:
        self.session = session
        self.id = note_id
        self.note = _read_note(session, note_id)
        self.values = values_of(self.note)
        if self.note.content and not self.values:
            text = f"The note {note_id} is in the form of API v1. {V1_HINT}"
            raise InputError(Notice(BadSetup.API_V1, text, {"note": note_id}))
        self.committee = self.text("match_group")
        self.domain: str = self.note.domain
        self.signature: str = self.note.signatures[0]
        self.title = str(self.values.get("title", ""))

    def error(self, kind: Kind, cause: str, **facts: object) -> InputError:
        """Return the error to raise for a fault of this configuration. `cause` is a clause."""
        text = f"The configuration {self.id}: {cause}."
        return InputError(Notice(kind, text, {"configuration": self.id, **facts}))

    def text(self, field: str) -> str:
        """Return the value of a field that must hold some text."""
        value = self.values.get(field)
        if not isinstance(value, str) or not value.strip():
            cause = f"it has no {field}; is this an assignment configuration's id"
            raise self.error(BadConfiguration.MISSING_FIELD, cause, field=field)
        return value

    def as_number(self, value: Json, place: str) -> float:
        """Return a finite number, which may be given as text. `place` names it in an error."""
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            cause = f"{place} is {value!r}, which is not a number"
            raise self.error(BadConfiguration.NOT_A_NUMBER, cause, place=place, value=value)
        return number

    def score_specification(self) -> dict[str, JsonObject]:
        """Return the invitations that hold scores, each with how its scores count."""
        return self._specification("scores_specification", entry_type=dict)

    def rule_specification(self) -> dict[str, list[Json]]:
        """Return the invitations that hold reviewers' labels, each with the rules about them."""
        return self._specification("constraints_specification", entry_type=list)

    def settings(self) -> Form:
        """Return the form's demands, loads and other plain values."""
        demand_field = "user_demand" if "user_demand" in self.values else "max_users"  # older forms
        return Form(
            configuration=self.id,
            title=self.title,
            user_demand=self._count(demand_field),
            min_papers=self._count("min_papers"),
            max_papers=self._count("max_papers"),
            alternates=self._count("alternates"),
            allow_zero_score_assignments=self.values.get("allow_zero_score_assignments") == "Yes",
            solver=str(self.values.get("solver") or ""),
            probability_limit=self._optional_number("randomized_probability_limits", default=1.0),
            perturbation=self._optional_number("perturbedmaximization_perturbation", default=0.0),
            bad_match_thresholds=self._bad_match_thresholds(),
        )

    def forms(self) -> list[str]:
        """Return the invitations that this note was made with, bar the venue's one for any edit."""
        names = [*(self.note.invitations or ()), self.values.get("config_invitation")]
        return [name for name in dict.fromkeys(names) if name and not name.endswith("/-/Edit")]

    def form_default(self, field: str, fallback: str) -> Json:
        """Return the value that the form offered for a field, or `fallback` if it does not say."""
        forms = self.forms()
        form = self.find_invitation(forms[0]) if forms else None
        if form is None:
            return fallback
        try:
            return form.edit["note"]["content"][field]["value"]["param"]["default"]
        except (KeyError, TypeError):
            return fallback

    def find_invitation(self, name: str) -> ApiInvitation | None:
        """Return an invitation, or None if there is none of that name."""
        return unless_missing(partial(self.session.invitation, name))

    def notes_of(self, invitation: str) -> list[ApiNote]:
        """Return all the venue's notes of an invitation.

        They are read page by page, so that a failure or a rate limit does not start them again.
        """
        query = {
            "invitation": invitation,
            "domain": self.domain,
            "sort": "id",
            "limit": NOTES_PER_PAGE,
        }

        def first_page_and_count(client: ApiClient) -> tuple[list[ApiNote], int]:
            return client.get_notes(**query, with_count=True)

        def next_page(client: ApiClient) -> list[ApiNote]:
            return client.get_notes(**query, after=notes[-1].id)

        action = f"read the notes of {invitation}"
        notes, count = self.session.call(action, first_page_and_count)
        while 0 < len(notes) < count:
            page = self.session.call(action, next_page)
            if not page:
                break
            notes += page
        return notes

    def _count(self, field: str) -> int:
        """Return the value of a field that must hold a whole number, 0 or more."""
        value = self.as_number(self.values.get(field), field)
        if value < 0 or value != int(value):
            cause = f"{field} is {value:g}, which is not a whole number, 0 or more"
            raise self.error(General.BAD_INPUT, cause, field=field, value=value)
        return int(value)

    def _optional_number(self, field: str, default: float) -> float:
        value = self.values.get(field)
        if value in (None, ""):
            return default
        return self.as_number(value, field)

    def _bad_match_thresholds(self) -> list[float]:
        field = "perturbedmaximization_bad_match_thresholds"
        values = self.values.get(field, MATCHERS_THRESHOLDS)
        if not isinstance(values, list):
            values = [values]
        return [self.as_number(value, field) for value in values]

    def _specification(self, field: str, entry_type: type) -> JsonObject:
        """Return a field that maps invitations to entries of one type. It may be left empty."""
        entries = self.values.get(field) or {}
        is_mapping = isinstance(entries, dict)
        if not is_mapping or not all(isinstance(entry, entry_type) for entry in entries.values()):
            cause = f"{field} must map each invitation to a {entry_type.__name__}"
            raise self.error(General.BAD_INPUT, cause, field=field)
        return entries


def _read_note(session: Session, note_id: str) -> ApiNote:
    if not note_id.strip():
        raise InputError(Notice(General.BAD_INPUT, "The configuration's id is empty."))

    def read() -> ApiNote:
        return session.call(f"read the note {note_id}", lambda client: client.get_note(note_id))

    note = unless_missing(read)
    if note is None:
        text = f"{session.baseurl} has no note {note_id}; check the id. {V1_HINT}"
        raise VenueError(Notice(RequestFailed.NO_SUCH_NOTE, text, {"note": note_id}))
    return note


def usual_deployed_invitation(proposed_invitation: str) -> str:
    """Return the invitation to which OpenReview deploys the assignments of another."""
    return proposed_invitation.replace("/-/Proposed_", "/-/")


def unknown_field_warnings(fields: Iterable[str]) -> list[Notice]:
    """Return a warning for each of these fields that we do not know."""
    warnings = []
    for field in fields:
        if field not in KNOWN_FIELDS:
            text = f"The form's field {field} is not used."
            warnings.append(Notice(AboutVenue.UNKNOWN_FIELD, text, {"field": field}))
    return warnings
