"""TPMS and PR4A, against linear programs and trying every assignment."""

import itertools

import numpy as np
import programs
import pytest
import workloads
from venues import awkward_venue, contested_venue, plain_venue, real_venue

from matcher_fairseq import InputError, Problem, SolverException, solve
from matcher_fairseq.solvers.baselines import eligible
from matcher_fairseq.solvers.kinds import Refused

# Dense scores, and sparse ones with each of two defaults.
DEFAULT_SCORES = (None, 0, 0.5)

BEST_TOTALS = {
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
        if not venue.is_feasible():
            continue
        assignment = solve(venue.problem(default=DEFAULT_SCORES[seed % 3]), "TPMS")
        best_total = programs.best_total(venue)
        assert venue.is_valid(assignment.to_matrix()), f"seed {seed}"
        assert assignment.welfare == pytest.approx(best_total, abs=1e-6), f"seed {seed}"
        solved += 1
    assert solved > 100


@pytest.mark.parametrize("minimum", [0, 4])
@pytest.mark.parametrize("layout", ["sparse", "dense"])
def test_tpms_where_the_first_pairs_tried_are_not_enough(layout, minimum):
    if layout == "sparse":
        scores = workloads.sparse(150, 100, 8)[0].toarray()
        default = 0
    else:
        scores, _ = workloads.dense(150, 100)
        default = None
    venue = plain_venue(scores, demands=3, maximums=5, minimums=minimum)
    assignment = solve(venue.problem(default), "TPMS")
    assert assignment.welfare == pytest.approx(programs.best_total(venue))


@pytest.mark.parametrize("name", BEST_TOTALS)
def test_tpms_on_real_data(name):
    assignment = solve(real_venue(name).problem(), "TPMS")
    assert assignment.welfare == pytest.approx(BEST_TOTALS[name], abs=0.005)


def test_pr4a_is_valid_whenever_a_solution_exists():
    for seed in range(400):
        venue = awkward_venue(seed)
        if venue.is_feasible():
            assignment = solve(venue.problem(), "PR4A", iterations=seed % 2)
            assert venue.is_valid(assignment.to_matrix()), f"seed {seed}"
        else:
            with pytest.raises(SolverException):
                solve(venue.problem(), "PR4A")


def leximin_optimum(scores):
    """Return the papers' rising scores where each has one reviewer, and the lowest are highest."""
    papers, reviewers = scores.shape
    choices = itertools.permutations(range(reviewers), papers)
    return max(sorted(scores[range(papers), choice]) for choice in choices)


def test_pr4a_with_one_reviewer_a_paper_is_the_leximin_optimum():
    for seed in range(60):
        scores = np.random.default_rng(seed).random((5, 6))
        best = leximin_optimum(scores)
        problem = plain_venue(scores, demands=1, maximums=1).problem()
        after_one_iteration = solve(problem, "PR4A")
        after_all_iterations = solve(problem, "PR4A", iterations=0)
        assert after_one_iteration.min_score == best[0], f"seed {seed}"
        assert sorted(after_all_iterations.paper_scores) == best, f"seed {seed}"


def highest_lower_total(scores):
    """Return the most that the lower of two papers can get, where they share four reviewers."""
    lower_totals = []
    for of_first in itertools.combinations(range(4), 2):
        is_of_first = np.isin(range(4), of_first)
        lower_totals.append(min(scores[0, is_of_first].sum(), scores[1, ~is_of_first].sum()))
    return max(lower_totals)


def test_pr4a_keeps_its_guarantee_of_one_over_the_demand():
    for seed in range(40):
        scores = contested_venue(seed).scores[:2, :4]
        assignment = solve(plain_venue(scores, demands=2, maximums=1).problem(), "PR4A")
        assert assignment.min_score >= highest_lower_total(scores) / 2, f"seed {seed}"


@pytest.mark.parametrize("shape", [(40, 30), (8, 6)])
@pytest.mark.parametrize(
    ("solver", "tolerance"), [("TPMS", 1e-9), ("GRRR", 1e-9), ("FairSequencePlus", 0.01)]
)
def test_a_huge_negative_score_that_is_never_chosen_changes_nothing(solver, tolerance, shape):
    def total_with(low_score):
        scores, _ = workloads.dense(*shape)
        scores[0, 0] = low_score
        return solve(plain_venue(scores, demands=3, maximums=6).problem(), solver).welfare

    assert total_with(-1e12) == pytest.approx(total_with(-5), rel=tolerance)


@pytest.mark.parametrize("solver", ["PR4A", "CRR", "OpenFairIR"])
def test_too_many_eligible_pairs_are_refused(monkeypatch, solver):
    monkeypatch.setattr(eligible, "MOST_PAIRS", 5)
    with pytest.raises(InputError) as caught:
        solve(Problem([[1, 2, 3], [3, 1, 2]], demands=1, max_papers=1), solver)
    assert caught.value.kind is Refused.TOO_LARGE
    assert caught.value.notice.facts == {"solver": solver, "most": 5}
