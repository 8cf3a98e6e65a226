"""The fractional assignment, which PLRA reports, against linear and quadratic programs."""

from collections import Counter

import numpy as np
import programs
import pytest
from limited_venues import LEVELS, default_score_for, limited_venue
from scipy.optimize import minimize
from venues import awkward_venue, plain_venue

from matcher_fairseq import InputError, Problem, SolverException, solve
from matcher_fairseq.solvers.kinds import NoSolution, Refused
from matcher_fairseq.solvers.randomized import fractional


def test_the_fractional_total_equals_a_linear_programs_and_none_is_claimed_only_without_one():
    solved = 0
    refusals_due_to_limits = Counter()
    for seed in range(400):
        limited = limited_venue(seed)
        venue = limited.venue
        problem = limited.problem(default_score_for(seed))
        if limited.best_total is None:
            with pytest.raises(SolverException) as caught:
                solve(problem, "PLRA")
            if venue.is_feasible():
                refusals_due_to_limits[caught.value.kind] += 1
            continue

        result = solve(problem, "PLRA", seed=seed)
        chances = result.marginals.toarray()
        case = f"seed {seed}"
        assert venue.is_valid(result.to_matrix()), case
        assert chances[result.to_matrix()].all(), case
        assert (chances * venue.scores).sum() == pytest.approx(limited.best_total, abs=1e-6), case
        assert (chances <= limited.highest_chances + 1e-15).all(), case
        assert chances.sum(axis=1) == pytest.approx(venue.demands), case
        solved += 1
    assert solved > 100
    assert refusals_due_to_limits[NoSolution.LIMITS_TOO_LOW_FOR_DEMANDS] > 5
    assert refusals_due_to_limits[NoSolution.LIMITS_TOO_LOW_FOR_MINIMUMS] > 5


def test_a_paper_with_low_limits_gets_more_pairs_than_the_usual_few():
    scores = np.random.default_rng(0).random((5, 400))
    scores[0, 0] = -1e12
    limits = np.ones(scores.shape)
    limits[2] = 0.01
    venue = plain_venue(scores, demands=3, maximums=1)
    chances = solve(venue.problem(probability_limits=limits), "PLRA").marginals.toarray()
    assert (chances * scores).sum() == pytest.approx(programs.best_total(venue, limits))


@pytest.mark.parametrize(("seed", "limit", "strength"), [(0, 1, 0.5), (1, 0.6, 1), (2, 0.9, 0.1)])
def test_the_perturbed_objective_is_near_a_quadratic_programs(seed, limit, strength):
    venue = plain_venue(np.random.default_rng(seed).random((4, 12)), demands=2, maximums=1)
    scores = venue.scores.ravel()

    def loss(chances):
        return -scores @ (chances - strength * chances * chances)

    even_chances = np.full(len(scores), 1 / 6)
    bounds = [(0, limit)] * len(scores)
    best = minimize(loss, even_chances, bounds=bounds, constraints=programs.constraints(venue))
    result = solve(venue.problem(probability_limits=limit), "PLRA", perturbation=strength)
    assert loss(result.marginals.toarray().ravel()) == pytest.approx(best.fun, rel=0.005)
    assert venue.is_valid(result.to_matrix())
    assert f"perturbed by {strength}" in result.method


@pytest.mark.parametrize("reviewers", [3, 17, 64, 1009])
def test_a_limit_that_is_just_enough_is_met(reviewers):
    scores = 1 + np.random.default_rng(0).random((2, reviewers))
    problem = Problem(scores, demands=1, max_papers=2, probability_limits=1 / reviewers)
    assert np.allclose(solve(problem, "PLRA").marginals.toarray(), 1 / reviewers)


def test_with_seats_left_open_the_minimums_come_first():
    refused_with_minimums = 0
    solved_with_minimums = 0
    for seed in range(150):
        venue = awkward_venue(seed)
        venue.demands += 1
        limit = LEVELS[seed % 4 + 2]
        problem = venue.problem(probability_limits=limit)
        most_seats = programs.most_seats(venue, limit)
        has_minimums = venue.effective_minimums.any()
        if most_seats is None:
            with pytest.raises(SolverException):
                solve(problem, "FairRandomized", partial=True, seed=seed)
            if has_minimums:
                refused_with_minimums += 1
            continue

        result = solve(problem, "FairRandomized", partial=True, seed=seed)
        assert result.draw.marginals.values.sum() == pytest.approx(most_seats), f"seed {seed}"
        assert (result.loads >= venue.effective_minimums).all(), f"seed {seed}"
        if has_minimums:
            solved_with_minimums += 1
    assert refused_with_minimums > 10
    assert solved_with_minimums > 10


def test_limits_that_need_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(fractional, "MOST_PAIRS", 7)
    problem = Problem(np.ones((2, 8)), demands=1, max_papers=2, probability_limits=0.25)
    with pytest.raises(InputError) as caught:
        solve(problem, "PLRA")
    assert caught.value.kind is Refused.TOO_LARGE
