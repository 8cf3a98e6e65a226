"""Reads the conflict edges, whose weights forbid or force a pair."""

from ...messages.notices import Notice
from ...problem.edges import Edges
from ..configuration import Configuration
from ..edges import EdgeQuery
from ..kinds import AboutVenue
from ..live import Venue
from ..replies import unless_missing
from .rows import PairGrid, pack_row
from .scores import edge_number
from .warning_log import WarningLog

FIELD = "conflicts_invitation"

# What an edge's weight means. Any other weight is a conflict too.
CONFLICT = -1
NO_CONSTRAINT = 0
FORCED = 1


def conflict_query(configuration: Configuration) -> EdgeQuery | None:
    """Return the query for the conflict edges, or None if OpenReview computed none.

    It computes none between two groups, or when told not to. The form's default invitation then
    does not exist. Any other name that does not exist raises a `RefusedError`.
    """
    invitation = configuration.text(FIELD)
    query = EdgeQuery(configuration, invitation)
    if configuration.find_invitation(invitation):
        return query
    default = configuration.form_default(FIELD, fallback=f"{configuration.committee}/-/Conflict")
    if invitation != default:
        configuration.session.invitation(invitation)  # mistyped, so let that be the error
    if unless_missing(query.count):  # edges may outlast their invitation
        return query
    return None


def no_conflicts_warning(configuration: Configuration) -> Notice:
    """Return the warning for a configuration whose conflicts were never computed."""
    invitation = configuration.text(FIELD)
    text = (
        f"There are no conflicts: {invitation} does not exist, so OpenReview computed none. Anyone "
        "may be matched with anything; --constraints adds yours."
    )
    return Notice(AboutVenue.NO_CONFLICTS, text, {"invitation": invitation})


def read_constraints(venue: Venue, grid: PairGrid, warnings: WarningLog) -> Edges:
    """Return CONFLICT, FORCED or NO_CONSTRAINT for each pair that has a conflict edge.

    This is stricter than the matcher: an edge counts under any name of the reviewer, and a
    conflict wins over any other edge on the same pair.
    """
    configuration = venue.configuration
    query = conflict_query(configuration)
    if query is None:
        warnings.add(no_conflicts_warning(configuration))
        return grid.join({})

    # No journal: a resumed download must not miss a conflict that was changed meanwhile.
    edges = query.read(select="tail,weight", papers=grid.papers)
    rows: dict[str, dict[int, int]] = {}
    for edge in venue.with_profile_ids(edges):
        paper, reviewer = edge["head"], edge["tail"]
        if paper not in venue.papers or reviewer not in grid.column_of:
            continue
        weight = edge_number(configuration, edge.get("weight"), query.invitation, paper, reviewer)
        row = rows.setdefault(paper, {})
        column = grid.column_of[reviewer]
        row[column] = _stricter(row.get(column, NO_CONSTRAINT), weight)
    return grid.join({paper: pack_row(row) for paper, row in rows.items()})


def _stricter(constraint: int, weight: float) -> int:
    """Return a pair's constraint after one more edge: a conflict wins, and then a forced pair."""
    if constraint == CONFLICT or weight not in (NO_CONSTRAINT, FORCED):
        return CONFLICT
    if weight == FORCED:
        return FORCED
    return constraint
