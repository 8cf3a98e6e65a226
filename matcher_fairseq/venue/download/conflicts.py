"""Reads the papers' authors, and the conflict edges, whose weights forbid or force a pair."""

from collections.abc import Iterable
from dataclasses import replace
from http import HTTPStatus
from typing import NamedTuple

from ...conference.members import Person
from ...messages.kinds import AboutVenue
from ...messages.logs import Notices
from ...messages.notices import Notice
from ...messages.wording import counted, named
from ...problem.edges import CONFLICT, FORCED, NO_CONSTRAINT, Edges, split_constraints
from ...problem.pairs import Pairs
from .. import ApiProfile
from ..configuration import Configuration
from ..edges import EdgeQuery
from ..live import Venue
from ..people import names_of, profiles_listing
from ..replies import RefusedError, unless_missing
from .grid import PairGrid, pack_row
from .scores import edge_number
from .tiers import read_tier_conflicts

FIELD = "conflicts_invitation"


# Whenever OpenReview computes conflicts, it gives each author one with their own paper.
AUTHORS_WITHOUT_CONFLICT = (
    "An author on the committee has no conflict edge with {papers}, so the conflicts were not "
    "computed or are out of date. Authors are barred anyway, but their colleagues may not be. "
    "Compute the conflicts in OpenReview."
)


class Authors(NamedTuple):
    """Who wrote a venue's submissions.

    Attributes:
        of_papers: The ids of each submission's authors. A member's is that on the committee.
        outsiders: Those who are no members, by id.
    """

    of_papers: dict[str, tuple[str, ...]]
    outsiders: dict[str, Person]

    def on_committee(self, grid: PairGrid) -> Pairs:
        """Return each pair of a paper and a member who wrote it."""
        by_paper = [
            [
                grid.column_of[name]
                for name in self.of_papers.get(paper, ())
                if name in grid.column_of
            ]
            for paper in grid.papers
        ]
        return Pairs.from_lists(by_paper, grid.shape)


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


def read_conflicts(
    venue: Venue, grid: PairGrid, authors: Authors, notices: Notices
) -> tuple[Pairs, Pairs]:
    """Return what the edges forbid and force, with every author barred from their own papers."""
    query = conflict_query(venue.configuration)
    edges = grid.join({}) if query is None else _read_constraints(venue, grid, query)
    conflicts, forced = split_constraints(edges)
    if query is None:
        notices.add(_no_conflicts_warning(venue, cause="does not exist"))
    elif len(conflicts) == 0 and not venue.group_as_papers:
        notices.add(_no_conflicts_warning(venue, cause="has none for these papers and reviewers"))

    own_papers = authors.on_committee(grid)
    unmarked = [paper for paper, _ in grid.ids_of(own_papers.without(conflicts))]
    if unmarked:
        kind = AboutVenue.AUTHORS_WITHOUT_CONFLICT
        notices.add(about_papers(kind, AUTHORS_WITHOUT_CONFLICT, venue, unmarked))
    forced_on_author = [paper for paper, _ in grid.ids_of(own_papers.intersection(forced))]
    if forced_on_author:
        text = "An edge that forces an author on their own work is ignored, for {papers}."
        notices.add(about_papers(AboutVenue.AUTHOR_FORCED, text, venue, forced_on_author))
    return conflicts.union(own_papers), forced.without(own_papers)


def read_other_conflicts(
    venue: Venue, grid: PairGrid, authors: Authors, known: Pairs, notices: Notices
) -> Pairs:
    """Return what the other tiers rule out beyond the `known` conflicts, and say so."""
    found = read_tier_conflicts(venue, authors.of_papers)
    of_seniors = grid.pairs_of(found.of_seniors).without(known)
    of_roles = grid.pairs_of(found.of_roles).without(known)
    if of_seniors and not venue.group_as_papers:
        text = (
            "A senior chair conflicts with {papers}, but their area chairs have no conflict edge "
            "there. Those pairs are barred anyway. Compute the area chairs' conflicts again in "
            "OpenReview, now that the seniors are deployed."
        )
        papers = [paper for paper, _ in grid.ids_of(of_seniors)]
        notices.add(about_papers(AboutVenue.SENIOR_IN_CONFLICT, text, venue, papers))
    if barred := of_seniors.union(of_roles):
        content = f"{counted(len(barred), 'pair')} barred, for a senior's conflict or a second role"
        notices.mention_flag("tiers", "", content)
    return barred


def _no_conflicts_warning(venue: Venue, cause: str) -> Notice:
    """Return the warning for a match without conflicts. `cause` follows the invitation's id."""
    invitation = venue.configuration.text(FIELD)
    text = f"There are no conflicts: {invitation} {cause}, so OpenReview computed none. "
    if venue.group_as_papers:
        text += "Only what the other tiers rule out is barred; --constraints adds yours."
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


def read_authors(venue: Venue, notices: Notices) -> Authors:
    """Return the authors, under whichever name each is listed; warn of papers that show none."""
    if venue.group_as_papers:
        return Authors({}, {})
    if unknown := [paper for paper in venue.papers if not venue.authors[paper]]:
        text = (
            "The authors of {papers} are hidden or not given by id, so only conflict edges keep "
            "them from reviewing their own work."
        )
        notices.add(about_papers(AboutVenue.AUTHORS_UNKNOWN, text, venue, unknown))

    members_of_name, profile_at = _who_is_who(venue, notices)
    of_papers = {}
    outsiders: dict[str, Person] = {}
    for paper, listed in venue.authors.items():
        ids = []
        for author, name in listed.items():
            if members := members_of_name.get(author.lower()):
                ids += sorted(members)
                continue
            own = profile_at.get(author.lower(), author)
            person = outsiders.get(own.lower()) or Person(own, name=name, is_member=False)
            if "@" in author and author.lower() not in (own.lower(), *person.other_names):
                person = replace(person, other_names=(*person.other_names, author.lower()))
            outsiders[own.lower()] = person
            ids.append(person.id)
        of_papers[paper] = tuple(dict.fromkeys(ids))
    return Authors(of_papers, {person.id: person for person in outsiders.values()})


def about_papers(kind: AboutVenue, text: str, venue: Venue, papers: Iterable[str]) -> Notice:
    """Return a notice in whose text the papers' numbers take the place of "{papers}".

    It names no person, since one of the papers may be the chair's own.
    """
    numbers = sorted(venue.papers[paper] or 0 for paper in set(papers))
    return Notice(kind, text.replace("{papers}", named("paper", numbers)), {"papers": numbers})


def _who_is_who(venue: Venue, notices: Notices) -> tuple[dict[str, set[str]], dict[str, str]]:
    """Return the members whom each name, in lower case, may stand for; and whose each address is.

    Profiles need not show their addresses, so the server is asked whose the authors' are. It is
    also asked about members without a profile, who may have one that has not confirmed the address.
    """
    committee = venue.reviewers
    addresses = {name.lower() for names in venue.authors.values() for name in names if "@" in name}
    committee.learn_addresses(addresses)
    members_of_name = committee.members_by_any_name()
    members = set(committee.ids)
    addresses.update(member for member in members if "@" in member)

    profile_at = {}
    for address, profiles in _search(venue, addresses - committee.aliases.keys(), notices).items():
        if len(profiles) == 1:
            profile_at[address.lower()] = profiles[0].id
        for profile in profiles:
            if profile.id in members:
                members_of_name.setdefault(address.lower(), set()).add(profile.id)
            if address in members:
                for name in names_of(profile):
                    members_of_name.setdefault(name.lower(), set()).add(address)
    return members_of_name, profile_at


def _search(venue: Venue, addresses: set[str], notices: Notices) -> dict[str, list[ApiProfile]]:
    """Return the profiles that list each address; none, with a warning, if the server refuses."""
    try:
        return profiles_listing(venue.session, sorted(addresses))
    except RefusedError as refusal:
        if refusal.status == HTTPStatus.UNAUTHORIZED:
            raise
    text = (
        "The server would not search profiles by unconfirmed address, so an author who goes by "
        "one may not be recognized on the committee."
    )
    notices.add(Notice(AboutVenue.ADDRESSES_NOT_SEARCHED, text))
    return {}
