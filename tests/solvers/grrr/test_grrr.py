"""GRRR's search for an order, and the estimate of its guarantee."""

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
from matcher_fairseq.messages.logs import notices_in
from matcher_fairseq.solvers import grrr as greedy_search
from matcher_fairseq.solvers.grrr.order_trials import OrderTrials
from matcher_fairseq.solvers.kinds import AboutRun
from matcher_fairseq.solvers.picking.sequence import PickingSequence
from matcher_fairseq.solvers.run import Run

INTERRUPTED = 130  # the exit code after Ctrl-C


def test_the_papers_table():
    picks = grrr(table_venue("orders").problem())
    assert picks.order == (0, 2, 1)
    assert picks.welfare == 21


@pytest.mark.parametrize("sequence", [naive.rrr, naive.wrp])
def test_equals_the_pseudocode(sequence):
    for seed in range(120):
        venue = contested_venue(seed, uniform=sequence is naive.rrr)
        picks = grrr(venue.problem())
        expected_order = naive.greedy_order(venue, sequence)
        assert list(picks.order) == expected_order, f"seed {seed}"
        assert picks.reviewers == sequence(venue, expected_order), f"seed {seed}"


def welfare_from_scratch(problem, order):
    """Return what a trial should find, by running the whole picking sequence in this order."""
    sequence = PickingSequence(problem, problem.forced, Run(), np.array(order), minimums=False)
    sequence.pick_fairly(excuse_forced=True)
    forced_scores = problem.scores.at(problem.forced.rows, problem.forced.columns)
    return sequence.draft.bundles.totals.sum() - forced_scores.sum()


def forced_pairs_fit(venue):
    fit_demands = (venue.forced.sum(axis=1) <= venue.demands).all()
    fit_maximums = (venue.forced.sum(axis=0) <= venue.maximums).all()
    return fit_demands and fit_maximums


def problems_to_replay():
    """Yield named problems: with much envy, with every oddity, and one that is larger."""
    for seed in range(60):
        venue = contested_venue(seed, papers=30, reviewers=25, uniform=seed % 2 == 1)
        yield f"contested venue {seed}", venue.problem()
    defaults = [None, 0, 0.5]  # None makes the scores dense
    for seed in range(240):
        venue = awkward_venue(seed, papers=20, reviewers=15)
        if forced_pairs_fit(venue):
            yield f"awkward venue {seed}", venue.problem(default=defaults[seed % len(defaults)])
    scores, _ = workloads.dense(70, 36)
    yield "dense venue", plain_venue(scores, 3, 6).problem()


def test_every_replay_gives_the_welfare_of_a_run_from_scratch():
    with ThreadPoolExecutor(1) as pool:
        for number, (name, problem) in enumerate(problems_to_replay()):
            trials = OrderTrials(problem, threads=1)
            papers = np.random.default_rng(number).permutation(problem.shape[0])
            for place, paper in enumerate(papers):
                order = papers[:place]
                candidates = papers[place:]
                expected = [welfare_from_scratch(problem, [*order, last]) for last in candidates]
                welfares = trials.welfares(candidates, pool)
                assert welfares == pytest.approx(expected), f"{name}, after {order}"
                trials.append(paper)


@pytest.fixture(scope="module")
def problem():
    scores, conflicts = workloads.dense(150, 80)
    return Problem(scores, demands=3, max_papers=6, conflicts=conflicts)


@pytest.mark.parametrize("sample_size", [0, 10])
def test_the_thread_count_changes_nothing(problem, sample_size):
    on_one_thread = grrr(problem, sample_size=sample_size, threads=1)
    for threads in (2, 5):
        picks = grrr(problem, sample_size=sample_size, threads=threads)
        assert picks.order == on_one_thread.order, f"{threads} threads"


def test_a_sample_is_seeded_and_reported(problem):
    first = solve(problem, "GRRR", sample_size=5, seed=1)
    same_seed = solve(problem, "GRRR", sample_size=5, seed=1)
    other_seed = solve(problem, "GRRR", sample_size=5, seed=2)
    assert same_seed.order == first.order
    assert other_seed.order != first.order
    assert first.seed == 1
    assert "a sample of 5" in first.method
    assert solve(problem, "RRR", order=first.order).reviewers == first.reviewers


def kinds_logged(caplog):
    return [notice.kind for notice in notices_in(caplog.records)]


@pytest.mark.parametrize(("papers", "search"), [(1000, "exact"), (1001, "a sample of 100")])
def test_the_default_search_is_logged(papers, search, caplog):
    with caplog.at_level(logging.INFO):
        solve(Problem(np.ones((papers, 1)), demands=1, max_papers=papers), "GRRR")
    assert search in caplog.text
    assert AboutRun.TAKES_LONG not in kinds_logged(caplog)


@pytest.mark.parametrize("seconds_per_trial_and_seat", [1, 0], ids=["by size", "by pace"])
def test_a_long_run_is_announced_once(seconds_per_trial_and_seat, monkeypatch, caplog):
    monkeypatch.setattr(greedy_search, "SECONDS_PER_TRIAL_AND_SEAT", seconds_per_trial_and_seat)
    monkeypatch.setattr(greedy_search, "SECONDS_TO_JUDGE_PACE", 0)
    monkeypatch.setattr(greedy_search, "HOUR", 0)
    grrr(Problem(np.eye(6), demands=1, max_papers=1))
    assert kinds_logged(caplog) == [AboutRun.TAKES_LONG]


def test_a_long_run_names_a_quick_solver_and_ctrl_c_leaves_no_file(cli, monkeypatch):
    append = OrderTrials.append
    interrupted = threading.Event()

    def append_then_interrupt(self, paper):
        append(self, paper)
        if not interrupted.is_set():
            interrupted.set()
            _thread.interrupt_main()

    monkeypatch.setattr(OrderTrials, "append", append_then_interrupt)
    monkeypatch.setattr(greedy_search, "SECONDS_PER_TRIAL_AND_SEAT", 1)
    done = cli(*DEMO, "--solver", "GRRR", "--threads", 2)
    assert done.code == INTERRUPTED, done.err
    assert "may take hours on this venue. FairSequence" in done.err
    assert list(Path().iterdir()) == []


def test_the_order_that_the_command_writes_repeats_the_result(cli):
    searched = cli(*DEMO, "--solver", "GRRR", "--sample_size", 7)
    assert "a sample of 7" in searched.out
    repeated = cli(*DEMO, "--solver", "RRR", "--order", "order.csv", "--output", "again")
    assert repeated.code == 0, repeated.err
    first = json.loads(Path("assignments.json").read_text())
    second = json.loads(Path("again/assignments.json").read_text())
    assert first == second


@pytest.mark.parametrize("minimum", [0, 2])
def test_midl(minimum):
    best_total = 201.88
    venue = real_venue("midl", minimum)
    assignment = solve(venue.problem(), "GRRR")
    assert venue.is_valid(assignment.to_matrix())
    if minimum == 0:
        assert assignment.wef1
        assert round(assignment.welfare / best_total, 2) == 0.98


def test_estimates_where_papers_do_not_compete():
    """Every paper adds exactly 1, so the gain of size^1.01 is the whole story."""
    estimate = estimate_guarantee(Problem(np.eye(6), demands=1, max_papers=1), samples=500)
    gain_of_second_paper = 2**1.01 - 1**1.01
    gain_of_last_paper = 6**1.01 - 5**1.01
    assert estimate.alpha == 0.01
    assert estimate.ratio == pytest.approx(1.01 + gain_of_last_paper / gain_of_second_paper)


def test_alpha_where_a_paper_lowers_the_welfare():
    """Alone, paper 0 gets 10 + 9. With paper 1 after it, they get 10 + 0 and 1 + 0."""
    problem = Problem([[10, 9, 0, 0], [0, 1, 0, 0]], demands=2, max_papers=1)
    assert estimate_guarantee(problem).alpha == pytest.approx(np.log2(19 / 11) + 0.01)


def test_the_estimate_command_says_that_these_are_no_bounds(cli):
    done = cli("estimate", *DEMO, "--samples", 20)
    assert done.code == 0, done.err
    assert "1 + gamma" in done.out
    assert "not bounds" in done.out
