"""A live venue's season: its profiles, its three tiers, and the changes after deployment."""

import csv
import io
import json
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path
from unittest.mock import MagicMock

import conference as c
import openreview
import pytest
from readings import barred, read_live
from stand_in import CHAIR, TOKEN
from venues import saved_pairs

from matcher_fairseq.messages.kinds import AboutVenue, Unsafe

A, B, C, D, E, F, G, H = c.REVIEWERS
MATCH = ("venue", "match", "config")
REVISE = ("venue", "match", "second", "--revise_deployed")
SENIOR_CHAIRS = f"{c.VENUE}/Senior_Area_Chairs"
INVITE = f"{c.COMMITTEE}/-/Invite_Assignment"


def deployed_on(server):
    return sorted(
        (edge["head"], edge["tail"]) for edge in server.matching({"invitation": c.DEPLOYED})
    )


def content_of(server, person):
    return next(profile for profile in server.profiles if profile["id"] == person)["content"]


def post_at(name, position="Professor", end=None):
    institution = {
        "name": f"{name} University",
        "domain": f"{name.lower()}.edu",
        "country": name[:2],
    }
    return {"position": position, "end": end, "institution": institution}


@pytest.fixture
def profiles(server):
    """B, C and the usual author are at North; D was; C is a student, and E is B's relation."""
    server.profiles.append(
        {
            "id": c.AUTHOR,
            "content": {"names": [{"username": c.AUTHOR}], "emails": [], "emailsConfirmed": []},
        }
    )
    for person, history in {
        B: [post_at("North")],
        C: [post_at("North", "PhD student")],
        D: [post_at("South"), post_at("North", end=2001)],
        c.AUTHOR: [post_at("North")],
    }.items():
        content_of(server, person)["history"] = history
    content_of(server, B)["relations"] = [
        {"relation": "Coauthor", "email": c.address_of(E), "end": None},
        {"relation": "Advisor", "username": F, "end": 2001},
    ]


def groups_in(setup):
    reviewers = setup.problem.reviewers
    groups = [[reviewers[at] for at in group.members] for group in setup.problem.rules.groups]
    return [group for group in groups if group]


@pytest.mark.parametrize(
    ("flags", "groups"),
    [
        ((), []),
        (("--max_per_institution", 1), [[B, C]]),
        (("--at_most", 1, "level=senior"), [[B, D]]),
        (("--at_most", 1, "country=No"), [[B, C]]),
        (("--keep_apart", "relations"), [[B, E]]),
    ],
)
def test_profiles_serve_a_live_and_a_pulled_venue_but_make_no_rule(cli, profiles, flags, groups):
    assert [group for group in groups_in(read_live(*flags)) if len(group) > 1] == groups
    cli(*MATCH, *flags)
    cli("venue", "pull", "config", "pulled")
    assert cli("match", "--venue", "pulled", *flags, "--output", "offline").code == 0
    assert cli("match", "--settings", "offline/run.toml").code == 0
    assert saved_pairs("offline/assignments.json") == saved_pairs()


def test_a_list_overrides_a_profile_and_its_rule_stays_its_own(server, profiles, write):
    listed = write("pc.csv", f"reviewer,level,institution,max\n{B},student,South University,6\n")
    setup = read_live("--reviewers", listed, "--at_most", 1, "level=student")
    assert [group for group in groups_in(setup) if len(group) > 1] == [[B, C]]
    assert setup.problem.max_papers[setup.problem.reviewers.index(B)] == c.CUSTOM_LOADS[B]
    asked = read_live("--reviewers", listed, "--max_per_institution", 1)
    assert [group for group in groups_in(asked) if len(group) > 1] == [[B, D]]


def test_authors_institutions_come_from_their_paper_or_else_their_profile(server, cli, profiles):
    assert "by institution" in cli(*MATCH).out
    setup = read_live("--conflicts_from", "institution")
    assert {pair.reviewer for pair in setup.undeclared.inferred_pairs()} == {B, C}

    for paper in c.PAPERS:
        author = {"username": c.AUTHOR, "fullname": "S", "institutions": [{"name": "South Univ."}]}
        c.set_value(server, "authors", [author], paper)
    server.requests.clear()
    setup = read_live("--conflicts_from", "institution")
    assert {pair.reviewer for pair in setup.undeclared.inferred_pairs()} == {D}
    assert c.AUTHOR not in str(server.requests)


def test_no_reciprocal_takes_the_venues_authors(server):
    c.set_value(server, "authorids", [D], "forum03")
    assert read_live().problem.rules.authors is None
    assert read_live("--no_reciprocal").problem.rules.authors.as_tuples() == [(2, 4)]


@pytest.mark.parametrize("how", ["author", SENIOR_CHAIRS, c.AREA_CHAIRS])
def test_no_senior_chair_comes_above_a_paper_that_they_conflict_with(server, cli, how):
    c.add_group(server, c.AREA_CHAIRS, [D, E])
    c.add_group(server, SENIOR_CHAIRS, [D, G, H])
    if how == "author":
        c.set_value(server, "authorids", [c.old_name_of(G)], "forum03")
    else:
        server.add_edge(f"{how}/-/Conflict", "forum03", G, weight=-1)
    c.set_up_matching(server, c.AREA_CHAIRS)
    server.add_edge(f"{c.AREA_CHAIRS}/-/Conflict", "forum09", D, weight=-1)
    server.add_edge(f"{SENIOR_CHAIRS}/-/Assignment", E, G)
    server.add_edge(c.DEPLOYED, "forum04", D)
    conflicts = f"{c.AREA_CHAIRS}/-/Conflict"
    c.configure(
        server, match_group=c.AREA_CHAIRS, conflicts_invitation=conflicts, scores_specification={}
    )
    assert barred(read_live()) == {"forum03": {E}, "forum04": {D}, "forum09": {D}}
    assert "TROUBLE: A senior chair conflicts with paper 3" in cli("venue", "check", "config").out

    server.add_edge(f"{c.AREA_CHAIRS}/-/Assignment", "forum03", E)
    c.set_up_matching(server, SENIOR_CHAIRS, c.AREA_CHAIRS)
    c.configure(
        server,
        match_group=SENIOR_CHAIRS,
        paper_invitation=c.AREA_CHAIRS,
        conflicts_invitation=f"{SENIOR_CHAIRS}/-/Conflict",
        scores_specification={},
    )
    server.notes["config"]["invitations"] = [f"{SENIOR_CHAIRS}/-/Assignment_Configuration"]
    assert barred(read_live()) == {D: {D}, E: {G}}
    c.configure(server)
    assert E in barred(read_live())["forum03"]


def test_a_decline_is_barred_and_a_pending_invitation_counts(server, cli):
    cli(*MATCH)
    declined, pending = saved_pairs()[-1], saved_pairs()[3]
    server.add_edge(INVITE, declined[0], c.old_name_of(declined[1]), label="Declined: no time")
    server.add_edge(INVITE, *pending, label="Invitation Sent")
    assert cli(*MATCH, "--post").code == 0
    posted = c.pairs_under(server, "config")
    assert not {declined, pending} & set(posted)
    assert [Counter(paper for paper, _ in posted)[pair[0]] for pair in (declined, pending)] == [
        2,
        1,
    ]


@pytest.mark.parametrize("who", ["all", H])
def test_scores_that_were_never_computed_are_trouble(server, cli, who):
    def is_gone(edge):
        if who == "all":
            return edge["invitation"] == c.AFFINITY
        return edge["tail"] == who and edge["invitation"] in (c.AFFINITY, c.CONFLICT)

    assert cli("venue", "check", "config").code == 0
    server.edges = [edge for edge in server.edges if not is_gone(edge)]
    warning = cli(*MATCH).notice(AboutVenue.SCORES_MISSING)
    assert f"TROUBLE: {warning.text}" in cli("venue", "check", "config").out


def test_the_statistics_page_is_served(server, cli):
    assert f"lists member {A} by an address" in cli(*MATCH, "--post").err
    assert 0.9 < float(c.value_of(server, "randomized_fraction_of_opt")) <= 1


@pytest.mark.parametrize(("rule", "pair"), [("max_users", (D, E)), ("min_users", (C, H))])
def test_deployed_pairs_that_break_a_rule_stop_no_second_round(server, cli, rule, pair):
    server.edges = [edge for edge in server.edges if edge["invitation"] != c.CONFLICT]
    c.configure(
        server, max_papers="6", constraints_specification={c.LABEL: [{"label": "Senior", rule: 1}]}
    )
    for reviewer in pair:
        server.add_edge(c.DEPLOYED, "forum02", reviewer)
        server.add_edge(c.DEPLOYED, "forum03", reviewer)
    done = cli(*MATCH, "--keep_deployed", "--post")
    assert done.code == 0, done.err
    assert "breaks a rule" in done.err
    new = [each for each in c.pairs_under(server, "config") if each[0] in ("forum02", "forum03")]
    assert [(paper, who in c.SENIORS) for paper, who in new] == [("forum02", rule == "min_users")]


def set_assignments(server, title):
    """Deploy with openreview-py's own code, whose edges go to the stand-in."""
    real = openreview.api.OpenReviewClient(baseurl=server.url, token=TOKEN)
    client = MagicMock(get_grouped_edges=real.get_grouped_edges, post_edges=real.post_edges)
    client.get_group = real.get_group
    client.get_invitation.return_value.content = {}
    venue = openreview.venue.Venue(client, c.VENUE, "Support")
    venue.invitation_builder = MagicMock()
    venue.submission_stage = openreview.stages.SubmissionStage()
    papers = [real.get_note(paper) for paper in c.PAPERS]
    for paper in papers:
        paper.details = {"directReplies": []}
    venue.get_submissions = lambda **_: papers
    with redirect_stdout(io.StringIO()):
        venue.set_assignments(title, c.COMMITTEE, overwrite=False)


@pytest.fixture
def deployed(server, cli):
    """Deploy a match, add the form "second", and return the pairs."""
    assert cli(*MATCH, "--post", "--output", "first").code == 0
    set_assignments(server, "config")
    c.configure(server, "second", min_papers="0", max_papers="5")
    assert deployed_on(server) == saved_pairs("first/assignments.json")
    return deployed_on(server)


def write_review(server, paper, reviewer):
    anonymous = f"{c.VENUE}/Submission{server.notes[paper]['number']}/Reviewer_{reviewer[-2]}"
    c.add_group(server, anonymous, [reviewer])
    c.add_note(server, f"review of {paper}", "Official_Review")
    server.notes[f"review of {paper}"] |= {
        "forum": paper,
        "signatures": [anonymous],
        "parent": f"{c.VENUE}/-/Official_Review",
    }


def follow_the_steps(server, title):
    with open("removals.csv", encoding="utf-8-sig") as file:
        removed = {(row["paper"], row["reviewer"]) for row in csv.DictReader(file)}
    gone = [
        edge
        for edge in server.matching({"invitation": c.DEPLOYED})
        if (edge["head"], edge["tail"]) in removed
    ]
    server.edges = [edge for edge in server.edges if edge not in gone]
    set_assignments(server, title)
    return removed


@pytest.mark.parametrize("is_pulled", [False, True])
def test_after_a_revision_exactly_the_revised_assignment_is_deployed(
    server, cli, deployed, is_pulled
):
    written, *given_up = (pair for pair in deployed if pair[1] == D)
    write_review(server, *written)
    server.add_edge(c.LOAD, c.COMMITTEE, D, weight=0)
    withdrawn = next(paper for paper, _ in reversed(deployed) if (paper, D) not in deployed)
    c.set_value(server, "venueid", f"{c.VENUE}/Withdrawn", withdrawn)
    if is_pulled:
        cli("venue", "pull", "second", "pulled", "--revise_deployed")
        cli("match", "--venue", "pulled")
        done = cli("venue", "push", "second", "assignments.json", "--revise_deployed")
    else:
        done = cli(*REVISE, "--post")
    assert done.code == 0, done.err
    assert done.out.index("1. Remove") < done.out.index("2. Add")
    assert "Deploy" not in done.out
    assert deployed_on(server) == deployed
    assert len(c.pairs_under(server, "second")) == len(given_up) > 0

    removed = follow_the_steps(server, "second")
    assert removed == {*given_up, *(pair for pair in deployed if pair[0] == withdrawn)}
    assert deployed_on(server) == saved_pairs()
    assert written in saved_pairs()


def test_a_live_venues_amendments_add_up(server, cli, deployed):
    assert cli(*REVISE, "--post", "--drop", c.address_of(D), "--withdraw", 12).code == 0
    follow_the_steps(server, "second")
    c.configure(server, "third", min_papers="0", max_papers="5")
    assert cli("venue", "match", "third", "--revise_deployed", "--post", "--drop", E).code == 0
    follow_the_steps(server, "third")
    assert deployed_on(server) == saved_pairs()
    assert not [pair for pair in saved_pairs() if pair[1] in (D, E) or pair[0] == "forum12"]


def test_an_emergency_reviewer_who_accepted_pushes_nobody_out(server, cli, deployed):
    server.add_edge(c.DEPLOYED, "forum06", "~Outsider1")
    server.add_edge(INVITE, "forum06", "~Outsider1", label="Accepted")
    done = cli(*REVISE, "--post")
    assert saved_pairs() == deployed
    assert "set_assignments" not in done.out


def test_an_invited_reviewer_keeps_colleagues_away_unless_dropped(server, profiles):
    server.edges = [edge for edge in server.edges if edge["invitation"] != c.CONFLICT]
    server.add_edge(INVITE, "forum04", B, label="Invitation Sent")
    assert C not in barred(read_live())["forum04"]
    assert C in barred(read_live("--max_per_institution", 1))["forum04"]
    setup = read_live("--max_per_institution", 1, "--drop", B)
    assert C not in barred(setup)["forum04"]
    assert setup.problem.demands[3] == 2


def test_a_deployed_pair_is_never_proposed_again(server, cli, deployed):
    done = cli("venue", "match", "second", "--post", "--previous", "first/assignments.json")
    assert done.error_kind is Unsafe.PAIRS_DEPLOYED
    assert c.pairs_under(server, "second") == []


def test_suggest_answers_for_the_deployed_assignment(server, cli, deployed):
    written, *given_up = (pair for pair in deployed if pair[1] == D)
    write_review(server, *written)
    server.requests.clear()
    answers = json.loads(cli("venue", "suggest", "second", "--reviewer", D, "--json").out)
    assert [each["paper"] for each in answers["suggestions"]] == [paper for paper, _ in given_up]
    answers = json.loads(cli("venue", "suggest", "second", "--paper", 5, "--json").out)
    named = {("forum05", each["reviewer"]) for each in answers["suggestions"][0]["reviewers"]}
    assert named
    assert not named & set(deployed)
    assert server.writes == []


@pytest.mark.parametrize("trouble", ["none", "rule", "conflict"])
def test_without_files_nothing_is_said_of_the_chairs_own_paper(
    server, cli, profiles, deployed, write, trouble
):
    own = [pair for pair in deployed if pair[0] == "forum03"]
    c.set_value(server, "authorids", [c.AUTHOR, CHAIR], "forum03")
    flags = [
        "--conflicts_from",
        "institution",
        "domain",
        "coauthors",
        "--no_reciprocal",
        "--partial",
    ]
    flags += ["--diversity", "country", "--max_per_institution", 1, "--drop", own[0][1]]
    if trouble == "rule":
        flags += [
            "--keep_apart",
            "relations",
            "--keep",
            write("k.csv", f"forum03,{B}\nforum03,{E}\n"),
        ]
    if trouble == "conflict":
        write_review(server, *own[1])
        server.add_edge(c.CONFLICT, *own[1], weight=-1)
    done = cli(*REVISE, "--post", "--no_files", *flags)
    assert (done.code == 0) == (trouble != "rule"), done.err
    assert "forum03" not in done.out + done.err
    assert "removed (" not in done.out
    assert not Path("assignments.json").exists()
    if done.code == 0:
        assert "forum03" not in Path("removals.csv").read_text()
        assert "leaves out your own papers" in done.out
