"""The checks that say whether it is safe to post under a configuration's title.

To deploy is to copy each proposed edge, without its title, to the invitation of the deployed
assignments. OpenReview undoes that by going through the proposed edges, so they must stay.
"""

from collections.abc import Iterable
from functools import partial

from ..errors import VenueError
from ..messages.kinds import AboutVenue, Unsafe
from ..messages.notices import General, Notice
from ..messages.wording import counted
from . import ApiNote, JsonObject, StoredEdge
from .configuration import (
    ASSIGNMENT_FIELD,
    DEPLOYED_FIELD,
    OUTPUT_FIELDS,
    Configuration,
    usual_deployed_invitation,
    values_of,
)
from .live import ASK_FOR_RIGHTS, Venue
from .people import members_of
from .replies import unless_missing
from .templates import NewEdge

CREATED = "tcdate"  # when an edge was made, by the server's clock; no user can set it
WITH_TIME = f"tail,{CREATED}"

# A configuration with any other status is queued, running or deployed, and needs its edges.
IDLE_STATUSES = (None, "Initialized", "Error", "No Solution", "Complete", "Cancelled")


def check_changeable(venue: Venue) -> Configuration:
    """Do as `check_idle` does, and refuse a title whose pairs are deployed, whatever its status.

    openreview-py's `set_assignments` deploys a run and leaves its status as it was.
    """
    current = _read_again(venue.configuration)
    notes = _notes_sharing_edges(current)
    _check_statuses(notes, current.title)
    if current.title.strip():  # an empty label would match every edge
        for note in notes:
            _check_not_deployed(venue, note)
    return current


def check_idle(earlier: Configuration) -> None:
    """Read a configuration again, and make sure that no status forbids changing its edges.

    Raises:
        VenueError: If it was edited since `earlier` was read, or is not idle. Edges are tied to a
            title, so every configuration that shares them must be idle too.
    """
    current = _read_again(earlier)
    _check_statuses(_notes_sharing_edges(current), current.title)


def _read_again(earlier: Configuration) -> Configuration:
    """Return a configuration as it is now, or raise a `VenueError` if it was edited."""
    current = Configuration(earlier.session, earlier.id)
    if current.settings() != earlier.settings():  # which include the title
        text = "Posting stops: the configuration was edited meanwhile."
        raise VenueError(Notice(General.VENUE_FAILED, text, {"configuration": current.id}))
    return current


def _check_statuses(notes: list[ApiNote], title: str) -> None:
    for note in notes:
        status = values_of(note).get("status")
        if status not in IDLE_STATUSES:
            text = (
                f"Posting is not safe: the configuration {title} ({note.id}) has the "
                f"status {status}. Make a new one with another title."
            )
            facts = {"configuration": note.id, "title": title, "status": status}
            raise VenueError(Notice(Unsafe.TITLE_IN_USE, text, facts))


def _check_not_deployed(venue: Venue, note: ApiNote) -> None:
    form = values_of(note)
    pairs = count_deployed_pairs(venue, form)
    if pairs:
        text = (
            f"Posting is not safe: the configuration {form['title']} ({note.id}) has "
            f"{counted(pairs, 'proposed assignment')} among the deployed ones, and OpenReview "
            "needs its edges to undo a deployment. Make a new one with another title."
        )
        facts = {"configuration": note.id, "title": form["title"], "pairs": pairs}
        raise VenueError(Notice(Unsafe.TITLE_DEPLOYED, text, facts))


def _notes_sharing_edges(configuration: Configuration) -> list[ApiNote]:
    """Return this configuration's note, and that of each other which may have the same edges."""
    invitations = {configuration.text(field) for field in OUTPUT_FIELDS}
    notes = {}
    for note in _related_notes(configuration, invitations):
        if _may_share_edges(values_of(note), configuration.title, invitations):
            notes[note.id] = note
    return list(notes.values())


def _related_notes(configuration: Configuration, invitations: set[str]) -> list[ApiNote]:
    """Return this configuration, all of its form, and all of the committees that it posts to."""
    forms = configuration.forms()
    for invitation in sorted(invitations):
        committee = invitation.partition("/-/")[0]
        forms.append(f"{committee}/-/Assignment_Configuration")
    notes = [configuration.note]
    for form in dict.fromkeys(forms):
        notes += unless_missing(partial(configuration.notes_of, form)) or []
    return notes


def _may_share_edges(values: JsonObject, title: str, invitations: set[str]) -> bool:
    """Say whether a configuration has this title, and posts to one of these or does not say."""
    if values.get("title") != title:
        return False
    theirs = {values.get(field) for field in OUTPUT_FIELDS}
    return None in theirs or not theirs.isdisjoint(invitations)


def check_conflicts_were_computed(warnings: Iterable[Notice]) -> None:
    """Raise a `VenueError` if a download warned of an author without a conflict edge."""
    for warning in warnings:
        if warning.kind is AboutVenue.AUTHORS_WITHOUT_CONFLICT:
            text = (
                "Nothing was posted: the venue's conflicts are missing or out of date, as an "
                "author on the committee has none with their own paper. Compute them in "
                "OpenReview, or add --allow_missing_conflicts to post with those that there are."
            )
            raise VenueError(Notice(Unsafe.CONFLICTS_MISSING, text, warning.facts))


def check_visible(venue: Venue, edge: NewEdge) -> None:
    """Raise a `VenueError` if this account could not read such an edge back.

    Where the papers are a group's members, they all get one real paper's number, and this account
    may be that paper's author. For real papers, `Venue.check_nothing_is_hidden` has seen to it.
    """
    if not venue.group_as_papers or venue.session.acting_as:
        return
    for group in edge.permissions.get("nonreaders", []):
        members = unless_missing(partial(members_of, venue.session, group)) or []
        if any(name in members for name in venue.own_names):
            text = (
                f"Nothing was posted: the edges would be hidden from {group}, and so from this "
                f"account, which could not check them. {ASK_FOR_RIGHTS}"
            )
            raise VenueError(Notice(Unsafe.OUTPUT_WOULD_BE_HIDDEN, text, {"group": group}))


def count_deployed_pairs(venue: Venue, form: JsonObject) -> int:
    """Return how many of the pairs proposed under a form's title may have been deployed from it.

    A pair that was deployed before it was proposed there is of an earlier round, and is left out.
    """
    proposed_invitation = form.get(ASSIGNMENT_FIELD)
    if not proposed_invitation:
        return 0
    deployed = []
    for invitation in _deployed_invitations(form):
        deployed += venue.edges_of(invitation, WITH_TIME)
    if not deployed:
        return 0

    proposed = venue.edges_of(proposed_invitation, WITH_TIME, label=form["title"])
    proposal_of_pair = {_pair_of(edge): edge for edge in proposed}
    pairs = set()
    for edge in deployed:
        proposal = proposal_of_pair.get(_pair_of(edge))
        if proposal is not None and not _is_older(edge, than=proposal):
            pairs.add(_pair_of(edge))
    return len(pairs)


def _deployed_invitations(form: JsonObject) -> list[str]:
    """Return the invitation that the form names, and the usual one, to which scripts deploy."""
    proposed = form[ASSIGNMENT_FIELD]
    usual = usual_deployed_invitation(proposed)
    return sorted({form.get(DEPLOYED_FIELD) or usual, usual} - {proposed})


def _pair_of(edge: StoredEdge) -> tuple[str, str]:
    return edge["head"], edge["tail"]


def _is_older(edge: StoredEdge, than: StoredEdge) -> bool:
    """Say whether an edge is known to have been made before another."""
    if edge.get(CREATED) is None or than.get(CREATED) is None:
        return False
    return edge[CREATED] < than[CREATED]
