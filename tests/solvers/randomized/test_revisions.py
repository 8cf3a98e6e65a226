"""Revisions and partial results under probability limits: what is exempt, and what is blamed."""

import numpy as np
import pytest
from limited_venues import logged_notices

from matcher_fairseq import Problem, SolverException, SolverFailedError, solve
from matcher_fairseq.messages.notices import Notice
from matcher_fairseq.solvers import randomized
from matcher_fairseq.solvers.kinds import AboutRun, GaveUp, NoSolution

SCORES = [[0.9, 0.8, 0.7, 0.6]]
ONE_SENIOR = {"comparator": ">=", "bound": 1, "members": [0]}


@pytest.mark.parametrize("partial", [False, True])
def test_pairs_that_stay_are_exempt_from_the_limits(partial):
    problem = Problem(SCORES, 2, [1, 1, 1, 0], probability_limits=0.5)
    for seed in range(10):
        result = solve(problem, "FairRandomized", previous=[[0, 1]], partial=partial, seed=seed)
        assert result.changes == (), f"seed {seed}"


def test_the_summary_says_that_its_price_exempts_the_earlier_pairs():
    problem = Problem(SCORES, 1, 1, probability_limits=0.5)
    summary = str(solve(problem, "FairRandomized", previous=[[0]]))
    assert "on average 0.9 within them with the earlier pairs exempt" in summary


def test_an_earlier_pair_that_must_go_is_no_obstacle():
    # Both papers had reviewer 0, who now takes one.
    problem = Problem(SCORES * 2, 1, [1, 1, 1, 0], probability_limits=0.25)
    for seed in range(10):
        result = solve(problem, "FairRandomized", previous=[[0], [0]], seed=seed)
        assert result.loads[0] == 1, f"seed {seed}"


def test_an_earlier_pair_meets_a_minimum():
    problem = Problem(SCORES, 4, [1, 1, 0, 0], min_papers=[1, 0, 0, 0], probability_limits=0.5)
    result = solve(problem, "FairRandomized", previous=[[0]], partial=True)
    assert result.loads[0] == 1


@pytest.mark.parametrize("limits", [0.3, [[0.1, 0.2, 0.3, 0.4]]])
def test_the_limit_that_would_do_is_for_the_new_pairs(limits):
    problem = Problem(SCORES, 3, 1, probability_limits=limits)
    with pytest.raises(SolverException) as caught:
        solve(problem, "FairRandomized", previous=[[0, 1]])
    assert caught.value.kind is NoSolution.LIMITS_TOO_LOW_FOR_DEMANDS
    assert caught.value.notice.facts["limit"] == 0.5


def test_a_rule_that_an_earlier_pair_meets_gets_no_warning():
    problem = Problem(SCORES, 2, 1, attribute_constraints=[ONE_SENIOR], probability_limits=0.5)
    result = solve(problem, "FairRandomized", previous=[[0, 1]])
    assert AboutRun.RULE_BEYOND_LIMITS not in [notice.kind for notice in result.notices]


def where_a_minimum_breaks_a_rule():
    return Problem(
        SCORES,
        demands=2,
        max_papers=[0, 1, 1, 1],
        min_papers=[0, 1, 0, 0],
        attribute_constraints=[ONE_SENIOR],
        probability_limits=[[0.5, 1, 0.5, 0.5]],
    )


def test_with_partial_the_draw_is_not_blamed_where_no_assignment_exists():
    with pytest.raises(SolverException) as caught:
        solve(where_a_minimum_breaks_a_rule(), "FairRandomized", partial=True)
    assert caught.value.kind is NoSolution.NOT_EVEN_PARTIAL


def test_with_partial_the_draw_is_not_blamed_where_no_assignment_is_known(monkeypatch, caplog):
    def give_up(*_):
        raise SolverFailedError(Notice(GaveUp.UNDER_RULES, "It gave up."))

    monkeypatch.setattr(randomized, "check_partial_exists", give_up)
    with pytest.raises(SolverFailedError) as caught:
        solve(where_a_minimum_breaks_a_rule(), "FairRandomized", partial=True)
    assert caught.value.kind is GaveUp.UNDER_RULES
    assert logged_notices(caplog, AboutRun.SEED_OF_FAILED_DRAW)


@pytest.mark.parametrize("seniors_maximum", [0, 1])
def test_open_seats_are_put_down_to_the_draw_only_if_others_could_fill_them(seniors_maximum):
    problem = Problem(
        np.ones((1, 6)),
        demands=2,
        max_papers=[seniors_maximum, 1, 1, 1, 1, 1],
        attribute_constraints=[ONE_SENIOR],
        probability_limits=0.5,
    )
    blames = set()
    for seed in range(10):
        for notice in solve(problem, "FairRandomized", partial=True, seed=seed).notices:
            if notice.kind is AboutRun.PARTIAL:
                blames.add(notice.facts["is_due_to_draw"])
    assert blames == {seniors_maximum == 1}
