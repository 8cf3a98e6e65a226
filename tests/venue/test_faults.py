"""Rate limits, large replies, late writes, expired tokens and Ctrl-C."""

import itertools
import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import conference as c
import pytest
from requests.adapters import HTTPAdapter
from stand_in import GATEWAY_TIMEOUT, HOUR, PASSWORD, USERNAME, Fault
from venues import saved_pairs

from matcher_fairseq.venue.session import Session

MATCH = ("venue", "match", "config")
POST = (*MATCH, "--post")


@pytest.fixture
def password(server, monkeypatch):
    monkeypatch.delenv("OPENREVIEW_TOKEN")
    monkeypatch.setenv("OPENREVIEW_USERNAME", USERNAME)
    monkeypatch.setenv("OPENREVIEW_PASSWORD", PASSWORD)


def asked_for(server, invitation):
    asked = (query for route, query in server.requests if route == "GET /edges")
    return [query for query in asked if query["invitation"] == invitation]


@pytest.mark.slow
def test_3000_papers_are_matched_and_then_posted_in_under_100_requests(server, cli):
    for number in range(100, 3100):
        name = f"forum{number}"
        c.add_note(server, name, f"{c.VENUE}/-/Submission", number, venueid=f"{c.VENUE}/Submission")
        server.add_edge(c.AFFINITY, name, c.REVIEWERS[number % 8], weight=number / 4000)
    c.configure(server, max_papers="2000")
    assert cli(*MATCH).code == cli(*POST).code == 0
    assert len(server.requests) < 100
    c.assert_posted_once(server)


@pytest.mark.slow
def test_a_large_reply_is_never_held_whole(server, cli, monkeypatch):
    cli(*MATCH)
    edges = ",".join(f'{{"tail": "~Outsider{n}", "weight": 0.5}}' for n in range(200))
    groups = ",".join(f'{{"id": {{"head": "h{n}"}}, "values": [{edges}]}}' for n in range(1000))
    reply, listing, counting = (
        f'{{"groupedEdges": [{groups}]}}'.encode(),
        server.get_edges,
        server.get_edges_count,
    )
    server.get_edges = lambda q: reply if q["invitation"] == c.BID else listing(q)
    server.get_edges_count = lambda q: (
        {"count": 200_000} if q["invitation"] == c.BID else counting(q)
    )
    tracemalloc.start()
    code, peak = cli(*MATCH).code, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert code == 0
    assert peak < len(reply) / 3


@pytest.mark.parametrize(
    "habits",
    [
        {"most_groups": 5},
        {"most_edges": 20},
        {"most_edges": 20, "pages_groups": False},
        {"cut_replies": 2},
        {"cut_replies": 2, "pages_groups": False},
    ],
    ids=str,
)
def test_replies_that_are_cut_short_or_too_large(server, cli, habits):
    cli(*MATCH, "--output", "whole")
    vars(server).update(habits)
    assert cli(*POST).code == 0
    assert Path("assignments.json").read_text() == Path("whole/assignments.json").read_text()
    c.assert_posted_once(server)


def test_a_stated_reset_is_waited_out_and_tokens_outlast_it(server, cli, password):
    server.rate_limit, start = 8, server.now
    done = cli(*POST)
    assert done.code == 0
    assert "30 minutes" in done.err
    assert server.now - start > 2 * HOUR
    assert server.count_of("POST /login") == 1 < server.count_of("POST /impersonate")
    c.assert_posted_once(server)


@pytest.mark.parametrize(
    "command",
    [
        POST,
        ("venue", "pull", "config", "pulled"),
        ("venue", "push", "config", "a/assignments.json"),
    ],
)
@pytest.mark.parametrize("most_groups", [None, 5])
def test_every_command_resumes(server, cli, command, most_groups):
    cli(*MATCH, "--output", "a")
    server.most_groups = most_groups
    server.faults = [Fault("GET /edges", 403, times=99, skip=3)]
    assert cli(*command).code == 6
    assert "pulled" not in command or "unfinished" in cli("--venue", "pulled").err
    with open(max(Path().rglob("*.jsonl"), key=lambda path: path.stat().st_size), "a") as file:
        file.write('["forum01", [{"tail": "~Rev')
    server.faults, server.requests = [], []
    done = cli(*command)
    assert done.code == 0
    assert "Resuming" in done.err
    assert not list(Path().rglob(".unfinished*"))
    assert all(int(query.get("offset", 0)) for query in asked_for(server, c.AFFINITY))
    assert asked_for(server, c.CONFLICT)
    if "pulled" in command:
        cli("--venue", "pulled")
        assert saved_pairs() == saved_pairs("a/assignments.json")
    else:
        assert c.pairs_under(server, "config") == saved_pairs("a/assignments.json")


def test_scores_that_have_changed_meanwhile_are_not_resumed(server, cli):
    server.faults = [Fault("GET /edges", 403, skip=4)]
    assert cli(*MATCH).code == 6
    server.add_edge(c.AFFINITY, "forum05", "no-profile@example.org", weight=9)
    assert cli(*MATCH).code == 0
    assert ("forum05", "no-profile@example.org") in saved_pairs()


@pytest.mark.parametrize("batch", [4, 5000])
@pytest.mark.parametrize("delay", [3, 40, 100])
def test_a_post_that_lands_late_is_there_once(server, cli, monkeypatch, delay, batch):
    monkeypatch.setattr("matcher_fairseq.venue.proposals.BATCH", batch)
    server.faults = [Fault("POST /edges/bulk", 504, lands=True, delay=delay)]
    assert cli(*POST).code == 0
    server.sleep(HOUR)
    c.assert_posted_once(server)


def test_a_post_of_an_earlier_run_that_lands_late(server, cli):
    server.faults = [Fault("POST /edges/bulk", 403, lands=True, delay=30)]
    assert cli(*POST).code == 6
    assert cli(*POST).code == 0
    server.sleep(HOUR)
    c.assert_posted_once(server)


def test_an_expired_token_is_renewed_once_however_many_notice(server, password):
    session = Session(None)
    server.sleep(30 * 24 * HOUR)
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(session.invitation, [c.BID] * 8))
    assert len(found) == 8
    assert server.count_of("POST /login") == 2


def random_faults(rng):
    routes = ["POST /edges/bulk"] * 4 + ["GET /edges", "GET /edges/count", "DELETE /edges"] * 2
    routes += ["POST /notes/edits", "GET /notes", "POST /impersonate"]
    for route in rng.choices(routes, k=rng.randrange(6)):
        status, lands = rng.choice([429, 500, 502, 504, 200, 401]), rng.random() < 0.6
        delay = rng.choice([0, rng.uniform(0, 55)]) * (status >= 500)
        times = rng.choice([1, 1, 2, 3, 9])
        yield Fault(route, status, times, rng.randrange(5), lands and status != 401, delay)


def interrupt(monkeypatch, rng):
    """Ctrl-C before or after one request."""
    send, moments, when = HTTPAdapter.send, itertools.count(), rng.randrange(40, 300)

    def send_or_stop(*args, **kwargs):
        for is_before in (True, False):
            if next(moments) == when:
                raise KeyboardInterrupt
            if is_before:
                reply = send(*args, **kwargs)
        return reply

    monkeypatch.setattr(HTTPAdapter, "send", send_or_stop)


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=[pytest.mark.slow] * (n > 7)) for n in range(60)]
)
def test_any_faults_end_in_error_or_with_each_edge_once(server, cli, password, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr("matcher_fairseq.venue.proposals.BATCH", rng.choice([3, 10, 5000]))
    c.configure(server, status="Error")
    if seed % 2:
        server.add_edge(c.ASSIGNMENT, "forum01", "~Reviewer_A1", label="config", weight=1)
    if seed % 3:
        c.make_chair_an_author(server)
    server.counts_hidden_edges, server.rate_limit = rng.random() < 0.5, rng.choice([None, 10, 40])
    for _ in range(2):
        server.faults = list(random_faults(rng))
        with monkeypatch.context() as patch:
            interrupt(patch, rng)
            done = cli(*POST, "--replace")
        assert done.code in (0, 6, 130)
        server.sleep(HOUR if done.code == 0 else rng.choice([0, HOUR]))
        if c.value_of(server, "status") != "Error":
            c.assert_posted_once(server)
        else:
            assert done.code != 0
    server.faults = []
    assert cli(*POST, "--replace").code == 0
    server.sleep(HOUR)
    c.assert_posted_once(server)


def test_a_status_that_lands_late_does_not_undo_complete(server, cli):
    server.faults = [Fault("POST /notes/edits", 504, lands=True, delay=30)]
    assert cli(*POST).code == 0
    server.sleep(HOUR)
    c.assert_posted_once(server)


def test_a_run_that_is_deployed_during_a_wait_is_spared(server, cli):
    def deploy_meanwhile(query):
        if query["invitation"] == c.SCORE:
            c.configure(server, status="Deployed")
        return listing(query)

    server.add_edge(c.ASSIGNMENT, "forum01", "~Reviewer_A1", label="config", weight=1)
    listing, server.get_edges = server.get_edges, deploy_meanwhile
    assert cli(*POST, "--replace").code == 6
    assert not server.writes


def test_a_short_reply_about_one_paper_is_noticed(server, cli):
    def only_by_paper_and_short(query):
        if query["invitation"] != c.CONFLICT:
            return listing(query)
        return {"groupedEdges": []} if "head" in query else GATEWAY_TIMEOUT

    listing, server.get_edges = server.get_edges, only_by_paper_and_short
    assert "but lists 0" in cli(*POST).err
    assert not server.writes
