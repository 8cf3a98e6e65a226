"""Reads what has happened since a venue's first match: deployments, invitations and reviews."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from ...conference.facts import GivenAssignments
from ...conference.reviews import IdPair
from ...messages.kinds import AboutVenue
from ...messages.logs import Notices
from ...messages.notices import General, Notice
from ...messages.wording import counted
from .. import ApiClient
from ..configuration import (
    ASSIGNMENT_FIELD,
    DEPLOYED_FIELD,
    Configuration,
    usual_deployed_invitation,
)
from ..edges import EdgeQuery
from ..live import Venue
from ..replies import unless_missing
from .conflicts import Authors, about_papers
from .tiers import is_of_area_chairs

INVITED_FIELD = "invite_assignment_invitation"
# How the labels of those edges start. A decline may go on with a comment.
REFUSED = ("Declined", "Conflict Detected")
PENDING = ("Invitation Sent", "Pending Sign Up")
ACCEPTED = "Accepted"


class Invited(NamedTuple):
    """The pairs of the invitations to review one paper, by their answers."""

    refused: set[IdPair]
    pending: set[IdPair]
    accepted: set[IdPair]


def read_invited(venue: Venue) -> Invited:
    """Return the invitations to review the active papers."""
    configuration = venue.configuration
    usual = f"{configuration.committee}/-/Invite_Assignment"
    edges = venue.edges_of(configuration.values.get(INVITED_FIELD) or usual, "tail,label")
    active = venue.active_papers()

    def labelled(starts: str | tuple[str, ...]) -> set[IdPair]:
        own = [edge for edge in edges if str(edge.get("label")).startswith(starts)]
        return {(edge["head"], edge["tail"]) for edge in own if edge["head"] in active}

    return Invited(labelled(REFUSED), labelled(PENDING), labelled(ACCEPTED))


def deployed_invitation(configuration: Configuration) -> str:
    """Return the invitation of the deployed assignments: the form's, or else the usual one."""
    usual = usual_deployed_invitation(configuration.text(ASSIGNMENT_FIELD))
    return configuration.values.get(DEPLOYED_FIELD) or usual


def deployed_pairs(venue: Venue) -> set[IdPair]:
    """Return all the deployed pairs, even those of other tracks, withdrawn papers and outsiders."""
    return venue.pairs_in(deployed_invitation(venue.configuration))


def read_deployed(
    venue: Venue, invited: Invited, authors: Authors, notices: Notices, *, to_revise: bool
) -> GivenAssignments:
    """Return the deployed pairs that stand, and if they are `to_revise`, those that may go.

    These stand even then: a written review, a pair of another track, and an outsider who accepted.
    """
    invitation = deployed_invitation(venue.configuration)
    # This fails for a mistyped invitation, which would otherwise just have no edges.
    venue.session.invitation(invitation)
    pairs = deployed_pairs(venue)
    active = venue.active_papers()
    if not any(paper in active for paper, _ in pairs):
        text = f"{invitation} has no deployed assignments to {'revise' if to_revise else 'keep'}."
        notices.add(Notice(General.WARNING, text, {"invitation": invitation}))

    movable = set()
    if to_revise:
        guests = {pair for pair in invited.accepted if pair[1] not in venue.reviewers.id_set}
        of_other_tracks = {
            pair for pair in pairs if pair[0] in active and pair[0] not in venue.papers
        }
        movable = pairs - _written(venue, pairs) - guests - of_other_tracks
    standing = sorted(pair for pair in pairs - movable if pair[0] in active)
    warn_of_deployed_authors(venue, standing, authors, notices)
    return GivenAssignments(
        deployed=standing,
        movable=sorted(movable) if to_revise else None,
        invited=sorted(invited.pending - pairs),
    )


def with_emergency_seats(
    demands: Mapping[str, int], usual: int, assignments: GivenAssignments, invited: Invited
) -> dict[str, int]:
    """Return the custom demands of a revision, with a seat for each extra reviewer who accepted."""
    deployed = {*assignments.deployed, *(assignments.movable or ())}
    seats = Counter(paper for paper, _ in deployed)
    raised = dict(demands)
    for paper, extra in Counter(paper for paper, _ in deployed & invited.accepted).items():
        demand = demands.get(paper, usual)
        if seats[paper] > demand:
            raised[paper] = min(seats[paper], demand + extra)
    return raised


def _written(venue: Venue, deployed: set[IdPair]) -> set[IdPair]:
    """Return the pairs whose reviews exist; all of a paper's, if one's writer is not known."""
    domain = venue.configuration.domain
    if venue.group_as_papers:
        return set()
    if is_of_area_chairs(venue):
        name = venue.setting("meta_review_name", "Meta_Review")
    else:
        name = venue.setting("review_name", "Official_Review")

    def read_reviews(client: ApiClient) -> list[tuple[str, str]]:
        notes = client.get_all_notes(parent_invitations=f"{domain}/-/{name}", domain=domain)
        return [(note.forum, note.signatures[0]) for note in notes]

    def read_writers(client: ApiClient) -> dict[str, str]:
        prefix = f"{domain}/{venue.setting('submission_name', 'Submission')}"
        groups = client.get_all_groups(prefix=prefix, domain=domain)
        return {group.id: group.members[0] for group in groups if group.members}

    reviews = unless_missing(partial(venue.session.call, "read the reviews", read_reviews)) or []
    writer_of = venue.session.call("read who signs as whom", read_writers) if reviews else {}
    venue.learn_addresses(
        writer_of[signature] for _, signature in reviews if signature in writer_of
    )
    written = set()
    unsure = set()
    for paper, signature in reviews:
        if signature in writer_of or signature.startswith("~"):
            written.add((paper, venue.id_of(writer_of.get(signature, signature))))
        else:
            unsure.add(paper)
    return {pair for pair in deployed if pair in written or pair[0] in unsure}


def warn_of_deployed_authors(
    venue: Venue,
    deployed: list[IdPair],
    authors: Authors,
    notices: Notices,
) -> None:
    """Add a warning if any of the deployed pairs is of a paper and its own author."""
    papers = [
        paper
        for paper, reviewer in deployed
        if paper in venue.papers and reviewer in authors.of_papers.get(paper, ())
    ]
    if papers:
        text = (
            "An author is deployed to review their own work, on {papers}. Remove that assignment "
            "in OpenReview; until then it takes a reviewer's place."
        )
        notices.add(about_papers(AboutVenue.AUTHOR_DEPLOYED, text, venue, papers))


def warn_of_ignored_deployed_pairs(configuration: Configuration, notices: Notices) -> None:
    """Add a warning if the venue has deployed assignments. It is for a match that keeps none."""
    invitation = deployed_invitation(configuration)
    count = unless_missing(EdgeQuery(configuration, invitation).count)
    if count:
        text = (
            f"{invitation} has {counted(count, 'deployed assignment')}, which this match ignores. "
            "For a second round, give --keep_deployed; to change them, --revise_deployed."
        )
        facts = {"invitation": invitation, "assignments": count}
        notices.add(Notice(AboutVenue.DEPLOYED_IGNORED, text, facts))
