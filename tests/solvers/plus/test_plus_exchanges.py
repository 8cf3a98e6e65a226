"""The compiled exchanges of FairSequencePlus: their counts of violations, and their threads."""

import naive
import numpy as np
import pytest
import workloads
from venues import awkward_venue

from matcher_fairseq import Problem, audit, solve
from matcher_fairseq.kernels.best_reviewers import best_at_fees
from matcher_fairseq.solvers.exchanges import Exchanges
from matcher_fairseq.solvers.exchanges.seating import Aims
from matcher_fairseq.solvers.run import Run

DEFAULT_SCORES = (None, 0, 0.5)  # dense, and sparse with two defaults


def stirred(problem, *, explores):
    """Return exchanges that have run hot chains of every kind, from FairSequence's result."""
    paper_count, reviewer_count = problem.shape
    exchanges = Exchanges(
        problem,
        solve(problem, "FairSequence").pair_set,
        Run(),
        candidates=best_at_fees(problem, np.zeros(reviewer_count), 20),
    )
    papers = np.flatnonzero(problem.demands)
    far_below = np.full(paper_count, -99.0)
    without_envy = Aims(floors=far_below, low_mean=0.3, low_penalty=1.0, temperature=0.5)
    with_envy = without_envy._replace(violation_penalty=0.05, explores=explores)
    exchanges.run_random_chains(without_envy, steps=1000, papers=papers)
    exchanges.run_random_chains(with_envy, steps=3000, papers=papers)
    exchanges.run_long_chains(with_envy, papers, link_cost=0.01)
    return exchanges


@pytest.mark.slow
def test_exchanges_keep_an_exact_count_of_violations():
    for seed in range(150):
        venue = awkward_venue(seed, papers=25, reviewers=14)
        if not venue.is_feasible() or not venue.demands.any() or not venue.scores.any():
            continue
        problem = venue.problem(default=DEFAULT_SCORES[seed % len(DEFAULT_SCORES)])
        exchanges = stirred(problem, explores=seed % 2 == 0)

        bundles = exchanges.pairs.as_lists()
        true_counts = [0] * len(bundles)
        for judge, envied in naive.violations(venue, bundles):
            true_counts[judge] += 1
            true_counts[envied] += 1
        assert exchanges.violation_counts.tolist() == true_counts, f"seed {seed}"
        assert audit(problem, bundles).valid, f"seed {seed}"


def test_a_tried_chain_keeps_the_count_and_can_be_undone():
    for seed in range(60):
        venue = awkward_venue(seed, papers=8, reviewers=9)
        if not venue.is_feasible():
            continue
        start = solve(venue.problem(), "TPMS").pair_set
        exchanges = Exchanges(venue.problem(), start, Run())
        bundles = exchanges.bundles
        for paper in np.flatnonzero(venue.demands > venue.forced.sum(axis=1)):
            seat = bundles.starts[paper + 1] - 1
            holder = bundles.reviewers[seat]
            for newcomer in np.setdiff1d(np.arange(start.width), start.row(paper))[:2]:
                assert exchanges.try_chain([seat], [newcomer])
                true_count = len(naive.violations(venue, exchanges.pairs.as_lists()))
                assert exchanges.violations == true_count, f"seed {seed}"
                exchanges.try_chain([seat], [holder])
        assert exchanges.pairs.as_lists() == start.as_lists(), f"seed {seed}"


@pytest.fixture(scope="module")
def real_settings():
    """The arguments of one large simulated venue, by the name of each usual way to set it up."""
    return dict(workloads.settings("cvpr"))


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["no zero scores", "minimums", "forced"])
def test_real_settings_and_the_thread_count_changes_nothing(monkeypatch, real_settings, setting):
    problem = Problem(**real_settings[setting])
    monkeypatch.setattr("matcher_fairseq.solvers.exchanges.SPLIT_FROM_SEATS", 1000)
    on_one_thread = solve(problem, "FairSequencePlus", threads=1).reviewers
    on_two_threads = solve(problem, "FairSequencePlus", threads=2).reviewers
    assert on_one_thread == on_two_threads

    figures = audit(problem, on_one_thread)
    assert figures.valid
    assert figures.wef1_violations == 0
    assert figures.share_of_optimum >= 0.99
