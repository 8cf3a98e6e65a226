"""Reads a configuration's `Facts`: all that the matcher would, and the papers' authors.

`scores` and `conflicts` read the edges of pairs, into a `grid`. A custom demand or load is an edge
between the paper or reviewer and the committee as a whole, with the count as its weight. The
deployed assignments are those of an earlier round, which reviewers have been given.
"""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypedDict

from ...conference.facts import Facts, GivenAssignments, GivenRules, ScoreSet
from ...conference.members import Paper, Person
from ...conference.reviews import IdPair
from ...messages.kinds import AboutVenue
from ...messages.logs import Notices
from ...messages.notices import General, Notice
from ...messages.wording import counted
from .. import Json, StoredEdge
from ..configuration import (
    ASSIGNMENT_FIELD,
    DEPLOYED_FIELD,
    Configuration,
    unknown_field_warnings,
    usual_deployed_invitation,
)
from ..edges import EdgeQuery
from ..live import Venue
from ..replies import unless_missing
from .conflicts import Authors, about_papers, read_authors, read_conflicts
from .grid import PairGrid
from .scores import read_scores

DEMANDS_FIELD = "custom_user_demand_invitation"
LOADS_FIELD = "custom_max_papers_invitation"


class LabelRule(TypedDict):
    """A rule in the matcher's JSON form."""

    comparator: str  # ">=", "<=" or "=="
    bound: float  # on the number of members among each paper's reviewers
    members: list[str]  # the reviewers who have the label, sorted


class _FormRule(NamedTuple):
    """A rule as the form states it, before we know who has the label."""

    label: str
    comparator: str  # as in `LabelRule`
    bound: float


def download(
    venue: Venue, notices: Notices, *, journals: Path | None = None, keep_deployed: bool = False
) -> Facts:
    """Read all that a venue says about one configuration.

    Args:
        venue: The venue, and the configuration.
        notices: Where the warnings go.
        journals: A folder that keeps the scores as they arrive, to resume a failed download from.
        keep_deployed: Whether to read the deployed pairs too.

    Raises:
        InputError: If the configuration, or something that it names, is malformed.
        VenueError: If the server fails or refuses, or could hide edges from this account.
    """
    grid = PairGrid(papers=list(venue.papers), reviewers=venue.reviewers.ids)
    venue.check_nothing_is_hidden()
    form = venue.configuration.settings()
    notices.add(*unknown_field_warnings(venue.configuration.values), *venue.profile_warnings())

    demands = read_custom_demands(venue, notices)
    loads = read_custom_loads(venue, notices)
    scores = read_scores(venue, grid, journals, notices)
    authors = read_authors(venue, notices)
    conflicts, forced = read_conflicts(venue, grid, authors, notices)
    deployed = []
    if keep_deployed:
        deployed = read_deployed_pairs(venue, notices)
        warn_of_deployed_authors(venue, deployed, authors, notices)
    else:
        warn_of_ignored_deployed_pairs(venue.configuration, notices)
    rules = [{**rule, "name": name} for name, rule in read_rules(venue, notices).items()]

    # Last, as other names are learnt while the edges are read.
    submissions = _submissions(venue, authors, demands)
    return Facts(
        papers={paper: submissions.pop(paper) for paper in grid.papers},
        other_papers=submissions,
        people=_committee(venue, loads) | authors.outsiders,
        reviewers=grid.reviewers,
        scores=[ScoreSet(venue.configuration.id, scores)],
        conflicts=conflicts,
        forced=forced,
        rules=GivenRules(rules),
        assignments=GivenAssignments(deployed=deployed),
        form=form,
    )


def _submissions(venue: Venue, authors: Authors, demands: Mapping[str, int]) -> dict[str, Paper]:
    titles = venue.titles()
    other_names = venue.group_as_papers.other_names() if venue.group_as_papers else {}
    return {
        paper: Paper(
            paper,
            title=titles.get(paper, ""),
            authors=authors.of_papers.get(paper, ()),
            other_names=other_names.get(paper, ()),
            demand=demands.get(paper),
        )
        for paper in (*venue.papers, *authors.of_papers)
    }


def _committee(venue: Venue, loads: Mapping[str, int]) -> dict[str, Person]:
    names = venue.reviewers.full_names()
    other_names = venue.reviewers.other_names()
    return {
        member: Person(
            member,
            name=names.get(member, ""),
            other_names=other_names.get(member, ()),
            custom_load=loads.get(member),
        )
        for member in venue.reviewers.ids
    }


def read_custom_demands(venue: Venue, notices: Notices) -> dict[str, int]:
    """Return the demand of each paper that has its own. Of several, the last counts."""
    committee = venue.reviewers.group
    demands = _read_counts(venue, notices, DEMANDS_FIELD, owner_end="head", tail=committee)
    return {paper: demands[paper][-1] for paper in venue.papers if paper in demands}


def read_custom_loads(venue: Venue, notices: Notices) -> dict[str, int]:
    """Return the most papers of each reviewer who has their own. Of several, the least counts."""
    committee = venue.reviewers.group
    loads = _read_counts(venue, notices, LOADS_FIELD, owner_end="tail", head=committee)
    return {name: min(loads[name]) for name in venue.reviewers.ids if name in loads}


def _read_counts(
    venue: Venue, notices: Notices, field: str, *, owner_end: str, **filters: str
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
        notices.add(Notice(General.WARNING, text, facts))

    counts: dict[str, list[int]] = {}
    for edge in venue.with_profile_ids(edges):
        owner = edge[owner_end]
        weight = configuration.as_number(edge.get("weight"), f"the {invitation} of {owner}")
        counts.setdefault(owner, []).append(max(int(weight), 0))
    return counts


def deployed_invitation(configuration: Configuration) -> str:
    """Return the invitation of the deployed assignments: the form's, or else the usual one."""
    usual = usual_deployed_invitation(configuration.text(ASSIGNMENT_FIELD))
    return configuration.values.get(DEPLOYED_FIELD) or usual


def read_deployed_pairs(venue: Venue, notices: Notices) -> list[IdPair]:
    """Return the deployed pairs of all tracks, sorted; none of a withdrawn paper.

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
        notices.add(Notice(General.WARNING, text, {"invitation": invitation}))
    return sorted(pairs)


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
            "For a second round, give --keep_deployed."
        )
        facts = {"invitation": invitation, "assignments": count}
        notices.add(Notice(AboutVenue.DEPLOYED_IGNORED, text, facts))


def read_rules(venue: Venue, notices: Notices) -> dict[str, LabelRule]:
    """Return the rules by name: "INVITATION/LABEL", with a number added if that is taken."""
    configuration = venue.configuration
    rules: dict[str, LabelRule] = {}
    for invitation, entries in configuration.rule_specification().items():
        query = EdgeQuery(configuration, invitation, head=venue.reviewers.group)
        edges = query.read(select="tail,label")
        for entry in entries:
            stated = _parse_rule(configuration, invitation, entry, notices)
            members = _reviewers_with_label(venue, invitation, edges, stated.label)
            name = f"{invitation.rpartition('/-/')[2]}/{stated.label}"
            if name in rules:
                name += f" ({len(rules) + 1})"
            rules[name] = LabelRule(
                comparator=stated.comparator, bound=stated.bound, members=members
            )
    return rules


def _parse_rule(
    configuration: Configuration, invitation: str, entry: Json, notices: Notices
) -> _FormRule:
    """Return the rule that an entry states. With both bounds, it asks for exactly the lower."""
    has_label = isinstance(entry, dict) and "label" in entry
    if not has_label or not ("min_users" in entry or "max_users" in entry):
        cause = f"a rule of {invitation} lacks a label, or min_users or max_users"
        raise configuration.error(General.BAD_INPUT, cause, invitation=invitation)

    label = entry["label"]
    if "max_users" not in entry:
        comparator, bound_key = ">=", "min_users"
    elif "min_users" not in entry:
        comparator, bound_key = "<=", "max_users"
    else:
        comparator, bound_key = "==", "min_users"
        if entry["min_users"] != entry["max_users"]:
            text = f"As in the matcher, {label} asks for exactly min_users."
            notices.add(Notice(General.WARNING, text, {"label": label}))
    return _FormRule(label, comparator, configuration.as_number(entry[bound_key], bound_key))


def _reviewers_with_label(
    venue: Venue, invitation: str, edges: list[StoredEdge], label: str
) -> list[str]:
    """Return the committee's members who have a label. It is an error if nobody at all has it."""
    people = {edge["tail"] for edge in venue.with_profile_ids(edges) if edge.get("label") == label}
    if not people:
        cause = f"nobody has the label {label} in {invitation}"
        kind = General.BAD_INPUT
        raise venue.configuration.error(kind, cause, invitation=invitation, label=label)
    return sorted(people.intersection(venue.reviewers.ids))
