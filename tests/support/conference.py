"""A small simulated conference on the stand-in server.

It has twelve papers and a withdrawn one, eight reviewers with a profile and one without, and a
configuration whose id and title are both "config". Reviewer "~Reviewer_A1" is also "~Old_A1" and
"a@example.org", and has not confirmed "a@elsewhere.example.org"; and so on to H. No author is on
the committee.
"""

import json
from functools import cache
from unittest.mock import MagicMock

import numpy as np
import openreview
from stand_in import CHAIR, USERNAME
from venues import saved_pairs

VENUE = "Example.org/2030/Conference"
COMMITTEE = f"{VENUE}/Reviewers"
AREA_CHAIRS = f"{VENUE}/Area_Chairs"

# Invitations.
SUBMISSION = f"{VENUE}/-/Submission"
FORM = f"{COMMITTEE}/-/Assignment_Configuration"
ASSIGNMENT = f"{COMMITTEE}/-/Proposed_Assignment"
DEPLOYED = f"{COMMITTEE}/-/Assignment"
SCORE = f"{COMMITTEE}/-/Aggregate_Score"
AFFINITY = f"{COMMITTEE}/-/Affinity_Score"
BID = f"{COMMITTEE}/-/Bid"
CONFLICT = f"{COMMITTEE}/-/Conflict"
LOAD = f"{COMMITTEE}/-/Custom_Max_Papers"
DEMAND = f"{COMMITTEE}/-/Custom_User_Demands"
LABEL = f"{COMMITTEE}/-/Constraint_Label"

BIDS = {"Very High": 1.0, "Neutral": 0, "Very Low": -1.0}
AUTHOR = "~Somebody1"
PAPERS = [f"forum{number:02}" for number in range(1, 13)]
REVIEWERS = [f"~Reviewer_{letter}1" for letter in "ABCDEFGH"]
SENIORS = REVIEWERS[3:7]
WITHOUT_PROFILE = "no-profile@example.org"
CUSTOM_LOADS = {"~Reviewer_A1": 0, "~Reviewer_B1": 2, "~Reviewer_C1": 9}
CUSTOM_DEMANDS = {"forum01": 0, "forum02": 3, "withdrawn": 5}

# The chance that a pair has an edge of each sort.
AFFINITY_CHANCE = 0.7
BID_CHANCE = 0.2
CONFLICT_CHANCE = 0.08


def populate(server):
    """Put the whole conference on an empty server."""
    rng = np.random.default_rng(0)
    _add_people(server)
    set_up_matching(server)
    for number, paper in enumerate([*PAPERS, "withdrawn"], start=1):
        state = "Submission" if paper in PAPERS else "Withdrawn"
        track = "a=b" if number % 2 == 1 else ""  # a filter's value may hold an "=" too
        add_note(server, paper, SUBMISSION, number, venueid=f"{VENUE}/{state}", track=track)
        set_value(server, "authorids", [AUTHOR], paper)
        set_value(server, "title", f"Study <{number}>", paper)
        _add_random_edges(server, paper, rng)
    for reviewer, load in CUSTOM_LOADS.items():
        server.add_edge(LOAD, COMMITTEE, reviewer, weight=load)
    for paper, demand in CUSTOM_DEMANDS.items():
        server.add_edge(DEMAND, paper, COMMITTEE, weight=demand)
    for reviewer in SENIORS:
        server.add_edge(LABEL, COMMITTEE, reviewer, label="Senior")
    configure(server)


def _add_people(server):
    for reviewer in REVIEWERS:
        _add_profile(server, [reviewer, old_name_of(reviewer)], address_of(reviewer))
    _add_profile(server, [CHAIR], USERNAME)
    # Out of order, with A only by address, and B under two names.
    members = ["a@example.org", "~Old_B1", *reversed(REVIEWERS[1:]), WITHOUT_PROFILE]
    add_group(server, COMMITTEE, members)


def _add_profile(server, usernames, address):
    content = {"names": [{"username": name} for name in usernames], "emailsConfirmed": [address]}
    content["names"][0]["fullname"] = usernames[0].strip("~1").replace("_", " ")
    content["emails"] = [address, address.replace("@", "@elsewhere.")]
    server.profiles.append({"id": usernames[0], "content": content})


def _add_random_edges(server, paper, rng):
    """Add a paper's scores, bids and conflicts; some are of a person outside the committee."""
    for reviewer in [*REVIEWERS, "~Outsider1"]:
        if rng.random() < AFFINITY_CHANCE:
            server.add_edge(AFFINITY, paper, reviewer, weight=rng.random())
        if rng.random() < BID_CHANCE:
            server.add_edge(BID, paper, reviewer, label=str(rng.choice(list(BIDS))))
        if rng.random() < CONFLICT_CHANCE:
            server.add_edge(CONFLICT, paper, reviewer, weight=-1, label="Conflict")


def old_name_of(reviewer):
    """Return the other username in a reviewer's profile."""
    return reviewer.replace("Reviewer", "Old")


def address_of(reviewer):
    """Return the confirmed address in a reviewer's profile."""
    letter = reviewer.removeprefix("~Reviewer_").removesuffix("1")
    return f"{letter.lower()}@example.org"


def set_up_matching(server, committee=COMMITTEE, papers_group=None):
    """Add a committee's invitations, to match it with the papers or with a group's members.

    They are made by the installed openreview-py, so a change there shows here.
    """
    server.invitations.update(json.loads(_invitations_json(committee, papers_group)))


@cache
def _invitations_json(committee, papers_group):
    """Return the invitations by id. As text, so that each test gets its own copy to change."""
    built = []
    venue = openreview.venue.Venue(MagicMock(), VENUE, "Support")
    venue.submission_stage = openreview.stages.SubmissionStage()
    venue.start_date = "Jan 01 2030"  # without one it prints a complaint into some test's output
    venue.use_area_chairs = True
    venue.use_senior_area_chairs = papers_group is not None
    venue.allow_gurobi_solver = True
    venue.invitation_builder.save_invitation = lambda invitation, **_: built.append(invitation)
    group = openreview.api.Group(id=committee)
    matching = openreview.venue.matching.Matching(venue, group, papers_group)

    names = [ASSIGNMENT, DEPLOYED, SCORE, AFFINITY, BID, LOAD, DEMAND, LABEL]
    if papers_group is None:  # matching.py, _build_conflicts: there are none between groups
        names.append(CONFLICT)
    # The public `setup` would need a whole venue on a real server.
    for name in names:
        matching._create_edge_invitation(name.replace(COMMITTEE, committee))  # noqa: SLF001
    matching._build_config_invitation({})  # noqa: SLF001
    return json.dumps({each.id: {**each.to_json(), "domain": VENUE} for each in built})


def add_group(server, name, members):
    """Add a group of the venue, or replace it."""
    server.groups[name] = {"id": name, "domain": VENUE, "members": members}


def add_note(server, name, invitation, number=1, **values):
    """Add a note, or replace it. A field whose value is None is left out."""
    content = {field: {"value": value} for field, value in values.items() if value is not None}
    server.notes[name] = {
        "id": name,
        "number": number,
        "domain": VENUE,
        "invitations": [invitation],
        "signatures": [VENUE],
        "content": content,
    }


def add_paper(server, name, number):
    """Add a paper that is under review."""
    add_note(server, name, SUBMISSION, number, venueid=f"{VENUE}/Submission", authorids=[AUTHOR])


def configure(server, name="config", **changes):
    """Add the usual configuration with some fields changed, or replace it. None drops a field."""
    usual = {
        "title": name,
        "user_demand": "2",
        "min_papers": "1",
        "max_papers": "4",
        "alternates": "2",
        "paper_invitation": f"{SUBMISSION}&content.venueid={VENUE}/Submission",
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
    add_note(server, name, FORM, **(usual | changes))


def make_chair_an_author(server, paper="forum03", name=CHAIR):
    """List the chair among a paper's authors, and return the group that hides its edges."""
    authors = f"{VENUE}/Submission{server.notes[paper]['number']}/Authors"
    set_value(server, "authorids", [AUTHOR, name], paper)
    add_group(server, authors, [CHAIR])
    return authors


def value_of(server, field, name="config"):
    """Return the value of a note's field."""
    return server.notes[name]["content"][field]["value"]


def set_value(server, field, value, name="config"):
    """Set one field of a note, and leave the others."""
    server.notes[name]["content"][field] = {"value": value}


def pairs_under(server, title, invitation=ASSIGNMENT):
    """Return the sorted (paper, reviewer) pairs of an invitation's edges under a title."""
    edges = server.matching({"invitation": invitation, "label": title})
    return sorted((edge["head"], edge["tail"]) for edge in edges)


def deploy(server, title="config"):
    """Deploy as `set_assignments` does: copy the edges, without their label, and set no status."""
    for edge in server.matching({"invitation": ASSIGNMENT, "label": title}):
        server.add_edge(DEPLOYED, edge["head"], edge["tail"], weight=edge["weight"])


def assert_posted_once(server, title="config"):
    """Check that the run in the current folder is on the server, each edge once, and Complete."""
    assigned = saved_pairs()
    expected = {
        "assignments": assigned,
        "scores": sorted(assigned + saved_pairs("alternates.json")),
        "status": "Complete",
        "error message": "",
    }
    found = {
        "assignments": pairs_under(server, title),
        "scores": pairs_under(server, title, SCORE),
        "status": value_of(server, "status", title),
        "error message": value_of(server, "error_message", title),
    }
    for what in expected:  # pytest explains a bare assert only in test modules
        assert found[what] == expected[what], f"{what}: {found[what]!r}, not {expected[what]!r}"
