import re
import tracemalloc
from collections import Counter
from dataclasses import replace

import naive
import numpy as np
import pytest
import workloads
from datasets import REAL_SETS
from scipy.sparse import csr_array
from venues import awkward_venue, contested_venue, plain_venue, real_venue

from matcher_fairseq import Problem, SolverException, solve
from matcher_fairseq.solvers.fair_sequence import transfer_paths
from matcher_fairseq.solvers.warm import warm_up


def test_equals_the_pseudocode_on_tie_free_scores():
    methods = Counter()
    for seed in range(700):
        venue = contested_venue(seed)
        if not venue.is_feasible():
            continue
        expected = naive.fair_sequence(venue)
        assignment = solve(venue.problem())
        assert (assignment.method == "FairSequence") == (expected is not None), seed
        expected = expected or naive.fair_sequence_unchecked(venue)
        if expected is not None:
            assert assignment.reviewers == expected, seed
            methods[assignment.method] += 1
    assert len(methods) >= 6, "the fallback and its betas were not reached"


@pytest.mark.parametrize("seed", range(12))
def test_equals_the_pseudocode_beyond_the_first_page_of_candidates(seed):
    venue = contested_venue(seed, papers=24, reviewers=70)
    expected = naive.fair_sequence(venue) or naive.fair_sequence_unchecked(venue)
    assert solve(venue.problem()).reviewers == expected


def test_follows_the_tie_order_and_the_definition_on_awkward_scores():
    compared = 0
    for seed in range(1500):
        venue = awkward_venue(seed)
        if venue.scores.any() and venue.is_feasible() and (expected := naive.fair_sequence(venue)):
            assert solve(venue.problem()).reviewers == expected, seed
            compared += 1
    assert compared > 500


@pytest.mark.slow
def test_solves_exactly_the_problems_that_a_flow_solver_can():
    outcomes = Counter()
    for seed in range(6000):
        venue = awkward_venue(seed)
        if venue.is_feasible():
            assignment = solve(venue.problem())
            assert venue.is_valid(assignment.to_matrix()), seed
            assert assignment.wef1_violations == len(naive.violations(venue, assignment.reviewers))
            outcomes["transfer" in assignment.method, assignment.wef1] += 1
        else:
            with pytest.raises(SolverException, match=r"(short by|by) [1-9]"):
                solve(venue.problem())
            outcomes["none"] += 1
    assert len(outcomes) == 5
    assert min(outcomes.values()) > 20


@pytest.mark.parametrize("default", [0, 0.5, -0.5])
def test_sparse_scores_give_the_dense_result(default):
    for seed in range(400):
        venue = awkward_venue(4 * seed + 2 + seed % 2, papers=25, reviewers=45)
        if venue.scores.any() and venue.is_feasible():
            dense, sparse = solve(venue.problem()), solve(venue.problem(default))
            assert sparse.reviewers == dense.reviewers, seed
            assert sparse.wef1_violations == dense.wef1_violations


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_the_scale_of_the_scores_changes_nothing(factor):
    for seed in range(600):
        venue = awkward_venue(seed)
        if venue.scores.any() and venue.is_feasible():
            scaled = solve(replace(venue, scores=venue.scores * factor).problem())
            usual = solve(venue.problem())
            assert (scaled.reviewers, scaled.wef1) == (usual.reviewers, usual.wef1), seed


def test_the_memory_layout_changes_nothing():
    scores, _ = workloads.dense(80, 50)
    expected = solve(Problem(scores, 3, 5)).reviewers
    for layout in (
        np.asfortranarray(scores),
        np.repeat(scores, 2, axis=1)[:, ::2],
        scores.tolist(),
    ):
        assert solve(Problem(layout, 3, 5)).reviewers == expected


def test_the_simulated_cvpr_venue_gets_the_total_of_the_builtin_solver():
    scores, conflicts = workloads.dense(2623, 1373)
    assignment = solve(Problem(scores, 3, 6, conflicts=conflicts))
    assert assignment.welfare == pytest.approx(4278.37, abs=0.005)
    assert assignment.wef1
    assert assignment.method == "FairSequence"


def test_papers_that_all_agree_outgrow_the_index_of_watchers():
    rng = np.random.default_rng(0)
    venue = plain_venue(rng.random(600) + 0.01 * rng.random((200, 600)), 3, 1)
    assignment = solve(venue.problem())
    assert venue.is_valid(assignment.to_matrix())
    assert assignment.method == "FairSequence"
    assert not naive.violations(venue, assignment.reviewers)


@pytest.mark.parametrize("name", REAL_SETS)
def test_real_data(name):
    venue = real_venue(name)
    assignment = solve(venue.problem())
    assert venue.is_valid(assignment.to_matrix())
    assert assignment.wef1_violations == len(naive.violations(venue, assignment.reviewers))


def test_losing_wef1_is_a_warning_with_a_count(caplog):
    conflicts = [[1, 1, 0, 0], [0, 0, 0, 0]]
    assignment = solve(Problem([[1, 1, 0, 0], [1, 1, 1, 1]], 2, 1, conflicts=conflicts))
    assert (assignment.wef1, assignment.wef1_violations) == (False, 1)
    assert assignment.method.startswith("FairSequenceUnchecked")
    assert "WEF1 does not hold: 1 violation" in caplog.text


@pytest.mark.parametrize(
    "forced",
    [
        [(1, 0), (1, 1), (1, 2)],  # an enviable bundle
        [(0, 6), (0, 7), (0, 8)],  # a poor one
        [(0, 7), (0, 8)],
    ],
)
def test_envy_due_to_forced_pairs_is_reported_and_stalls_nothing(forced):
    scores = np.tile([9, 9, 9, 3, 3, 3, 0.1, 0.1, 0.1], (3, 1))
    matrix = np.zeros(scores.shape, bool)
    matrix[tuple(zip(*forced, strict=True))] = True
    assignment = solve(Problem(scores, [3, 3, 3], 1, forced=matrix))
    assert assignment.method == "FairSequence"
    assert assignment.forced_violations == assignment.wef1_violations > 0
    assert "Forced pairs account for" in assignment.warnings[0]


def test_all_zero_scores_give_a_random_match_that_its_seed_repeats():
    problem = Problem(np.zeros((30, 100)), 3, 2, allow_zero_scores=False)
    first, second = solve(problem), solve(problem)
    assert first.reviewers != second.reviewers
    assert solve(problem, seed=first.seed).reviewers == first.reviewers
    assert re.search(rf"random.*{first.seed}", first.warnings[0])


@pytest.mark.parametrize("seed", range(25))
def test_many_transfer_paths_in_a_row_equal_the_pseudocode(seed):
    rng = np.random.default_rng(seed)
    scores = rng.random((36, 18)) * 0.5 + np.linspace(0.5, 0, 18)
    conflicts = rng.random(scores.shape) < 0.3
    conflicts[:10, 7:], scores[:10] = True, scores[:10] / 2
    venue = plain_venue(scores, 2, 4, conflicts=conflicts)
    expected = naive.fair_sequence_unchecked(venue)
    if expected is None:
        assert not venue.is_feasible()
    else:
        assignment = solve(venue.problem())
        assert "transfer" in assignment.method
        assert assignment.reviewers == expected


@pytest.mark.parametrize("solver", ["FairSequence", "FairSequencePlus"])
@pytest.mark.slow
def test_sparse_scores_are_never_laid_out_as_a_matrix(solver):
    size, rng = 20_000, np.random.default_rng(0)
    cells = np.repeat(np.arange(size), 5), rng.integers(0, size, 5 * size)
    scores = csr_array((rng.random(5 * size), cells), shape=(size, size))
    warm_up([solver])
    tracemalloc.start()
    solve(Problem(scores, 2, 3), solver, time_limit=5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < size * size / 4


@pytest.mark.parametrize("seed", range(8))
def test_the_shortcut_for_long_dense_rows_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    scores = (rng.random(700) + 0.3 * rng.random((120, 700)) - 0.7 * (seed % 3)).round(1 + seed)
    venue = plain_venue(scores, 3, 1, conflicts=rng.random(scores.shape) < 0.4 * (seed % 2))
    assert solve(venue.problem()).reviewers == solve(venue.problem(default=0)).reviewers


def test_a_warning_of_envy_says_what_to_run_instead():
    problem = Problem([[1, 1, 0, 0], [1, 1, 1, 1]], 2, 1, conflicts=[[1, 1, 0, 0], [0, 0, 0, 0]])
    assert "Run FairSequencePlus" in solve(problem).warnings[0]
    assert "Run" not in solve(problem, "FairSequencePlus").warnings[0]


def test_many_forced_pairs_go_first_and_keep_wef1():
    result = solve(Problem(**dict(workloads.settings("cvpr"))["forced"]))
    assert result.wef1
    assert result.method.endswith("forced pairs first")


def test_rough_paths_solve_exactly_the_problems_that_a_flow_solver_can(monkeypatch):
    monkeypatch.setattr(transfer_paths, "MOST_EXACT_PATHS", 0)
    monkeypatch.setattr(transfer_paths, "ROUGH_SEARCH", 2)
    rough = 0
    for seed in range(1500):
        venue = [awkward_venue, contested_venue][seed % 2](seed // 2, 25, 12)
        problem = venue.problem(default=[None, 0, 0.5][seed % 3])
        if venue.is_feasible():
            result = solve(problem)
            assert venue.is_valid(result.to_matrix()), seed
            rough += "roughly" in result.method
        else:
            with pytest.raises(SolverException):
                solve(problem)
    assert rough > 50
