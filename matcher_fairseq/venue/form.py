"""Each field of OpenReview's assignment configuration form, and what becomes of it here."""

from collections.abc import Iterable

USED = "used"
FIELDS = {
    **dict.fromkeys(("title", "user_demand", "max_users", "min_papers", "max_papers"), USED),
    **dict.fromkeys(("alternates", "paper_invitation", "match_group", "status"), USED),
    **dict.fromkeys(("scores_specification", "constraints_specification"), USED),
    **dict.fromkeys(("assignment_invitation", "aggregate_score_invitation"), USED),
    **dict.fromkeys(("conflicts_invitation", "config_invitation", "error_message"), USED),
    **dict.fromkeys(("custom_user_demand_invitation", "custom_max_papers_invitation"), USED),
    "allow_zero_score_assignments": USED,
    "deployed_assignment_invitation": "used with --keep_deployed",
    "randomized_probability_limits": "used by FairRandomized and the other randomized solvers",
    "perturbedmaximization_perturbation": "used by PerturbedMaximization, and by PLRA in its place",
    "perturbedmaximization_bad_match_thresholds": "used by PerturbedMaximization",
    "solver": "not used: --solver decides",
    "invite_assignment_invitation": "not used: as in the matcher, open invitations do not count",
    "randomized_fraction_of_opt": "not used: it is a result of the matcher's Randomized",
}


def unknown_fields(names: Iterable[str]) -> list[str]:
    return [f"The form's field {name} is not used." for name in names if name not in FIELDS]
