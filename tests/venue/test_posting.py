import json
from pathlib import Path
from unittest.mock import MagicMock

import conference as c
import openreview
import pytest
from stand_in import Fault
from venues import saved_pairs

POST = ("venue", "match", "config", "--post")


def assert_posted_once(server):
    assert c.pairs_under(server, "config") == saved_pairs()
    assert c.pairs_under(server, "config", c.SCORE) == sorted(
        saved_pairs() + saved_pairs("alternates.json")
    )
    assert (c.value_of(server, "status"), c.value_of(server, "error_message")) == ("Complete", "")


def test_the_stand_in_has_the_template_that_openreview_py_makes():
    venue = openreview.venue.Venue(MagicMock(), c.VENUE, "Support")
    venue.use_area_chairs, venue.submission_stage = True, openreview.stages.SubmissionStage()
    venue.invitation_builder.save_invitation = lambda invitation, **options: invitation
    matching = openreview.venue.matching.Matching(venue, openreview.api.Group(id=c.COMMITTEE))
    for name in (c.ASSIGNMENT, c.SCORE):
        edge = matching._create_edge_invitation(name).edge
        del edge["signatures"]["param"]["items"]
        assert {key: edge[key] for key in c.edge_template()} == c.edge_template()


def test_nothing_is_written_without_post(server, cli):
    done = cli("venue", "match", "config", "--solver", "GRRR")
    assert done.code == 0 and "Welfare" in done.out and not server.writes


def test_post_gives_each_edge_the_prescribed_permissions(server, cli):
    assert "counted back" in cli(*POST).out
    assert_posted_once(server)
    for edge in server.matching({"label": "config"}):
        paper = f"{c.VENUE}/Submission{int(edge['head'][-2:])}"
        assert edge["readers"] == [c.VENUE, f"{paper}/Area_Chairs", edge["tail"]]
        assert edge["nonreaders"] == [f"{paper}/Authors"]
        assert edge["writers"] == [c.VENUE, f"{paper}/Area_Chairs"]
        assert edge["signatures"] == [f"{c.VENUE}/Program_Chairs"]
    assert set(server.writes) == {"POST /edges/bulk", "POST /notes/edits"}


@pytest.mark.parametrize(
    "change",
    [
        {"nonreaders": ["${{2/head}/content/authorids/value}"]},
        {"nonreaders": {"param": {"regex": ".*"}}},
        {"readers": None},
        {"signatures": {"param": {"items": []}}},
    ],
)
def test_a_template_that_cannot_be_resolved_is_a_refusal(server, cli, change):
    server.invitations[c.SCORE]["edge"].update(change)
    done = cli(*POST)
    assert done.code == 6 and "cannot be resolved" in done.err and not server.writes


def test_a_group_has_no_paper_number_to_put_in_a_template(server, cli):
    c.configure(server, paper_invitation=c.COMMITTEE)
    assert "cannot be resolved" in cli(*POST).err and not server.writes


@pytest.mark.parametrize(
    "change",
    [{"title": ""}, {"title": " "}]
    + [
        {"status": status}
        for status in ("Deployed", "Deploying", "Deployment Error", "Running", "Queued")
    ],
)
def test_never_with_an_empty_label_or_on_a_busy_configuration(server, cli, change):
    c.configure(server, **change)
    assert cli(*POST, "--replace").code == 6 and not server.writes


def test_not_under_the_title_of_another_deployed_configuration(server, cli):
    c.configure(server, "twin", title="config", status="Deployed")
    assert "twin" in cli(*POST, "--replace").err and not server.writes


def test_other_edges_are_replaced_only_on_request_and_saved_first(server, cli):
    for title in ("config", "keep"):
        server.add_edge(c.ASSIGNMENT, "forum01", "~Reviewer_A1", label=title, weight=1)
    old = server.matching({"label": "config"})
    assert "--replace" in cli(*POST).err and not server.writes
    assert cli(*POST, "--replace").code == 0
    assert_posted_once(server)
    assert c.pairs_under(server, "keep") == [("forum01", "~Reviewer_A1")]
    edges, assignment = sorted(Path().glob("replaced-*"))
    assert json.loads(edges.read_text()) == old and saved_pairs(assignment) == [
        ("forum01", "~Reviewer_A1")
    ]


@pytest.mark.parametrize("lands", [False, True])
@pytest.mark.parametrize("status", [429, 504, 200])
def test_a_failed_post_is_retried_without_duplicates(server, cli, monkeypatch, status, lands):
    monkeypatch.setattr("matcher_fairseq.venue.proposals.BATCH", 10)
    server.faults = [Fault("POST /edges/bulk", status, times=2, skip=1, lands=lands)]
    assert cli(*POST).code == 0
    assert_posted_once(server)


@pytest.mark.parametrize("skip", [1, 4])
def test_after_a_failure_half_way_a_rerun_ends_with_each_edge_once(server, cli, monkeypatch, skip):
    monkeypatch.setattr("matcher_fairseq.venue.proposals.BATCH", 10)
    c.configure(server, status="Complete")
    server.faults = [Fault("POST /edges/bulk", 403, skip=skip, lands=True)]
    assert cli(*POST).code == 6 and c.value_of(server, "status") == "Error"
    server.edges.append(server.edges[-1] | {"id": "landed twice"})
    assert cli(*POST).code == 0
    assert_posted_once(server)


def test_a_server_that_loses_edges_is_not_called_complete(server, cli):
    server.post_edges_bulk = lambda edges: edges
    assert "read back" in cli(*POST).err and c.value_of(server, "status") == "Error"


def test_a_score_below_the_invitations_minimum_is_clipped_with_a_warning(server, cli):
    c.configure(
        server, scores_specification={c.AFFINITY: {"weight": 1, "default": -5}}, alternates="9"
    )
    assert "nearest" in cli(*POST).err
    assert_posted_once(server)


def test_push_checks_the_venue_as_it_is_now(server, cli):
    cli("venue", "match", "config")
    paper, reviewer = saved_pairs()[0]
    server.add_edge(c.CONFLICT, paper, reviewer, weight=-1)
    server.add_edge(c.LOAD, c.COMMITTEE, reviewer, weight=0)
    done = cli("venue", "push", "config", "assignments.json")
    assert done.code == 5 and "in conflict" in done.err and "max papers is 0" in done.err
    assert not server.writes
    del server.edges[-2:]
    assert cli("venue", "push", "config", "assignments.json").code == 0
    assert_posted_once(server)


def test_enable_explains_and_needs_confirmation(server, cli, monkeypatch):
    field = server.invitations[c.FORM]["edit"]["note"]["content"]["solver"]
    monkeypatch.setattr("builtins.input", lambda prompt: "")
    done = cli("venue", "enable", c.COMMITTEE)
    assert done.code == 2 and "run MinMax" in done.out and not server.writes
    monkeypatch.setattr("builtins.input", lambda prompt: "yes")
    assert cli("venue", "enable", c.COMMITTEE).code == 0
    assert field["value"]["param"]["enum"][:4] == ["MinMax", "FairFlow", "FairSequence", "GRRR"]
    assert "already" in cli("venue", "enable", c.COMMITTEE, "--worker_has_plugin").out
    assert len(server.writes) == 1
