"""Constrained Round Robin, against a twin that solves a linear program for each pick."""

import numpy as np
import programs
import pytest
import workloads
from venues import DEMO, awkward_venue, contested_venue, plain_venue, real_venue, saved_pairs

from matcher_fairseq import InputError, Problem, SolverException, solve
from matcher_fairseq.solvers.kinds import Refused
from matcher_fairseq.solvers.options import WELFARE_SHARE

SHARES = (0.99, 0.9, 1, 0.6, 0)

# Dense scores, and sparse ones with each of two defaults.
DEFAULT_SCORES = (None, 0, 0.5)


@pytest.mark.parametrize("make_venue", [awkward_venue, contested_venue])
@pytest.mark.parametrize("seeds", [range(30), pytest.param(range(30, 160), marks=pytest.mark.slow)])
def test_crr_equals_its_twin(make_venue, seeds):
    solved = 0
    for seed in seeds:
        venue = make_venue(seed)
        share = SHARES[seed % len(SHARES)]
        problem = venue.problem(default=DEFAULT_SCORES[seed % 3])
        if not venue.is_feasible():
            with pytest.raises(SolverException):
                solve(problem, "CRR")
        elif venue.scores.any():
            found = solve(problem, "CRR", welfare_share=share).to_matrix()
            expected = programs.crr(venue, share)
            np.testing.assert_array_equal(found, expected, err_msg=f"seed {seed}")
            solved += 1
    assert solved > len(seeds) / 4


@pytest.mark.slow
@pytest.mark.parametrize("decimals", [9, 1])
@pytest.mark.parametrize("minimum", [0, 3])
def test_crr_equals_its_twin_where_cycles_are_long(minimum, decimals):
    scores, _ = workloads.dense(18, 14, seed=minimum)
    venue = plain_venue(scores.round(decimals), demands=3, maximums=4, minimums=minimum)
    found = solve(venue.problem(), "CRR").to_matrix()
    np.testing.assert_array_equal(found, programs.crr(venue, 0.99))


@pytest.mark.parametrize("name", ["midl", "csconf3"])
def test_crr_reaches_its_target(name):
    problem = real_venue(name).problem()
    best_total = solve(problem, "TPMS").welfare
    for share in (1, 0.999, 0.99):
        found = solve(problem, "CRR", welfare_share=share)
        assert found.welfare >= share * best_total - 1e-6, f"share {share}"
        assert f"{100 * share:g}%" in found.method


@pytest.mark.parametrize("solver", ["CRR", "OpenFairIR"])
def test_the_scale_of_the_scores_changes_nothing(solver):
    scores, _ = workloads.dense(30, 20)
    plain = solve(Problem(scores, demands=3, max_papers=5), solver)
    for factor in (2.0**-60, 2.0**60):
        scaled = solve(Problem(scores * factor, demands=3, max_papers=5), solver)
        assert scaled.reviewers == plain.reviewers, f"factor {factor}"


@pytest.mark.parametrize("solver", ["CRR", "OpenFairIR"])
def test_a_huge_penalty_is_as_good_as_a_conflict(solver):
    scores, _ = workloads.dense(30, 20)
    is_barred = np.random.default_rng(0).random(scores.shape) < 0.1
    barred = solve(Problem(scores, demands=3, max_papers=5, conflicts=is_barred), solver)
    with_penalties = np.where(is_barred, -1e30, scores)
    penalized = solve(Problem(with_penalties, demands=3, max_papers=5), solver)
    assert penalized.welfare == pytest.approx(barred.welfare, rel=1e-3)


@pytest.mark.parametrize("share", [99, -0.1, float("nan"), "0.9"])
def test_a_share_that_is_not_from_0_to_1_is_refused(share):
    with pytest.raises(InputError) as caught:
        solve(Problem([[1]], demands=1, max_papers=1), "CRR", welfare_share=share)
    assert caught.value.kind is Refused.BAD_OPTION
    assert caught.value.notice.facts["what"] == WELFARE_SHARE.title
    assert "welfare share" in str(caught.value)


def test_the_share_is_a_flag_and_is_recorded(cli):
    cli(*DEMO, "--solver", "CRR")
    at_usual_share = saved_pairs()

    done = cli(*DEMO, "--solver", "CRR", "--welfare_share", 1)
    at_full_share = saved_pairs()
    assert "of 100% of" in done.out
    assert at_full_share != at_usual_share

    cli("match", "--settings", "run.toml", "--output", "again")
    assert saved_pairs("again/assignments.json") == at_full_share


def test_the_flag_gets_a_warning_with_another_solver(cli):
    done = cli(*DEMO, "--welfare_share", 1)
    assert "--welfare_share has no effect" in done.err
