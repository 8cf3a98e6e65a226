"""Over many draws, each pair comes up as often as it should, and never above its limit."""

import numpy as np
import pytest
from limited_venues import LimitedVenue, as_matrix
from venues import plain_venue

from matcher_fairseq import Problem, solve
from matcher_fairseq.problem.pairs import Pairs
from matcher_fairseq.solvers.alternates import alternates
from matcher_fairseq.solvers.optimum.nesting import Branches
from matcher_fairseq.solvers.randomized.drawing import draw_lots
from matcher_fairseq.solvers.randomized.fractional import FractionalAssignment
from matcher_fairseq.solvers.randomized.rounding import rounded


def excess_frequencies(counts, chances, runs):
    """Return how far above its chance each frequency is, in units of five standard errors."""
    standard_errors = np.sqrt(chances * (1 - chances) / runs)
    return (counts / runs - chances) / (5 * standard_errors + 1e-9)


def as_fractional(amounts, whole):
    """Return a matrix of parts as a fractional assignment."""
    pairs = Pairs.where_nonzero(amounts)
    none = np.zeros(0, np.int64)
    papers_alone = Branches(pairs.rows, supplies=amounts.sum(axis=1), outer=none, leeway=none)
    return FractionalAssignment(pairs, amounts[amounts > 0], whole, papers_alone)


def awkward_but_solvable():
    """Return a small venue with unequal demands, a minimum, a conflict and a forced pair."""
    rng = np.random.default_rng(3)
    scores = rng.random((4, 9)) ** 3 + rng.random(9)
    venue = plain_venue(scores, demands=[2, 1, 3, 2], maximums=2)
    venue.minimums[0] = 1
    venue.conflicts[0, 2] = True
    venue.forced[2, 3] = True
    limits = rng.choice([0.2, 0.5, 0.5, 0.5, 0.9, 1], scores.shape)
    return LimitedVenue(venue, given=limits, limits=limits)


@pytest.mark.parametrize(("seed", "whole"), [(0, 2), (1, 3), (2, 10), (3, 997)])
def test_rounding_keeps_each_chance_and_moves_each_total_by_less_than_one(seed, whole):
    runs = 3000
    rng = np.random.default_rng(seed)
    amounts = rng.integers(0, whole + 1, (7, 9))
    fractional = as_fractional(amounts, whole)
    scores = rng.random(len(fractional.pairs))
    samples = np.zeros((runs, *amounts.shape))
    for sample in samples:
        sample[amounts > 0] = rounded(fractional, scores, rng)

    counts = samples.sum(axis=0)
    assert np.abs(excess_frequencies(counts, amounts / whole, runs)).max() < 1
    changes_of_loads = samples.sum(axis=1) - amounts.sum(axis=0) / whole
    assert np.abs(changes_of_loads).max() < 1
    changes_of_seats = samples.sum(axis=2) - amounts.sum(axis=1) / whole
    assert np.abs(changes_of_seats).max() < 1


def test_each_pair_is_available_with_exactly_its_limit_and_in_the_sample_with_its_fraction():
    runs = 4000
    limited = awkward_but_solvable()
    problem = limited.problem()
    forced = limited.venue.forced
    shares = solve(problem, "PLRA").marginals.toarray() * ~forced
    fractional = as_fractional(np.rint(shares * 10).astype(np.int64), whole=10)

    times_sampled = np.zeros(problem.shape)
    times_available = np.zeros(problem.shape)
    for seed in range(runs):
        drawn = draw_lots(problem, fractional, seed)
        times_sampled[drawn.sample.rows, drawn.sample.columns] += 1
        times_available += as_matrix(drawn.available, papers=len(shares)) | forced
    assert np.abs(excess_frequencies(times_sampled, shares + forced, runs)).max() < 1
    assert np.abs(excess_frequencies(times_available, limited.highest_chances, runs)).max() < 1


@pytest.mark.slow
def test_no_pair_is_assigned_or_an_alternate_more_often_than_its_limit():
    runs = 1000
    limited = awkward_but_solvable()
    problem = limited.problem()
    counts = np.zeros(problem.shape)
    for seed in range(runs):
        result = solve(problem, "FairRandomized", seed=seed, fairness_budget=0)
        assert limited.venue.is_valid(result.to_matrix()), f"seed {seed}"
        for paper, its_alternates in enumerate(alternates(result, 2)):
            counts[paper, its_alternates + result.reviewers[paper]] += 1

    limits = limited.highest_chances
    assert excess_frequencies(counts, limits, runs).max() < 1
    is_near_limit = counts / runs > 0.9 * limits
    assert is_near_limit[limits < 1].any(), "the limits bind"


def test_a_second_round_with_the_first_rounds_seed_keeps_the_cap():
    runs = 150
    limit = 0.5
    scores = [[0.01, 0.23, 0.38, 0.01, 0.2], [1, 0.8, 0.13, 0.24, 0.78]]
    first_round = Problem(scores, demands=1, max_papers=2, probability_limits=limit)
    times_added = np.zeros(first_round.shape)
    for seed in range(runs):
        kept = solve(first_round, "FairRandomized", seed=seed).to_matrix()
        second_round = Problem(
            scores, demands=2, max_papers=2, forced=kept, probability_limits=limit
        )
        times_added += solve(second_round, "FairRandomized", seed=seed).to_matrix() & ~kept
    standard_error = np.sqrt(limit * (1 - limit) / runs)
    assert times_added.max() / runs < limit + 3 * standard_error


@pytest.mark.slow
def test_a_revision_adds_no_pair_more_often_than_its_limit():
    runs = 400
    # Without the earlier pairs the limits would be too low. The last reviewer drops out.
    limit = 0.4
    scores = np.random.default_rng(0).random((2, 5))
    earlier = np.array([[1, 0, 0, 0, 1], [0, 1, 0, 0, 1]], bool)
    problem = Problem(scores, demands=2, max_papers=[2, 2, 2, 2, 0], probability_limits=limit)
    counts = np.zeros(problem.shape)
    for seed in range(runs):
        result = solve(problem, "FairRandomized", seed=seed, previous=earlier, extra_changes=1)
        for paper, its_alternates in enumerate(alternates(result, 2)):
            counts[paper, its_alternates + result.reviewers[paper]] += 1
    assert excess_frequencies(counts[~earlier], limit, runs).max() < 1
    assert counts[~earlier].max() / runs > 0.9 * limit, "the limits bind"


def test_a_revision_with_the_first_runs_seed_draws_new_lots():
    problem = Problem(
        np.arange(40.0)[None], demands=1, max_papers=[0] + [1] * 39, probability_limits=0.5
    )
    first = solve(problem, "FairRandomized", seed=1)
    revised = solve(problem, "FairRandomized", seed=1, previous=[[0]])
    assert revised.draw.available.key != first.draw.available.key
