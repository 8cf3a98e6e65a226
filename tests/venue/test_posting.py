"""What is written to a venue, and when nothing may be."""

import json
from pathlib import Path

import conference as c
import pytest
from stand_in import TOKEN, Fault
from venues import saved_pairs

from matcher_fairseq.messages.kinds import AboutVenue, RequestFailed, Unsafe
from matcher_fairseq.solvers.table import button_names
from matcher_fairseq.venue import proposals

MATCH = ("venue", "match", "config")
POST = (*MATCH, "--post")
PUSH = ("venue", "push", "config")
OLD_PAIR = ("forum01", "~Reviewer_A1")


def assert_posts_once(server, cli, *words):
    """Run a command that must succeed and leave each edge there once, and return its outcome."""
    done = cli(*words)
    assert done.code == 0, done.err
    c.assert_posted_once(server)
    return done


def assert_refused(server, done, kind):
    """Check that a command was refused for this reason and wrote nothing, and return the notice."""
    assert done.code == 6, done.err
    assert server.writes == []
    return done.shown(kind)


def test_nothing_is_written_without_post(server, cli):
    done = cli(*MATCH, "--solver", "GRRR")
    assert done.code == 0, done.err
    assert "Total score" in done.out
    assert server.writes == []


def test_post_gives_each_edge_the_prescribed_permissions(server, cli):
    done = assert_posts_once(server, cli, *POST)
    assert "counted back" in done.out
    for edge in server.matching({"label": "config"}):
        paper = f"{c.VENUE}/Submission{server.notes[edge['head']]['number']}"
        assert edge["readers"] == [c.VENUE, f"{paper}/Area_Chairs", edge["tail"]], edge
        assert edge["nonreaders"] == [f"{paper}/Authors"], edge
        assert edge["writers"] == [c.VENUE, f"{paper}/Area_Chairs"], edge
        assert edge["signatures"] == [f"{c.VENUE}/Program_Chairs"], edge
    assert set(server.writes) == {"POST /edges/bulk", "POST /notes/edits"}


@pytest.mark.parametrize(
    ("permission", "template"),
    [
        ("nonreaders", ["${{2/head}/content/authorids/value}"]),
        ("nonreaders", {"param": {"regex": ".*"}}),
        ("readers", None),
        ("signatures", {"param": {"items": []}}),
    ],
)
def test_a_template_that_cannot_be_resolved_is_a_refusal(server, cli, permission, template):
    server.invitations[c.SCORE]["edge"][permission] = template
    refusal = assert_refused(server, cli(*POST), Unsafe.UNRESOLVED_TEMPLATE)
    assert refusal.facts["permission"] == permission


@pytest.mark.parametrize("title", ["", " "])
def test_never_with_an_empty_label(server, cli, title):
    c.configure(server, title=title)
    assert_refused(server, cli(*POST, "--replace"), Unsafe.EMPTY_TITLE)


@pytest.mark.parametrize(
    "status", ["Deployed", "Deploying", "Deployment Error", "Running", "Queued"]
)
def test_never_on_a_busy_configuration(server, cli, status):
    c.configure(server, status=status)
    refusal = assert_refused(server, cli(*POST, "--replace"), Unsafe.TITLE_IN_USE)
    assert refusal.facts["status"] == status


def test_not_under_the_title_of_another_deployed_configuration(server, cli):
    c.configure(server, "twin", title="config", status="Deployed")
    refusal = assert_refused(server, cli(*POST, "--replace"), Unsafe.TITLE_IN_USE)
    assert "twin" in refusal.text


def test_replace_spares_a_deployed_run_whatever_match_group_says(server, cli):
    subset = f"{c.VENUE}/Some_Reviewers"
    c.add_group(server, subset, server.groups[c.COMMITTEE]["members"])
    c.configure(server, match_group=subset)
    c.configure(server, "twin", title="config", status="Deployed")
    server.add_edge(c.ASSIGNMENT, *OLD_PAIR, label="config", weight=1)
    refusal = assert_refused(server, cli(*POST, "--replace"), Unsafe.TITLE_IN_USE)
    assert "twin" in refusal.text


def test_replace_spares_the_scores_of_another_committees_deployed_run(server, cli):
    c.set_up_matching(server, c.AREA_CHAIRS)
    their_scores = f"{c.AREA_CHAIRS}/-/Aggregate_Score"
    c.add_note(
        server,
        "twin",
        f"{c.AREA_CHAIRS}/-/Assignment_Configuration",
        title="config",
        status="Deployed",
        assignment_invitation=f"{c.AREA_CHAIRS}/-/Proposed_Assignment",
        aggregate_score_invitation=their_scores,
    )
    assert cli(*POST).code == 0, "it shares only the title"
    c.configure(server, aggregate_score_invitation=their_scores)
    assert "twin" in cli(*POST, "--replace").shown(Unsafe.TITLE_IN_USE).text


def test_other_edges_are_replaced_only_on_request_and_saved_first(server, cli):
    for title in ("config", "keep"):
        server.add_edge(c.ASSIGNMENT, *OLD_PAIR, label=title, weight=1)
    old_edges = server.matching({"label": "config"})
    refusal = assert_refused(server, cli(*POST), Unsafe.OTHER_EDGES)
    assert "--replace" in refusal.text

    assert_posts_once(server, cli, *POST, "--replace")

    assert c.pairs_under(server, "keep") == [OLD_PAIR]
    edges_backup, assignment_backup = sorted(Path().glob("replaced-*"))
    assert json.loads(edges_backup.read_text()) == old_edges
    assert saved_pairs(assignment_backup) == [OLD_PAIR]


@pytest.mark.parametrize("lands", [False, True])
@pytest.mark.parametrize("status", [429, 504, 200])
def test_a_failed_post_is_retried_without_duplicates(server, cli, monkeypatch, status, lands):
    monkeypatch.setattr(proposals, "BATCH_SIZE", 10)
    server.faults = [Fault("POST /edges/bulk", status, times=2, skip=1, lands=lands)]
    assert_posts_once(server, cli, *POST)


@pytest.mark.parametrize("skip", [1, 4])
def test_after_a_failure_half_way_a_rerun_ends_with_each_edge_once(server, cli, monkeypatch, skip):
    monkeypatch.setattr(proposals, "BATCH_SIZE", 10)
    c.configure(server, status="Complete")
    server.faults = [Fault("POST /edges/bulk", 403, skip=skip, lands=True)]
    assert cli(*POST).code == 6
    assert c.value_of(server, "status") == "Error"
    server.edges.append({**server.edges[-1], "id": "landed twice"})
    assert_posts_once(server, cli, *POST)


def test_a_server_that_loses_edges_is_not_called_complete(server, cli):
    server.post_edges_bulk = lambda edges: edges  # accepts them, and stores none
    assert cli(*POST).shown(RequestFailed.POSTED_EDGES_MISSING).facts["read"] == 0
    assert c.value_of(server, "status") == "Error"


def test_a_score_below_the_invitations_minimum_is_clipped_with_a_warning(server, cli):
    low_default = {c.AFFINITY: {"weight": 1, "default": -5}}
    c.configure(server, scores_specification=low_default, alternates="9")
    done = assert_posts_once(server, cli, *POST)
    assert done.shown(AboutVenue.SCORES_CLIPPED).facts["low"] == -1


def test_push_checks_the_venue_as_it_is_now(server, cli):
    cli(*MATCH)
    edges_at_the_match = list(server.edges)
    paper, reviewer = saved_pairs()[0]
    server.add_edge(c.CONFLICT, paper, reviewer, weight=-1)
    server.add_edge(c.LOAD, c.COMMITTEE, reviewer, weight=0)

    done = cli(*PUSH, "assignments.json")

    assert done.code == 5, done.err
    assert "in conflict" in done.err
    assert "max papers is 0" in done.err
    assert server.writes == []
    server.edges = edges_at_the_match
    assert_posts_once(server, cli, *PUSH, "assignments.json")


def test_short_papers_are_posted_only_with_the_flag(server, cli):
    cli(*MATCH)
    reviewers_of_paper = json.loads(Path("assignments.json").read_text())
    reviewers_of_paper["forum02"].pop()
    Path("short.json").write_text(json.dumps(reviewers_of_paper))
    assert cli(*PUSH, "short.json").code == 5
    assert server.writes == []
    assert cli(*PUSH, "short.json", "--partial").code == 0


def test_a_revision_on_the_venue_and_a_record_without_credentials(server, cli):
    cli(*MATCH, "--baseurl", server.url)
    record = Path("run.toml").read_text()
    assert TOKEN not in record
    assert server.url not in record

    paper, reviewer = saved_pairs()[0]
    server.add_edge(c.CONFLICT, paper, reviewer, weight=-1)
    revision = ["--settings", "run.toml", "--previous", "assignments.json"]
    assert_posts_once(server, cli, *POST, *revision)
    assert f"remove,{paper},{reviewer},a conflict" in Path("changes.csv").read_text()


def test_enable_explains_and_needs_confirmation(server, cli, monkeypatch):
    enable = ("venue", "enable", c.COMMITTEE)
    choices = server.invitations[c.FORM]["edit"]["note"]["content"]["solver"]["value"]["param"]
    old_buttons = list(choices["enum"])
    monkeypatch.setattr("builtins.input", lambda prompt: "")
    done = cli(*enable)
    assert done.code == 2, done.err
    assert "run MinMax" in done.out
    assert server.writes == []

    monkeypatch.setattr("builtins.input", lambda prompt: "yes")
    assert cli(*enable).code == 0
    new_buttons = button_names()[1:]  # the form has the first, FairSequence, already
    assert choices["enum"] == [*old_buttons, *new_buttons]

    assert "already" in cli(*enable, "--worker_has_plugin").out
    assert len(server.writes) == 1


@pytest.fixture
def chairs_as_papers(server):
    """Make the area chairs, and not the papers, what the configuration assigns reviewers to."""
    c.add_group(server, c.AREA_CHAIRS, c.REVIEWERS[:4])
    c.configure(server, paper_invitation=c.AREA_CHAIRS, min_papers="0")


def test_a_group_as_papers_has_the_number_1_as_in_the_matcher(server, cli, chairs_as_papers):
    assert_posts_once(server, cli, *POST)
    edge = server.matching({"label": "config"})[0]
    assert edge["nonreaders"] == [f"{c.VENUE}/Submission1/Authors"]


@pytest.mark.parametrize("permission", ["readers", "writers"])
def test_the_number_1_may_not_let_authors_in(server, cli, chairs_as_papers, permission):
    templates = server.invitations[c.ASSIGNMENT]["edge"]
    templates[permission] += templates.pop("nonreaders")
    assert_refused(server, cli(*POST), Unsafe.UNRESOLVED_TEMPLATE)


def test_the_number_1_may_not_hide_the_edges_from_this_account(server, cli, chairs_as_papers):
    authors = c.make_chair_an_author(server, "forum01")
    server.may_impersonate = False
    server.counts_hidden_edges = False
    refusal = assert_refused(server, cli(*POST), Unsafe.OUTPUT_WOULD_BE_HIDDEN)
    assert refusal.facts["group"] == authors


def offered_values(server, form):
    """Return each field's value in a form that nobody has filled in yet, or None."""
    values = {}
    for field, definition in server.invitations[form]["edit"]["note"]["content"].items():
        parameter = definition["value"]["param"]
        values[field] = parameter.get("default", parameter.get("const"))
    return values


def test_senior_chairs_to_area_chairs_has_no_conflicts(server, cli, chairs_as_papers):
    seniors = f"{c.VENUE}/Senior_Area_Chairs"
    c.add_group(server, seniors, c.REVIEWERS[4:])
    c.set_up_matching(server, seniors, papers_group=c.AREA_CHAIRS)
    form = f"{seniors}/-/Assignment_Configuration"
    values = offered_values(server, form)
    values.update(title="seniors", solver="FairSequence")
    values.update(user_demand="1", min_papers="0", max_papers="1", alternates="1")
    c.add_note(server, "seniors", form, **values)

    done = cli("venue", "match", "seniors", "--post")

    assert done.code == 0, done.err
    assert done.shown(AboutVenue.NO_CONFLICTS)
    assert "not used" not in done.err
    assert c.pairs_under(server, "seniors", values["assignment_invitation"]) == saved_pairs()
