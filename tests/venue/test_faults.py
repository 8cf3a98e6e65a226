"""Rate limits, large replies, late writes, expired tokens and Ctrl-C."""

import itertools
import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import conference as c
import pytest
from requests.adapters import HTTPAdapter
from stand_in import GATEWAY_TIMEOUT, HOUR, Fault

from matcher_fairseq.messages.kinds import RequestFailed
from matcher_fairseq.venue import proposals
from matcher_fairseq.venue.session import Session

MATCH = ("venue", "match", "config")
POST = (*MATCH, "--post")


def answer_for_one_invitation(server, method, invitation, answer):
    """Have `answer` reply to queries about an invitation, in place of the server's own method."""
    usual = getattr(server, method)

    def choose(query):
        return answer(query) if query["invitation"] == invitation else usual(query)

    setattr(server, method, choose)


@pytest.mark.slow
def test_3000_papers_are_matched_and_then_posted_in_under_100_requests(server, cli):
    for number in range(100, 3100):
        paper = f"forum{number}"
        c.add_paper(server, paper, number)
        server.add_edge(c.AFFINITY, paper, c.REVIEWERS[number % 8], weight=number / 4000)
    c.configure(server, max_papers="2000")

    for command in (MATCH, POST):
        done = cli(*command)
        assert done.code == 0, done.err

    assert len(server.requests) < 100
    c.assert_posted_once(server)


@pytest.mark.slow
def test_a_large_reply_is_never_held_whole(server, cli):
    cli(*MATCH)  # so that loading the solver is not measured
    heads = 1000
    tails = 200
    edges = ",".join(f'{{"tail": "~Outsider{n}", "weight": 0.5}}' for n in range(tails))
    groups = ",".join(f'{{"id": {{"head": "h{n}"}}, "values": [{edges}]}}' for n in range(heads))
    reply = f'{{"groupedEdges": [{groups}]}}'.encode()
    answer_for_one_invitation(server, "get_edges", c.BID, lambda _: reply)
    answer_for_one_invitation(server, "get_edges_count", c.BID, lambda _: {"count": heads * tails})

    tracemalloc.start()
    done = cli(*MATCH)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()

    assert done.code == 0, done.err
    assert peak_bytes < len(reply) / 3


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
    for habit, value in habits.items():
        setattr(server, habit, value)

    done = cli(*POST)

    assert done.code == 0, done.err
    assert Path("assignments.json").read_text() == Path("whole/assignments.json").read_text()
    c.assert_posted_once(server)


def test_a_short_reply_about_one_paper_is_noticed(server, cli):
    def only_by_paper_and_empty(query):
        return {"groupedEdges": []} if "head" in query else GATEWAY_TIMEOUT

    answer_for_one_invitation(server, "get_edges", c.CONFLICT, only_by_paper_and_empty)
    assert cli(*POST).shown(RequestFailed.MISCOUNT).facts["listed"] == 0
    assert server.writes == []


def test_a_stated_reset_is_waited_out_and_tokens_outlast_it(server, cli, password):
    server.rate_limit = 8
    start = server.now

    done = cli(*POST)

    assert done.code == 0, done.err
    assert "30 minutes" in done.err
    assert server.now - start > 2 * HOUR
    assert server.count_of("POST /login") == 1
    assert server.count_of("POST /impersonate") > 1
    c.assert_posted_once(server)


def test_an_expired_token_is_renewed_once_however_many_notice(server, password):
    threads = 8
    session = Session(baseurl=None)
    server.sleep(30 * 24 * HOUR)
    with ThreadPoolExecutor(threads) as pool:
        found = list(pool.map(session.invitation, [c.BID for _ in range(threads)]))
    assert len(found) == threads
    assert server.count_of("POST /login") == 2


def assert_post_stays_right(server, cli, *flags):
    """Post, and check that each edge is there once even after every late write has landed."""
    done = cli(*POST, *flags)
    assert done.code == 0, done.err
    server.sleep(HOUR)
    c.assert_posted_once(server)


@pytest.mark.parametrize("batch_size", [4, 5000])
@pytest.mark.parametrize("delay", [3, 40, 100])
def test_a_post_that_lands_late_is_there_once(server, cli, monkeypatch, delay, batch_size):
    monkeypatch.setattr(proposals, "BATCH_SIZE", batch_size)
    server.faults = [Fault("POST /edges/bulk", 504, lands=True, delay=delay)]
    assert_post_stays_right(server, cli)


def test_a_post_of_an_earlier_run_that_lands_late(server, cli):
    server.faults = [Fault("POST /edges/bulk", 403, lands=True, delay=30)]
    assert cli(*POST).code == 6
    assert_post_stays_right(server, cli)


def test_a_status_that_lands_late_does_not_undo_complete(server, cli):
    server.faults = [Fault("POST /notes/edits", 504, lands=True, delay=30)]
    assert_post_stays_right(server, cli)


def test_a_run_that_is_deployed_during_a_wait_is_spared(server, cli):
    list_edges = server.get_edges

    def deploy_meanwhile(query):
        c.configure(server, status="Deployed")
        return list_edges(query)

    server.add_edge(c.ASSIGNMENT, "forum01", "~Reviewer_A1", label="config", weight=1)
    answer_for_one_invitation(server, "get_edges", c.SCORE, deploy_meanwhile)
    assert cli(*POST, "--replace").code == 6
    assert server.writes == []


# A route is here as often as it should be likely to fail.
FAULTY_ROUTES = [
    *["POST /edges/bulk"] * 4,
    *["GET /edges", "GET /edges/count", "DELETE /edges"] * 2,
    "POST /notes/edits",
    "GET /notes",
    "POST /impersonate",
]
QUICK_SEEDS = range(8)
SLOW_SEEDS = [pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 60)]


def random_faults(rng):
    """Return up to five faults. A write that lands late does so within the wait for it."""
    faults = []
    for route in rng.choices(FAULTY_ROUTES, k=rng.randrange(6)):
        status = rng.choice([429, 500, 502, 504, 200, 401])
        lands = rng.random() < 0.6
        delay = rng.choice([0, rng.uniform(0, 55)])
        fault = Fault(
            route,
            status,
            times=rng.choice([1, 1, 2, 3, 9]),
            skip=rng.randrange(5),
            lands=lands and status != 401,
            delay=delay if status >= 500 else 0,
        )
        faults.append(fault)
    return faults


def interrupt_at_random(monkeypatch, rng):
    """Press Ctrl-C just before or just after one request, if the command makes that many."""
    send = HTTPAdapter.send
    moments = itertools.count()
    chosen_moment = rng.randrange(40, 300)

    def interrupt_if_due():
        if next(moments) == chosen_moment:
            raise KeyboardInterrupt

    def send_or_stop(*args, **kwargs):
        interrupt_if_due()
        reply = send(*args, **kwargs)
        interrupt_if_due()
        return reply

    monkeypatch.setattr(HTTPAdapter, "send", send_or_stop)


@pytest.mark.parametrize("seed", [*QUICK_SEEDS, *SLOW_SEEDS])
def test_any_faults_end_in_error_or_with_each_edge_once(server, cli, password, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(proposals, "BATCH_SIZE", rng.choice([3, 10, 5000]))
    c.configure(server, status="Error")
    if seed % 2 != 0:
        server.add_edge(c.ASSIGNMENT, "forum01", "~Reviewer_A1", label="config", weight=1)
    if seed % 3 != 0:
        c.make_chair_an_author(server)
    server.counts_hidden_edges = rng.random() < 0.5
    server.rate_limit = rng.choice([None, 10, 40])

    for run in ("first run", "second run"):
        server.faults = random_faults(rng)
        case = f"{run}, with {server.faults}"
        with monkeypatch.context() as patch:
            interrupt_at_random(patch, rng)
            done = cli(*POST, "--replace")
        assert done.code in (0, 6, 130), f"{case}: {done.err}"
        server.sleep(HOUR if done.code == 0 else rng.choice([0, HOUR]))
        if c.value_of(server, "status") == "Error":
            assert done.code != 0, case
        else:
            c.assert_posted_once(server)

    server.faults.clear()
    assert_post_stays_right(server, cli, "--replace")
