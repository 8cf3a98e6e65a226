"""A chair who is also an author: OpenReview hides the edges of their own paper from them."""

import json
from pathlib import Path

import conference as c
import pytest
from stand_in import CHAIR, USERNAME
from venues import saved_pairs

from matcher_fairseq.messages.kinds import RequestFailed, Unsafe

MATCH = ("venue", "match", "config")
POST = (*MATCH, "--post")
PULL = ("venue", "pull", "config", "pulled")


@pytest.fixture(params=[True, False], ids=["counted", "not counted"])
def either_way_of_counting(request, server):
    """Run a test with a server that counts hidden edges, and with one that does not."""
    server.counts_hidden_edges = request.param


@pytest.mark.usefixtures("either_way_of_counting")
@pytest.mark.parametrize("name", [CHAIR, USERNAME.upper()])
def test_acting_as_the_venue_posts_each_edge_once_after_a_warning(server, cli, name):
    authors = c.make_chair_an_author(server, "forum03", name)
    cli(*MATCH)
    hidden_conflict = next(pair for pair in saved_pairs() if pair[0] == "forum03")
    server.add_edge(c.CONFLICT, *hidden_conflict, weight=-1, nonreaders=[authors])

    for run in ("first run", "second run"):
        done = cli(*POST)
        assert done.code == 0, f"{run}: {done.err}"
        assert "author of paper 3" in done.err, run
        assert "--no_files" in done.err, run
        c.assert_posted_once(server)
    assert hidden_conflict not in saved_pairs()


@pytest.mark.usefixtures("either_way_of_counting")
def test_authors_in_the_newer_form_of_a_note(server, cli):
    c.set_value(server, "authors", [{"username": CHAIR}], "forum04")
    assert "author of paper 4" in cli(*MATCH).err


@pytest.mark.usefixtures("either_way_of_counting")
@pytest.mark.parametrize("command", [MATCH, POST, PULL], ids=["match", "post", "pull"])
def test_an_author_who_cannot_act_as_the_venue_is_refused(server, cli, command):
    server.may_impersonate = False
    authors = c.make_chair_an_author(server, "forum03")
    server.add_edge(c.CONFLICT, "forum03", "~Reviewer_D1", weight=-1, nonreaders=[authors])

    done = cli(*command)

    assert done.code == 6, done.err
    assert done.shown(Unsafe.INPUT_MAY_BE_HIDDEN).facts["own_papers"] == [3]
    assert server.writes == []
    assert [path for path in Path().rglob("*") if path.is_file()] == []


@pytest.mark.usefixtures("either_way_of_counting")
def test_any_other_chair_need_not_act_as_the_venue(server, cli):
    server.may_impersonate = False
    done = cli(*POST)
    assert done.code == 0, done.err
    assert "author" not in done.err
    c.assert_posted_once(server)


@pytest.mark.parametrize("invitation", [c.CONFLICT, c.AFFINITY, c.DEMAND])
def test_an_edge_that_is_counted_but_not_listed_is_a_refusal(server, cli, invitation):
    server.may_impersonate = False
    server.counts_hidden_edges = True
    c.add_group(server, "Others", [CHAIR])
    server.matching({"invitation": invitation})[0]["nonreaders"] = ["Others"]

    done = cli(*POST)

    assert done.code == 6, done.err
    assert done.shown(RequestFailed.MISCOUNT).facts["invitation"] == invitation
    assert "hidden" in done.err
    assert server.writes == []


@pytest.mark.usefixtures("either_way_of_counting")
def test_what_was_posted_but_cannot_be_seen_is_not_posted_again(server, cli):
    server.may_impersonate = False
    c.make_chair_an_author(server, "forum03")
    del server.notes["forum03"]["content"]["authorids"]  # so that the chair is not refused

    done = cli(*POST)

    assert done.code == 6, done.err
    assert c.value_of(server, "status") == "Error"
    assert c.pairs_under(server, "config") == saved_pairs()


@pytest.mark.usefixtures("either_way_of_counting")
def test_posting_without_seeing_ones_own_reviewers(server, cli):
    c.make_chair_an_author(server, "forum03")
    for paper in ("forum03", "forum04"):
        server.add_edge(c.ASSIGNMENT, paper, "~Reviewer_A1", label="config", weight=1)
    assert cli(*MATCH, "--no_files").code == 2
    assert cli(*POST, "--no_files", "--report", "a.html").code == 2

    done = cli(*POST, "--no_files", "--replace")

    assert done.code == 0, done.err
    said = (done.out + done.err).splitlines()
    assert not [line for line in said if "~Reviewer" in line and "by an address" not in line]
    edges_backup, assignment_backup = sorted(Path().iterdir())
    assert list(json.loads(assignment_backup.read_text())) == ["forum04"]
    assert "forum03" not in edges_backup.read_text()
    cli(*MATCH)  # saves the files to compare with
    c.assert_posted_once(server)


@pytest.mark.parametrize("flags", [(), ("--conflicts_from", "coauthors")])
def test_without_files_no_likely_conflict_on_the_chairs_own_paper_is_told(
    server, cli, write, flags
):
    c.make_chair_an_author(server, "forum03")
    c.set_value(server, "authorids", [CHAIR, "~Reviewer_D1"], "withdrawn")
    forced = ("--constraints", write("forced.csv", "forum03,~Reviewer_D1,1\n"), *flags)
    assert "~Reviewer_D1 on paper forum03" in cli(*MATCH, *forced).out

    done = cli(*POST, "--no_files", *forced)
    assert done.code == 0, done.err
    assert "~Reviewer_D1" not in done.out + done.err
    assert "2 pairs by coauthors could not be checked" in done.out
