"""A small simulated conference on the stand-in server."""

import numpy as np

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
BIDS = {"Very High": 1.0, "Neutral": 0, "Very Low": -1.0}
PAPERS = [f"forum{number:02}" for number in range(1, 13)]
REVIEWERS = [f"~Reviewer_{letter}1" for letter in "ABCDEFGH"]


def edge_template():
    paper = VENUE + "/Submission${{2/head}/number}"
    return {
        "readers": [VENUE, f"{paper}/Area_Chairs", "${2/tail}"],
        "nonreaders": [f"{paper}/Authors"],
        "writers": [VENUE, f"{paper}/Area_Chairs"],
        "signatures": {"param": {"default": [f"{VENUE}/Program_Chairs"]}},
        "weight": {"param": {"minimum": -1}},
    }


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
    members = ["a@example.org", "~Old_B1", *reversed(REVIEWERS[1:]), "no-profile@example.org"]
    server.groups[COMMITTEE] = {"id": COMMITTEE, "domain": VENUE, "members": members}


def populate(server):
    rng = np.random.default_rng(0)
    _add_people(server)
    for name in (ASSIGNMENT, SCORE, AFFINITY, BID, CONFLICT, LOAD, DEMAND, LABEL):
        server.invitations[name] = {"id": name, "domain": VENUE, "edge": edge_template()}
    solver = {"order": 17, "value": {"param": {"enum": ["MinMax", "FairFlow", "FairSequence"]}}}
    server.invitations[FORM] = {
        "id": FORM,
        "domain": VENUE,
        "edit": {"note": {"content": {"solver": solver}}},
    }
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
