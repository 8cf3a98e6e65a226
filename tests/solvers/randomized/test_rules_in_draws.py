"""Under one family of nested groups no draw fails, and no pair's chance exceeds its limit."""

import numpy as np
import pytest
from ruled import nested_venue

from matcher_fairseq import Problem, SolverException, solve
from matcher_fairseq.solvers.optimum.nesting import nesting_of
from matcher_fairseq.solvers.randomized.drawing import best_within_limits, draw_lots
from matcher_fairseq.solvers.run import Run

LIMITS = (0.5, 0.9, 1 / 3, 0.7)


def as_matrix(pairs):
    matrix = np.zeros(pairs.shape, bool)
    matrix[pairs.rows, pairs.columns] = True
    return matrix


def best_fractions(problem):
    return best_within_limits(problem, nesting_of(problem), Run(), exactly=True).fractional


@pytest.mark.slow
def test_a_run_succeeds_exactly_where_a_lottery_exists_and_every_sample_keeps_the_rules():
    solved = 0
    refused_for_limits = 0
    for seed in range(160):
        ruled = nested_venue(seed)
        limit = LIMITS[seed % len(LIMITS)]
        problem = ruled.venue.problem(probability_limits=limit, **ruled.rules)
        best = ruled.best_total(limit)
        case = f"seed {seed}"
        if best is None:
            with pytest.raises(SolverException):
                solve(problem, "FairRandomized", seed=seed)
            refused_for_limits += ruled.is_feasible()
            continue
        result = solve(problem, "FairRandomized", seed=seed, fairness_budget=0)
        assert result.draw.expected == pytest.approx(best, abs=1e-6), case
        assert ruled.keeps_rules(result.to_matrix()), case
        fractional = best_fractions(problem)
        for draw in range(5):
            sample = as_matrix(draw_lots(problem, fractional, draw).sample)
            assert ruled.venue.is_valid(sample), case
            assert ruled.keeps_rules(sample), case
        solved += 1
    assert solved > 40
    assert refused_for_limits > 10


def with_scarce_seniors():
    """Return a venue in which each paper needs one of three seniors, who have no room to spare."""
    scores = np.random.default_rng(0).random((6, 12))
    senior = {"name": "Senior", "comparator": ">=", "bound": 1, "members": [0, 1, 2]}
    return Problem(scores, 2, 2, attribute_constraints=[senior], probability_limits=0.5)


def test_rounding_under_a_rule_keeps_each_pairs_chance():
    runs = 3000
    problem = with_scarce_seniors()
    fractional = best_fractions(problem)
    counts = sum(as_matrix(draw_lots(problem, fractional, seed).sample) * 1 for seed in range(runs))
    frequencies = counts[fractional.pairs.rows, fractional.pairs.columns] / runs
    assert frequencies == pytest.approx(fractional.shares, abs=5 * np.sqrt(0.25 / runs))


@pytest.mark.slow
def test_with_scarce_seniors_no_run_fails_and_no_pair_exceeds_its_limit():
    runs = 600
    problem = with_scarce_seniors()
    counts = np.zeros(problem.shape)
    for seed in range(runs):
        counts += solve(problem, "FairRandomized", seed=seed, fairness_budget=0).to_matrix()
    assert (counts[:, :3].sum(axis=1) == runs).all()
    assert counts.max() / runs < 0.5 + 4 * np.sqrt(0.25 / runs)
