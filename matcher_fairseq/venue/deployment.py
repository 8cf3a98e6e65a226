"""Finds the proposed assignments that have been deployed.

To deploy is to copy each proposed edge, without its title, to the invitation of the deployed
assignments. OpenReview undoes that by going through the proposed edges, so they must stay.
"""

from .edges import EdgeQuery
from .form import ASSIGNMENT_FIELD, DEPLOYED_FIELD, usual_deployed_invitation
from .live import Venue
from .replies import unless_missing
from .untyped import JsonObject, StoredEdge

CREATED = "tcdate"  # when an edge was made, by the server's clock; no user can set it


def count_deployed_pairs(venue: Venue, form: JsonObject) -> int:
    """Return how many of the pairs proposed under a form's title may have been deployed from it.

    A pair that was deployed before it was proposed there is of an earlier round, and is left out.
    """
    proposed_invitation = form.get(ASSIGNMENT_FIELD)
    if not proposed_invitation:
        return 0
    deployed = []
    for invitation in _deployed_invitations(form):
        deployed += _read_any(venue, EdgeQuery(venue.configuration, invitation))
    if not deployed:
        return 0

    query = EdgeQuery(venue.configuration, proposed_invitation, label=form["title"])
    proposal_of_pair = {_pair_of(edge): edge for edge in _read_any(venue, query)}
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


def _read_any(venue: Venue, query: EdgeQuery) -> list[StoredEdge]:
    """Return a query's edges with their times; none if its invitation does not exist."""
    if not unless_missing(query.count):
        return []
    edges = query.read(select=f"tail,{CREATED}", papers=sorted(venue.active_papers()))
    return venue.with_profile_ids(edges)


def _pair_of(edge: StoredEdge) -> tuple[str, str]:
    return edge["head"], edge["tail"]


def _is_older(edge: StoredEdge, than: StoredEdge) -> bool:
    """Say whether an edge is known to have been made before another."""
    if edge.get(CREATED) is None or than.get(CREATED) is None:
        return False
    return edge[CREATED] < than[CREATED]
