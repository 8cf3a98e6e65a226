import json
from pathlib import Path

import conference as c
import pytest
from stand_in import CHAIR, USERNAME
from venues import saved_pairs

POST = ("venue", "match", "config", "--post")
COMMANDS = [POST[:3], POST, ("venue", "pull", "config", "pulled")]


@pytest.fixture(params=[True, False], ids=["counted", "not counted"], autouse=True)
def hidden_edges(request, server):
    server.counts_hidden_edges = request.param


@pytest.mark.parametrize("name", [CHAIR, USERNAME.upper()])
def test_acting_as_the_venue_posts_each_edge_once_after_a_warning(server, cli, name):
    authors = c.make_chair_an_author(server, name=name)
    cli(*POST[:3])
    conflict = next(pair for pair in saved_pairs() if pair[0] == "forum03")
    server.add_edge(c.CONFLICT, *conflict, weight=-1, nonreaders=[authors])
    for _ in range(2):
        done = cli(*POST)
        assert done.code == 0
        assert "author of paper 3" in done.err
        assert "--no_files" in done.err
        c.assert_posted_once(server)
    assert conflict not in saved_pairs()


def test_authors_in_the_newer_form_of_a_note(server, cli):
    server.notes["forum04"]["content"]["authors"] = {"value": [{"username": CHAIR}]}
    assert "author of paper 4" in cli(*POST[:3]).err


@pytest.mark.parametrize("command", COMMANDS)
def test_an_author_who_cannot_act_as_the_venue_is_refused(server, cli, command):
    server.may_impersonate = False
    server.add_edge(
        c.CONFLICT,
        "forum03",
        "~Reviewer_D1",
        weight=-1,
        nonreaders=[c.make_chair_an_author(server)],
    )
    done = cli(*command)
    assert done.code == 6
    assert "hidden" in done.err
    assert not server.writes
    assert not [path for path in Path().rglob("*") if path.is_file()]


def test_any_other_chair_need_not_act_as_the_venue(server, cli):
    server.may_impersonate = False
    done = cli(*POST)
    assert done.code == 0
    assert "author" not in done.err
    c.assert_posted_once(server)


@pytest.mark.parametrize("invitation", [c.CONFLICT, c.AFFINITY, c.DEMAND])
def test_an_edge_that_is_counted_but_not_listed_is_a_refusal(server, cli, invitation):
    server.may_impersonate, server.counts_hidden_edges = False, True
    server.groups["Others"] = {"id": "Others", "members": [CHAIR]}
    server.matching({"invitation": invitation})[0]["nonreaders"] = ["Others"]
    done = cli(*POST)
    assert done.code == 6
    assert "hidden" in done.err
    assert not server.writes


def test_what_was_posted_but_cannot_be_seen_is_not_posted_again(server, cli):
    server.may_impersonate = False
    c.make_chair_an_author(server)
    del server.notes["forum03"]["content"]["authorids"]
    assert cli(*POST).code == 6
    assert c.value_of(server, "status") == "Error"
    assert c.pairs_under(server, "config") == saved_pairs()


def test_posting_without_seeing_ones_own_reviewers(server, cli):
    c.make_chair_an_author(server)
    for paper in ("forum03", "forum04"):
        server.add_edge(c.ASSIGNMENT, paper, "~Reviewer_A1", label="config", weight=1)
    assert (
        cli(*POST[:3], "--no_files").code
        == cli(*POST, "--no_files", "--report", "a.html").code
        == 2
    )
    done = cli(*POST, "--no_files", "--replace")
    assert done.code == 0
    assert "~Reviewer" not in done.out + done.err
    edges, assignment = sorted(Path().iterdir())
    assert list(json.loads(assignment.read_text())) == ["forum04"]
    assert "forum03" not in edges.read_text()
    cli(*POST[:3])
    c.assert_posted_once(server)
