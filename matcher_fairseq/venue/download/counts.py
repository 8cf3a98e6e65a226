"""Reads the custom demands of papers and the custom loads of reviewers.

Each is an edge between the paper or reviewer and the committee as a whole, with the count as its
weight.
"""

from functools import partial

from ...messages.notices import Notice
from ..edges import EdgeQuery
from ..kinds import AboutVenue
from ..live import Venue
from ..replies import unless_missing
from .warning_log import WarningLog

DEMANDS_FIELD = "custom_user_demand_invitation"
LOADS_FIELD = "custom_max_papers_invitation"


def read_custom_demands(venue: Venue, warnings: WarningLog) -> dict[str, int]:
    """Return the demand of each paper that has its own. Of several, the last counts."""
    committee = venue.reviewers.group
    demands = _read_counts(venue, warnings, DEMANDS_FIELD, owner_end="head", tail=committee)
    return {paper: demands[paper][-1] for paper in venue.papers if paper in demands}


def read_custom_loads(venue: Venue, warnings: WarningLog) -> dict[str, int]:
    """Return the most papers of each reviewer who has their own. Of several, the least counts."""
    committee = venue.reviewers.group
    loads = _read_counts(venue, warnings, LOADS_FIELD, owner_end="tail", head=committee)
    return {name: min(loads[name]) for name in venue.reviewers.ids if name in loads}


def _read_counts(
    venue: Venue, warnings: WarningLog, field: str, *, owner_end: str, **filters: str
) -> dict[str, list[int]]:
    """Return the counts in the invitation that a field names, by the id at each edge's `owner_end`.

    A weight is cut down to a whole number, and a negative one counts as 0.
    """
    configuration = venue.configuration
    invitation = configuration.values.get(field)
    if not invitation:
        return {}
    query = EdgeQuery(configuration, invitation, **filters)
    edges = unless_missing(partial(query.read, select="tail,weight")) or []
    if not edges and not configuration.find_invitation(invitation):
        text = f"{invitation} does not exist, so the form's {field} changes nothing."
        facts = {"invitation": invitation, "field": field}
        warnings.add(Notice(AboutVenue.NO_CUSTOM_INVITATION, text, facts))

    counts: dict[str, list[int]] = {}
    for edge in venue.with_profile_ids(edges):
        owner = edge[owner_end]
        weight = configuration.as_number(edge.get("weight"), f"the {invitation} of {owner}")
        counts.setdefault(owner, []).append(max(int(weight), 0))
    return counts
