import json
import os
from pathlib import Path

import conference as c
import pytest
from conference import assert_posted_once
from stand_in import Fault
from venues import saved_pairs

from matcher_fairseq.solvers.table import button_names

POST = ("venue", "match", "config", "--post")


def test_nothing_is_written_without_post(server, cli):
    done = cli("venue", "match", "config", "--solver", "GRRR")
    assert done.code == 0
    assert "Welfare" in done.out
    assert not server.writes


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
    assert done.code == 6
    assert "cannot be resolved" in done.err
    assert not server.writes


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
    assert cli(*POST, "--replace").code == 6
    assert not server.writes


def test_not_under_the_title_of_another_deployed_configuration(server, cli):
    c.configure(server, "twin", title="config", status="Deployed")
    assert "twin" in cli(*POST, "--replace").err
    assert not server.writes


def test_other_edges_are_replaced_only_on_request_and_saved_first(server, cli):
    for title in ("config", "keep"):
        server.add_edge(c.ASSIGNMENT, "forum01", "~Reviewer_A1", label=title, weight=1)
    old = server.matching({"label": "config"})
    assert "--replace" in cli(*POST).err
    assert not server.writes
    assert cli(*POST, "--replace").code == 0
    assert_posted_once(server)
    assert c.pairs_under(server, "keep") == [("forum01", "~Reviewer_A1")]
    edges, assignment = sorted(Path().glob("replaced-*"))
    assert json.loads(edges.read_text()) == old
    assert saved_pairs(assignment) == [("forum01", "~Reviewer_A1")]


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
    assert cli(*POST).code == 6
    assert c.value_of(server, "status") == "Error"
    server.edges.append(server.edges[-1] | {"id": "landed twice"})
    assert cli(*POST).code == 0
    assert_posted_once(server)


def test_a_server_that_loses_edges_is_not_called_complete(server, cli):
    server.post_edges_bulk = lambda edges: edges
    assert "read back" in cli(*POST).err
    assert c.value_of(server, "status") == "Error"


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
    assert done.code == 5
    assert "in conflict" in done.err
    assert "max papers is 0" in done.err
    assert not server.writes
    del server.edges[-2:]
    assert cli("venue", "push", "config", "assignments.json").code == 0
    assert_posted_once(server)


def test_enable_explains_and_needs_confirmation(server, cli, monkeypatch):
    field = server.invitations[c.FORM]["edit"]["note"]["content"]["solver"]
    before = list(field["value"]["param"]["enum"])
    monkeypatch.setattr("builtins.input", lambda prompt: "")
    done = cli("venue", "enable", c.COMMITTEE)
    assert done.code == 2
    assert "run MinMax" in done.out
    assert not server.writes
    monkeypatch.setattr("builtins.input", lambda prompt: "yes")
    assert cli("venue", "enable", c.COMMITTEE).code == 0
    assert field["value"]["param"]["enum"] == [*before, *button_names()[1:]]
    assert "already" in cli("venue", "enable", c.COMMITTEE, "--worker_has_plugin").out
    assert len(server.writes) == 1


def test_replace_spares_a_deployed_run_whatever_match_group_says(server, cli):
    subset = f"{c.VENUE}/Some_Reviewers"
    server.groups[subset] = server.groups[c.COMMITTEE] | {"id": subset}
    c.configure(server, match_group=subset)
    c.configure(server, "twin", title="config", status="Deployed")
    server.add_edge(c.ASSIGNMENT, "forum01", "~Reviewer_A1", label="config", weight=1)
    done = cli(*POST, "--replace")
    assert done.code == 6
    assert "twin" in done.err
    assert not server.writes


def test_replace_spares_the_scores_of_another_committees_deployed_run(server, cli):
    chairs = f"{c.VENUE}/Area_Chairs"
    c.set_up_matching(server, chairs)
    theirs = {"aggregate_score_invitation": f"{chairs}/-/Aggregate_Score"}
    own = {"assignment_invitation": f"{chairs}/-/Proposed_Assignment"}
    form = f"{chairs}/-/Assignment_Configuration"
    c.add_note(server, "twin", form, title="config", status="Deployed", **own, **theirs)
    assert cli(*POST).code == 0, "it shares only the title"
    c.configure(server, **theirs)
    assert "twin" in cli(*POST, "--replace").err


@pytest.fixture
def chairs_as_papers(server):
    chairs = f"{c.VENUE}/Area_Chairs"
    server.groups[chairs] = {"id": chairs, "domain": c.VENUE, "members": c.REVIEWERS[:4]}
    c.configure(server, paper_invitation=chairs, min_papers="0")
    return chairs


def test_a_group_as_papers_has_the_number_1_as_in_the_matcher(server, cli, chairs_as_papers):
    assert cli(*POST).code == 0
    assert_posted_once(server)
    edge = server.matching({"label": "config"})[0]
    assert edge["nonreaders"] == [f"{c.VENUE}/Submission1/Authors"]


@pytest.mark.parametrize("field", ["readers", "writers"])
def test_not_where_that_would_show_it_to_authors(server, cli, chairs_as_papers, field):
    edge = server.invitations[c.ASSIGNMENT]["edge"]
    edge[field] += edge.pop("nonreaders")
    assert "cannot be resolved" in cli(*POST).err
    assert not server.writes


def test_nor_where_it_would_hide_the_edges_from_this_account(server, cli, chairs_as_papers):
    c.make_chair_an_author(server, "forum01")
    server.may_impersonate = server.counts_hidden_edges = False
    assert "hidden" in cli(*POST).err
    assert not server.writes


def test_senior_chairs_to_area_chairs_has_no_conflicts(server, cli, chairs_as_papers):
    seniors = f"{c.VENUE}/Senior_Area_Chairs"
    server.groups[seniors] = {"id": seniors, "domain": c.VENUE, "members": c.REVIEWERS[4:]}
    c.set_up_matching(server, seniors, chairs_as_papers)
    form = f"{seniors}/-/Assignment_Configuration"
    fields = server.invitations[form]["edit"]["note"]["content"]
    params = {name: field["value"]["param"] for name, field in fields.items()}
    values = {name: param.get("default", param.get("const")) for name, param in params.items()}
    values |= {"title": "seniors", "solver": "FairSequence", "min_papers": "0", "max_papers": "1"}
    c.add_note(server, "seniors", form, **values | {"user_demand": "1", "alternates": "1"})
    done = cli("venue", "match", "seniors", "--post")
    assert done.code == 0
    assert "no conflicts" in done.err
    assert "not used" not in done.err
    assert c.pairs_under(server, "seniors", values["assignment_invitation"]) == saved_pairs()


def test_short_papers_are_posted_only_with_the_flag(server, cli):
    cli("venue", "match", "config")
    content = json.loads(Path("assignments.json").read_text())
    next(iter(content.values())).pop()
    Path("short.json").write_text(json.dumps(content))
    assert cli("venue", "push", "config", "short.json").code == 5
    assert not server.writes
    assert cli("venue", "push", "config", "short.json", "--partial").code == 0


def test_a_revision_on_the_venue_and_a_record_without_credentials(server, cli):
    cli("venue", "match", "config", "--baseurl", server.url)
    record, (paper, reviewer) = Path("run.toml").read_text(), saved_pairs()[0]
    assert os.environ["OPENREVIEW_TOKEN"] not in record
    assert server.url not in record
    server.add_edge(c.CONFLICT, paper, reviewer, weight=-1)
    again = ["--settings", "run.toml", "--previous", "assignments.json", "--post"]
    assert cli("venue", "match", "config", *again).code == 0
    assert f"remove,{paper},{reviewer},a conflict" in Path("changes.csv").read_text()
    assert_posted_once(server)
