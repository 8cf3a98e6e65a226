"""Reads a configuration's `Facts`: all that the matcher would, and what else the venue knows.

    scores, conflicts   the edges of pairs, into a `grid`; and the papers' authors
    tiers               what the venue's other committees rule out
    deployed            the assignments that reviewers have been given, or are invited to
    profiles            where people belong

A custom demand or load is an edge between the paper or reviewer and the committee as a whole, with
the count as its weight.
"""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypedDict

from ...conference.facts import Facts, GivenAssignments, GivenRules
from ...conference.members import Paper, Person
from ...messages.logs import Notices
from ...messages.notices import General, Notice
from .. import Json, StoredEdge
from ..configuration import Configuration, unknown_field_warnings
from ..edges import EdgeQuery
from ..live import Venue
from ..replies import unless_missing
from .conflicts import Authors, read_authors, read_conflicts, read_other_conflicts
from .deployed import (
    read_deployed,
    read_invited,
    warn_of_ignored_deployed_pairs,
    with_emergency_seats,
)
from .grid import PairGrid
from .profiles import with_profiles
from .scores import read_scores, warn_of_latecomers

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
    venue: Venue,
    notices: Notices,
    *,
    journals: Path | None = None,
    keep_deployed: bool = False,
    revise_deployed: bool = False,
    needs_authors_profiles: bool = True,
) -> Facts:
    """Read all that a venue says about one configuration.

    Args:
        venue: The venue, and the configuration.
        notices: Where the warnings go.
        journals: A folder that keeps the scores as they arrive, to resume a failed download from.
        keep_deployed: Whether to read the deployed pairs too.
        revise_deployed: Likewise, and to tell those that may go from those that stand.
        needs_authors_profiles: Whether anything will look at the authors' institutions.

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
    scores, has_affinity = read_scores(venue, grid, journals, notices)
    authors = read_authors(venue, notices)
    conflicts, forced = read_conflicts(venue, grid, authors, notices)
    warn_of_latecomers(grid, has_affinity, conflicts, loads, notices)
    invited = read_invited(venue)
    others = read_other_conflicts(venue, grid, authors, conflicts, notices)
    conflicts = conflicts.union(others).union(grid.pairs_of(invited.refused))
    if keep_deployed or revise_deployed:
        assignments = read_deployed(venue, invited, authors, notices, to_revise=revise_deployed)
    else:
        assignments = GivenAssignments(invited=sorted(invited.pending))
        warn_of_ignored_deployed_pairs(venue.configuration, notices)
    if revise_deployed:
        demands = with_emergency_seats(demands, form.user_demand, assignments, invited)
    if invited.refused or assignments.invited:
        content = (
            f"{len(invited.refused):,} refused and barred, {len(assignments.invited):,} pending"
        )
        notices.mention_flag("invitations", "", content)
    rules = [{**rule, "name": name} for name, rule in read_rules(venue, notices).items()]

    # Last, as other names are learnt while the edges are read.
    submissions = _submissions(venue, authors, demands)
    facts = Facts(
        papers={paper: submissions.pop(paper) for paper in grid.papers},
        other_papers=submissions,
        people=_committee(venue, loads) | authors.outsiders,
        reviewers=grid.reviewers,
        scores=[scores],
        conflicts=conflicts,
        forced=forced.without(conflicts),
        rules=GivenRules(rules),
        assignments=assignments,
        form=form,
    )
    return with_profiles(facts, venue, of_authors=needs_authors_profiles)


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
