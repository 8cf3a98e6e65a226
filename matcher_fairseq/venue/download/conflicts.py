"""Reads the conflict edges, whose weights forbid or force a pair, and adds the papers' authors."""

from typing import NamedTuple

from ...messages.notices import Notice
from ...problem.edges import Edges, split_constraints
from ...problem.pairs import Pairs
from ..configuration import Configuration
from ..edges import EdgeQuery
from ..kinds import AboutVenue
from ..live import Venue
from ..replies import unless_missing
from .authors import about_papers, read_own_papers
from .rows import PairGrid, pack_row
from .scores import edge_number
from .warning_log import WarningLog

FIELD = "conflicts_invitation"

# What an edge's weight means. Any other weight is a conflict too.
CONFLICT = -1
NO_CONSTRAINT = 0
FORCED = 1

# Whenever OpenReview computes conflicts, it gives each author one with their own paper.
AUTHORS_WITHOUT_CONFLICT = (
    "An author on the committee has no conflict edge with {papers}, so the conflicts were not "
    "computed or are out of date. Authors are barred anyway, but their colleagues may not be. "
    "Compute the conflicts in OpenReview."
)


class VenueConflicts(NamedTuple):
    """The pairs that a venue settles beforehand."""

    conflicts: Pairs  # with each author's own papers
    forced: Pairs
    own_papers: frozenset[tuple[str, str]]  # the ids of a paper and of an author on the committee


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


def read_conflicts(venue: Venue, grid: PairGrid, warnings: WarningLog) -> VenueConflicts:
    """Return what the edges forbid and force, with every author barred from their own papers."""
    query = conflict_query(venue.configuration)
    edges = grid.join({}) if query is None else _read_constraints(venue, grid, query)
    conflicts, forced = split_constraints(edges)
    if query is None:
        warnings.add(_no_conflicts_warning(venue, cause="does not exist"))
    elif len(conflicts) == 0 and not venue.group_as_papers:
        warnings.add(_no_conflicts_warning(venue, cause="has none for these papers and reviewers"))

    own_papers = read_own_papers(venue, grid, warnings)
    unmarked = [paper for paper, _ in grid.ids_of(own_papers.without(conflicts))]
    if unmarked:
        kind = AboutVenue.AUTHORS_WITHOUT_CONFLICT
        warnings.add(about_papers(kind, AUTHORS_WITHOUT_CONFLICT, venue, unmarked))
    forced_on_author = [paper for paper, _ in grid.ids_of(own_papers.intersection(forced))]
    if forced_on_author:
        text = "An edge that forces an author on their own work is ignored, for {papers}."
        warnings.add(about_papers(AboutVenue.AUTHOR_FORCED, text, venue, forced_on_author))
    return VenueConflicts(
        conflicts=conflicts.union(own_papers),
        forced=forced.without(own_papers),
        own_papers=frozenset(grid.ids_of(own_papers)),
    )


def _no_conflicts_warning(venue: Venue, cause: str) -> Notice:
    """Return the warning for a match without conflicts. `cause` follows the invitation's id."""
    invitation = venue.configuration.text(FIELD)
    text = f"There are no conflicts: {invitation} {cause}, so OpenReview computed none. "
    if venue.group_as_papers:
        text += "Anyone may be matched with anything; --constraints adds yours."
    else:
        text += "Only authors are barred. Compute them there, or add yours with --constraints."
    return Notice(AboutVenue.NO_CONFLICTS, text, {"invitation": invitation})


def _read_constraints(venue: Venue, grid: PairGrid, query: EdgeQuery) -> Edges:
    """Return CONFLICT, FORCED or NO_CONSTRAINT for each pair that has a conflict edge.

    This is stricter than the matcher: an edge counts under any name of the reviewer, and a
    conflict wins over any other edge on the same pair.
    """
    configuration = venue.configuration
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
