"""Flows that hold nested rules, and the bound from fees, against linear programs."""

import numpy as np
import pytest
from ruled import nested_venue, ruled_venue
from venues import awkward_venue

from matcher_fairseq import Problem, SolverException, audit, solve
from matcher_fairseq.kernels.best_reviewers import ceilings
from matcher_fairseq.solvers import optimum as best_total
from matcher_fairseq.solvers.optimum.candidates import upper_bound
from matcher_fairseq.solvers.optimum.nesting import holds_all_rules, nesting_of
from matcher_fairseq.solvers.run import Run

DEFAULT_SCORES = (None, 0, 0.5)  # dense, and sparse with two defaults
ROUNDING = 1e-6


def problem_of(ruled, seed):
    return ruled.venue.problem(DEFAULT_SCORES[seed // 3 % 3], **ruled.rules)


def best_of(problem):
    return best_total.optimum(problem, Run())


@pytest.mark.parametrize("is_large", [False, True])
def test_the_optimum_under_nested_rules_is_a_linear_programs(monkeypatch, is_large):
    if is_large:
        monkeypatch.setattr(best_total, "LARGE_FROM_SEATS", 0)
        monkeypatch.setattr("matcher_fairseq.solvers.optimum.flows.MANY_ARCS", 0)
    solved = 0
    for seed in range(150):
        ruled = nested_venue(seed)
        optimum = ruled.best_total()
        problem = problem_of(ruled, seed)
        if optimum is None:
            with pytest.raises(SolverException):
                solve(problem, "FairSequencePlus")
            continue
        best = best_of(problem)
        assert audit(problem, best.pairs.as_lists()).valid, f"seed {seed}"
        assert problem.scores.totals(best.pairs).sum() == pytest.approx(optimum), f"seed {seed}"
        solved += 1
    assert solved > 60


def test_a_crowd_from_one_institution_hides_nobody():
    scores = np.random.default_rng(0).random((3, 600))
    scores[:, :50] += 10
    institutions = ["one"] * 50 + [None] * 550
    problem = Problem(scores, demands=3, max_papers=3, institutions=institutions)
    best_possible = scores[:, :50].max(axis=1).sum() + np.sort(scores[:, 50:])[:, -2:].sum()
    assert problem.scores.totals(best_of(problem).pairs).sum() == pytest.approx(best_possible)


def test_any_fees_give_a_bound_and_the_optimums_give_the_optimum():
    met = 0
    for seed in range(150):
        ruled = nested_venue(seed)
        ruled.rules["institutions"] = [[] for _ in ruled.venue.maximums]
        optimum = ruled.best_total()
        if optimum is None:
            continue
        problem = problem_of(ruled, seed)
        nesting = nesting_of(problem)
        fees = np.random.default_rng(seed).normal(size=problem.shape[1])
        assert upper_bound(problem, nesting, fees, Run()) >= optimum - ROUNDING, f"seed {seed}"
        if not problem.min_papers.any() and len(nesting.minor_groups) == 0:
            bound = upper_bound(problem, nesting, best_of(problem).fees, Run())
            assert bound == pytest.approx(optimum, abs=ROUNDING), f"seed {seed}"
            met += 1
    assert met > 20


def test_under_crossing_rules_the_audits_optimum_is_a_bound_and_says_when():
    bounds = 0
    for seed in range(120):
        ruled = ruled_venue(seed)
        optimum = ruled.best_total(whole=True)
        if optimum is None:
            continue
        problem = problem_of(ruled, seed)
        figures = audit(problem, solve(problem)).to_dict()
        assert figures["optimum"] >= optimum - ROUNDING, f"seed {seed}"
        if figures["optimum_is_bound"]:
            bounds += 1
        else:
            assert figures["optimum"] == pytest.approx(optimum), f"seed {seed}"
    assert bounds > 3


def test_the_scarcest_of_two_crossing_rules_is_held():
    plenty = {"name": "Plenty", "comparator": ">=", "bound": 1, "members": range(1, 9)}
    scarce = {"name": "Scarce", "comparator": ">=", "bound": 1, "members": [0, 1]}
    problem = Problem(np.ones((2, 10)), 2, 2, attribute_constraints=[plenty, scarce])
    nesting = nesting_of(problem)
    assert [group.name for group in nesting.groups] == ["Scarce"]
    assert not holds_all_rules(nesting, problem)


def test_the_kernels_ceilings_are_the_literal_ones():
    for seed in range(150):
        venue = awkward_venue(seed)
        if venue.is_feasible():
            problem = venue.problem(DEFAULT_SCORES[seed % 3])
            literal = []
            for paper, scores in enumerate(venue.scores):
                has_room = venue.maximums > venue.forced.sum(axis=0)
                choices = scores[venue.eligible[paper] & ~venue.forced[paper] & has_room]
                open_seats = venue.demands[paper] - venue.forced[paper].sum()
                best = sorted(choices, reverse=True)[:open_seats]
                literal.append(scores[venue.forced[paper]].sum() + sum(best))
            assert ceilings(problem) == pytest.approx(literal), f"seed {seed}"
