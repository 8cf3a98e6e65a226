import numpy as np
import programs
import pytest
import workloads
from venues import DEMO, awkward_venue, contested_venue, plain_venue, real_venue, saved_pairs

from matcher_fairseq import InputError, Problem, SolverException, solve

SHARES = (0.99, 0.9, 1, 0.6, 0)


@pytest.mark.parametrize("make", [awkward_venue, contested_venue])
@pytest.mark.parametrize("seeds", [range(30), pytest.param(range(30, 160), marks=pytest.mark.slow)])
def test_crr_equals_its_twin(make, seeds):
    solved = 0
    for seed in seeds:
        venue, share = make(seed), SHARES[seed % 5]
        problem = venue.problem(default=[None, 0, 0.5][seed % 3])
        if not venue.is_feasible():
            with pytest.raises(SolverException):
                solve(problem, "CRR")
        elif venue.scores.any():
            found = solve(problem, "CRR", welfare_share=share).to_matrix()
            assert (found == programs.crr(venue, share)).all(), seed
            solved += 1
    assert solved > len(seeds) / 4


@pytest.mark.slow
@pytest.mark.parametrize("minimum, decimals", [(0, 9), (3, 9), (0, 1), (3, 1)])
def test_crr_equals_its_twin_where_cycles_are_long(minimum, decimals):
    venue = plain_venue(workloads.dense(18, 14, minimum)[0].round(decimals), 3, 4, minimum)
    assert (solve(venue.problem(), "CRR").to_matrix() == programs.crr(venue, 0.99)).all()


@pytest.mark.parametrize("share", [1, 0.999, 0.99])
@pytest.mark.parametrize("name", ["midl", "csconf3"])
def test_crr_reaches_its_target(name, share):
    problem = real_venue(name).problem()
    found = solve(problem, "CRR", welfare_share=share)
    assert found.welfare >= share * solve(problem, "TPMS").welfare - 1e-6
    assert f"{100 * share:g}%" in found.method


@pytest.mark.parametrize("solver", ["CRR", "OpenFairIR"])
@pytest.mark.parametrize("factor", [2.0**-60, 2.0**60])
def test_the_scale_of_the_scores_changes_nothing(solver, factor):
    scores = workloads.dense(30, 20)[0]
    plain, scaled = (solve(Problem(scores * by, 3, 5), solver) for by in (1, factor))
    assert plain.reviewers == scaled.reviewers


@pytest.mark.parametrize("solver", ["CRR", "OpenFairIR"])
def test_a_huge_penalty_is_as_good_as_a_conflict(solver):
    scores = workloads.dense(30, 20)[0]
    is_barred = np.random.default_rng(0).random(scores.shape) < 0.1
    barred = solve(Problem(scores, 3, 5, conflicts=is_barred), solver)
    penalized = solve(Problem(np.where(is_barred, -1e30, scores), 3, 5), solver)
    assert penalized.welfare == pytest.approx(barred.welfare, rel=1e-3)


@pytest.mark.parametrize("share", [99, -0.1, float("nan"), "0.9"])
def test_a_share_that_is_none_is_refused(share):
    with pytest.raises(InputError, match="welfare share"):
        solve(Problem([[1]], 1, 1), "CRR", welfare_share=share)


def test_the_share_is_a_flag_and_is_recorded(cli):
    cli(*DEMO, "--solver", "CRR")
    usual = saved_pairs()
    assert "of 100% of" in cli(*DEMO, "--solver", "CRR", "--welfare_share", 1).out
    best = saved_pairs()
    cli("match", "--settings", "run.toml", "--output", "again")
    assert usual != best == saved_pairs("again/assignments.json")
    assert "--welfare_share has no effect" in cli(*DEMO, "--welfare_share", 1).err
