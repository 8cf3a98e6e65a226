"""The auction against linear and integer programs."""

import itertools

import numpy as np
import programs
import pytest
from ruled import nested_venue, ruled_venue
from venues import awkward_venue, contested_venue

from matcher_fairseq import Problem, SolverException
from matcher_fairseq.problem.breaches import find_breaches, rule_breaches
from matcher_fairseq.solvers.feasibility.proofs import check_counts
from matcher_fairseq.solvers.optimum import auction
from matcher_fairseq.solvers.optimum.auction import hold_auction
from matcher_fairseq.solvers.run import Run

DEFAULT_SCORES = (None, 0, 0.5)  # dense, and sparse with two defaults


def allowed_loss(problem):
    """Return two of the last steps for each seat, in points."""
    usual_range = (problem.scores.highest - problem.scores.lowest).max() or 1
    return 2 * auction.QUICK_ROUND.increment * usual_range * problem.demands.sum() + 1e-9


def total_of(problem, pairs):
    return problem.scores.totals(pairs).sum()


@pytest.mark.parametrize("make_venue", [awkward_venue, contested_venue])
def test_without_rules_it_ends_within_its_increment_of_the_optimum(make_venue):
    feasible = 0
    ended = 0
    for seed in range(200):
        venue = make_venue(seed, papers=12, reviewers=12)
        if not venue.is_feasible():
            continue
        feasible += 1
        problem = venue.problem(DEFAULT_SCORES[seed % 3])
        pairs = hold_auction(problem, Run()).pairs
        if not find_breaches(problem, pairs):
            ended += 1
            loss = programs.best_total(venue) - total_of(problem, pairs)
            assert loss <= allowed_loss(problem), f"seed {seed}"
    assert ended >= 0.95 * feasible


@pytest.mark.parametrize("make_venue", [nested_venue, ruled_venue])
def test_it_ends_on_any_venue_and_never_exceeds_an_upper_bound(make_venue):
    valid = 0
    for seed in range(200):
        ruled = make_venue(seed)
        problem = ruled.venue.problem(DEFAULT_SCORES[seed % 3], **ruled.rules)
        try:
            check_counts(problem)
        except SolverException:
            continue
        pairs = hold_auction(problem, Run()).pairs
        assert (pairs.per_row() <= problem.demands).all(), f"seed {seed}"
        assert (pairs.per_column() <= problem.max_papers).all(), f"seed {seed}"
        assert rule_breaches(problem, pairs, among=[]) == [], f"seed {seed}"
        if not find_breaches(problem, pairs):
            valid += 1
    assert valid > 30


def best_worth_of_one_paper(scores, labels, reward, demand):
    """Return the most that any reviewers are worth to a paper, rewards included."""
    worths = []
    for bundle in itertools.combinations(range(len(scores)), demand):
        known = {labels[reviewer] for reviewer in bundle} - {None}
        worths.append(scores[list(bundle)].sum() + reward * len(known))
    return max(worths)


@pytest.mark.parametrize("reward", [0.05, 0.4, 5])
def test_with_room_for_all_each_paper_gets_its_best_mix_of_labels(reward):
    rng = np.random.default_rng(0)
    scores = rng.random((20, 10))
    labels = ["a", "a", "a", "a", "b", "b", "c", "d", None, None]
    problem = Problem(scores, 3, 20, diversity=labels, diversity_reward=reward)
    pairs = hold_auction(problem, Run(), reward=reward).pairs
    worths = problem.scores.totals(pairs) + reward * problem.diversity.labels_per_paper(pairs)
    best = [best_worth_of_one_paper(row, labels, reward, 3) for row in scores]
    assert worths == pytest.approx(best, abs=0.01)


def test_it_stops_when_told_to():
    problem = contested_venue(0).problem()
    assert len(hold_auction(problem, Run().with_work(0)).pairs) == 0
