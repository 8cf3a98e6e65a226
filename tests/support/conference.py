"""A small simulated conference on the stand-in server."""

import json
from functools import cache
from unittest.mock import MagicMock

import numpy as np
import openreview
from stand_in import CHAIR, USERNAME
from venues import saved_pairs

VENUE = "Example.org/2030/Conference"
COMMITTEE = f"{VENUE}/Reviewers"
ASSIGNMENT, SCORE, AFFINITY, BID, CONFLICT, LOAD, DEMAND, LABEL, FORM = (
    f"{COMMITTEE}/-/{name}"
    for name in (
        "Proposed_Assignment",
        "Aggregate_Score",
        "Affinity_Score",
        "Bid",
        "Conflict",
        "Custom_Max_Papers",
        "Custom_User_Demands",
        "Constraint_Label",
        "Assignment_Configuration",
    )
)
DEPLOYED = f"{COMMITTEE}/-/Assignment"
BIDS = {"Very High": 1.0, "Neutral": 0, "Very Low": -1.0}
PAPERS = [f"forum{number:02}" for number in range(1, 13)]
REVIEWERS = [f"~Reviewer_{letter}1" for letter in "ABCDEFGH"]


@cache
def _built_by_openreview_py(committee, papers_group):
    venue = openreview.venue.Venue(MagicMock(), VENUE, "Support")
    venue.use_area_chairs, venue.submission_stage = True, openreview.stages.SubmissionStage()
    venue.allow_gurobi_solver, built = True, []
    venue.use_senior_area_chairs = papers_group is not None
    venue.invitation_builder.save_invitation = lambda invitation, **_: built.append(invitation)
    group = openreview.api.Group(id=committee)
    matching = openreview.venue.matching.Matching(venue, group, papers_group)
    for name in (ASSIGNMENT, DEPLOYED, SCORE, AFFINITY, BID, LOAD, DEMAND, LABEL):
        matching._create_edge_invitation(name.replace(COMMITTEE, committee))
    if papers_group is None:  # matching.py, _build_conflicts: there are none between groups
        matching._create_edge_invitation(CONFLICT.replace(COMMITTEE, committee))
    matching._build_config_invitation({})
    return json.dumps({each.id: each.to_json() | {"domain": VENUE} for each in built})


def set_up_matching(server, committee=COMMITTEE, papers_group=None):
    """The invitations are made by the installed openreview-py, so a change there shows here."""
    server.invitations.update(json.loads(_built_by_openreview_py(committee, papers_group)))


def make_chair_an_author(server, paper="forum03", name=CHAIR):
    """Returns the group that hides the paper's edges from the chair."""
    authors = f"{VENUE}/Submission{server.notes[paper]['number']}/Authors"
    server.notes[paper]["content"]["authorids"] = {"value": ["~Somebody1", name]}
    server.groups[authors] = {"id": authors, "domain": VENUE, "members": [CHAIR]}
    return authors


def add_note(server, name, invitation, number=1, **values):
    content = {key: {"value": value} for key, value in values.items() if value is not None}
    server.notes[name] = {
        "id": name,
        "number": number,
        "domain": VENUE,
        "invitations": [invitation],
        "signatures": [VENUE],
        "content": content,
    }


def configure(server, name="config", **changes):
    values = {
        "title": name,
        "user_demand": "2",
        "min_papers": "1",
        "max_papers": "4",
        "alternates": "2",
        "paper_invitation": f"{VENUE}/-/Submission&content.venueid={VENUE}/Submission",
        "match_group": COMMITTEE,
        "scores_specification": {
            AFFINITY: {"weight": 1, "default": 0},
            BID: {"weight": 0.5, "default": 0, "translate_map": BIDS},
        },
        "assignment_invitation": ASSIGNMENT,
        "deployed_assignment_invitation": DEPLOYED,
        "aggregate_score_invitation": SCORE,
        "conflicts_invitation": CONFLICT,
        "custom_max_papers_invitation": LOAD,
        "custom_user_demand_invitation": DEMAND,
        "allow_zero_score_assignments": "Yes",
        "solver": "FairSequence",
        "status": "Initialized",
    }
    add_note(server, name, FORM, **values | changes)


def value_of(server, field, name="config"):
    return server.notes[name]["content"][field]["value"]


def pairs_under(server, title, invitation=ASSIGNMENT):
    return sorted(
        (e["head"], e["tail"]) for e in server.matching({"invitation": invitation, "label": title})
    )


def _add_people(server):
    for reviewer in REVIEWERS:
        names = [{"username": reviewer}, {"username": reviewer.replace("Reviewer", "Old")}]
        content = {"names": names, "emailsConfirmed": [f"{reviewer[-2].lower()}@example.org"]}
        server.profiles.append({"id": reviewer, "content": content})
    content = {"names": [{"username": CHAIR}], "emailsConfirmed": [USERNAME]}
    server.profiles.append({"id": CHAIR, "content": content})
    members = ["a@example.org", "~Old_B1", *reversed(REVIEWERS[1:]), "no-profile@example.org"]
    server.groups[COMMITTEE] = {"id": COMMITTEE, "domain": VENUE, "members": members}


def populate(server):
    rng = np.random.default_rng(0)
    _add_people(server)
    set_up_matching(server)
    for number, paper in enumerate([*PAPERS, "withdrawn"], 1):
        state = "Submission" if paper in PAPERS else "Withdrawn"
        add_note(
            server,
            paper,
            f"{VENUE}/-/Submission",
            number,
            venueid=f"{VENUE}/{state}",
            track="a=b" * (number % 2),
        )
        for reviewer in [*REVIEWERS, "~Outsider1"]:
            if rng.random() < 0.7:
                server.add_edge(AFFINITY, paper, reviewer, weight=rng.random())
            if rng.random() < 0.2:
                server.add_edge(BID, paper, reviewer, label=str(rng.choice(list(BIDS))))
            if rng.random() < 0.08:
                server.add_edge(CONFLICT, paper, reviewer, weight=-1, label="Conflict")
    for reviewer, load in zip(REVIEWERS, (0, 2, 9), strict=False):
        server.add_edge(LOAD, COMMITTEE, reviewer, weight=load)
    for paper, demand in (("forum01", 0), ("forum02", 3), ("withdrawn", 5)):
        server.add_edge(DEMAND, paper, COMMITTEE, weight=demand)
    for reviewer in REVIEWERS[3:7]:
        server.add_edge(LABEL, COMMITTEE, reviewer, label="Senior")
    configure(server)


def assert_posted_once(server, title="config"):
    assert pairs_under(server, title) == saved_pairs()
    scored = sorted(saved_pairs() + saved_pairs("alternates.json"))
    assert pairs_under(server, title, SCORE) == scored
    assert [value_of(server, key, title) for key in ("status", "error_message")] == ["Complete", ""]
