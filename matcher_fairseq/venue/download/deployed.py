"""Reads the deployed assignments: those of an earlier round, which reviewers have been given."""

from collections.abc import Collection

from ...messages.notices import Notice
from ...messages.wording import counted
from ..configuration import Configuration
from ..edges import EdgeQuery
from ..form import ASSIGNMENT_FIELD, DEPLOYED_FIELD, usual_deployed_invitation
from ..kinds import AboutVenue
from ..live import Venue
from ..replies import unless_missing
from .authors import about_papers
from .warning_log import WarningLog


def deployed_invitation(configuration: Configuration) -> str:
    """Return the invitation of the deployed assignments: the form's, or else the usual one."""
    usual = usual_deployed_invitation(configuration.text(ASSIGNMENT_FIELD))
    return configuration.values.get(DEPLOYED_FIELD) or usual


def read_deployed_pairs(venue: Venue, warnings: WarningLog) -> list[list[str]]:
    """Return the deployed [paper, reviewer] pairs of all tracks, sorted; none of a withdrawn paper.

    The reviewer may be outside the committee.
    """
    configuration = venue.configuration
    invitation = deployed_invitation(configuration)
    # This fails for a mistyped invitation, which would otherwise just have no edges.
    configuration.session.invitation(invitation)
    active = venue.active_papers()
    edges = EdgeQuery(configuration, invitation).read(select="tail", papers=sorted(active))
    edges = venue.with_profile_ids(edges)
    pairs = {(edge["head"], edge["tail"]) for edge in edges if edge["head"] in active}
    if not pairs:
        text = f"{invitation} has no deployed assignments to keep."
        warnings.add(Notice(AboutVenue.NOTHING_DEPLOYED, text, {"invitation": invitation}))
    return [list(pair) for pair in sorted(pairs)]


def warn_of_deployed_authors(
    venue: Venue,
    deployed: list[list[str]],
    own_papers: Collection[tuple[str, str]],
    warnings: WarningLog,
) -> None:
    """Add a warning if any of the deployed pairs is of a paper and its own author."""
    papers = [paper for paper, reviewer in deployed if (paper, reviewer) in own_papers]
    if papers:
        text = (
            "An author is deployed to review their own work, on {papers}. Remove that assignment "
            "in OpenReview; until then it takes a reviewer's place."
        )
        warnings.add(about_papers(AboutVenue.AUTHOR_DEPLOYED, text, venue, papers))


def warn_of_ignored_deployed_pairs(configuration: Configuration, warnings: WarningLog) -> None:
    """Add a warning if the venue has deployed assignments. It is for a match that keeps none."""
    invitation = deployed_invitation(configuration)
    count = unless_missing(EdgeQuery(configuration, invitation).count)
    if count:
        text = (
            f"{invitation} has {counted(count, 'deployed assignment')}, which this match ignores. "
            "For a second round, give --keep_deployed."
        )
        facts = {"invitation": invitation, "assignments": count}
        warnings.add(Notice(AboutVenue.DEPLOYED_IGNORED, text, facts))
