"""When an unfinished download is kept and resumed, and that old scores never pass for new ones."""

import time
from pathlib import Path

import conference as c
import pytest
from stand_in import FORBIDDEN, GATEWAY_TIMEOUT, HOUR, NOT_FOUND
from venues import saved_pairs

from matcher_fairseq.cli.commands.venue import match
from matcher_fairseq.messages.kinds import AboutVenue, Unsafe

MATCH = ("venue", "match", "config")
POST = (*MATCH, "--post")
PULL = ("venue", "pull", "config", "pulled")
PUSH = ("venue", "push", "config", "whole/assignments.json", "--replace")

READING_COMMANDS = pytest.mark.parametrize("command", [MATCH, PULL], ids=["match", "pull"])


def kept_downloads():
    return list(Path().rglob(".unfinished*"))


def fail(server, cli, command, *, heads=None, answer=FORBIDDEN):
    """Run a command that fails once it has the scores of this many papers, or else all scores."""
    list_edges = server.get_edges

    def list_or_fail(query):
        is_page_of_scores = query["invitation"] == c.AFFINITY and "head" not in query
        if query["invitation"] == c.CONFLICT:
            return answer
        if heads is None or not is_page_of_scores:
            return list_edges(query)
        left = heads - int(query.get("offset", 0))
        return list_edges({**query, "limit": left}) if left else answer

    server.get_edges = list_or_fail
    done = cli(*command)
    server.get_edges = list_edges
    assert done.code == 6, done.err
    server.requests.clear()


def pages_read(server, invitation):
    """Return the offset of each request so far for an invitation's edges of all papers."""
    queries = [request.data for request in server.requests if request.route == "GET /edges"]
    pages = [each for each in queries if each["invitation"] == invitation and "head" not in each]
    return [int(page.get("offset", 0)) for page in pages]


def change_scores(server, papers):
    """Turn some papers' scores around, keeping the edges' count, ids and times."""
    for edge in server.matching({"invitation": c.AFFINITY}):
        if edge["head"] in papers:
            edge["weight"] = 1 - edge["weight"]


def result_of(cli, command):
    """Run a command, and return its outcome and the scored assignment that it leads to."""
    done = cli(*command)
    assert done.code == 0, done.err
    if command == PULL:
        cli("--venue", "pulled")
    return done, Path("assignments.json").read_text()


def fresh_result(cli):
    cli(*MATCH, "--output", "whole")
    return Path("whole/assignments.json").read_text()


@READING_COMMANDS
@pytest.mark.parametrize("heads", [None, 5])
def test_the_commands_that_only_read_resume_and_say_so(server, cli, command, heads):
    expected = fresh_result(cli)
    fail(server, cli, command, heads=heads)
    (journal,) = Path().rglob("*.jsonl")
    with open(journal, "a") as file:
        file.write('["forum01", [{"tail": "~Rev')

    done, result = result_of(cli, command)

    assert result == expected
    assert done.shown(AboutVenue.SCORES_RESUMED).facts["invitation"] == c.AFFINITY
    assert kept_downloads() == []
    assert 0 not in pages_read(server, c.AFFINITY)
    assert pages_read(server, c.BID) == [0]
    assert pages_read(server, c.CONFLICT) == [0]


def test_an_unfinished_pull_cannot_be_matched(server, cli):
    fail(server, cli, PULL)
    assert "unfinished" in cli("--venue", "pulled").err


@pytest.mark.parametrize("command", [POST, PUSH], ids=["match", "push"])
def test_the_commands_that_post_never_use_a_kept_download(server, cli, command):
    fail(server, cli, MATCH)
    change_scores(server, ["forum05"])
    fresh_result(cli)

    assert cli(*command).code == 0

    posted = server.matching({"invitation": c.SCORE})
    assert c.pairs_under(server, "config") == saved_pairs("whole/assignments.json")
    assert kept_downloads() == []
    assert cli(*POST).code == 0, "a fresh run finds the same edges there"
    assert server.matching({"invitation": c.SCORE}) == posted


def test_our_own_refusal_keeps_nothing(server, cli):
    server.add_edge(c.ASSIGNMENT, "forum01", "~Reviewer_A1", label="config", weight=1)
    assert cli(*POST).error_kind is Unsafe.OTHER_EDGES
    assert kept_downloads() == []


@READING_COMMANDS
@pytest.mark.parametrize(
    ("answer", "is_kept"),
    [(GATEWAY_TIMEOUT, True), (NOT_FOUND, False), ({"groupedEdges": []}, False)],
    ids=["server fails", "form is wrong", "edges are changing"],
)
def test_only_a_failure_of_the_server_keeps_a_download(server, cli, command, answer, is_kept):
    fail(server, cli, command, answer=answer)
    assert bool(kept_downloads()) == is_kept


def test_ctrl_c_keeps_a_download(server, cli, monkeypatch):
    def interrupt(*args):
        raise KeyboardInterrupt

    monkeypatch.setattr(match, "solve_setup", interrupt)
    assert cli(*MATCH).code == 130
    assert kept_downloads()


def add_a_score(server):
    server.add_edge(c.AFFINITY, "forum05", c.WITHOUT_PROFILE, weight=9)


def recompute_in_place(server):
    change_scores(server, c.PAPERS)


def upload_again_with_one_paper_mended(server):
    change_scores(server, ["forum05"])
    for edge in server.matching({"invitation": c.AFFINITY}):
        edge["tmdate"] += 1


@READING_COMMANDS
@pytest.mark.parametrize(
    "change", [add_a_score, recompute_in_place, upload_again_with_one_paper_mended]
)
def test_scores_that_have_changed_meanwhile_are_not_resumed(server, cli, command, change):
    fail(server, cli, command, heads=5)
    change(server)
    done, result = result_of(cli, command)
    assert AboutVenue.SCORES_RESUMED not in done.kinds
    assert result == fresh_result(cli)


def test_scores_that_are_recomputed_between_two_pages_are_read_again(server, cli):
    server.most_groups = 5
    list_edges = server.get_edges

    def recompute_before_the_second_page(query):
        if query["invitation"] == c.AFFINITY and "offset" in query:
            recompute_in_place(server)
            server.get_edges = list_edges
        return list_edges(query)

    server.get_edges = recompute_before_the_second_page
    _, result = result_of(cli, POST)
    assert result == fresh_result(cli)


def test_resuming_does_not_make_a_download_younger(server, cli, monkeypatch):
    now = time.time()
    for hours_ago, heads in ((30, 3), (15, 6)):
        with monkeypatch.context() as patch:
            patch.setattr(time, "time", lambda hours_ago=hours_ago: now - hours_ago * HOUR)
            fail(server, cli, MATCH, heads=heads)
    assert cli(*MATCH).code == 0
    assert pages_read(server, c.AFFINITY) == [0]
