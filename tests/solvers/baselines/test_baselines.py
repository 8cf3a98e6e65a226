import itertools

import numpy as np
import programs
import pytest
import workloads
from venues import awkward_venue, contested_venue, plain_venue, real_venue

from matcher_fairseq import SolverException, solve

OPTIMA = {
    "midl": 201.88,
    "aamas2015": 1339.5,
    "aamas2021_pc": 1521.5,
    "csconf3": 454.25,
    "gold_specter": 1032.58,
}


def test_tpms_equals_a_linear_program():
    solved = 0
    for seed in range(300):
        venue = awkward_venue(seed, papers=30, reviewers=40)
        if venue.is_feasible():
            assignment = solve(venue.problem(default=[None, 0, 0.5][seed % 3]), "TPMS")
            assert venue.is_valid(assignment.to_matrix())
            assert assignment.welfare == pytest.approx(programs.best_total(venue), abs=1e-6), seed
            solved += 1
    assert solved > 100


@pytest.mark.parametrize("minimum", [0, 4])
def test_tpms_where_the_first_pairs_tried_are_not_enough(minimum):
    scores = workloads.sparse(150, 100, 8)[0].toarray()
    for venue, default in (
        (plain_venue(scores, 3, 5, minimum), 0),
        (plain_venue(workloads.dense(150, 100)[0], 3, 5, minimum), None),
    ):
        assert solve(venue.problem(default), "TPMS").welfare == pytest.approx(
            programs.best_total(venue)
        )


@pytest.mark.parametrize("name", OPTIMA)
def test_tpms_on_real_data(name):
    assert solve(real_venue(name).problem(), "TPMS").welfare == pytest.approx(
        OPTIMA[name], abs=0.005
    )


def test_pr4a_is_valid_whenever_a_solution_exists():
    for seed in range(400):
        venue = awkward_venue(seed)
        if venue.is_feasible():
            assert venue.is_valid(
                solve(venue.problem(), "PR4A", iterations=seed % 2).to_matrix()
            ), seed
        else:
            with pytest.raises(SolverException):
                solve(venue.problem(), "PR4A")


def test_pr4a_with_one_reviewer_a_paper_is_the_leximin_optimum():
    for seed in range(60):
        scores = np.random.default_rng(seed).random((5, 6))
        best = max(sorted(scores[range(5), order]) for order in itertools.permutations(range(6), 5))
        problem = plain_venue(scores, 1, 1).problem()
        assert solve(problem, "PR4A").min_score == best[0]
        assert sorted(solve(problem, "PR4A", iterations=0).paper_scores) == best


def test_pr4a_keeps_its_guarantee_of_one_over_the_demand():
    for seed in range(40):
        scores = contested_venue(seed).scores[:2, :4]
        splits = [
            (list(a), [r for r in range(4) if r not in a])
            for a in itertools.combinations(range(4), 2)
        ]
        best = max(min(scores[0, a].sum(), scores[1, b].sum()) for a, b in splits)
        assert solve(plain_venue(scores, 2, 1).problem(), "PR4A").min_score >= best / 2


@pytest.mark.parametrize("shape", [(40, 30), (8, 6)])
@pytest.mark.parametrize("solver", ["TPMS", "GRRR", "FairSequencePlus"])
def test_a_huge_negative_score_that_is_never_chosen_changes_nothing(solver, shape):
    scores = workloads.dense(*shape)[0]
    results = []
    for low in (-5, -1e12):
        scores[0, 0] = low
        results.append(solve(plain_venue(scores, 3, 6).problem(), solver).welfare)
    assert results[1] == pytest.approx(
        results[0], rel=1e-9 if solver != "FairSequencePlus" else 0.01
    )
