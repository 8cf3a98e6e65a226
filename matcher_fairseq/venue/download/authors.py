"""Finds the members of the committee who are authors of the papers, under any of their names."""

from collections.abc import Iterable
from http import HTTPStatus

from ...messages.notices import Notice
from ...messages.wording import named
from ...problem.pairs import Pairs
from ..kinds import AboutVenue
from ..live import Venue
from ..people import names_of, profiles_listing
from ..replies import RefusedError
from ..untyped import ApiProfile
from .rows import PairGrid
from .warning_log import WarningLog


def read_own_papers(venue: Venue, grid: PairGrid, warnings: WarningLog) -> Pairs:
    """Return each pair of a paper and one of its authors; warn of papers that show no authors."""
    if venue.group_as_papers:
        return Pairs.empty(grid.shape)
    unknown = [paper for paper, authors in venue.authors.items() if not authors]
    if unknown:
        text = (
            "The authors of {papers} are hidden or not given by id, so only conflict edges keep "
            "them from reviewing their own work."
        )
        warnings.add(about_papers(AboutVenue.AUTHORS_UNKNOWN, text, venue, unknown))

    members_of_name = _members_by_name(venue, warnings)
    columns_of_paper = []
    for paper in grid.papers:
        members: set[str] = set()
        for name in venue.authors[paper]:
            members.update(members_of_name.get(name, ()))
        columns_of_paper.append(sorted(grid.column_of[member] for member in members))
    return Pairs.from_lists(columns_of_paper, grid.shape)


def about_papers(kind: AboutVenue, text: str, venue: Venue, papers: Iterable[str]) -> Notice:
    """Return a notice in whose text the papers' numbers take the place of "{papers}".

    It names no person, since one of the papers may be the chair's own.
    """
    numbers = sorted(venue.papers[paper] or 0 for paper in set(papers))
    return Notice(kind, text.replace("{papers}", named("paper", numbers)), {"papers": numbers})


def _members_by_name(venue: Venue, warnings: WarningLog) -> dict[str, set[str]]:
    """Return the members whom each name, in lower case, may stand for.

    Profiles need not show their addresses, so the server is asked whose the authors' are. It is
    also asked about members without a profile, who may have one that has not confirmed the address.
    """
    committee = venue.reviewers
    addresses = {name for names in venue.authors.values() for name in names if "@" in name}
    committee.learn_addresses(addresses)
    members_of_name = committee.members_by_any_name()
    members = set(committee.ids)
    addresses.update(member for member in members if "@" in member)

    for address, profiles in _search(venue, addresses - committee.aliases.keys(), warnings).items():
        for profile in profiles:
            if profile.id in members:
                members_of_name.setdefault(address.lower(), set()).add(profile.id)
            if address in members:
                for name in names_of(profile):
                    members_of_name.setdefault(name.lower(), set()).add(address)
    return members_of_name


def _search(venue: Venue, addresses: set[str], warnings: WarningLog) -> dict[str, list[ApiProfile]]:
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
    warnings.add(Notice(AboutVenue.ADDRESSES_NOT_SEARCHED, text))
    return {}
