"""Each field of OpenReview's assignment configuration form, and what becomes of it here."""

from collections.abc import Iterable

from ..messages.notices import Notice
from .kinds import AboutVenue

# The fields that name the invitations to which a match is posted.
ASSIGNMENT_FIELD = "assignment_invitation"
SCORE_FIELD = "aggregate_score_invitation"
OUTPUT_FIELDS = (ASSIGNMENT_FIELD, SCORE_FIELD)
# The field that names the invitation to which it is deployed.
DEPLOYED_FIELD = "deployed_assignment_invitation"

ALWAYS_USED = frozenset(
    {
        "title",
        "user_demand",
        "max_users",
        "min_papers",
        "max_papers",
        "alternates",
        "paper_invitation",
        "match_group",
        "status",
        "scores_specification",
        "constraints_specification",
        "assignment_invitation",
        "aggregate_score_invitation",
        "conflicts_invitation",
        "config_invitation",
        "error_message",
        "custom_user_demand_invitation",
        "custom_max_papers_invitation",
        "allow_zero_score_assignments",
    }
)

# The other fields that we know, each with the words that follow "FIELD is".
OTHER_USES = {
    "deployed_assignment_invitation": "used with --keep_deployed, and to spare a deployed run",
    "randomized_probability_limits": "used by FairRandomized and the other randomized solvers",
    "perturbedmaximization_perturbation": "used by PerturbedMaximization, and by PLRA in its place",
    "perturbedmaximization_bad_match_thresholds": "used by PerturbedMaximization",
    "solver": "not used: --solver decides",
    "invite_assignment_invitation": "not used: as in the matcher, open invitations do not count",
    "randomized_fraction_of_opt": "not used: it is a result of the matcher's Randomized",
}

KNOWN_FIELDS = ALWAYS_USED.union(OTHER_USES)


def usual_deployed_invitation(proposed_invitation: str) -> str:
    """Return the invitation to which OpenReview deploys the assignments of another."""
    return proposed_invitation.replace("/-/Proposed_", "/-/")


def unknown_field_warnings(fields: Iterable[str]) -> list[Notice]:
    """Return a warning for each of these fields that we do not know."""
    warnings = []
    for field in fields:
        if field not in KNOWN_FIELDS:
            text = f"The form's field {field} is not used."
            warnings.append(Notice(AboutVenue.UNKNOWN_FIELD, text, {"field": field}))
    return warnings
