"""What is said about probability limits that are malformed, or too low."""

import numpy as np
import programs
import pytest
from limited_venues import limited_venue, logged_notices
from scipy.sparse import coo_array

from matcher_fairseq import InputError, Problem, SolverException, SolverFailedError, solve
from matcher_fairseq.solvers.kinds import AboutRun, GaveUp, NoSolution


def where_paper_b_has_nine_reviewers(limit):
    scores = np.ones((3, 12))
    scores[1, 9:] = 0
    return Problem(
        scores,
        demands=3,
        max_papers=3,
        allow_zero_scores=False,
        papers="abc",
        probability_limits=limit,
    )


def test_limits_that_are_too_low_name_the_papers_and_the_smallest_that_would_do():
    wording = r"demand of paper b .* by 0.3 .* smallest limit .* is 0.3334\."
    with pytest.raises(SolverException, match=wording) as caught:
        solve(where_paper_b_has_nine_reviewers(limit=0.3), "FairRandomized")
    facts = caught.value.notice.facts
    assert caught.value.kind is NoSolution.LIMITS_TOO_LOW_FOR_DEMANDS
    assert facts["papers"] == ["b"]
    assert facts["shortfall"] == pytest.approx(0.3)
    assert facts["limit"] == 0.3334


def test_a_third_is_enough_though_the_suggestion_is_rounded_up():
    result = solve(where_paper_b_has_nine_reviewers(limit=1 / 3), "PLRA")
    assert result.marginals[[1], :9].toarray() == pytest.approx(1 / 3)


def test_the_smallest_limit_is_the_smallest():
    suggestions = 0
    for seed in range(300):
        limited = limited_venue(seed)
        venue = limited.venue
        if not venue.is_feasible() or limited.best_total is not None:
            continue
        with pytest.raises(SolverException) as caught:
            solve(limited.problem(), "PLRA")
        facts = caught.value.notice.facts
        case = f"seed {seed}"
        assert facts["is_smallest"], case
        assert f"would do is {facts['limit']:g}. " in str(caught.value), case
        assert programs.best_total(venue, facts["limit"]) is not None, case
        assert programs.best_total(venue, facts["limit"] * 0.998) is None, case
        suggestions += 1
    assert suggestions > 20


def test_rounding_a_limit_is_no_proof_that_it_is_too_low():
    adding_up_to_one = np.random.default_rng(0).dirichlet(np.ones(9), 2)
    problem = Problem(np.ones((2, 9)), demands=1, max_papers=2, probability_limits=adding_up_to_one)
    with pytest.raises(SolverFailedError) as caught:
        solve(problem, "PLRA")
    assert caught.value.kind is GaveUp.LIMITS_TOO_CLOSE


def as_one_number(limits):
    return limits[0, 0]


def widened(limits):
    return limits.astype(np.float64)


@pytest.mark.parametrize("form", [np.asarray, coo_array, as_one_number, widened])
@pytest.mark.parametrize("reviewers", [25, 41, 50, 100])
def test_exactly_tight_limits_in_float32_are_enough(form, reviewers):
    limits = np.full((2, reviewers), 1 / reviewers, np.float32)
    assert float(limits[0, 0]) < 1 / reviewers, "float32 rounds it down"
    problem = Problem(np.ones(limits.shape), 1, 2, probability_limits=form(limits))
    assert solve(problem, "PLRA").marginals.toarray() == pytest.approx(1 / reviewers)


@pytest.mark.parametrize(
    "limits",
    [
        pytest.param(
            np.random.default_rng(0).dirichlet(np.ones(25), 9).astype(np.float32), id="32"
        ),
        pytest.param(np.full((9, 25), 0.03999999), id="printed as 0.04"),
    ],
)
def test_limits_that_are_short_by_less_than_they_show_are_called_too_close(limits):
    with pytest.raises(SolverFailedError) as caught:
        solve(Problem(np.ones(limits.shape), 1, 9, probability_limits=limits), "PLRA")
    assert caught.value.kind is GaveUp.LIMITS_TOO_CLOSE


def test_with_partial_rounding_is_no_proof_against_the_minimums():
    one_for_each_reviewer = np.random.default_rng(0).dirichlet(np.ones(9), 2).T
    problem = Problem(
        np.ones((9, 2)), 1, max_papers=9, min_papers=1, probability_limits=one_for_each_reviewer
    )
    with pytest.raises(SolverFailedError) as caught:
        solve(problem, "FairRandomized", partial=True)
    assert caught.value.kind is GaveUp.LIMITS_TOO_CLOSE


def test_with_partial_limits_that_are_too_close_to_the_demands_give_a_result():
    adding_up_to_one = np.random.default_rng(0).dirichlet(np.ones(9), 2)
    problem = Problem(np.ones((2, 9)), demands=1, max_papers=2, probability_limits=adding_up_to_one)
    assert solve(problem, "FairRandomized", partial=True, seed=0).unfilled == {}


def test_rounding_is_no_proof_against_a_rule():
    limits = np.ones((2, 12))
    limits[:, :9] = np.random.default_rng(0).dirichlet(np.ones(9), 2)
    rule = {"comparator": ">=", "bound": 1, "members": range(9)}
    problem = Problem(
        np.ones((2, 12)), 2, 2, attribute_constraints=[rule], probability_limits=limits
    )
    with pytest.raises(SolverFailedError) as caught:
        solve(problem, "FairRandomized")
    assert caught.value.kind is GaveUp.LIMITS_TOO_CLOSE


def with_three_seniors(limit, *, crossed=False):
    """Return a venue that needs a senior on each paper; `crossed` by a rule that is scarcer."""
    rules = [{"name": "Senior", "comparator": ">=", "bound": 1, "members": [0, 1, 2]}]
    max_papers = np.full(12, 2)
    if crossed:
        rules.append({"name": "Local", "comparator": ">=", "bound": 1, "members": [2, 3, 4, 5]})
        max_papers[2:6] = 1
    scores = 1 + np.random.default_rng(0).random((2, 12))
    return Problem(scores, 2, max_papers, attribute_constraints=rules, probability_limits=limit)


@pytest.mark.parametrize("crossed", [False, True])
def test_a_rule_that_only_a_lucky_draw_could_meet_is_refused_before_drawing(caplog, crossed):
    with pytest.raises(SolverException) as caught:
        solve(with_three_seniors(0.3, crossed=crossed), "FairRandomized")
    facts = caught.value.notice.facts
    assert caught.value.kind is NoSolution.LIMITS_TOO_LOW_FOR_RULES
    assert facts["rules"] == ["at least 1 of Senior"]
    assert facts["shortfall"] == pytest.approx(0.2)
    assert facts["limit"] == 0.3334
    assert logged_notices(caplog, AboutRun.SEED_OF_FAILED_DRAW) == []


def test_the_limit_that_is_suggested_for_a_rule_does():
    for seed in range(10):
        result = solve(with_three_seniors(0.3334), "FairRandomized", seed=seed)
        assert result.to_matrix()[:, :3].any(axis=1).all(), f"seed {seed}"


def test_with_open_seats_such_a_rule_gets_a_warning():
    result = solve(with_three_seniors(0.3), "FairRandomized", partial=True, seed=0)
    assert AboutRun.RULE_BEYOND_LIMITS in [notice.kind for notice in result.notices]


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (0, r"in \(0, 1\]"),
        (50, r"in \(0, 1\]"),
        (np.nan, r"in \(0, 1\]"),
        ("half", "real numbers"),
        ([0.5, 0.5], "shape"),
        ([[0.5, np.nan]], "paper 0 and reviewer 1 is nan"),
        (coo_array([[-0.5, 0]]), "paper 0 and reviewer 0 is -0.5"),
    ],
)
def test_bad_limits_are_refused(limits, message):
    with pytest.raises(InputError, match=message):
        Problem([[1, 2]], demands=1, max_papers=1, probability_limits=limits)
