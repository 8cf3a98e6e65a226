import _thread
import json
import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import naive
import numpy as np
import pytest
import workloads
from venues import DEMO, awkward_venue, contested_venue, plain_venue, real_venue, table_venue

from matcher_fairseq import Problem, estimate_guarantee, grrr, solve
from matcher_fairseq.solvers import grrr as search
from matcher_fairseq.solvers.fair_sequence.sequence import Sequence
from matcher_fairseq.solvers.grrr.order_trials import OrderTrials


def test_the_papers_table():
    picks = grrr(table_venue("orders").problem())
    assert (picks.order, picks.welfare) == ((0, 2, 1), 21)


@pytest.mark.parametrize("sequence", [naive.rrr, naive.wrp])
def test_equals_the_pseudocode(sequence):
    for seed in range(120):
        venue = contested_venue(seed, uniform=sequence is naive.rrr)
        picks, order = grrr(venue.problem()), naive.greedy_order(venue, sequence)
        assert list(picks.order) == order and picks.reviewers == sequence(venue, order), seed


def from_scratch(problem, order):
    sequence = Sequence(problem, problem.forced, np.array(order), minimums=False)
    sequence.pick_fairly(excuse_forced=True)
    forced = problem.scores.at(problem.forced.rows, problem.forced.columns)
    return sequence.draft.bundles.totals.sum() - forced.sum()


def replay_problems():
    for seed in range(60):
        yield contested_venue(seed, papers=30, reviewers=25, uniform=seed % 2).problem()
    for seed in range(240):
        venue = awkward_venue(seed, papers=20, reviewers=15)
        if (venue.forced.sum(1) <= venue.demands).all() and (
            venue.forced.sum(0) <= venue.maximums
        ).all():
            yield venue.problem(default=[None, 0, 0.5][seed % 3])
    yield plain_venue(workloads.dense(70, 36)[0], 3, 6).problem()


def test_every_replay_gives_the_welfare_of_a_run_from_scratch():
    with ThreadPoolExecutor(1) as pool:
        for number, problem in enumerate(replay_problems()):
            trials = OrderTrials(problem, threads=1)
            papers = np.random.default_rng(number).permutation(problem.shape[0])
            for place, paper in enumerate(papers):
                expected = [from_scratch(problem, [*papers[:place], p]) for p in papers[place:]]
                assert trials.welfares(papers[place:], pool) == pytest.approx(expected), number
                trials.append(paper)


@pytest.fixture(scope="module")
def problem():
    scores, conflicts = workloads.dense(150, 80)
    return Problem(scores, 3, 6, conflicts=conflicts)


@pytest.mark.parametrize("sample_size", [0, 10])
def test_the_thread_count_changes_nothing(problem, sample_size):
    orders = {grrr(problem, sample_size=sample_size, threads=n).order for n in (1, 2, 5)}
    assert len(orders) == 1


def test_a_sample_is_seeded_and_reported(problem):
    first, again, other = (solve(problem, "GRRR", sample_size=5, seed=seed) for seed in (1, 1, 2))
    assert first.order == again.order != other.order
    assert first.seed == 1
    assert "a sample of 5" in first.method
    assert solve(problem, "RRR", order=first.order).reviewers == first.reviewers


@pytest.mark.parametrize(("papers", "expected"), [(1000, "exact"), (1001, "a sample of 100")])
def test_the_default_search_is_logged(papers, expected, caplog):
    with caplog.at_level(logging.INFO):
        solve(Problem(np.ones((papers, 1)), 1, papers), "GRRR")
    assert expected in caplog.text
    assert "hours" not in caplog.text


def test_a_long_run_is_announced_and_ctrl_c_leaves_no_file(cli, monkeypatch):
    append, stopped = OrderTrials.append, threading.Event()

    def append_then_interrupt(self, paper):
        append(self, paper)
        if not stopped.is_set():
            stopped.set()
            _thread.interrupt_main()

    monkeypatch.setattr(OrderTrials, "append", append_then_interrupt)
    monkeypatch.setattr(search, "SECONDS_PER_TRIAL_AND_SEAT", 1)
    done = cli(*DEMO, "--solver", "GRRR", "--threads", 2)
    assert done.code == 130
    assert "may take hours on this venue. FairSequence" in done.err
    assert not list(Path().iterdir())


def test_the_order_that_the_command_writes_repeats_the_result(cli):
    assert "a sample of 7" in cli(*DEMO, "--solver", "GRRR", "--sample_size", 7).out
    assert cli(*DEMO, "--solver", "RRR", "--order", "order.csv", "--output", "again").code == 0
    first, second = (json.loads(Path(f, "assignments.json").read_text()) for f in (".", "again"))
    assert first == second


@pytest.mark.parametrize("minimum", [0, 2])
def test_midl(minimum):
    venue = real_venue("midl", minimum)
    assignment = solve(venue.problem(), "GRRR")
    assert venue.is_valid(assignment.to_matrix())
    if not minimum:
        assert assignment.wef1
        assert round(assignment.welfare / 201.88, 2) == 0.98


def test_estimates_where_papers_do_not_compete():
    """Every paper adds exactly 1, so the gain of size^1.01 is the whole story."""
    estimate = estimate_guarantee(Problem(np.eye(6), 1, 1), samples=500)
    gain = [(size + 1) ** 1.01 - size**1.01 for size in (1, 5)]
    assert estimate.alpha == 0.01
    assert estimate.ratio == pytest.approx(1.01 + gain[1] / gain[0])


def test_alpha_where_a_paper_lowers_the_welfare():
    """Alone, paper 0 gets 10 + 9. With paper 1 after it, they get 10 + 0 and 1 + 0."""
    estimate = estimate_guarantee(Problem([[10, 9, 0, 0], [0, 1, 0, 0]], 2, 1))
    assert estimate.alpha == pytest.approx(np.log2(19 / 11) + 0.01)


def test_the_estimate_command_says_that_these_are_no_bounds(cli):
    done = cli("estimate", *DEMO, "--samples", 20)
    assert done.code == 0
    assert "1 + gamma" in done.out
    assert "not bounds" in done.out
