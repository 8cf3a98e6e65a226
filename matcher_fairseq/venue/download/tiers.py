"""The pairs that a venue's other tiers rule out: its reviewers, area chairs and senior chairs.

Deploying an area chair puts their senior chair on the paper. OpenReview passes the senior's
conflicts on to the area chair only if it computes conflicts after the seniors are deployed.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ...conference.reviews import IdPair
from ..live import Venue, authors_of
from ..people import names_of, read_profiles


class TierConflicts(NamedTuple):
    """The pairs of this match that are ruled out.

    Attributes:
        of_seniors: Those that would put a senior chair above a paper that they conflict with.
        of_roles: Those that would give one person two roles on a paper, or above themselves.
    """

    of_seniors: set[IdPair]
    of_roles: set[IdPair]


class _Tiers(NamedTuple):
    """The ids of the venue's groups."""

    reviewers: str
    area_chairs: str
    seniors: str


def _tiers_of(venue: Venue) -> _Tiers:
    domain = venue.configuration.domain
    return _Tiers(
        reviewers=venue.setting("reviewers_id", f"{domain}/Reviewers"),
        area_chairs=venue.setting("area_chairs_id", f"{domain}/Area_Chairs"),
        seniors=venue.setting("senior_area_chairs_id", f"{domain}/Senior_Area_Chairs"),
    )


def is_of_area_chairs(venue: Venue) -> bool:
    """Say whether the committee is the area chairs, or one of their roles."""
    committee = venue.configuration.committee
    tiers = _tiers_of(venue)
    has_the_name = (
        committee.endswith("Area_Chairs") and "Senior" not in committee.rpartition("/")[2]
    )
    return committee == tiers.area_chairs or has_the_name


def read_tier_conflicts(venue: Venue, authors: Mapping[str, Iterable[str]]) -> TierConflicts:
    """Return what the other tiers' deployed assignments rule out, given the papers' authors."""
    tiers = _tiers_of(venue)
    if venue.group_as_papers:
        themselves = {(name, name) for name in venue.papers if name in venue.reviewers.id_set}
        return TierConflicts(set(_above_conflicts(venue, tiers)), themselves)
    if is_of_area_chairs(venue):
        below_conflicts = set(_below_conflicts(venue, tiers, authors))
        return TierConflicts(below_conflicts, venue.pairs_in(f"{tiers.reviewers}/-/Assignment"))
    return TierConflicts(set(), venue.pairs_in(f"{tiers.area_chairs}/-/Assignment"))


def _below_conflicts(
    venue: Venue, tiers: _Tiers, authors: Mapping[str, Iterable[str]]
) -> Iterator[IdPair]:
    """Yield each paper with the area chairs whose deployed senior conflicts with it."""
    with_seniors = venue.pairs_in(f"{tiers.seniors}/-/Assignment")
    with_seniors = {pair for pair in with_seniors if pair[0] in venue.reviewers.id_set}
    if with_seniors:
        groups = (tiers.seniors, venue.configuration.committee)
        papers_of = _conflicts_of({senior for _, senior in with_seniors}, groups, authors, venue)
        for area_chair, senior in with_seniors:
            yield from ((paper, area_chair) for paper in papers_of[senior])


def _above_conflicts(venue: Venue, tiers: _Tiers) -> Iterator[IdPair]:
    """Yield each area chair with the seniors who conflict with one of their deployed papers."""
    assert venue.group_as_papers is not None
    configuration = venue.configuration
    area_chairs = venue.group_as_papers.group
    chairs_of: dict[str, list[str]] = {}
    for paper, area_chair in venue.pairs_in(f"{area_chairs}/-/Assignment"):
        chairs_of.setdefault(paper, []).append(area_chair)
    if not chairs_of:
        return

    submissions = venue.setting("submission_id", f"{configuration.domain}/-/Submission")
    listed = {note.id: authors_of(note) for note in configuration.notes_of(submissions)}
    venue.learn_addresses(name for names in listed.values() for name in names)
    authors = {paper: list(map(venue.id_of, names)) for paper, names in listed.items()}
    groups = (configuration.committee, area_chairs, tiers.seniors)
    for senior, papers in _conflicts_of(venue.reviewers.id_set, groups, authors, venue).items():
        yield from ((chair, senior) for paper in papers for chair in chairs_of.get(paper, ()))


def _conflicts_of(
    seniors: set[str], groups: Iterable[str], authors: Mapping[str, Iterable[str]], venue: Venue
) -> dict[str, set[str]]:
    """Return the papers that each senior wrote, or has a conflict edge with in these groups."""
    papers_by_name: dict[str, set[str]] = {}
    for paper, names in authors.items():
        for name in names:
            papers_by_name.setdefault(name.lower(), set()).add(paper)
    for group in dict.fromkeys(groups):
        for edge in venue.edges_of(f"{group}/-/Conflict", "tail,weight"):
            if edge.get("weight") not in (0, 1):
                papers_by_name.setdefault(edge["tail"].lower(), set()).add(edge["head"])

    profiles = read_profiles(venue.session, sorted(seniors), "the senior chairs")
    conflicts = {}
    for senior in seniors:
        names = [senior]
        if profile := profiles.get(senior):
            names += [*names_of(profile), *profile.content.get("emails", [])]
        conflicts[senior] = {
            each for name in names for each in papers_by_name.get(name.lower(), ())
        }
    return conflicts
