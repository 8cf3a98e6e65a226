"""Reads the form's rules: how many reviewers with a label, such as "Senior", each paper gets."""

from typing import NamedTuple, TypedDict

from ...messages.notices import Notice
from ..configuration import Configuration
from ..edges import EdgeQuery
from ..kinds import AboutVenue, BadConfiguration
from ..live import Venue
from ..untyped import Json, StoredEdge
from .warning_log import WarningLog


class LabelRule(TypedDict):
    """A rule in the matcher's JSON form, as a `Snapshot` holds it."""

    comparator: str  # ">=", "<=" or "=="
    bound: float  # on the number of members among each paper's reviewers
    members: list[str]  # the reviewers who have the label, sorted


class _FormRule(NamedTuple):
    """A rule as the form states it, before we know who has the label."""

    label: str
    comparator: str  # as in `LabelRule`
    bound: float


def read_rules(venue: Venue, warnings: WarningLog) -> dict[str, LabelRule]:
    """Return the rules by name: "INVITATION/LABEL", with a number added if that is taken."""
    configuration = venue.configuration
    rules: dict[str, LabelRule] = {}
    for invitation, entries in configuration.rule_specification().items():
        query = EdgeQuery(configuration, invitation, head=venue.reviewers.group)
        edges = query.read(select="tail,label")
        for entry in entries:
            stated = _parse_rule(configuration, invitation, entry, warnings)
            members = _reviewers_with_label(venue, invitation, edges, stated.label)
            name = f"{invitation.rpartition('/-/')[2]}/{stated.label}"
            if name in rules:
                name += f" ({len(rules) + 1})"
            rules[name] = LabelRule(
                comparator=stated.comparator, bound=stated.bound, members=members
            )
    return rules


def _parse_rule(
    configuration: Configuration, invitation: str, entry: Json, warnings: WarningLog
) -> _FormRule:
    """Return the rule that an entry states. With both bounds, it asks for exactly the lower."""
    has_label = isinstance(entry, dict) and "label" in entry
    if not has_label or not ("min_users" in entry or "max_users" in entry):
        cause = f"a rule of {invitation} lacks a label, or min_users or max_users"
        raise configuration.error(BadConfiguration.INCOMPLETE_RULE, cause, invitation=invitation)

    label = entry["label"]
    if "max_users" not in entry:
        comparator, bound_key = ">=", "min_users"
    elif "min_users" not in entry:
        comparator, bound_key = "<=", "max_users"
    else:
        comparator, bound_key = "==", "min_users"
        if entry["min_users"] != entry["max_users"]:
            text = f"As in the matcher, {label} asks for exactly min_users."
            warnings.add(Notice(AboutVenue.RULE_MADE_EXACT, text, {"label": label}))
    return _FormRule(label, comparator, configuration.as_number(entry[bound_key], bound_key))


def _reviewers_with_label(
    venue: Venue, invitation: str, edges: list[StoredEdge], label: str
) -> list[str]:
    """Return the committee's members who have a label. It is an error if nobody at all has it."""
    people = {edge["tail"] for edge in venue.with_profile_ids(edges) if edge.get("label") == label}
    if not people:
        cause = f"nobody has the label {label} in {invitation}"
        kind = BadConfiguration.NOBODY_HAS_LABEL
        raise venue.configuration.error(kind, cause, invitation=invitation, label=label)
    return sorted(people.intersection(venue.reviewers.ids))
